//! Parses one chunk and packs its records into a batch.

use std::ops::Range;
use std::sync::Arc;

use super::cutter::Chunk;
use crate::base::runtime::Runtime;
use crate::message::error::{Result, SearchError};
use crate::message::warning::Warnings;
use crate::query::Query;
use crate::read::circles::CircularRecords;
use crate::read::context::Context;
use crate::read::input::Input;
use crate::read::lookahead::Lookahead;
use crate::read::recorder::RecordEmitter;
use crate::read::sniff::InputFormat;
use crate::read::text::parser::Parser;
use crate::sequence::sink::{PackedRecords, RecordHead, Sink};
use crate::sequence::{Builder, Names};

/// A chunk with more records is left to the main thread, since their names would take far more memory than its text.
const MAX_RECORDS: usize = 1 << 16;

pub(super) fn parse(text: &mut Lookahead, format: InputFormat, recorder: &mut RecordEmitter) -> Result<()> {
    let mut parser = Parser::new(text, recorder);
    if format == InputFormat::Fastq { parser.fastq() } else { parser.fasta() }
}

/// Parses and packs a chunk. Returns `None` on any error or warning, so that the main thread parses it again.
pub(super) fn pack_chunk(
    chunk: &Chunk,
    format: InputFormat,
    query: &Arc<Query>,
    runtime: &Runtime,
) -> Option<PackedRecords> {
    let (source, warnings, circles) = (Input::stdin(), Warnings::default(), CircularRecords::default());
    let context = Context { query, runtime, circles: &circles, warnings: &warnings, progress: &|_| () };
    let mut sink = ChunkSink {
        builder: Builder::new(query.encoding(), runtime),
        names: Names::default(),
        records: Vec::new(),
        notes_uracil: query.assumes_dna(),
    };
    let mut recorder = RecordEmitter::new(&source, context, &mut sink);
    recorder.seen_names = None;
    parse(&mut chunk.open(), format, &mut recorder).and_then(|()| recorder.end()).ok()?;
    let (sequence, cuts) = sink.builder.finish().ok().filter(|_| warnings.is_empty())?;
    Some(PackedRecords { sequence, cuts, records: sink.records.into(), names: sink.names })
}

struct ChunkSink {
    builder: Builder,
    names: Names,
    records: Vec<Range<usize>>,
    notes_uracil: bool,
}

impl Sink for ChunkSink {
    #[inline]
    fn begin(&mut self, head: RecordHead) -> Result<()> {
        self.names.push(head.name);
        if self.names.len() > MAX_RECORDS {
            return Err(SearchError::bad_input("too many records for a chunk"));
        }
        Ok(())
    }

    #[inline]
    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.names.latest_thymine_use().observe(letters);
        if self.notes_uracil {
            self.names.note_uracil(letters);
        }
        Ok(self.builder.extend(letters)?)
    }

    #[inline]
    fn end(&mut self) -> Result<()> {
        self.records.push(self.records.last().map_or(0, |previous| previous.end + 1)..self.builder.position());
        Ok(self.builder.separate()?)
    }
}
