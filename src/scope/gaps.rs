//! Finds long runs of N in a record's text by looking at a few places.

use std::io::{self, Read};
use std::ops::Range;

use super::seekable::Seekable;
use crate::native::storage::{FileRange, ReadAt};
use crate::read::text::letters::is_break;

/// Every shard of a record looks at the same places.
pub(super) struct Gaps<'a> {
    pub file: &'a Seekable,
    pub text: &'a dyn ReadAt,
    /// The bytes of the record after its header.
    pub body: Range<u64>,
    pub least_len: usize,
    pub least_stride: usize,
    /// The spellings of N.
    pub letters: [u8; 2],
}

impl Gaps<'_> {
    /// The places to look at in a part of the body.
    pub fn places(&self, range: Range<u64>) -> impl DoubleEndedIterator<Item = u64> {
        let stride = self.least_stride.max(self.least_len) as u64;
        let numbers = range.start.div_ceil(stride)..range.end.div_ceil(stride);
        numbers.map(move |number| number * stride).filter(|&offset| self.file.may_have_gap_at(offset))
    }

    /// The first run at one of these places that is long enough, or a part of it that is.
    pub fn first(&self, places: &mut dyn Iterator<Item = u64>) -> io::Result<Option<Range<u64>>> {
        let is_other = |byte: &u8| !self.letters.contains(byte) && !is_break(*byte);
        for offset in places {
            if is_other(&read(self.text, offset..offset + 1)?[0]) {
                continue;
            }
            let reach = bytes_for(self.least_len);
            let start = offset.saturating_sub(reach).max(self.body.start);
            let bytes = read(self.text, start..self.body.end.min(offset + reach))?;
            let (before, after) = bytes.split_at((offset - start) as usize);
            let first = before.iter().rposition(is_other).map_or(0, |other| other + 1);
            let end = before.len() + after.iter().position(is_other).unwrap_or(after.len());
            if bytes[first..end].iter().filter(|&&byte| !is_break(byte)).count() >= self.least_len {
                return Ok(Some(start + first as u64..start + end as u64));
            }
        }
        Ok(None)
    }
}

/// Enough for so many letters in lines of any usual width.
pub(super) fn bytes_for(letters: usize) -> u64 {
    (letters as u64).saturating_add(letters as u64 / 16 + 2)
}

pub(super) fn read(text: &dyn ReadAt, range: Range<u64>) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; (range.end - range.start) as usize];
    FileRange::new(text, range).read_exact(&mut bytes).map(|()| bytes)
}
