//! Reads FASTA and FASTQ in parallel.
//!
//! The leading thread only picks borders about a megabyte apart, at a line break or at what looks like
//! the start of a read. Workers read, check and pack the chunks between with the ordinary parser. A chunk
//! counts if it gave no error or warning and ended where the next one assumes. From the first that does
//! not, the leading thread parses the rest itself, so messages and their positions never differ. A chunk of reads
//! leaves its worker as a finished batch.
//!
//! Within a long record of a file, a [`ruler`] puts the borders at those of blocks. A worker then builds its blocks in
//! their final place, and the leader copies nothing.

mod cutter;
mod ruler;
mod worker;

use std::collections::VecDeque;
use std::io::{self, Cursor, Read};
use std::sync::Arc;

use super::context::Context;
use super::lookahead::{Counted, Lookahead};
use super::recorder::Recorder;
use super::sniff::InputFormat;
use super::text::parser::Parser;
use crate::message::error::Result;
use crate::native::ordered::Ordered;
use crate::native::storage::FileRange;
use crate::sequence::Fragment;
use crate::sequence::sink::{Blocks, Chunk};
pub(crate) use cutter::Feed;
use cutter::{Cutter, Piece};
use worker::{build_blocks, parse, parse_piece};

const CHUNKS_PER_THREAD: usize = 2;

/// What a worker has made of a piece, if that was sound.
enum Packed {
    Chunk(Option<Box<Chunk>>),
    Blocks(Option<Blocks>),
}

/// Leaves the last FASTA record open.
pub(crate) fn read_in_chunks(feed: Feed, format: InputFormat, recorder: &mut Recorder) -> Result<()> {
    let Context { query, runtime, progress, .. } = recorder.context;
    // With few threads, a stream's text is cheaper to parse where it is than to hand over.
    let gains = matches!(feed, Feed::File { .. }) || runtime.threads > if format == InputFormat::Fasta { 2 } else { 1 };
    let mut cutter = Cutter::new(feed, format, runtime.sizes);
    let (mut jobs, mut pieces) = (Ordered::new(CHUNKS_PER_THREAD), VecDeque::new());
    let (mut has_more, mut continues) = (recorder.takes_chunks() && gains, false);
    let mut spare = Fragment::default();
    loop {
        // A piece of blocks is many chunks long, so one to a thread is enough.
        while has_more && !jobs.is_full() && (cutter.ruler.is_none() || pieces.len() <= runtime.threads) {
            if let Some(ruler) = cutter.new_ruler() {
                // Where blocks begin is known only once all before has been counted.
                if !pieces.is_empty() {
                    break;
                }
                cutter.ruler.insert(ruler).head = recorder.room_in_block();
            }
            let piece = cutter.next();
            has_more = piece.is_some();
            if let Some(piece) = piece {
                pieces.push_back(piece.clone());
                let (query, runtime) = (Arc::clone(query), runtime.clone());
                if let Piece::Stored(.., blocks @ 1..) = piece {
                    jobs.spawn(move || Packed::Blocks(build_blocks(&piece, &query, &runtime, blocks)));
                } else {
                    let spare = std::mem::take(&mut spare);
                    jobs.spawn(move || {
                        Packed::Chunk(parse_piece(&piece, &query, &runtime, format, continues, spare).map(Box::new))
                    });
                }
                continues = format == InputFormat::Fasta;
            }
        }
        match (jobs.wait(), pieces.front()) {
            (Some(Packed::Chunk(Some(chunk))), _) => {
                recorder.chunk(&chunk, format == InputFormat::Fasta)?;
                spare = chunk.fragment;
            }
            (Some(Packed::Blocks(blocks)), Some(Piece::Stored(_, range, _))) => {
                if !blocks.map_or(Ok(false), |blocks| recorder.blocks(&blocks))? {
                    cutter.rewind(range.start);
                    (jobs, pieces, has_more) = (Ordered::new(CHUNKS_PER_THREAD), VecDeque::new(), true);
                }
            }
            _ => break,
        }
        match pieces.pop_front() {
            Some(Piece::Stored(_, range, _)) => progress(range.end - range.start),
            Some(Piece::Held(bytes, _)) => cutter.spare.extend(Arc::into_inner(bytes)),
            None => {}
        }
    }
    let Cutter { feed, rest, error, .. } = cutter;
    match feed {
        Feed::File { file, mut range } => {
            if let Some(Piece::Stored(_, first, _)) = pieces.front() {
                range.start = first.start;
            }
            let reader = Counted { reader: FileRange::new(&file, range.clone()), progress };
            let mut bytes = Lookahead::for_range(reader, range.start, range.end - range.start);
            parse(Parser::new(&mut bytes, recorder), format).map(drop)
        }
        Feed::Stream(stream) if pieces.is_empty() && rest.is_empty() && error.is_none() => {
            parse(Parser::new(stream, recorder), format).map(drop)
        }
        Feed::Stream(stream) => {
            let unread: Box<dyn Read> = Box::new(Cursor::new(rest).chain(Failing(error)).chain(stream));
            let all = pieces.iter().rev().fold(unread, |later, piece| Box::new(piece.open().chain(later)));
            parse(Parser::new(&mut Lookahead::new(all), recorder), format).map(drop)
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
