//! Reads FASTA and FASTQ in parallel.
//!
//! The leading thread only picks borders about a megabyte apart, at a line break or at what looks like
//! the start of a read. Workers read, check and pack the chunks between with the ordinary parser. A chunk
//! counts if it gave no error or warning and ended where the next one assumes. From the first that does
//! not, the leading thread parses the rest itself, so messages and their positions never differ. A chunk of reads
//! leaves its worker as a finished batch.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::ops::Range;
use std::sync::Arc;

use super::circles::Circles;
use super::context::Context;
use super::input::Input;
use super::lookahead::{Counted, Lookahead};
use super::recorder::Recorder;
use super::sniff::InputFormat;
use super::text::letters::find_break;
use super::text::parser::{GLANCE, Parser};
use crate::base::runtime::Runtime;
use crate::message::error::{Result, SearchError};
use crate::message::warning::Warnings;
use crate::native::ordered::Ordered;
use crate::native::storage::FileRange;
use crate::query::Query;
use crate::sequence::sink::{Chunk, Head, Sink, Whole};
use crate::sequence::{Builder, Fragment, Names, Packer, Spelling};

const CHUNKS_PER_THREAD: usize = 2;

/// Small enough for the allocator to keep from one chunk to the next.
const BUFFER: u64 = 100 << 10;

/// A border is looked for in four times as many bytes each time, up to this many times the first.
const WIDEST_LOOK: usize = 1 << 12;

/// A chunk with more records is left to the leading thread: its names and ends would take far more memory than
/// its text.
const MOST_RECORDS: usize = 1 << 16;

/// The bytes in which the start or the end of a gap is looked for.
const GAP_LOOK: usize = 256;

/// Text that begins with a header.
pub(crate) enum Feed<'a, 'b> {
    /// Workers fetch their own bytes.
    File {
        file: Arc<File>,
        range: Range<u64>,
    },
    Stream(&'a mut Lookahead<'b>),
}

/// The bytes of a chunk.
#[derive(Clone)]
enum Piece {
    Stored(Arc<File>, Range<u64>),
    Held(Arc<Vec<u8>>, usize),
}

impl Piece {
    fn open(&self) -> Lookahead<'_> {
        match self {
            Self::Stored(file, range) => Lookahead::for_range(FileRange::new(file, range.clone()), range.start, BUFFER),
            Self::Held(bytes, len) => Lookahead::of_slice(&bytes[..*len]),
        }
    }
}

/// Cuts a feed into pieces.
struct Cutter<'a, 'b> {
    feed: Feed<'a, 'b>,
    format: InputFormat,
    len: usize,
    first_look: usize,
    /// What has been taken from a stream and is in no piece yet, and the error that came after it.
    rest: Vec<u8>,
    error: Option<io::Error>,
    /// Buffers to use again: fresh ones cost page faults.
    spare: Vec<Vec<u8>>,
}

impl Cutter<'_, '_> {
    /// `None` near the end, or where no border shows.
    fn next(&mut self) -> Option<Piece> {
        let mut look = self.first_look;
        while look <= WIDEST_LOOK * self.first_look {
            match &mut self.feed {
                Feed::File { file, range } => {
                    let (from, mut window) = (range.start + self.len as u64, vec![0; look]);
                    FileRange::new(file, from..range.end).read_exact(&mut window).ok()?;
                    if let Some(offset) = border(&window, self.format) {
                        let start = std::mem::replace(&mut range.start, from + offset as u64);
                        return Some(Piece::Stored(Arc::clone(file), start..range.start));
                    }
                }
                Feed::Stream(stream) => {
                    let missing = (self.len + look).saturating_sub(self.rest.len());
                    self.error = stream.append_to(&mut self.rest, missing).err();
                    let window = self.rest.get(self.len..self.len + look).filter(|_| self.error.is_none())?;
                    if let Some(offset) = border(window, self.format) {
                        let mut rest = self.spare.pop().unwrap_or_default();
                        self.rest[self.len + offset..].clone_into(&mut rest);
                        return Some(Piece::Held(Arc::new(std::mem::replace(&mut self.rest, rest)), self.len + offset));
                    }
                }
            }
            look *= 4;
        }
        None
    }
}

/// Where a chunk may end in these bytes.
fn border(window: &[u8], format: InputFormat) -> Option<usize> {
    if format == InputFormat::Fasta {
        // Prefer a line break. In a very long line, cut before a letter that lies past the bytes which the parser
        // inspects at a line's start: the next chunk then reads it as any other sequence line.
        let letter = || window.iter().rposition(u8::is_ascii_alphabetic).filter(|&offset| offset > GLANCE);
        return find_break(window).map(|end| end + 1).or_else(letter);
    }
    let starts = || memchr::memchr_iter(b'\n', window).map(|end| end + 1);
    let begins = |start: usize, marker: u8| window.get(start) == Some(&marker);
    starts()
        .zip(starts().skip(2))
        .find(|&(header, separator)| begins(header, b'@') && begins(separator, b'+'))
        .map(|(header, _)| header)
}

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

/// Returns whether the text ended between reads, or in a sequence line or at a line's start.
fn parse(bytes: &mut Lookahead, format: InputFormat, recorder: &mut Recorder) -> Result<bool> {
    let mut parser = Parser::new(bytes, recorder);
    if format == InputFormat::Fastq {
        parser.fastq().map(|()| true)
    } else {
        parser.fasta().map(|()| parser.ended_in_sequence)
    }
}

/// Gives its error, if it has one, and then nothing.
struct Failing(Option<io::Error>);

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}

fn parse_piece(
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
