//! A circular record as a sequence that repeats without end.
//!
//! The record is stored once, at its *canonical range*, which starts at least one full circle after position 0. Any
//! other position is read modulo the circle's length, so finders need no special case for the origin.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::Level;

use super::block::Block;
use super::builder::{CutSummary, Sequence};
use super::fragment::Fragment;
use super::planes::Planes;

/// This many positions from the record's start are repeated after its end, so that no word is split by the origin.
const WRAPAROUND_PADDING: usize = 128;

impl Sequence {
    /// Makes a circle of the first `len` positions (at least one). Returns the circle and its canonical range.
    ///
    /// Wildcards at the two ends form one run. If it is at least `gap_len` long, it is cut out and counted in `cuts`.
    pub fn into_circle(self, len: usize, gap_len: usize, cuts: &mut CutSummary) -> (Self, Range<usize>) {
        let trailing = if cuts.last_run.end == len && cuts.leading < len { cuts.last_run.len() } else { 0 };
        let mut joined = vec![0..cuts.leading, len - trailing..len];
        joined.retain(|run| cuts.leading + trailing >= gap_len && (1..gap_len).contains(&run.len()));
        cuts.in_wildcard_runs += joined.iter().map(Range::len).sum::<usize>();

        let (size, block_len) = (self.size, self.size.len());
        let block = |first: usize| {
            let range = first..(first + block_len).min(len + WRAPAROUND_PADDING);
            let is_cut_anew = joined.iter().any(|run| run.start < range.end && range.start < run.end);
            if range.end <= len && !is_cut_anew {
                return Arc::clone(&self.blocks[first / block_len]);
            }
            let mut whole = Fragment::default();
            while whole.len() < range.len() {
                let start = (first + whole.len()) % len;
                let end = len.min(start + range.len() - whole.len());
                let mut part = self.fragment(start..end);
                for run in joined.iter().filter(|run| run.start < end && start < run.end) {
                    part.cut(run.start.max(start) - start..run.end.min(end) - start);
                }
                whole.append(&part, 0..part.len(), Level::baseline());
            }
            Arc::new(Block::new(&mut whole, size))
        };
        let first_block = len.div_ceil(block_len);
        let canonical = first_block * block_len..first_block * block_len + len;
        let blocks = (0..len + WRAPAROUND_PADDING).step_by(block_len).map(block).collect();
        (
            Self {
                planes: Planes { size, blocks, first_block, circle_len: len, first_unread: usize::MAX },
                len: canonical.end + len,
            },
            canonical,
        )
    }
}
