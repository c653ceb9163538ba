//! Tells from the width of a long record's lines which bytes of a file hold which of its blocks.
//!
//! It is only a forecast, checked at a few places. Whoever reads the bytes counts their letters.

use std::io::Read;
use std::ops::Range;

use crate::base::sizes::Sizes;
use crate::native::storage::{FileRange, ReadAt};
use crate::read::text::letters::is_break;
use crate::sequence::{WIDEST_LINE, Wrapping};

/// Enough for four lines.
const WINDOW: usize = 4 * (WIDEST_LINE + 2);

pub(super) struct Ruler {
    /// The bytes that are left, and how their lines begin.
    range: Range<u64>,
    wrapping: Wrapping,
    block_len: u64,
    most_blocks: u64,
    /// The letters that fill the block before the first whole one.
    pub head: usize,
}

impl Ruler {
    /// `None` unless lines of one width go on for several blocks. Each ruler stalls the workers and leaves slabs part
    /// empty, so any but a file's first must serve for two whole pieces.
    pub fn new(file: &dyn ReadAt, range: Range<u64>, sizes: &Sizes, is_first: bool) -> Option<Self> {
        let wrapping = Wrapping::of(&window(file, range.clone())?)?;
        let (block_len, most_blocks) = (1 << sizes.block_bits, sizes.built_blocks as u64);
        // Pieces are even in number and length, so that no thread is left alone with the last.
        let all_blocks = (range.end - range.start) / wrapping.offset(block_len);
        let pieces = all_blocks.div_ceil(most_blocks).next_multiple_of(2);
        let most_blocks = if pieces > 2 { all_blocks.div_ceil(pieces) } else { most_blocks };
        let ruler = Self { range, wrapping, block_len, most_blocks, head: 0 };
        let holds = |blocks: u64| ruler.holds_at(file, blocks * block_len);
        (holds(most_blocks.div_ceil(4)) && (is_first || holds(most_blocks) && holds(2 * most_blocks))).then_some(ruler)
    }

    /// The end of the next piece, and how many whole blocks it is: none if it is the head.
    pub fn next(&mut self, file: &dyn ReadAt) -> Option<(u64, usize)> {
        let (letters, blocks) = match std::mem::take(&mut self.head) as u64 {
            0 => self.blocks_ahead(file).map(|blocks| (blocks * self.block_len, blocks))?,
            head if head < 2 * self.wrapping.width as u64 => (head + self.block_len, 0),
            head => (head, 0),
        };
        self.holds_at(file, letters).then_some(())?;
        self.range.start += self.wrapping.offset(letters);
        self.wrapping = self.wrapping.after(letters);
        Some((self.range.start, blocks as usize))
    }

    fn blocks_ahead(&self, file: &dyn ReadAt) -> Option<u64> {
        // The lines hold for the first number of blocks, and not for the second.
        let (mut known, mut tried) = (0..self.most_blocks + 1, self.most_blocks);
        while tried > known.start {
            known = if self.holds_at(file, tried * self.block_len) { tried..known.end } else { known.start..tried };
            tried = known.start.midpoint(known.end);
        }
        (known.start > 0).then_some(known.start)
    }

    /// Whether the line of this letter and the one before it are where they should be, and letters alone. Text that is cut
    /// there reads the same in two parts as in one.
    fn holds_at(&self, file: &dyn ReadAt, letter: u64) -> bool {
        let first = letter - 2 * self.wrapping.width as u64;
        let start = self.range.start + self.wrapping.offset(first);
        let Some(bytes) = window(file, start..self.range.end) else { return false };
        let wrapping = self.wrapping.after(first);
        let line = wrapping.offset(wrapping.width as u64) as usize;
        bytes[..3 * line].iter().all(|&byte| byte.is_ascii_alphabetic() || is_break(byte))
            && [0, line].iter().all(|&start| Wrapping::of(&bytes[start..]) == Some(wrapping))
    }
}

fn window(file: &dyn ReadAt, range: Range<u64>) -> Option<[u8; WINDOW]> {
    let mut bytes = [0; WINDOW];
    FileRange::new(file, range).read_exact(&mut bytes).ok().map(|()| bytes)
}
