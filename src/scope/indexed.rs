//! Reads regions by seeking with a `.fai` index, which is first verified against the FASTA file.
//!
//! samtools and palfind parse irregular files differently, and an index can be stale. So names come from the FASTA
//! file, and the index's offsets are used only if the ordinary parser confirms them at every record boundary and at the
//! start of each requested record. Otherwise the file is streamed.

use std::ops::Range;

use super::fai::{self, Entry};
use super::regions::Regions;
use super::seekable::SeekableFasta;
use crate::message::error::{ErrorKind, Result, SearchError};
use crate::message::warning::Warnings;
use crate::read::recorder::RecordEmitter;
use crate::read::text::letters::is_break;
use crate::read::text::parser::Parser;
use crate::read::{Context, Input};
use crate::sequence::Alphabet;
use crate::sequence::sink::{RecordHead, Sink};

/// The letters at the start of a requested record that are verified in advance. The rest are verified as they are read.
const PRECHECKED_LETTERS: usize = 1 << 20;

/// Returns false, having read nothing, if the input must be streamed instead.
pub(super) fn read(input: &Input, regions: &Regions, context: Context, sink: &mut dyn Sink) -> Result<bool> {
    let Some((path, _)) = input.regular_file() else { return Ok(false) };
    let (fai_path, gzi_path) = (path.with_added_extension("fai"), path.with_added_extension("gzi"));
    // A `.fai` index does not count spaces, but they are symbols in the text alphabet. Originals are read whole.
    if context.query.alphabet == Alphabet::Text || sink.wants_originals() || !fai_path.exists() {
        return Ok(false);
    }
    let verified = context.without_warnings(|context| {
        let mut file = SeekableFasta::open(input, Some(&gzi_path), context).ok()?.ok()?;
        let index = fai::entries(&fai_path, file.len)?;
        verify_index(&mut file, index, input, regions, context).map(|wanted| (file, wanted))
    });
    let Some((mut file, records)) = verified else { return Ok(false) };

    let mut recorder = RecordEmitter::new(input, context, sink);
    for (entry, name) in records {
        let len = entry.len as usize;
        recorder.begin(&name, false, Some(len))?;
        recorder.queue_name_check();
        while let Some(wanted) = recorder.next_needed_range(len)? {
            // Regions that lie close together share one seek.
            let positions = wanted.start..wanted.end.max(wanted.start + file.seek_cost()).min(len);
            let mut bytes = file.range(entry.bytes(&positions), context.progress).map_err(input.failure())?;
            let has_header = Parser::new(&mut bytes, &mut recorder).sequence_until(b'>')?;
            if has_header || recorder.position != positions.end {
                return Err(recorder.bad_input_error(fai::stale_index_message(&fai_path)));
            }
        }
    }
    recorder.finish().map(|()| true)
}

/// A sink that summarises a byte range: the numbers of letters before and after its first header, and the header names.
#[derive(Default)]
struct IndexCheckSink {
    letters: [usize; 2],
    names: Vec<Vec<u8>>,
}

impl Sink for IndexCheckSink {
    fn begin(&mut self, head: RecordHead) -> Result<()> {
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

/// Returns the requested records with their names as palfind parses them, or `None` if the index does not match the
/// file. The first record is always included, since the error for a missing region names it.
fn verify_index(
    file: &mut SeekableFasta,
    index: impl Iterator<Item = Option<Entry>>,
    input: &Input,
    regions: &Regions,
    context: Context,
) -> Option<Vec<(Entry, Vec<u8>)>> {
    let probe = |file: &mut SeekableFasta, range: Range<u64>| {
        let (mut probe, warnings) = (IndexCheckSink::default(), Warnings::default());
        let mut bytes =
            (range.start <= range.end && range.end <= file.len).then(|| file.range(range, &|_| ()).ok())??;
        let mut recorder = RecordEmitter::new(input, Context { warnings: &warnings, ..context }, &mut probe);
        recorder.is_open = true;
        let mut parser = Parser::new(&mut bytes, &mut recorder);
        parser.fasta().ok()?;
        let ends_header = parser.ended_in_sequence;
        drop(recorder);
        warnings.is_empty().then_some((probe, ends_header))
    };
    // Each probe starts at `from`, the previous record's last letter. `letters` is 1, or 0 if there is no such letter.
    let (mut wanted, mut from, mut letters) = (Vec::new(), file.body_start, 0);
    for entry in index {
        let entry = entry?;
        let (mut between, ends_header) = probe(file, from..entry.offset)?;
        let name =
            between.names.pop().filter(|_| between.letters == [letters, 0] && (ends_header || entry.len == 0))?;
        let len = entry.len as usize;
        let is_wanted = !regions.requests_for(&name).is_empty();
        if is_wanted {
            let (head, _) = probe(file, entry.bytes(&(0..len.min(PRECHECKED_LETTERS))))?;
            // If the lines contained spaces, there would be letters where the index puts the first line break.
            let ending = entry.offset + entry.line_letters..entry.offset + entry.line_bytes;
            let mut ending = file.range(if entry.len > entry.line_letters { ending } else { 0..0 }, &|_| ()).ok()?;
            ending.skip_while(is_break).ok()?;
            (head.letters == [len.min(PRECHECKED_LETTERS), 0] && head.names.is_empty() && ending.buffered().is_empty())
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
