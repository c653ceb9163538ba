//! Sorts hits in bounded memory, spilling to a temporary file when there are too many.

use std::cmp::Reverse;

use super::runs::SortedRuns;
use crate::message::error::Result;
use crate::stem::arms::Arms;
use crate::stem::hit::Hit;

#[derive(Clone, Copy)]
pub(crate) enum SortBy {
    Position,
    Rank,
}

/// An external merge sort of hits. Hits with a gapped alignment are few, so their alignments stay in memory.
pub(crate) struct HitSorter {
    order: SortBy,
    max_entries: usize,
    /// Each entry is a hit's five-number sort key, then its index in `aligned` plus one, or 0 if it has no alignment.
    pending: Vec<[usize; 6]>,
    runs: SortedRuns<6>,
    aligned: Vec<Arms>,
}

impl HitSorter {
    pub fn new(order: SortBy, max_entries: usize) -> Self {
        Self { order, max_entries, pending: Vec::new(), runs: SortedRuns::default(), aligned: Vec::new() }
    }

    /// Adds a hit. With [`SortBy::Rank`], hits sort by `rank_key` first and then by [`Arms::rank`].
    pub fn push(&mut self, arms: Arms, rank_key: u32) -> Result<()> {
        let [first, second, third, fourth, fifth] = match (self.order, arms.rank(), arms.hit) {
            (SortBy::Position, _, Hit { start, end, arm, mismatches }) => {
                [start, end, arms.is_minus.into(), arm, mismatches]
            }
            (SortBy::Rank, (Reverse(arm), mismatches, spacer, start), _) => {
                [rank_key as usize, !arm, mismatches, spacer, start]
            }
        };
        let slot = if arms.alignment.is_some() { self.aligned.len() + 1 } else { 0 };
        self.aligned.extend((slot > 0).then_some(arms));
        self.pending.push([first, second, third, fourth, fifth, slot]);
        if self.pending.len() >= self.max_entries {
            self.pending.sort_unstable();
            self.runs.store(self.pending.drain(..))?;
        }
        Ok(())
    }

    pub fn for_each(self, mut visit: impl FnMut(Arms) -> Result<()>) -> Result<()> {
        let mut merged = self.runs.merge(self.pending, self.max_entries)?;
        while let Some(entry) = merged.next_up_to(None)? {
            visit(match (self.order, entry) {
                (_, [.., slot @ (1..)]) => self.aligned[slot - 1].clone(),
                (SortBy::Position, [start, end, strand, arm, mismatches, _]) => {
                    Arms { is_minus: strand != 0, ..Hit { start, end, arm, mismatches }.into() }
                }
                (SortBy::Rank, [_, inverted_arm, mismatches, spacer, start, _]) => {
                    Hit { start, end: start + 2 * !inverted_arm + spacer, arm: !inverted_arm, mismatches }.into()
                }
            })?;
        }
        Ok(())
    }
}
