//! Reads FASTA and FASTQ in parallel.
//!
//! The leading thread only picks borders about a megabyte apart, at a line break or at what looks like
//! the start of a read. Workers read, check and pack the chunks between with the ordinary parser. A chunk
//! counts if it gave no error or warning and ended where the next one assumes. From the first that does
//! not, the leading thread parses the rest itself, so messages and their positions never differ. A chunk of reads
//! leaves its worker as a finished batch.

mod cutter;
mod worker;

use std::collections::VecDeque;
use std::io::{self, Cursor, Read};
use std::sync::Arc;

use super::context::Context;
use super::lookahead::{Counted, Lookahead};
use super::recorder::Recorder;
use super::sniff::InputFormat;
use crate::message::error::Result;
use crate::native::ordered::Ordered;
use crate::native::storage::FileRange;
use crate::sequence::Fragment;
pub(crate) use cutter::Feed;
use cutter::{Cutter, Piece};
use worker::{parse, parse_piece};

const CHUNKS_PER_THREAD: usize = 2;

/// Leaves the last FASTA record open.
pub(crate) fn read_in_chunks(feed: Feed, format: InputFormat, recorder: &mut Recorder) -> Result<()> {
    let Context { query, runtime, progress, .. } = recorder.context;
    // The chunks of a stream are held in memory, where smaller ones stay in the cache.
    let len = if matches!(feed, Feed::Stream(_)) { runtime.sizes.chunk.div_ceil(4) } else { runtime.sizes.chunk };
    // With few threads, a stream's text is cheaper to parse where it is than to hand over.
    let gains = matches!(feed, Feed::File { .. }) || runtime.threads > if format == InputFormat::Fasta { 2 } else { 1 };
    let mut cutter = Cutter {
        feed,
        format,
        len,
        first_look: runtime.sizes.border_look,
        rest: Vec::new(),
        error: None,
        spare: Vec::new(),
    };
    let (mut jobs, mut pieces) = (Ordered::new(CHUNKS_PER_THREAD), VecDeque::new());
    let (mut has_more, mut continues) = (recorder.takes_chunks() && gains, false);
    let mut spare = Fragment::default();
    loop {
        while has_more && !jobs.is_full() {
            let piece = cutter.next();
            has_more = piece.is_some();
            if let Some(piece) = piece {
                pieces.push_back(piece.clone());
                let (query, runtime, spare) = (Arc::clone(query), runtime.clone(), std::mem::take(&mut spare));
                jobs.spawn(move || parse_piece(&piece, &query, &runtime, format, continues, spare));
                continues = format == InputFormat::Fasta;
            }
        }
        let Some(chunk) = jobs.wait().flatten() else { break };
        recorder.chunk(&chunk, format == InputFormat::Fasta)?;
        spare = chunk.fragment;
        match pieces.pop_front() {
            Some(Piece::Stored(_, range)) => progress(range.end - range.start),
            Some(Piece::Held(bytes, _)) => cutter.spare.extend(Arc::into_inner(bytes)),
            None => {}
        }
    }
    let Cutter { feed, rest, error, .. } = cutter;
    match feed {
        Feed::File { file, mut range } => {
            if let Some(Piece::Stored(_, first)) = pieces.front() {
                range.start = first.start;
            }
            let reader = Counted { reader: FileRange::new(&file, range.clone()), progress };
            parse(&mut Lookahead::for_range(reader, range.start, range.end - range.start), format, recorder).map(drop)
        }
        Feed::Stream(stream) if pieces.is_empty() && rest.is_empty() && error.is_none() => {
            parse(stream, format, recorder).map(drop)
        }
        Feed::Stream(stream) => {
            let unread: Box<dyn Read> = Box::new(Cursor::new(rest).chain(Failing(error)).chain(stream));
            let all = pieces.iter().rev().fold(unread, |later, piece| Box::new(piece.open().chain(later)));
            parse(&mut Lookahead::new(all), format, recorder).map(drop)
        }
    }
}

/// Gives its error, if it has one, and then nothing.
struct Failing(Option<io::Error>);

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}
