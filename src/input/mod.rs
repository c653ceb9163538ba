//! From bytes to records: decompression, text encodings, FASTA, FASTQ and BAM, regions and shards.

mod bam;
mod bgzf;
mod decompress;
mod fastq;
mod indexed;
mod letters;
mod lookahead;
mod parser;
mod recorder;
mod region_sink;
mod regions;
mod repeats;
mod seekable;
mod shard;
mod sniff;
mod source;
mod warnings;

#[cfg(any(test, feature = "internals"))]
pub(crate) mod in_memory;
#[cfg(test)]
mod tests;

use std::io::{self, Read};

use anyhow::{Context as _, Result};
use fearless_simd::Level;

pub(crate) use regions::{RegionArgument, Regions};
pub(crate) use shard::{Shard, Share};
pub(crate) use source::Source;
pub(crate) use warnings::Warnings;

use crate::sequence::Alphabet;
use decompress::Compression;
use lookahead::Lookahead;
use parser::Parser;
use recorder::{BadInput, Recorder};
use region_sink::RegionSink;
use sniff::Format;
use warnings::Warning;

/// How far a compressed input is read on after an error, to see whether it is damaged.
const DAMAGE_LOOKAHEAD: u64 = 1 << 27;

/// Where records go. Letters come in pieces, and are all accepted by the alphabet.
pub(crate) trait Sink {
    /// What follows is from the input with this number.
    fn file(&mut self, _number: usize) -> Result<()> {
        Ok(())
    }

    /// Only this share of the records up to the next call belongs to the run; `None` is all of them.
    fn share(&mut self, _share: Option<Share>) -> Result<()> {
        Ok(())
    }

    /// Starts a record, or the part of one from position `origin` on.
    fn begin(&mut self, _name: &[u8], _origin: usize) -> Result<()> {
        Ok(())
    }

    fn letters(&mut self, _letters: &[u8]) -> Result<()> {
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        Ok(())
    }
}

struct Discard;

impl Sink for Discard {}

/// What every reader needs.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub alphabet: Alphabet,
    pub level: Level,
    pub warnings: &'a Warnings,
    /// Told of the bytes taken from the inputs.
    pub progress: &'a dyn Fn(u64),
}

/// Reads the inputs in order, or the regions and the shard of them that are asked for.
pub(crate) fn read(
    sources: &[Source],
    regions: Option<&Regions>,
    shard: Option<Shard>,
    context: Context,
    sink: &mut dyn Sink,
) -> Result<()> {
    match (regions, shard) {
        (None, Some(shard)) => shard::read_bytes(sources, shard, context, sink),
        (Some(regions), Some(shard)) => shard::read_regions(sources, regions, shard, context, sink),
        (Some(regions), None) => read_regions(sources, regions, context, sink),
        (None, None) => sources.iter().enumerate().try_for_each(|(number, source)| {
            sink.file(number)?;
            read_stream(source.open()?, source, context, sink)
        }),
    }
}

fn read_regions(sources: &[Source], regions: &Regions, context: Context, sink: &mut dyn Sink) -> Result<()> {
    for (number, source) in sources.iter().enumerate() {
        sink.file(number)?;
        if !indexed::read(source, regions, context, sink)? {
            read_stream(source.open()?, source, context, &mut RegionSink::new(regions, source, sink))?;
        }
    }
    regions.check_all_found(sources)
}

/// Reads one input from start to end, whatever its form.
pub(crate) fn read_stream(reader: impl Read, source: &Source, context: Context, sink: &mut dyn Sink) -> Result<()> {
    let mut raw = Lookahead::new(Counted { reader, progress: context.progress });
    let is_compressed = Compression::of(&mut raw).with_context(|| source.label())?.is_some();
    let mut input = decode(raw).with_context(|| source.label())?;
    let format = sniff::format(&mut input, source, context)?;
    let mut parser = Parser::new(input, Recorder::new(source, context, sink));
    let records = match format {
        Format::Fasta => parser.fasta(),
        Format::Fastq => parser.fastq(),
        Format::Bam => bam::read(&mut parser.input, &mut parser.recorder),
    };
    if is_compressed && records.as_ref().is_err_and(anyhow::Error::is::<BadInput>) {
        // Damage first shows as nonsense, and only later as a wrong checksum, which is the real cause.
        io::copy(&mut parser.input.take(DAMAGE_LOOKAHEAD), &mut io::sink())
            .map_err(|error| parser.recorder.fault_here(error))?;
    }
    let records = records?;
    if records == 0 {
        context.warnings.add(Warning::EmptyFile, || source.label());
    }
    Ok(())
}

/// Undoes compression and UTF-16.
fn decode(raw: Lookahead) -> io::Result<Lookahead> {
    sniff::to_utf8(decompress::unwrap(raw)?)
}

struct Counted<'a, R> {
    reader: R,
    progress: &'a dyn Fn(u64),
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).inspect(|&count| (self.progress)(count as u64))
    }
}
