//! Reads regions by seeking with a `.fai` index, which is checked against the file and never trusted.

use std::io;
use std::path::Path;

use anyhow::{Context as _, Result, anyhow, ensure};
use noodles::core::Position;
use noodles::fasta::fai;

use super::parser::{Parser, read_name, skip_blank_lines, skip_line};
use super::recorder::Recorder;
use super::seekable::{Seekable, index_path};
use super::{Context, Regions, Sink, Source, Warnings};
use crate::printable;
use crate::sequence::Alphabet;

/// Returns false, having read nothing, if the input must be streamed instead.
pub(super) fn read(source: &Source, regions: &Regions, context: Context, sink: &mut dyn Sink) -> Result<bool> {
    let Some(fai_path) = source.regular_file().map(|(path, _)| index_path(path, "fai")) else { return Ok(false) };
    // An index does not count spaces, which are symbols in text.
    if context.alphabet == Alphabet::Text || !fai_path.exists() {
        return Ok(false);
    }
    let Ok(mut file) = Seekable::open(source, Context { warnings: &Warnings::default(), ..context })? else {
        return Ok(false);
    };
    let stale = |cause: &str| {
        let (label, index) = (source.label(), printable::path(&fai_path));
        anyhow!("{label}: the index {index} is stale ({cause}); rebuild it with `samtools faidx`, or delete it")
    };
    let index = read_index(&fai_path).map_err(|error| stale(&format!("it cannot be read: {error}")))?;
    let entries: &[fai::Record] = index.as_ref();
    ensure!(!entries.is_empty() || file.body_start == file.len, stale("it is empty"));

    let mut wanted = Vec::new();
    for (number, entry) in entries.iter().enumerate() {
        let ranges = regions.ranges(entry.name())?;
        let is_last = number + 1 == entries.len();
        if (is_last || !ranges.is_empty()) && !describes(&mut file, entry, is_last).with_context(|| source.label())? {
            return Err(stale(&format!("record {} is not where it says", printable::name(entry.name()))));
        }
        regions.check_length(source, entry.name(), entry.length() as usize)?;
        wanted.extend(ranges.into_iter().map(|range| (entry, range.start..range.end.min(entry.length() as usize))));
    }
    for (entry, range) in wanted.into_iter().filter(|(_, range)| !range.is_empty()) {
        let bytes = offset(entry, range.start)?..offset(entry, range.end - 1)? + 1;
        let input = file.range(bytes, context.progress).with_context(|| source.label())?;
        let mut parser = Parser::new(input, Recorder::new(source, context, sink));
        parser.recorder.begin(entry.name(), range.start)?;
        if parser.sequence_until(b'>')? || parser.recorder.position != range.end {
            return Err(stale(&format!(
                "the lines of record {} are not as long as it says",
                printable::name(entry.name())
            )));
        }
        parser.recorder.end()?;
    }
    Ok(true)
}

fn read_index(path: &Path) -> io::Result<fai::Index> {
    // samtools gives empty records lines of no width, which noodles refuses.
    let text = std::fs::read(path)?;
    let lines = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end).filter(|line| !line.is_empty());
    let mended: Vec<u8> = lines
        .flat_map(|line| line.strip_suffix(b"\t0\t0").map_or([line, b"\n"], |start| [start, b"\t1\t1\n"]).concat())
        .collect();
    let index = fai::io::Reader::new(&mended[..]).read_index()?;
    let is_plausible = |entry: &fai::Record| {
        let lines = entry.length() / entry.line_base_count().get() + 1;
        let end = lines.checked_mul(entry.line_width().get()).and_then(|len| len.checked_add(entry.position()));
        entry.line_base_count() <= entry.line_width() && end.is_some_and(|end| end < 1 << 62)
    };
    if index.as_ref().iter().all(is_plausible) {
        Ok(index)
    } else {
        Err(io::Error::other("its numbers are impossible"))
    }
}

/// The offset in the file of a 0-based position.
fn offset(entry: &fai::Record, position: usize) -> io::Result<u64> {
    entry.query((Position::MIN.checked_add(position).unwrap_or(Position::MAX)..).into())
}

/// Whether the entry's header ends, and its sequence starts and ends, just where it says.
fn describes(file: &mut Seekable, entry: &fai::Record, is_last: bool) -> io::Result<bool> {
    const NEARBY: u64 = 1 << 12;
    let start = entry.position();
    let end = match entry.length() {
        0 => start,
        length => offset(entry, length as usize - 1)? + 1,
    };
    if start == 0 || end > file.len {
        return Ok(false);
    }
    let header = file.header_before(start - 1)?;
    let mut input = file.range(header..start + u64::from(end > start), &|_| ())?;
    if !input.peek(1)?.starts_with(b">") {
        return Ok(false);
    }
    let mut name = Vec::new();
    read_name(&mut input, &mut name)?;
    skip_line(&mut input)?;
    skip_blank_lines(&mut input, Alphabet::Dna)?;
    let starts_right = name == entry.name().as_ref() as &[u8] && header + input.position == start;
    drop(input);

    let mut input = file.range(end - 1..end + NEARBY, &|_| ())?;
    let last = input.peek(1)?[0];
    io::BufRead::consume(&mut input, 1);
    skip_blank_lines(&mut input, Alphabet::Dna)?;
    let next = input.buffered().first();
    Ok(starts_right && (end == start || last.is_ascii_graphic()) && next == (!is_last).then_some(&b'>'))
}
