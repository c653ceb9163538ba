//! Splits FASTA or FASTQ into chunks of whole records, without parsing it.

use std::fs::File;
use std::io::Read;
use std::mem::replace;
use std::ops::Range;
use std::sync::Arc;

use crate::base::sizes::Sizes;
use crate::native::storage::FileRange;
use crate::read::lookahead::Lookahead;
use crate::read::sniff::InputFormat;

/// Bytes in a worker's read buffer. The allocator keeps a buffer this small from one chunk to the next.
const BUFFER_LEN: u64 = 100 << 10;

/// The largest window searched for a record's start, as a multiple of [`Sizes::boundary_window`]. FASTQ's is larger,
/// because long reads gain from being parsed in chunks, and long FASTA records do not.
const MAX_FASTA_WINDOWS: usize = 1 << 6;
const MAX_FASTQ_WINDOWS: usize = 1 << 12;

/// The text to be read, which begins with a header.
pub(crate) enum ChunkSource<'a, 'b> {
    /// An uncompressed file, from which the workers read their own chunks.
    File {
        file: Arc<File>,
        range: Range<u64>,
    },
    Stream(&'a mut Lookahead<'b>),
}

/// The text of some whole records.
#[derive(Clone)]
pub(super) enum Chunk {
    InFile(Arc<File>, Range<u64>),
    InMemory(Arc<Vec<u8>>),
}

impl Chunk {
    pub fn open(&self) -> Lookahead<'_> {
        match self {
            Self::InFile(file, range) => {
                Lookahead::for_range(FileRange::new(file, range.clone()), range.start, BUFFER_LEN)
            }
            Self::InMemory(bytes) => Lookahead::of_slice(bytes),
        }
    }
}

pub(super) struct ChunkCutter<'a, 'b> {
    pub input: ChunkSource<'a, 'b>,
    format: InputFormat,
    sizes: Sizes,
    /// The bytes that have been read from a stream but are in no chunk yet.
    pub uncut: Vec<u8>,
    /// The buffers of finished chunks. They are used again, since new ones cost page faults.
    pub spare_buffers: Vec<Vec<u8>>,
}

impl<'a, 'b> ChunkCutter<'a, 'b> {
    pub fn new(input: ChunkSource<'a, 'b>, format: InputFormat, sizes: Sizes) -> Self {
        Self { input, format, sizes, uncut: Vec::new(), spare_buffers: Vec::new() }
    }

    /// The next chunk; `None` near the end of the text, or if no record starts near where the chunk should end.
    pub fn next(&mut self) -> Option<Chunk> {
        let Sizes { chunk: len, boundary_window: mut window_len, .. } = self.sizes;
        let widest = window_len * if self.format == InputFormat::Fasta { MAX_FASTA_WINDOWS } else { MAX_FASTQ_WINDOWS };
        while window_len <= widest {
            match &mut self.input {
                ChunkSource::File { file, range } => {
                    let (from, mut window) = (range.start + len as u64, vec![0; window_len]);
                    FileRange::new(file, from..range.end).read_exact(&mut window).ok()?;
                    if let Some(offset) = find_record_start(&window, self.format) {
                        let start = replace(&mut range.start, from + offset as u64);
                        return Some(Chunk::InFile(Arc::clone(file), start..range.start));
                    }
                }
                ChunkSource::Stream(stream) => {
                    // A stream's chunks are queued in memory, so they are made smaller, to stay in the CPU cache.
                    let len = len.div_ceil(4);
                    let missing = (len + window_len).saturating_sub(self.uncut.len());
                    if let Err(error) = stream.take(missing as u64).read_to_end(&mut self.uncut) {
                        stream.delayed_error = Some(error);
                        return None;
                    }
                    let window = self.uncut.get(len..len + window_len)?;
                    if let Some(offset) = find_record_start(window, self.format) {
                        let mut rest = self.spare_buffers.pop().unwrap_or_default();
                        self.uncut[len + offset..].clone_into(&mut rest);
                        self.uncut.truncate(len + offset);
                        return Some(Chunk::InMemory(replace(&mut self.uncut, rest).into()));
                    }
                }
            }
            window_len *= 4;
        }
        None
    }
}

/// The offset of the first header after a line break in `text`. In FASTQ this is a guess, as a quality line may start
/// with `@` too. After a wrong guess the preceding chunk fails to parse, and the main thread takes over from there.
fn find_record_start(text: &[u8], format: InputFormat) -> Option<usize> {
    let line_starts = || memchr::memchr_iter(b'\n', text).map(|end| end + 1);
    let begins = |start: usize, marker: u8| text.get(start) == Some(&marker);
    if format == InputFormat::Fasta {
        return line_starts().find(|&start| begins(start, b'>'));
    }
    line_starts()
        .zip(line_starts().skip(2))
        .find(|&(header, separator)| begins(header, b'@') && begins(separator, b'+'))
        .map(|(header, _)| header)
}
