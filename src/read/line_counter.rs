//! Counts the lines of a text, so that an error can give its line number and quote the text around a bad letter.

use std::io::{self, Write};

/// The number of most recent bytes that are kept for quoting in an error.
const KEPT_BYTES: usize = 256;

/// Accepts the text in slices of any size. LF, CR and CRLF each count as one line break.
#[derive(Clone, Default)]
pub(crate) struct LineCounter {
    line_breaks: u64,
    latest: Vec<u8>,
}

impl LineCounter {
    pub fn add(&mut self, bytes: &[u8]) {
        let mut breaks = memchr::memchr_iter(b'\n', bytes).count();
        breaks += memchr::memchr_iter(b'\r', bytes).filter(|&at| bytes.get(at + 1) != Some(&b'\n')).count();
        // A CRLF that is split between two calls would otherwise count twice.
        breaks -= usize::from(self.latest.ends_with(b"\r") && bytes.starts_with(b"\n"));
        self.line_breaks += breaks as u64;
        self.latest.extend_from_slice(&bytes[bytes.len().saturating_sub(KEPT_BYTES)..]);
        self.latest.drain(..self.latest.len().saturating_sub(KEPT_BYTES));
    }

    /// The number, from 1, of the line that the next byte is on.
    pub fn line(&self) -> u64 {
        self.line_breaks + 1
    }

    pub fn latest_bytes(&self) -> &[u8] {
        &self.latest
    }
}

impl Write for LineCounter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.add(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
