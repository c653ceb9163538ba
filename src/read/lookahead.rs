//! A buffered reader that can look several bytes ahead, however the reads are split.

use std::borrow::Cow;
use std::io::{self, BufRead, ErrorKind, Read};
use std::ops::Range;

use super::line_counter::LineCounter;
use crate::native::storage::FileRange;

/// The buffer's size in bytes: small enough to stay in the L2 cache, and larger than a BGZF block.
const CAPACITY: usize = 1 << 17;

/// The smallest buffer size in bytes, which is more than any parser peeks at once.
const MIN_CAPACITY: u64 = 512;

/// Each byte's address in the buffer matches its file offset modulo this size, since the OS then copies from the page
/// cache up to three times as fast. That gains only 1 to 3% of the time of the quickest search.
const CACHE_LINE: usize = 64;

pub(crate) struct Lookahead<'a> {
    reader: Box<dyn Read + 'a>,
    buffer: Cow<'a, [u8]>,
    start: usize,
    end: usize,
    has_ended: bool,
    /// An error of the reader that is returned once the bytes before it have been consumed.
    pub delayed_error: Option<io::Error>,
    /// The offset in the file of the first byte.
    origin: u64,
    /// The bytes consumed so far.
    pub position: u64,
    /// The line counter, if lines are counted, and the index in `buffer` up to which it has counted.
    line_counter: Option<(LineCounter, usize)>,
}

impl<'a> Lookahead<'a> {
    pub fn new(reader: impl Read + 'a) -> Self {
        Self::for_range(reader, 0, CAPACITY as u64)
    }

    /// Wraps a reader that yields `len` bytes from file offset `origin`. A short range gets a smaller buffer.
    pub fn for_range(reader: impl Read + 'a, origin: u64, len: u64) -> Self {
        let buffer = vec![0; len.clamp(MIN_CAPACITY, CAPACITY as u64) as usize + CACHE_LINE].into();
        Self {
            reader: Box::new(reader),
            buffer,
            start: 0,
            end: 0,
            has_ended: false,
            delayed_error: None,
            origin,
            position: 0,
            line_counter: None,
        }
    }

    pub fn of_file(part: FileRange<'a>) -> Self {
        let Range { start, end } = part.range;
        Self::for_range(part, start, end.saturating_sub(start))
    }

    /// Reads from bytes in memory, without copying them.
    pub fn of_slice(bytes: &'a [u8]) -> Self {
        Self {
            reader: Box::new(io::empty()),
            buffer: bytes.into(),
            start: 0,
            end: bytes.len(),
            has_ended: true,
            delayed_error: None,
            origin: 0,
            position: 0,
            line_counter: None,
        }
    }

    /// The offset in the file of the next byte.
    pub fn offset(&self) -> u64 {
        self.origin + self.position
    }

    /// Starts counting lines in the consumed bytes. A large [`Read::read`] bypasses the buffer and is not counted.
    pub fn count_lines(&mut self, counter: Option<LineCounter>) {
        self.line_counter = counter.map(|counter| (counter, self.start));
    }

    /// Stops counting lines, and returns the counter, brought up to date.
    pub fn take_line_counter(&mut self) -> Option<LineCounter> {
        let (mut counter, counted_up_to) = self.line_counter.take()?;
        counter.add(&self.buffer[counted_up_to..self.start]);
        Some(counter)
    }

    #[inline]
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Returns the buffered bytes without consuming them: at least `wanted`, unless the input ends first.
    #[inline]
    pub fn peek(&mut self, wanted: usize) -> io::Result<&[u8]> {
        if self.end - self.start < wanted && !self.has_ended {
            self.refill(wanted)?;
        }
        Ok(self.buffered())
    }

    /// Refills a buffer that is nearly empty, for a caller that works faster on long slices.
    #[inline]
    pub fn top_up(&mut self) {
        if let Err(error) = self.peek(MIN_CAPACITY as usize) {
            self.delayed_error = Some(error);
        }
    }

    fn refill(&mut self, wanted: usize) -> io::Result<()> {
        self.delayed_error.take().map_or(Ok(()), Err)?;
        debug_assert!(wanted + CACHE_LINE <= self.buffer.len());
        let counter = self.take_line_counter();
        let start = (self.offset() as usize).wrapping_sub(self.buffer.as_ptr().addr()) % CACHE_LINE;
        self.buffer.to_mut().copy_within(self.start..self.end, start);
        (self.start, self.end) = (start, start + self.end - self.start);
        self.count_lines(counter);
        while self.end - self.start < wanted && !self.has_ended {
            match self.reader.read(&mut self.buffer.to_mut()[self.end..]) {
                Ok(0) => self.has_ended = true,
                Ok(count) => self.end += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Consumes the bytes before the one that `find` locates, and passes them to `visit` in one or more slices.
    #[inline]
    pub fn consume_until(
        &mut self,
        find: impl Fn(&[u8]) -> Option<usize>,
        mut visit: impl FnMut(&[u8]),
    ) -> io::Result<()> {
        loop {
            let bytes = self.peek(1)?;
            let found = find(bytes);
            let len = found.unwrap_or(bytes.len());
            visit(&bytes[..len]);
            self.consume(len);
            if found.is_some() || len == 0 {
                return Ok(());
            }
        }
    }

    /// Consumes the bytes for which `skips` holds.
    pub fn skip_while(&mut self, skips: impl Fn(u8) -> bool) -> io::Result<()> {
        self.consume_until(|bytes| bytes.iter().position(|&byte| !skips(byte)), |_| ())
    }
}

impl Read for Lookahead<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // When the buffer is empty, a large read bypasses it, which saves a copy.
        if self.start == self.end && !self.has_ended && buffer.len() >= MIN_CAPACITY as usize {
            self.delayed_error.take().map_or(Ok(()), Err)?;
            let count = self.reader.read(buffer)?;
            (self.position, self.has_ended) = (self.position + count as u64, count == 0);
            return Ok(count);
        }
        let count = self.peek(1)?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Lookahead<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.start += count;
        self.position += count as u64;
    }
}

/// A reader that calls `progress` with the number of bytes in each read.
pub(crate) struct ProgressReader<'a, R> {
    pub reader: R,
    pub progress: &'a dyn Fn(u64),
}

impl<R: Read> Read for ProgressReader<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).inspect(|&count| (self.progress)(count as u64))
    }
}
