//! From bytes to records: compression, text encodings, and a reader for each format.

mod binary;
mod chunks;
mod circles;
pub(crate) mod compression;
mod context;
mod decoding;
mod foreign;
mod input;
mod line_counter;
pub(crate) mod lookahead;
mod mates;
pub(crate) mod name;
pub(crate) mod recorder;
mod seen_names;
pub(crate) mod sniff;
pub(crate) mod table;
pub(crate) mod text;

#[cfg(any(test, feature = "internals"))]
pub(crate) mod in_memory;
#[cfg(all(test, feature = "read"))]
mod tests;

use std::collections::HashSet;
use std::io::{self, Read};

use crate::message::error::{ErrorKind, Result};
use crate::message::warning::WarningKind;
use crate::sequence::sink::Sink;
use binary::{bam, snapgene, two_bit};
use compression::{Compression, EndMarkerPolicy};
use line_counter::LineCounter;
use lookahead::{Lookahead, ProgressReader};
use recorder::RecordEmitter;
use sniff::InputFormat;
use text::letters::LetterScanner;
use text::parser::Parser;
use text::{flat, gfa, sam};

pub(crate) use chunks::{ChunkSource, read_in_chunks};
pub(crate) use circles::CircularRecords;
pub(crate) use context::Context;
pub(crate) use decoding::{decode, utf16_encoding};
pub use input::{Input, Record};

/// Decompressed bytes that are read after a parse error, to find out whether the compressed stream is damaged.
const CORRUPTION_CHECK_BYTES: u64 = 1 << 27;

/// Reads one input from start to end, in any format and compression, and passes its records to `sink`.
pub(crate) fn read(source: &Input, context: Context, sink: &mut dyn Sink) -> Result<()> {
    let mut recorder = RecordEmitter::new(source, context, sink);
    match source.take_records() {
        Some(records) => read_records(records?, &mut recorder),
        None => read_bytes(&mut recorder),
    }?;
    recorder.finish()?;
    if recorder.records == 0 {
        context.warnings.add(WarningKind::EmptyFile, || source.label());
    }
    Ok(())
}

fn read_records(records: impl Iterator<Item = io::Result<Record>>, recorder: &mut RecordEmitter) -> Result<()> {
    /// Letters passed on at a time, so that the search can start and be cancelled within a chromosome.
    const LETTERS_PER_CALL: usize = 1 << 20;
    let checker = LetterScanner::new(recorder.alphabet(), recorder.context.runtime.level);
    recorder.context.circles.set_gff_circles(HashSet::new());
    for record in records {
        let Record { title, letters, is_circular } = record.map_err(|error| recorder.failure(error))?;
        recorder.begin_titled(&title, is_circular)?;
        letters
            .chunks(LETTERS_PER_CALL)
            .try_for_each(|part| recorder.unchecked_letters(part, checker.accepts(part), None))?;
        recorder.end()?;
    }
    Ok(())
}

fn read_bytes(recorder: &mut RecordEmitter) -> Result<()> {
    let (source, context) = (recorder.source, recorder.context);
    let (reader, file) = source.open()?;
    let mut raw = Lookahead::new(ProgressReader { reader, progress: context.progress });
    let is_compressed = Compression::of(&mut raw).map_err(source.failure())?.is_some();
    let needs_no_decoding = !is_compressed && utf16_encoding(&mut raw).map_err(source.failure())?.is_none();
    let end_marker = EndMarkerPolicy::tolerant();
    let mut bytes = decode(raw, &end_marker).map_err(source.failure())?;
    // Counting lines slows every search, so only streams do it. A file is read again if an error needs a line number.
    if file.is_none() {
        bytes.count_lines(Some(LineCounter::default()));
    }
    let format = sniff::format(&mut bytes, source, context);
    let format = format.or_else(|error| end_marker.check().map_err(source.failure()).and(Err(error)))?;
    let file = file.filter(|_| needs_no_decoding);

    let outcome = match format {
        InputFormat::Fasta | InputFormat::Fastq => {
            let input = match file {
                Some((file, len)) if len > context.runtime.sizes.chunk as u64 => {
                    ChunkSource::File { file, range: bytes.position..len }
                }
                _ => ChunkSource::Stream(&mut bytes),
            };
            read_in_chunks(input, format, recorder)
        }
        InputFormat::Bare { skipped_lines } => Parser::new(&mut bytes, recorder).bare(skipped_lines),
        InputFormat::Flat => flat::read(&mut bytes, recorder),
        InputFormat::Gfa => gfa::read(&mut bytes, recorder),
        InputFormat::Table { separator } => table::read_text(&mut bytes, separator, recorder),
        InputFormat::Workbook => table::read_workbook(&mut bytes, recorder),
        InputFormat::Sam => sam::read(&mut bytes, recorder),
        InputFormat::Bam => bam::read(&mut bytes, recorder),
        InputFormat::SnapGene => snapgene::read(&mut bytes, recorder),
        InputFormat::TwoBit => two_bit::read(&mut bytes, file, recorder),
    };
    let is_bad_input = outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::BadInput);
    if is_compressed && is_bad_input {
        // A damaged stream gives wrong letters before its checksum fails. Read on, to report the damage as the cause.
        io::copy(&mut bytes.take(CORRUPTION_CHECK_BYTES), &mut io::sink())
            .map_err(|error| recorder.failure_here(error))?;
    }
    match end_marker.check() {
        Err(_) if format == InputFormat::Fastq && outcome.is_ok() => {
            context.warnings.add(WarningKind::NoEndMarker, || source.label())
        }
        Err(error) if is_bad_input || outcome.is_ok() => return Err(recorder.failure_here(error)),
        _ => outcome?,
    }
    Ok(())
}
