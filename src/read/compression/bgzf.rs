//! Decompresses a run of BGZF blocks in parallel.
//!
//! This module finds the block boundaries, and noodles inflates the blocks on the search's threads. noodles' readers
//! would treat a partial header or a missing end marker as a clean end, and refuse a gzip member after the blocks.

use std::io::{self, BufRead, Cursor, ErrorKind, Read};

use super::kind::{EndMarkerPolicy, HEADER_LEN, block_len};
use crate::native::ordered::OrderedJobs;
use crate::native::storage::{FileRange, ReadAt};
use crate::read::lookahead::Lookahead;

const MAX_BLOCK_DATA: usize = 1 << 16;
const BLOCKS_PER_JOB: usize = 4;

/// This many blocks are decompressed one by one before reading ahead begins, since a region may need no more.
const UNBUFFERED_BLOCKS: usize = 4;

/// The byte offsets at which a BGZF block begins, in the compressed file and in the decompressed text.
#[derive(Clone, Copy, Default)]
pub(crate) struct BlockStart {
    pub in_file: u64,
    pub in_text: u64,
}

/// Lists the whole BGZF blocks at the start of a file of `len` bytes. It reads only their headers and trailers.
pub(crate) fn find_blocks(file: &dyn ReadAt, len: u64) -> io::Result<Vec<BlockStart>> {
    let (mut blocks, mut next) = (Vec::new(), BlockStart::default());
    let (mut header, mut text_len) = ([0; HEADER_LEN], [0; 4]);
    while next.in_file + HEADER_LEN as u64 <= len {
        FileRange::new(file, next.in_file..len).read_exact(&mut header)?;
        let end = block_len(&header).map(|block_len| next.in_file + block_len as u64);
        let Some(end) = end.filter(|&end| end <= len) else { break };
        FileRange::new(file, end - 4..end).read_exact(&mut text_len)?;
        blocks.push(next);
        next = BlockStart { in_file: end, in_text: next.in_text + u64::from(u32::from_le_bytes(text_len)) };
    }
    Ok(blocks)
}

/// A buffer of decompressed bytes, limited to those that have not been read yet.
type Inflated = io::Take<Cursor<Vec<u8>>>;

pub(super) struct BgzfDecoder<'a> {
    pub input: Lookahead<'a>,
    jobs: OrderedJobs<io::Result<Inflated>>,
    jobs_spawned: usize,
    inflated: Inflated,
    /// A used buffer that is kept for the next job, since a new one costs page faults.
    spare: Vec<u8>,
    /// Whether the latest block was empty, as the end marker is.
    at_marker: bool,
    has_ended: bool,
    end_marker: EndMarkerPolicy,
}

impl<'a> BgzfDecoder<'a> {
    pub fn new(input: Lookahead<'a>, end_marker: EndMarkerPolicy) -> Self {
        Self {
            input,
            jobs: OrderedJobs::new(4),
            jobs_spawned: 0,
            inflated: Cursor::default().take(0),
            spare: Vec::new(),
            at_marker: false,
            has_ended: false,
            end_marker,
        }
    }

    fn should_spawn_job(&self) -> bool {
        !self.has_ended
            && if self.jobs_spawned <= UNBUFFERED_BLOCKS { self.jobs.is_empty() } else { !self.jobs.is_full() }
    }

    fn spawn_job(&mut self) -> io::Result<()> {
        let count = if self.jobs_spawned < UNBUFFERED_BLOCKS { 1 } else { BLOCKS_PER_JOB };
        self.jobs_spawned += 1;
        let mut blocks = Vec::with_capacity(MAX_BLOCK_DATA * count / 3);
        for _ in 0..count {
            let block = match block_len(self.input.peek(HEADER_LEN)?) {
                Some(len) => self.input.peek(len)?.get(..len).ok_or("a block is incomplete"),
                None if self.at_marker => {
                    self.has_ended = true;
                    break;
                }
                None if self.input.buffered().is_empty() => {
                    self.end_marker.report_missing(self.input.position)?;
                    self.has_ended = true;
                    break;
                }
                None => Err("its end marker is missing"),
            };
            match block {
                Ok(block) => {
                    self.at_marker = block.ends_with(&[0; 4]);
                    blocks.extend_from_slice(block);
                    let len = block.len();
                    self.input.consume(len);
                }
                Err(cause) => {
                    return Err(io::Error::new(
                        ErrorKind::UnexpectedEof,
                        format!("{cause} at byte {}", self.input.position),
                    ));
                }
            }
        }
        let mut inflated = std::mem::take(&mut self.spare);
        self.jobs.spawn(move || {
            // If the buffer has room for a whole block, noodles inflates directly into it, which saves a copy.
            inflated.resize((count + 1) * MAX_BLOCK_DATA, 0);
            let (mut reader, mut len) = (noodles::bgzf::io::Reader::new(&blocks[..]), 0);
            while let count @ 1.. = reader.read(&mut inflated[len..])? {
                len += count;
            }
            Ok(Cursor::new(inflated).take(len as u64))
        });
        Ok(())
    }
}

impl Read for BgzfDecoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.inflated.limit() == 0 {
            self.spare = std::mem::take(self.inflated.get_mut().get_mut());
            while self.should_spawn_job() {
                self.spawn_job()?;
            }
            let Some(inflated) = self.jobs.wait() else { break };
            self.inflated = inflated?;
        }
        self.inflated.read(buffer)
    }
}
