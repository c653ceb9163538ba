//! Reads regions by seeking with a `.fai` index, which is never trusted.
//!
//! samtools and palfind read an odd file differently, and an index can be stale. So only its offsets are
//! used, and only if the ordinary parser finds just what they say between all records, and in those that
//! are wanted. Otherwise the file is streamed.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::ops::Range;

use super::regions::Regions;
use super::seekable::{Seekable, index_path};
use crate::message::error::{ErrorKind, Result, SearchError};
use crate::message::printable;
use crate::message::warning::Warnings;
use crate::read::recorder::Recorder;
use crate::read::text::letters::is_break;
use crate::read::text::parser::Parser;
use crate::read::{Context, Input};
use crate::sequence::Alphabet;
use crate::sequence::sink::{Head, Sink};

/// This much of a wanted record is checked ahead, and the rest where it is read.
const CHECKED: usize = 1 << 20;

/// An index of this many bytes is used only if its file is so many times as long: records of some 4 kb.
const LARGE_INDEX: u64 = 1 << 20;
const BYTES_PER_INDEX_BYTE: u64 = 128;

/// One record, as the index has it.
struct Entry {
    len: u64,
    offset: u64,
    line_letters: u64,
    line_bytes: u64,
}

impl Entry {
    fn parse(line: &[u8]) -> Option<Self> {
        let mut numbers =
            line.split(|&byte| byte == b'\t').skip(1).map(|field| str::from_utf8(field).ok()?.parse::<u64>().ok());
        let [len, offset, line_letters, line_bytes] =
            [numbers.next()??, numbers.next()??, numbers.next()??, numbers.next()??];
        // samtools gives empty records lines of no width.
        let end = (len / line_letters.max(1) + 1).checked_mul(line_bytes)?.checked_add(offset)?;
        let is_possible = line_letters <= line_bytes && (line_letters > 0 || len == 0) && end < 1 << 62 && offset > 0;
        is_possible.then_some(Self { len, offset, line_letters: line_letters.max(1), line_bytes })
    }

    /// Where the letters at some positions lie in the file.
    fn bytes(&self, positions: &Range<usize>) -> Range<u64> {
        let at =
            |position: u64| self.offset + position / self.line_letters * self.line_bytes + position % self.line_letters;
        if positions.is_empty() {
            self.offset..self.offset
        } else {
            at(positions.start as u64)..at(positions.end as u64 - 1) + 1
        }
    }
}

/// Returns false, having read nothing, if the input must be streamed instead.
pub(super) fn read(input: &Input, regions: &Regions, context: Context, sink: &mut dyn Sink) -> Result<bool> {
    let Some(fai_path) = input.regular_file().map(|(path, _)| index_path(path, "fai")) else { return Ok(false) };
    // An index does not count spaces, which are symbols in text.
    let Some(index) = File::open(&fai_path).ok().filter(|_| context.query.alphabet != Alphabet::Text) else {
        return Ok(false);
    };
    let fitted = context.quietly(|context| {
        let mut file = Seekable::open(input, context).ok()?.ok()?;
        // Checking each of very many short records takes longer than reading them all.
        let index_len = index.metadata().ok()?.len();
        (index_len < LARGE_INDEX || index_len < file.len / BYTES_PER_INDEX_BYTE).then_some(())?;
        wanted_if_fitting(&mut file, index, input, regions, context).map(|wanted| (file, wanted))
    });
    let Some((mut file, records)) = fitted else { return Ok(false) };

    let mut recorder = Recorder::new(input, context, sink);
    for (entry, name) in records {
        let len = entry.len as usize;
        recorder.begin(&name, false, Some(len))?;
        recorder.note_name();
        while let Some(wanted) = recorder.wanted(len)? {
            // Regions that lie close together share one seek.
            let positions = wanted.start..wanted.end.max(wanted.start + file.worth_a_seek()).min(len);
            let mut bytes = file.range(entry.bytes(&positions), context.progress).map_err(input.failure())?;
            let has_header = Parser::new(&mut bytes, &mut recorder).sequence_until(b'>')?;
            if has_header || recorder.position != positions.end {
                let index = printable::path(&fai_path);
                return Err(recorder.fault(format_args!(
                    "the lines are not as long as the index {index} says; it is stale, so delete it"
                )));
            }
        }
    }
    recorder.finish().map(|()| true)
}

/// What some bytes hold: letters before the first header and after it, and the headers' names.
#[derive(Default)]
struct Probe {
    letters: [usize; 2],
    names: Vec<Vec<u8>>,
}

impl Sink for Probe {
    fn begin(&mut self, head: Head) -> Result<()> {
        self.names.push(head.name.to_vec());
        if self.names.len() > 1 {
            Err(SearchError::new(ErrorKind::BadInput, "a record that the index lacks"))
        } else {
            Ok(())
        }
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.letters[self.names.len()] += letters.len();
        Ok(())
    }
}

/// The wanted records, with their names as palfind reads them. The first record is always among them, since
/// the error for a missing region names it.
fn wanted_if_fitting(
    file: &mut Seekable,
    index: File,
    input: &Input,
    regions: &Regions,
    context: Context,
) -> Option<Vec<(Entry, Vec<u8>)>> {
    let probe = |file: &mut Seekable, range: Range<u64>| {
        let (mut probe, warnings) = (Probe::default(), Warnings::default());
        let mut bytes =
            (range.start <= range.end && range.end <= file.len).then(|| file.range(range, &|_| ()).ok())??;
        let mut recorder = Recorder::new(input, Context { warnings: &warnings, ..context }, &mut probe);
        recorder.is_open = true;
        let mut parser = Parser::new(&mut bytes, &mut recorder);
        parser.fasta().ok()?;
        let ends_header = parser.ended_in_sequence;
        drop(recorder);
        warnings.is_empty().then_some((probe, ends_header))
    };
    // From the last letter of the previous record, if it has one.
    let (mut wanted, mut from, mut letters) = (Vec::new(), file.body_start, 0);
    for line in BufReader::new(index).split(b'\n') {
        let line = line.ok()?;
        if line.trim_ascii().is_empty() {
            continue;
        }
        let entry = Entry::parse(line.trim_ascii_end())?;
        let (mut gap, ends_header) = probe(file, from..entry.offset)?;
        let name = gap.names.pop().filter(|_| gap.letters == [letters, 0] && (ends_header || entry.len == 0))?;
        let len = entry.len as usize;
        let is_wanted = !regions.of(&name).is_empty();
        if is_wanted {
            let (head, _) = probe(file, entry.bytes(&(0..len.min(CHECKED))))?;
            // Spaces within the lines would leave letters where their ends should be.
            let ending = entry.offset + entry.line_letters..entry.offset + entry.line_bytes;
            let mut ending = file.range(if entry.len > entry.line_letters { ending } else { 0..0 }, &|_| ()).ok()?;
            ending.skip_while(is_break).ok()?;
            (head.letters == [len.min(CHECKED), 0] && head.names.is_empty() && ending.buffered().is_empty())
                .then_some(())?;
        }
        letters = len.min(1);
        from = entry.bytes(&(len - letters..len)).start;
        if is_wanted || wanted.is_empty() {
            wanted.push((entry, name));
        }
    }
    let (tail, _) = probe(file, from..file.len)?;
    (tail.letters == [letters, 0] && tail.names.is_empty()).then_some(wanted)
}
