//! Extends stems by longest common extension (LCE) queries, or "kangaroo jumps", on a suffix array of the text and its
//! mirror image. One centre takes O(k + G) time, for k mismatches and G runs of wildcards.

use super::suffix_index::SuffixIndex;
use super::{Extender, Limits, StemExtent};
use crate::message::algorithm_error::Result;
use crate::sequence::{Centre, Text};

pub(crate) struct Lce<'a> {
    pub(super) text: &'a Text,
    limits: &'a Limits,
    index: SuffixIndex,
    /// For each indexed position, the length of the run of wildcards that starts there. Empty if the text has none.
    wildcards_ahead: Vec<u32>,
}

impl<'a> Lce<'a> {
    pub fn new(text: &'a Text, limits: &'a Limits) -> Result<Self> {
        let images = text.forward.iter().rev().map(|&symbol| text.pairing.image(symbol));
        let both: Vec<u8> = text.forward.iter().copied().chain(images).collect();
        let mut wildcards_ahead = Vec::new();
        if let Some(wildcard) = text.pairing.matching.wildcard().filter(|wildcard| text.forward.contains(wildcard)) {
            wildcards_ahead.resize(both.len() + 1, 0);
            for position in (0..both.len()).rev().filter(|&position| both[position] == wildcard) {
                wildcards_ahead[position] = wildcards_ahead[position + 1] + 1;
            }
        }
        Ok(Self { text, limits, index: SuffixIndex::new(both)?, wildcards_ahead })
    }

    /// The length of one jump, at most `limit`: over equal symbols, over a run of wildcards, or over one pair of
    /// symbols that match without being equal. It is 0 at a mismatch.
    #[inline]
    pub(super) fn jump(&self, forward: usize, backward: usize, limit: usize) -> usize {
        let image = self.text.len() + backward;
        if self.index.symbols()[forward] == self.index.symbols()[image] {
            self.index.common_prefix(forward, image, limit)
        } else if self.text.pairing.matching.matches(self.text.forward[forward], self.text.backward[backward]) {
            let run = |position: usize| self.wildcards_ahead.get(position).map_or(0, |&run| run as usize);
            run(forward).max(run(image)).clamp(1, limit)
        } else {
            0
        }
    }

    /// Extends a stem by repeated calls of `jump`, which works like [`Self::jump`]. A jump of 0 counts as a mismatch.
    #[inline]
    pub(super) fn kangaroo(
        &self,
        centre: Centre,
        inner: usize,
        jump: impl Fn(usize, usize, usize) -> usize,
    ) -> StemExtent {
        let max_depth = self.limits.max_depth_in(centre, self.text);
        let mut extent = StemExtent { depth: inner, mismatches: 0 };
        while extent.depth < max_depth {
            let (forward, backward) = self.text.indexes(centre, extent.depth);
            match jump(forward, backward, max_depth - extent.depth) {
                0 if extent.mismatches == self.limits.max_mismatches => break,
                0 => extent = StemExtent { depth: extent.depth + 1, mismatches: extent.mismatches + 1 },
                length => extent.depth += length,
            }
        }
        extent
    }
}

impl Extender for Lce<'_> {
    fn extend(&self, centre: Centre, inner: usize) -> StemExtent {
        self.kangaroo(centre, inner, |forward, backward, limit| self.jump(forward, backward, limit))
    }
}
