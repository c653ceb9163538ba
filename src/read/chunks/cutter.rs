//! Picks the borders of chunks.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use crate::native::storage::FileRange;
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
        file: Arc<File>,
        range: Range<u64>,
    },
    Stream(&'a mut Lookahead<'b>),
}

/// The bytes of a chunk.
#[derive(Clone)]
pub(super) enum Piece {
    Stored(Arc<File>, Range<u64>),
    Held(Arc<Vec<u8>>, usize),
}

impl Piece {
    pub fn open(&self) -> Lookahead<'_> {
        match self {
            Self::Stored(file, range) => Lookahead::for_range(FileRange::new(file, range.clone()), range.start, BUFFER),
            Self::Held(bytes, len) => Lookahead::of_slice(&bytes[..*len]),
        }
    }
}

/// Cuts a feed into pieces.
pub(super) struct Cutter<'a, 'b> {
    pub feed: Feed<'a, 'b>,
    pub format: InputFormat,
    pub len: usize,
    pub first_look: usize,
    /// What has been taken from a stream and is in no piece yet, and the error that came after it.
    pub rest: Vec<u8>,
    pub error: Option<io::Error>,
    /// Buffers to use again: fresh ones cost page faults.
    pub spare: Vec<Vec<u8>>,
}

impl Cutter<'_, '_> {
    /// `None` near the end, or where no border shows.
    pub fn next(&mut self) -> Option<Piece> {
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
