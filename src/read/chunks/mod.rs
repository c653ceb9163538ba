//! Parses short FASTA and FASTQ records in parallel. On two cores that makes FASTQ twice as fast, and short FASTA
//! records a third faster. Streams are split into chunks too: without that, gzipped FASTQ takes 1.2 times as long.
//!
//! The main thread splits the text into *chunks* of whole records, about a megabyte each. A worker parses a chunk with
//! the ordinary parser, and packs it into a finished batch. From the first chunk that gives an error or a warning, the
//! main thread parses all the rest itself, so messages never depend on the number of threads. It also takes over at the
//! first long record, which the other threads search while it is being read.

mod cutter;
mod worker;

use std::collections::VecDeque;
use std::io::{Cursor, Read};
use std::sync::Arc;

use super::context::Context;
use super::lookahead::{Lookahead, ProgressReader};
use super::recorder::RecordEmitter;
use super::sniff::InputFormat;
use crate::message::error::Result;
use crate::native::ordered::OrderedJobs;
use crate::native::storage::FileRange;
pub(crate) use cutter::ChunkSource;
use cutter::{Chunk, ChunkCutter};
use worker::{pack_chunk, parse};

const CHUNKS_PER_THREAD: usize = 2;

/// Reads FASTA or FASTQ to its end, and leaves the last FASTA record open.
pub(crate) fn read_in_chunks(mut input: ChunkSource, format: InputFormat, recorder: &mut RecordEmitter) -> Result<()> {
    let Context { query, runtime, progress, .. } = recorder.context;
    // The chunks of a stream must be copied, which pays only if another thread parses them.
    let mut has_more =
        recorder.takes_packed_records() && (matches!(input, ChunkSource::File { .. }) || runtime.threads > 1);
    // For a stream: the byte offset and the line count at the start of the first unfinished chunk.
    let (mut offset, mut line_counter) = match &mut input {
        ChunkSource::Stream(stream) => (stream.offset(), stream.take_line_counter()),
        ChunkSource::File { .. } => (0, None),
    };
    let mut cutter = ChunkCutter::new(input, format, runtime.sizes);
    let (mut jobs, mut unfinished) = (OrderedJobs::new(CHUNKS_PER_THREAD), VecDeque::new());
    loop {
        while has_more && !jobs.is_full() {
            let chunk = cutter.next();
            has_more = chunk.is_some();
            if let Some(chunk) = chunk {
                unfinished.push_back(chunk.clone());
                let (query, runtime) = (Arc::clone(query), runtime.clone());
                jobs.spawn(move || pack_chunk(&chunk, format, &query, &runtime));
            }
        }
        let Some(Some(packed)) = jobs.wait() else { break };
        recorder.packed_records(packed, format == InputFormat::Fasta)?;
        match unfinished.pop_front() {
            Some(Chunk::InFile(_, range)) => progress(range.end - range.start),
            Some(Chunk::InMemory(bytes)) => {
                offset += bytes.len() as u64;
                line_counter.iter_mut().for_each(|counter| counter.add(&bytes));
                cutter.spare_buffers.extend(Arc::into_inner(bytes));
            }
            None => {}
        }
    }
    drop(jobs);
    let ChunkCutter { input, uncut, .. } = cutter;
    match input {
        ChunkSource::File { file, mut range } => {
            if let Some(Chunk::InFile(_, first)) = unfinished.front() {
                range.start = first.start;
            }
            let reader = ProgressReader { reader: FileRange::new(&file, range.clone()), progress };
            parse(&mut Lookahead::for_range(reader, range.start, range.end - range.start), format, recorder)
        }
        ChunkSource::Stream(stream) => {
            let rest: Box<dyn Read> = Box::new(Cursor::new(uncut).chain(stream));
            let all = unfinished.iter().rev().fold(rest, |later, chunk| Box::new(chunk.open().chain(later)));
            let mut text = Lookahead::for_range(all, offset, u64::MAX);
            text.count_lines(line_counter);
            parse(&mut text, format, recorder)
        }
    }
}
