//! Parses and packs one chunk.

use std::sync::Arc;

use super::cutter::Piece;
use crate::base::runtime::Runtime;
use crate::message::error::{Result, SearchError};
use crate::message::warning::Warnings;
use crate::query::Query;
use crate::read::circles::Circles;
use crate::read::context::Context;
use crate::read::input::Input;
use crate::read::recorder::Recorder;
use crate::read::sniff::InputFormat;
use crate::read::text::parser::Parser;
use crate::sequence::sink::{Blocks, Chunk, Head, Sink, Whole};
use crate::sequence::{Builder, Fragment, InPlace, Names, Packer, Spelling, WIDEST_LINE};

/// A chunk with more records is left to the leading thread: its names and ends would take far more memory than
/// its text.
const MOST_RECORDS: usize = 1 << 16;

/// With so many bytes in sight, lines go on being packed across the end of a buffer.
const WHOLE_LINES: usize = 4 * WIDEST_LINE;

/// Returns whether the text ended between reads, or in a sequence line or at a line's start.
pub(super) fn parse(mut parser: Parser, format: InputFormat) -> Result<bool> {
    if format == InputFormat::Fastq {
        parser.fastq().map(|()| true)
    } else {
        parser.fasta().map(|()| parser.ended_in_sequence)
    }
}

/// `None` if the piece has anything to warn of or refuse, or does not end where the next may begin.
fn parse_alone(
    piece: &Piece,
    query: &Arc<Query>,
    runtime: &Runtime,
    format: InputFormat,
    continues: bool,
    sink: &mut dyn Sink,
) -> Option<()> {
    let (source, warnings, circles) = (Input::stdin(), Warnings::default(), Circles::default());
    let context =
        Context { query, runtime, per_line: false, circles: &circles, warnings: &warnings, progress: &|_| () };
    let mut recorder = Recorder::new(&source, context, sink);
    (recorder.is_open, recorder.seen_names) = (continues, None);
    let mut bytes = piece.open();
    let parser = Parser::new(&mut bytes, &mut recorder).looking_ahead(WHOLE_LINES);
    (parse(parser, format).ok()? && warnings.is_empty()).then_some(())
}

/// `None` unless the piece is just so many blocks from the middle of a record.
pub(super) fn build_blocks(piece: &Piece, query: &Arc<Query>, runtime: &Runtime, count: usize) -> Option<Blocks> {
    let mut sink = BlockSink { builder: InPlace::new(query.encoding(), runtime, count), spelling: Spelling::default() };
    parse_alone(piece, query, runtime, InputFormat::Fasta, true, &mut sink)?;
    let (sequence, cuts) = sink.builder.finish().ok()?;
    (sequence.len() == count << runtime.sizes.block_bits).then_some(Blocks { sequence, cuts, spelling: sink.spelling })
}

struct BlockSink {
    builder: InPlace,
    spelling: Spelling,
}

impl Sink for BlockSink {
    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.spelling.note(letters);
        Ok(self.builder.extend(letters)?)
    }

    fn lines(&mut self, bytes: &[u8]) -> Result<(usize, usize)> {
        let start = self.builder.position();
        let read = if self.spelling == Spelling::SomeT { self.builder.extend_by_lines(bytes)? } else { 0 };
        Ok((read, self.builder.position() - start))
    }

    fn end(&mut self) -> Result<()> {
        Err(SearchError::bad_input("the record ends among its blocks"))
    }
}

pub(super) fn parse_piece(
    piece: &Piece,
    query: &Arc<Query>,
    runtime: &Runtime,
    format: InputFormat,
    continues: bool,
    spare: Fragment,
) -> Option<Chunk> {
    let mut packer = Packer::new(query.encoding(), runtime);
    packer.reuse(spare);
    let mut sink =
        ChunkSink { packer, names: Names::default(), ends: Vec::new(), continues: continues.then(Spelling::default) };
    parse_alone(piece, query, runtime, format, continues, &mut sink)?;
    let ChunkSink { mut packer, names, ends, continues } = sink;
    let (fragment, masked) = (packer.take(), packer.masked);
    let mut chunk = Chunk { fragment, masked, names: names.into(), ends, continues, whole: None };
    if format == InputFormat::Fastq && !chunk.ends.is_empty() {
        chunk.whole = Some(seal(&chunk, query, runtime).ok()?);
    }
    Some(chunk)
}

/// Does for a chunk of reads what the leader would, while it is still in this worker's cache.
fn seal(chunk: &Chunk, query: &Query, runtime: &Runtime) -> Result<Whole> {
    let mut builder = Builder::new(query.encoding(), runtime);
    builder.append(&chunk.fragment, 0..chunk.fragment.len())?;
    builder.add_masked(chunk.masked);
    let ((sequence, cuts), mut start) = (builder.finish()?, 0);
    let records = chunk.ends.iter().map(|&end| std::mem::replace(&mut start, end + 1)..end).collect();
    Ok(Whole { sequence, cuts, records })
}

struct ChunkSink {
    packer: Packer,
    names: Names,
    ends: Vec<usize>,
    continues: Option<Spelling>,
}

impl ChunkSink {
    #[inline]
    fn spelling(&mut self) -> &mut Spelling {
        match &mut self.continues {
            Some(spelling) if self.names.len() == 0 => spelling,
            _ => self.names.latest_spelling(),
        }
    }
}

impl Sink for ChunkSink {
    #[inline]
    fn begin(&mut self, head: Head) -> Result<()> {
        self.names.push(head.name);
        if self.names.len() > MOST_RECORDS {
            Err(SearchError::bad_input("too many records for a chunk"))
        } else {
            Ok(())
        }
    }

    #[inline]
    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.spelling().note(letters);
        self.packer.extend(letters);
        Ok(())
    }

    fn lines(&mut self, bytes: &[u8]) -> Result<(usize, usize)> {
        let start = self.packer.len();
        let read = if *self.spelling() == Spelling::SomeT { self.packer.extend_by_lines(bytes, usize::MAX) } else { 0 };
        Ok((read, self.packer.len() - start))
    }

    #[inline]
    fn end(&mut self) -> Result<()> {
        self.ends.push(self.packer.len());
        self.packer.separate();
        Ok(())
    }
}
