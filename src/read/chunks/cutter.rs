//! Picks the borders of chunks.

use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use super::ruler::Ruler;
use crate::base::sizes::Sizes;
use crate::native::storage::{FileRange, ReadAt};
use crate::read::lookahead::Lookahead;
use crate::read::sniff::InputFormat;
use crate::read::text::letters::find_break;
use crate::read::text::parser::GLANCE;

/// Small enough for the allocator to keep from one chunk to the next.
const BUFFER: u64 = 100 << 10;

/// A border is looked for in four times as many bytes each time, up to this many times the first.
const WIDEST_LOOK: usize = 1 << 12;

/// Text that begins with a header.
pub(crate) enum Feed<'a, 'b> {
    /// Workers fetch their own bytes.
    File {
        file: Arc<dyn ReadAt>,
        range: Range<u64>,
    },
    Stream(&'a mut Lookahead<'b>),
}

/// A file's first chunk is shorter by this factor, so that a chromosome soon goes on in blocks.
const FIRST_CHUNK: usize = 16;

/// The bytes of a chunk.
#[derive(Clone)]
pub(super) enum Piece {
    /// With the number of whole blocks that it should be, or else 0.
    Stored(Arc<dyn ReadAt>, Range<u64>, usize),
    Held(Arc<Vec<u8>>, usize),
}

impl Piece {
    pub fn open(&self) -> Lookahead<'_> {
        match self {
            Self::Stored(file, range, _) => {
                Lookahead::for_range(FileRange::new(file, range.clone()), range.start, BUFFER)
            }
            Self::Held(bytes, len) => Lookahead::of_slice(&bytes[..*len]),
        }
    }
}

/// Cuts a feed into pieces.
pub(super) struct Cutter<'a, 'b> {
    pub feed: Feed<'a, 'b>,
    format: InputFormat,
    sizes: Sizes,
    is_first: bool,
    /// Within a long record. None is tried before the offset.
    pub ruler: Option<Ruler>,
    rulers_from: u64,
    has_ruled: bool,
    /// What has been taken from a stream and is in no piece yet, and the error that came after it.
    pub rest: Vec<u8>,
    pub error: Option<io::Error>,
    /// Buffers to use again: fresh ones cost page faults.
    pub spare: Vec<Vec<u8>>,
}

impl<'a, 'b> Cutter<'a, 'b> {
    pub fn new(feed: Feed<'a, 'b>, format: InputFormat, sizes: Sizes) -> Self {
        let (rest, spare) = Default::default();
        Self {
            feed,
            format,
            sizes,
            is_first: true,
            ruler: None,
            rulers_from: 0,
            has_ruled: false,
            rest,
            error: None,
            spare,
        }
    }

    /// A ruler for what comes next, if that looks like a long stretch of the open record and there is none yet.
    pub fn new_ruler(&self) -> Option<Ruler> {
        let Feed::File { file, range } = &self.feed else { return None };
        let is_due = self.format == InputFormat::Fasta && !self.is_first && range.start >= self.rulers_from;
        (is_due && self.ruler.is_none()).then(|| Ruler::new(file, range.clone(), &self.sizes, !self.has_ruled))?
    }

    /// Goes back to a piece that was not what the ruler said. What has been cut is cut again without one, so that nothing
    /// is read more than twice.
    pub fn rewind(&mut self, start: u64) {
        if let Feed::File { range, .. } = &mut self.feed {
            (self.rulers_from, self.ruler) = (std::mem::replace(&mut range.start, start), None);
            self.has_ruled = true;
        }
    }

    /// `None` near the end, or where no border shows.
    pub fn next(&mut self) -> Option<Piece> {
        if let (Feed::File { file, range }, Some(ruler)) = (&mut self.feed, &mut self.ruler)
            && let Some((end, blocks)) = ruler.next(file)
        {
            return Some(Piece::Stored(Arc::clone(file), std::mem::replace(&mut range.start, end)..end, blocks));
        }
        self.has_ruled |= self.ruler.take().is_some();
        let len = self.sizes.chunk.div_ceil(match self.feed {
            // The chunks of a stream are held in memory, where smaller ones stay in the cache.
            Feed::Stream(_) => 4,
            Feed::File { .. } if self.is_first && self.format == InputFormat::Fasta => FIRST_CHUNK,
            Feed::File { .. } => 1,
        });
        self.is_first = false;
        let mut look = self.sizes.border_look;
        while look <= WIDEST_LOOK * self.sizes.border_look {
            match &mut self.feed {
                Feed::File { file, range } => {
                    let (from, mut window) = (range.start + len as u64, vec![0; look]);
                    FileRange::new(file, from..range.end).read_exact(&mut window).ok()?;
                    if let Some(offset) = border(&window, self.format) {
                        let start = std::mem::replace(&mut range.start, from + offset as u64);
                        return Some(Piece::Stored(Arc::clone(file), start..range.start, 0));
                    }
                }
                Feed::Stream(stream) => {
                    let missing = (len + look).saturating_sub(self.rest.len());
                    self.error = stream.append_to(&mut self.rest, missing).err();
                    let window = self.rest.get(len..len + look).filter(|_| self.error.is_none())?;
                    if let Some(offset) = border(window, self.format) {
                        let mut rest = self.spare.pop().unwrap_or_default();
                        self.rest[len + offset..].clone_into(&mut rest);
                        return Some(Piece::Held(Arc::new(std::mem::replace(&mut self.rest, rest)), len + offset));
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
