//! Parses a samtools `.fai` index.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::ops::Range;
use std::path::Path;

use crate::message::printable;

/// A line of the index: a record's length, the byte offset of its first letter, and its letters and bytes per line.
pub(super) struct Entry {
    pub len: u64,
    pub offset: u64,
    pub line_letters: u64,
    pub line_bytes: u64,
}

impl Entry {
    fn parse(line: &[u8]) -> Option<Self> {
        let mut numbers =
            line.split(|&byte| byte == b'\t').skip(1).map(|field| str::from_utf8(field).ok()?.parse::<u64>().ok());
        let [len, offset, line_letters, line_bytes] =
            [numbers.next()??, numbers.next()??, numbers.next()??, numbers.next()??];
        // samtools writes a line width of 0 for an empty record.
        let end = (len / line_letters.max(1) + 1).checked_mul(line_bytes)?.checked_add(offset)?;
        let is_possible = line_letters <= line_bytes && (line_letters > 0 || len == 0) && end < 1 << 62 && offset > 0;
        is_possible.then_some(Self { len, offset, line_letters: line_letters.max(1), line_bytes })
    }

    /// The byte range in the FASTA text that holds these positions of the record.
    pub fn bytes(&self, positions: &Range<usize>) -> Range<u64> {
        let at =
            |position: u64| self.offset + position / self.line_letters * self.line_bytes + position % self.line_letters;
        if positions.is_empty() {
            self.offset..self.offset
        } else {
            at(positions.start as u64)..at(positions.end as u64 - 1) + 1
        }
    }
}

/// An index of `ALWAYS_USED_INDEX_BYTES` bytes or more is used only if the FASTA is over `BYTES_PER_INDEX_BYTE` times its
/// size, which means records of about 4 kb or more.
const ALWAYS_USED_INDEX_BYTES: u64 = 1 << 20;
const BYTES_PER_INDEX_BYTE: u64 = 128;

/// The entries of the index at `path`, with `None` for a malformed line. Returns `None` if the index is unreadable, or
/// is large for a FASTA of `text_len` bytes: verifying many short records takes longer than reading them all.
pub(super) fn entries(path: &Path, text_len: u64) -> Option<impl Iterator<Item = Option<Entry>> + use<>> {
    let index = File::open(path).ok()?;
    let index_len = index.metadata().ok()?.len();
    let lines = BufReader::new(index).split(b'\n');
    let filled = lines.filter(|line| !line.as_ref().is_ok_and(|line| line.trim_ascii().is_empty()));
    (index_len < ALWAYS_USED_INDEX_BYTES || index_len < text_len / BYTES_PER_INDEX_BYTE)
        .then(|| filled.map(|line| Entry::parse(line.ok()?.trim_ascii_end())))
}

/// The error message for an index that proves wrong after reading has begun, when it is too late to stream instead.
pub(super) fn stale_index_message(path: &Path) -> String {
    format!("the lines are not as long as the index {} says; it is stale, so delete it", printable::path(path))
}
