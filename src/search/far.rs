//! The second pass, once a batch is complete: hits with long arms or wide spacers.
//!
//! `scan` follows them on the bit planes. The other algorithms get a window around them, and one
//! twice as wide wherever a stem touches its edge. `auto` scans within a budget and uses windows for
//! the rest. A hit may be found more than once; sorting drops the copies.

use std::ops::Range;

use rayon::prelude::*;

use super::batch::Batch;
use super::plan::Plan;
use super::query::Selection;
use super::sorter::{SortedHits, Sorter};
use super::window;
use crate::algorithm::{Algorithm, Task, Unfinished, scan};
use crate::error::Result;
use crate::hit::Hit;

/// Centres in one job of the search for wide spacers.
const WIDE_SPACER_JOB: usize = 1 << 14;

/// Windows up to this long are joined freely and searched side by side.
const SMALL_WINDOW: usize = 1 << 20;

/// So few long stems are cheaper to follow than to index, whatever their length.
const FEW_STEMS: usize = 16;

/// Centres, and the window that their stems are expected to stay in.
struct Stretch {
    middles: Range<usize>,
    window: Range<usize>,
    long_stems: usize,
}

struct FarPass<'a> {
    plan: &'a Plan,
    batch: &'a Batch,
    /// The starts that fit in the longest record.
    starts: Range<usize>,
    sorter: Sorter<'a>,
}

/// Finds what the tiles left. `middles` holds every centre whose hits can matter.
pub(super) fn search(
    plan: &Plan,
    batch: &Batch,
    middles: Range<usize>,
    unfinished: Vec<Unfinished>,
) -> Result<SortedHits> {
    let longest = batch.records.iter().map(Range::len).max().unwrap_or(0);
    let all = plan.rules.all_starts();
    let pass = FarPass { plan, batch, starts: all.start..all.end.min(longest / 2), sorter: Sorter::new(plan, batch) };
    let mut stretches: Vec<Stretch> = unfinished.into_par_iter().filter_map(|stems| pass.follow(stems)).collect();
    if !pass.wide_starts().is_empty() {
        let jobs = middles.clone().into_par_iter().step_by(WIDE_SPACER_JOB);
        stretches
            .par_extend(jobs.filter_map(|first| pass.search_wide(first..middles.end.min(first + WIDE_SPACER_JOB))));
    }
    let (small, large): (Vec<Stretch>, Vec<Stretch>) =
        join(stretches).into_iter().partition(|stretch| stretch.window.len() <= SMALL_WINDOW);
    small.into_par_iter().try_for_each(|stretch| pass.search_windows(stretch))?;
    large.into_iter().try_for_each(|stretch| pass.search_windows(stretch))?;
    pass.sorter.finish()
}

impl FarPass<'_> {
    fn wide_starts(&self) -> Range<usize> {
        self.starts.start.max(self.plan.tuning.near_starts)..self.starts.end
    }

    /// Follows a tile's unfinished stems by scanning, or returns them as a stretch.
    fn follow(&self, stems: Unfinished) -> Option<Stretch> {
        let task =
            self.task(stems.middles(), self.plan.near_starts(), self.plan.unfinished_min_arm(), self.plan.tuning.reach);
        if self.plan.query.algorithm == Algorithm::Scan {
            self.scan(&task, usize::MAX);
            return None;
        }
        let depth = self.sample_depth(stems);
        let budget = self.plan.tuning.scan_budget + FEW_STEMS * depth / 64;
        if self.plan.scans() && stems.count.saturating_mul(depth / 64) <= budget {
            self.scan(&task, budget)?;
        }
        Some(self.stretch(stems.middles(), depth, stems.count))
    }

    /// Searches the spacers that are too wide for tiles, or returns them as a stretch.
    fn search_wide(&self, middles: Range<usize>) -> Option<Stretch> {
        if !self.plan.scans() {
            return Some(self.stretch(middles, 0, 0));
        }
        let task = self.task(middles, self.wide_starts(), self.plan.min_arm, self.starts.end + self.plan.tuning.reach);
        let budget =
            if self.plan.query.algorithm == Algorithm::Scan { usize::MAX } else { self.plan.tuning.scan_budget };
        let stems = self.scan(&task, budget)?;
        Some(self.stretch(stems.middles(), self.sample_depth(stems), stems.count))
    }

    fn search_windows(&self, Stretch { mut middles, mut window, mut long_stems }: Stretch) -> Result<()> {
        let sequence = &self.batch.sequence;
        let min_arm = if self.wide_starts().is_empty() { self.plan.unfinished_min_arm() } else { self.plan.min_arm };
        loop {
            let task = self.task(middles, self.starts.clone(), min_arm, usize::MAX);
            let Some(stems) =
                window::search(self.plan, sequence, window.clone(), &task, long_stems, &|hits| self.report(hits))?
            else {
                return Ok(());
            };
            (middles, long_stems) = (stems.middles(), stems.count);
            let growth = window.len() / 2 + 1;
            window = window.start.saturating_sub(growth)..sequence.len().min(window.end + growth);
        }
    }

    /// Centres away from the owned positions matter only for arms long enough to get there.
    fn task(&self, middles: Range<usize>, starts: Range<usize>, min_arm: usize, reach: usize) -> Task {
        let owned = &self.batch.owned;
        let distance = middles.start.saturating_sub(owned.end).max(owned.start.saturating_sub(middles.end));
        Task { middles, min_arm: min_arm.max(distance.saturating_sub(starts.end)), starts, reach }
    }

    fn scan(&self, task: &Task, budget: usize) -> Option<Unfinished> {
        scan::search(&self.batch.sequence, &self.plan.rules, self.plan.level, task, budget, |hits| self.report(hits))
    }

    /// How deep the outermost two of these stems go.
    fn sample_depth(&self, stems: Unfinished) -> usize {
        let depth = |(centre, start)| {
            scan::extend(&self.batch.sequence, &self.plan.rules, self.plan.level, centre, start).depth
        };
        if stems.count == 1 { depth(stems.first) } else { depth(stems.first).max(depth(stems.last)) }
    }

    fn stretch(&self, middles: Range<usize>, depth: usize, long_stems: usize) -> Stretch {
        let margin = depth.max(self.starts.end) + self.plan.tuning.reach;
        let window = middles.start.saturating_sub(margin)..self.batch.sequence.len().min(middles.end + margin);
        Stretch { middles, window, long_stems }
    }

    fn report(&self, hits: &mut Vec<Hit>) {
        let owned = &self.batch.owned;
        // A hit that starts before the owned positions can still hide those nested in it.
        let hides = |hit: &Hit| {
            self.plan.query.selection == Selection::NotNested && hit.start < owned.start && hit.end > owned.start
        };
        hits.retain(|hit| (owned.contains(&hit.start) || hides(hit)) && self.plan.keeps(&self.batch.sequence, hit));
        self.sorter.add(hits);
    }
}

/// Joins stretches whose windows overlap, while the joint window is small or not much wider than one of them needs.
fn join(mut stretches: Vec<Stretch>) -> Vec<Stretch> {
    stretches.sort_unstable_by_key(|stretch| stretch.middles.start);
    let mut joined: Vec<Stretch> = Vec::new();
    let mut widest = 0;
    for next in stretches {
        if let Some(last) = joined.last_mut() {
            let window = last.window.start.min(next.window.start)..last.window.end.max(next.window.end);
            widest = widest.max(next.window.len());
            if next.window.start < last.window.end && window.len() <= SMALL_WINDOW.max(4 * widest) {
                last.middles.end = last.middles.end.max(next.middles.end);
                last.window = window;
                last.long_stems += next.long_stems;
                continue;
            }
        }
        widest = next.window.len();
        joined.push(next);
    }
    joined
}
