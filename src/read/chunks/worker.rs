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
use crate::read::lookahead::Lookahead;
use crate::read::recorder::Recorder;
use crate::read::sniff::InputFormat;
use crate::read::text::parser::Parser;
use crate::sequence::sink::{Chunk, Head, Sink, Whole};
use crate::sequence::{Builder, Fragment, Names, Packer, Spelling};

/// A chunk with more records is left to the leading thread: its names and ends would take far more memory than
/// its text.
const MOST_RECORDS: usize = 1 << 16;

/// The bytes in which the start or the end of a gap is looked for.
const GAP_LOOK: usize = 256;

/// Returns whether the text ended between reads, or in a sequence line or at a line's start.
pub(super) fn parse(bytes: &mut Lookahead, format: InputFormat, recorder: &mut Recorder) -> Result<bool> {
    let mut parser = Parser::new(bytes, recorder);
    if format == InputFormat::Fastq {
        parser.fastq().map(|()| true)
    } else {
        parser.fasta().map(|()| parser.ended_in_sequence)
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
    let (source, warnings) = (Input::stdin(), Warnings::default());
    let context = Context {
        query,
        runtime,
        per_line: false,
        circles: &Circles::default(),
        warnings: &warnings,
        progress: &|_| (),
    };
    let mut packer = Packer::new(query.encoding(), runtime);
    packer.reuse(spare);
    let mut sink = ChunkSink {
        packer,
        leading: Vec::new(),
        least_leading: 1 << (runtime.sizes.block_bits - 3),
        names: Names::default(),
        ends: Vec::new(),
        continues: continues.then(Spelling::default),
    };
    let mut recorder = Recorder::new(&source, context, &mut sink);
    (recorder.is_open, recorder.seen_names) = (continues, None);
    let is_sound = parse(&mut piece.open(), format, &mut recorder).ok()? && warnings.is_empty();
    let ChunkSink { mut packer, leading, names, ends, continues, .. } = sink;
    let (fragment, masked) = (Some(packer.take()).filter(|_| is_sound)?, packer.masked);
    let mut chunk = Chunk { leading, fragment, masked, names: names.into(), ends, continues, whole: None };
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
    leading: Vec<Fragment>,
    least_leading: usize,
    names: Names,
    ends: Vec<usize>,
    continues: Option<Spelling>,
}

impl ChunkSink {
    /// Starts another fragment where a chromosome's gap begins or ends, so that the bases around it keep two planes.
    #[inline]
    fn part_at_gap(&mut self, next: &[u8]) {
        if self.packer.len() >= self.least_leading
            && self.names.len() == 0
            && self.ends.is_empty()
            && self.packer.is_plain() == memchr::memchr2(b'N', b'n', &next[..next.len().min(GAP_LOOK)]).is_some()
        {
            self.leading.push(self.packer.take());
        }
    }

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
        if self.packer.is_plain() {
            self.part_at_gap(letters);
        }
        self.packer.extend(letters);
        Ok(())
    }

    fn lines(&mut self, bytes: &[u8]) -> Result<(usize, usize)> {
        if !self.packer.is_plain() {
            self.part_at_gap(bytes);
        }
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
