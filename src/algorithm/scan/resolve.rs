//! Turns the centres that survive the filter into hits, 64 pairs at a time.

use super::filter::{GROUP, Survivors};
use crate::algorithm::{Reach, Rules, Task, Unfinished};
use crate::hit::Hit;
use crate::sequence::{Centre, Facing, Sequence};
use crate::simd::{SetBits, low_bits};

pub(super) struct Resolver<'a> {
    sequence: &'a Sequence,
    rules: &'a Rules,
    task: &'a Task,
    /// Words that may still be compared beyond the task's reach.
    budget: usize,
    pub hits: Vec<Hit>,
    pub unfinished: Option<Unfinished>,
}

impl<'a> Resolver<'a> {
    pub fn new(sequence: &'a Sequence, rules: &'a Rules, task: &'a Task, budget: usize) -> Self {
        Self { sequence, rules, task, budget, hits: Vec::new(), unfinished: None }
    }

    #[inline(always)]
    pub fn resolve(&mut self, survivors: &[Survivors]) {
        for Survivors { first_middle, centres, starts } in survivors {
            let middles = &self.task.middles;
            let in_task = low_bits(middles.end.saturating_sub(*first_middle))
                & !low_bits(middles.start.saturating_sub(*first_middle));
            for (parity, centres) in centres.iter().enumerate() {
                let allowed = &self.rules.starts[parity];
                for bit in SetBits(centres & in_task) {
                    let centre = Centre::new(first_middle + bit, parity);
                    let end = starts.end.min(allowed.end).min(centre.room(self.sequence.len()));
                    let mut first = starts.start.max(allowed.start);
                    while first < end {
                        self.try_starts(centre, first, GROUP.min(end - first));
                        first += GROUP;
                    }
                }
            }
        }
    }

    #[inline(always)]
    pub fn facing(&self, centre: Centre, depth: usize) -> Facing {
        self.sequence.facing(self.rules.pairing, centre.left(depth), centre.right(depth))
    }

    #[inline(always)]
    fn try_starts(&mut self, centre: Centre, first: usize, count: usize) {
        let facing = self.facing(centre, first);
        let innermost = self.rules.starts[centre.parity()].start;
        // A hit starts on a pair just outside a mismatch, or at the smallest spacer.
        let starts =
            !facing.mismatches & (facing.mismatches << 1 | 1) | u64::from(first == innermost && !self.rules.trim);
        let beginning = low_bits(self.task.min_arm.min(64 - GROUP));
        let mut promising = 0;
        for offset in SetBits(starts & low_bits(count.min(facing.cuts.trailing_zeros() as usize))) {
            let mismatches = (facing.mismatches >> offset & beginning).count_ones() as usize;
            promising |= u64::from(mismatches <= self.rules.max_mismatches) << offset;
        }
        for offset in SetBits(promising) {
            let start = first + offset;
            let to_inner_stem = self.mismatches_to_inner_stem(centre, start, innermost);
            if to_inner_stem == Some(0) || self.sequence.has_cut(centre.left(first)..centre.right(first)) {
                continue;
            }
            let pairs = Facing { mismatches: facing.mismatches >> offset, cuts: facing.cuts >> offset };
            let Some(reach) = self.extend(centre, start, pairs, 64 - offset) else {
                self.unfinished = Unfinished::join(self.unfinished, Some(Unfinished::one(centre, start)));
                continue;
            };
            let is_maximal = to_inner_stem.is_none_or(|between| between + reach.mismatches > self.rules.max_mismatches);
            if is_maximal && reach.depth - start >= self.task.min_arm {
                self.hits.push(reach.hit(centre, start));
            }
        }
    }

    /// The mismatches from the nearest admissible start further in up to this one, if there is such a
    /// start and they are few enough to matter.
    #[inline(always)]
    fn mismatches_to_inner_stem(&self, centre: Centre, start: usize, innermost: usize) -> Option<usize> {
        let mut depth = start;
        while depth > innermost && start - depth <= self.rules.max_mismatches {
            let count = (depth - innermost).min(64);
            let run = (self.facing(centre, depth - count).mismatches << (64 - count)).leading_ones() as usize;
            depth -= run;
            if run < count || (depth == innermost && !self.rules.trim) {
                return Some(start - depth);
            }
        }
        None
    }

    /// Grows a stem whose first `count` pairs are given, and trims it if asked. `None` if it is left
    /// unfinished.
    #[inline(always)]
    pub fn extend(&mut self, centre: Centre, start: usize, mut pairs: Facing, mut count: usize) -> Option<Reach> {
        let mut reach = Reach { depth: start, mismatches: 0 };
        let mut after_last_pair = start;
        loop {
            let mut taken = count.min(pairs.cuts.trailing_zeros() as usize);
            let mismatches = pairs.mismatches & low_bits(taken);
            let spare = self.rules.max_mismatches - reach.mismatches;
            if mismatches.count_ones() as usize > spare {
                taken = (0..spare).fold(mismatches, |bits, _| bits & (bits - 1)).trailing_zeros() as usize;
            }
            let paired = !mismatches & low_bits(taken);
            if paired != 0 {
                after_last_pair = reach.depth + 64 - paired.leading_zeros() as usize;
            }
            reach = Reach {
                depth: reach.depth + taken,
                mismatches: reach.mismatches + spare.min(mismatches.count_ones() as usize),
            };
            if reach.depth >= self.task.reach {
                self.budget = self.budget.checked_sub(1)?;
            }
            if taken < count {
                break;
            }
            (pairs, count) = (self.facing(centre, reach.depth), 64);
        }
        if self.rules.trim {
            reach = Reach { depth: after_last_pair, mismatches: reach.mismatches - (reach.depth - after_last_pair) };
        }
        Some(reach)
    }
}
