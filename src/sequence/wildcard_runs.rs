//! Cuts out assembly gaps, which are runs of at least `gap_len` wildcards, as blocks arrive.

use std::collections::VecDeque;
use std::ops::Range;

use super::block::{Block, BlockSize, PositionKind};

/// Holds blocks back until no run of wildcards in them can still grow long enough to be cut.
pub(super) struct WildcardRunCutter {
    gap_len: usize,
    size: BlockSize,
    held: VecDeque<Block>,
    released: usize,
    /// The latest run of wildcards, which the next word may continue.
    pub run: Range<usize>,
    /// The length of the run at position 0.
    pub leading: usize,
    /// Assembly gaps have already been cut out up to this position.
    cut_until: usize,
    /// The number of positions cut so far.
    pub total: usize,
}

impl WildcardRunCutter {
    pub fn new(gap_len: usize, size: BlockSize) -> Self {
        Self { gap_len, size, held: VecDeque::new(), released: 0, run: 0..0, leading: 0, cut_until: 0, total: 0 }
    }

    pub fn push(&mut self, block: Block) {
        let (offset, mut words) = ((self.released + self.held.len()) * self.size.len(), Vec::new());
        if block.has_wildcards && self.gap_len != usize::MAX {
            let [a, c, g, t] = [0, 1, 2, 3].map(|plane| block.plane(plane).iter());
            words.extend(a.zip(c).zip(g.zip(t)).map(|((&a, &c), (&g, &t))| PositionKind::Wildcard.bits([a, c, g, t])));
        }
        self.held.push_back(block);
        for (word, mut wildcards) in words.into_iter().enumerate() {
            if wildcards == u64::MAX && self.run.end == offset + word * 64 {
                self.run.end += 64;
                continue;
            }
            while wildcards != 0 {
                let first = wildcards.trailing_zeros();
                let start = offset + word * 64 + first as usize;
                let end = start + (wildcards >> first).trailing_ones() as usize;
                wildcards &= wildcards.wrapping_add(1 << first);
                if start != self.run.end {
                    self.cut_run_if_long();
                    self.run.start = start;
                }
                self.run.end = end;
            }
        }
        self.cut_run_if_long();
    }

    pub fn holds_nothing(&self) -> bool {
        self.held.is_empty()
    }

    /// Counts a block with no wildcard that is stored without passing through here. No block may be held.
    pub fn skip_plain_block(&mut self) {
        self.released += 1;
    }

    /// Whether an assembly gap reaches the end of the last block, and every block has been released.
    pub fn is_in_gap(&self) -> bool {
        self.held.is_empty() && self.run.len() >= self.gap_len && self.run.end == self.released * self.size.len()
    }

    /// Extends the current assembly gap by one block of wildcards, which the caller does not push.
    pub fn skip_gap_block(&mut self) {
        (self.released, self.total) = (self.released + 1, self.total + self.size.len());
        self.run.end += self.size.len();
        self.cut_until = self.run.end;
        self.update_leading();
    }

    fn update_leading(&mut self) {
        if self.run.start == 0 {
            self.leading = self.run.end;
        }
    }

    fn cut_run_if_long(&mut self) {
        self.update_leading();
        if self.run.len() >= self.gap_len {
            let uncut = self.run.start.max(self.cut_until)..self.run.end;
            self.total += uncut.len();
            self.cut_until = uncut.end;
            for (number, part) in self.size.parts(uncut) {
                self.held[number - self.released].cut(part);
            }
        }
    }

    /// The next block that can no longer change.
    pub fn release(&mut self, input_ended: bool) -> Option<Block> {
        let may_grow = !input_ended && self.run.end == (self.released + self.held.len()) * self.size.len();
        if may_grow && self.run.len() < self.gap_len && self.run.start < (self.released + 1) * self.size.len() {
            return None;
        }
        let block = self.held.pop_front()?;
        self.released += 1;
        Some(block)
    }
}
