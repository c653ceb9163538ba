//! The second pass of the exact search, once a batch is complete: hits with long arms or wide spacers.
//!
//! `scan` extends these stems on the bit planes. The other algorithms work on a plain-text window around them, which is
//! doubled whenever a stem touches its edge. `auto` scans or seeds, whichever is cheaper, and uses windows for the
//! stems that exceed its budget. A hit may be found more than once; merging drops the duplicates.

use std::ops::Range;
use std::sync::Mutex;

use super::plan::ExactPlan;
use super::tile::tiled_starts;
use super::window;
use crate::base::ranges::split_range;
use crate::find::ungapped::resolve::{ExtensionBudget, StemResolver};
use crate::find::ungapped::seeds::{self, Seeding};
use crate::find::ungapped::{SearchTask, UnfinishedStems, scan};
use crate::measure::composition::RunningCounts;
use crate::message::error::Result;
use crate::native::lock::ignore_poison;
use crate::native::threads;
use crate::query::Algorithm;
use crate::run::work_item::WorkItem;
use crate::sequence::{PositionKind, Sequence};
use crate::sort::runs::{MergedRuns, SortedRuns};
use crate::stem::hit::Hit;

/// Overlapping windows are always joined up to this many positions, and windows up to this size run in parallel.
const SMALL_WINDOW_LEN: usize = 1 << 18;

/// Up to this many long stems are extended directly, however long: that is cheaper than indexing their text.
const MAX_DIRECTLY_EXTENDED_STEMS: usize = 16;

/// A seeding job must first fill its table with one window of k-mers. To spread that cost, a job is this many windows
/// long, unless that would leave threads idle.
const WINDOWS_PER_JOB: usize = 16;

enum Job {
    /// A tile's unfinished stems.
    Follow(UnfinishedStems),
    Scan(SearchTask),
    Seed(SearchTask, Seeding, Range<usize>),
}

/// A task, and the window that its stems are expected to stay in.
struct WindowTask {
    task: SearchTask,
    window: Range<usize>,
    long_stems: usize,
}

struct FarPass<'a> {
    item: &'a WorkItem,
    plan: &'a ExactPlan,
    sequence: &'a Sequence,
    counts: RunningCounts<'a>,
    /// The hits still in memory, and the sorted runs on disk or the error from writing them.
    found: Mutex<(Vec<Hit>, Result<SortedRuns<4>>)>,
}

/// Finds the hits that the tiles could not, and returns them sorted.
pub(crate) fn search(plan: &ExactPlan, item: &WorkItem, unfinished: Vec<UnfinishedStems>) -> Result<MergedRuns<4>> {
    let sequence = &item.batch.sequence;
    let found = Mutex::new((Vec::new(), Ok(SortedRuns::default())));
    let pass =
        FarPass { item, plan, sequence, counts: RunningCounts::new(sequence, plan.runtime.sizes.count_step), found };
    let mut jobs: Vec<Job> = unfinished.into_iter().map(Job::Follow).collect();
    let mut window_tasks = Vec::new();

    let tiled = tiled_starts(plan, item);
    for task in
        pass.outer_bands(tiled.start..tiled.end + plan.tiling.horizon, plan.near_depths(), plan.unfinished_min_arm())
    {
        pass.add_jobs(task, &mut jobs);
    }
    for task in pass.wide_tasks() {
        if plan.uses_scan() {
            pass.add_jobs(task, &mut jobs);
        } else {
            let parts = split_range(task.middles.clone(), plan.runtime.sizes.scan_job);
            window_tasks.extend(parts.map(|middles| pass.with_window(SearchTask { middles, ..task.clone() }, 0, 0)));
        }
    }
    window_tasks.extend(threads::map_all(jobs, |job| pass.run(job)).into_iter().flatten());

    let (small, large): (Vec<WindowTask>, Vec<WindowTask>) =
        join_overlapping(window_tasks).into_iter().partition(|task| task.window.len() <= SMALL_WINDOW_LEN);
    threads::map_all(small, |task| pass.search_windows(task)).into_iter().collect::<Result<()>>()?;
    large.into_iter().try_for_each(|task| pass.search_windows(task))?;
    let (last, runs) = ignore_poison(pass.found.into_inner());
    runs?.merge(last.iter().map(Hit::fields).collect(), plan.runtime.sizes.sorted_hits)
}

impl FarPass<'_> {
    /// The tasks that search the spacers too wide for tiles.
    fn wide_tasks(&self) -> Vec<SearchTask> {
        let all = self.plan.limits.all_inner_depths();
        let first = all.start.max(self.plan.tiling.near_depths);
        if first >= all.end {
            return Vec::new();
        }
        let longest = self.item.batch.records.iter().map(Range::len).max().unwrap_or(0);
        let depths = first..all.end.min(longest / 2);
        if depths.is_empty() {
            return Vec::new();
        }
        let (starts, margin) = (&self.item.starts, depths.end + self.plan.tiling.horizon);
        let central =
            starts.start.saturating_sub(if self.item.wants_covering { margin } else { 0 })..starts.end + margin;
        let mut tasks = self.outer_bands(central.clone(), depths.clone(), self.plan.min_arm);
        tasks.push(self.task(central.start..central.end.min(self.sequence.len()), depths, self.plan.min_arm));
        tasks
    }

    /// Tasks for the middles outside `central` whose hits could still be wanted, in bands that double in width. Such a
    /// hit needs an arm long enough to reach `item.starts`, and that high minimum makes the search quick.
    fn outer_bands(&self, central: Range<usize>, depths: Range<usize>, min_arm: usize) -> Vec<SearchTask> {
        let (starts, len, longest) = (&self.item.starts, self.sequence.len(), self.plan.limits.longest_span);
        let mut bands = Vec::new();
        if central.end < len && !depths.is_empty() {
            let furthest = starts.end + (len - starts.end).min(longest) / 2;
            let end = len.min(self.sequence.segment_end(starts.end..furthest) + 1);
            let mut first = central.end;
            while first < end {
                bands.push(first..end.min(2 * first - starts.end));
                first = 2 * first - starts.end;
            }
        }
        if central.start > 0 && self.item.wants_covering && !depths.is_empty() {
            let furthest = starts.start - starts.start.min(longest).div_ceil(2);
            let start = self.sequence.segment_start(furthest..starts.start);
            let mut end = central.start;
            while end > start {
                let first = start.max((2 * end).saturating_sub(starts.start));
                bands.push(first..end);
                end = first;
            }
        }
        bands.into_iter().map(|middles| self.task(middles, depths.clone(), min_arm)).collect()
    }

    fn task(&self, middles: Range<usize>, inner_depths: Range<usize>, min_arm: usize) -> SearchTask {
        let starts = &self.item.starts;
        let distance = middles.start.saturating_sub(starts.end).max(starts.start.saturating_sub(middles.end));
        let min_arm = min_arm.max(self.plan.min_arms.around(&middles));
        SearchTask {
            middles,
            min_arm: min_arm.max(distance.saturating_sub(inner_depths.end)),
            inner_depths,
            horizon: 0,
        }
    }

    fn add_jobs(&self, task: SearchTask, jobs: &mut Vec<Job>) {
        let (plan, sizes, len) = (self.plan, &self.plan.runtime.sizes, self.sequence.len());
        let seeding = Seeding::new(&plan.limits, sizes, &task.inner_depths, task.min_arm);
        if let Some(seeding) = seeding.filter(|_| plan.query.algorithm != Algorithm::Scan) {
            let positions = seeding.positions(&task);
            let positions = positions.start..positions.end.min(len);
            let ambiguous = self.sequence.count(PositionKind::Ambiguous, positions.clone()) as f64;
            let seeded =
                positions.len() as f64 * seeding.cost + 2.0 * ambiguous * seeding.cell_cost(&plan.limits, &task);
            let scanned = task.middles.len() as f64 * scan::cost(&plan.limits, task.inner_depths.len(), task.min_arm);
            if seeded * sizes.seed_cost < scanned {
                let job = (WINDOWS_PER_JOB * seeding.window(&task)).min(positions.len().div_ceil(plan.runtime.threads));
                jobs.extend(
                    split_range(positions, job.max(sizes.seed_job)).map(|part| Job::Seed(task.clone(), seeding, part)),
                );
                return;
            }
        }
        jobs.extend(split_range(task.middles.clone(), sizes.scan_job).map(|middles| {
            let end = task.inner_depths.end.min((len + 1 - middles.start).saturating_sub(task.min_arm));
            Job::Scan(SearchTask { middles, inner_depths: task.inner_depths.start..end, ..task.clone() })
        }));
    }

    /// Runs one job on the bit planes. Returns a window task for any stems that it could not finish.
    fn run(&self, job: Job) -> Option<WindowTask> {
        let plan = self.plan;
        let mut budget = match plan.query.algorithm {
            Algorithm::Auto => plan.tiling.budget,
            Algorithm::Scan => ExtensionBudget { per_stem: usize::MAX, shared: 0 },
            // With no budget the scan only locates the long stems, and the chosen algorithm extends them.
            _ => ExtensionBudget::default(),
        };
        let (task, seeds) = match job {
            Job::Scan(task) => (task, None),
            Job::Seed(task, seeding, positions) => (task, Some((seeding, positions))),
            Job::Follow(stems) => {
                let task = self.task(stems.middles(), plan.near_depths(), plan.unfinished_min_arm());
                if plan.query.algorithm != Algorithm::Scan {
                    let depth = self.sample_depth(stems);
                    budget.shared += MAX_DIRECTLY_EXTENDED_STEMS * depth / 64;
                    let excess_words = stems.count.saturating_mul((depth / 64).saturating_sub(budget.per_stem));
                    if !plan.uses_scan() || excess_words > budget.shared {
                        return Some(self.with_window(task, depth, stems.count));
                    }
                }
                (task, None)
            }
        };
        let mut take = |hits: &mut Vec<Hit>| {
            self.store_hits(hits);
            true
        };
        let mut resolver = StemResolver::new(plan.comparer(self.sequence), &task, budget, &mut take);
        match seeds {
            Some((seeding, positions)) => seeds::search(&mut resolver, &seeding, positions),
            None => scan::search(&mut resolver),
        }
        let stems = resolver.unfinished?;
        Some(self.with_window(SearchTask { middles: stems.middles(), ..task }, self.sample_depth(stems), stems.count))
    }

    fn search_windows(&self, WindowTask { mut task, mut window, mut long_stems }: WindowTask) -> Result<()> {
        task.inner_depths.start = self.plan.limits.all_inner_depths().start;
        task.horizon = usize::MAX;
        while let Some(stems) =
            window::search(self.plan, self.sequence, window.clone(), &task, long_stems, &|hits| self.store_hits(hits))?
        {
            (task.middles, long_stems) = (stems.middles(), stems.count);
            let growth = window.len() / 2 + 1;
            window = window.start.saturating_sub(growth)..self.sequence.len().min(window.end + growth);
        }
        Ok(())
    }

    /// Estimates how deep these stems go, by extending the leftmost and the rightmost and taking the greater depth.
    fn sample_depth(&self, stems: UnfinishedStems) -> usize {
        let comparer = self.plan.comparer(self.sequence);
        let depth =
            |(centre, inner)| comparer.walk_outwards(centre, inner..usize::MAX, self.plan.limits.max_mismatches).depth;
        if stems.count == 1 { depth(stems.first) } else { depth(stems.first).max(depth(stems.last)) }
    }

    fn with_window(&self, task: SearchTask, depth: usize, long_stems: usize) -> WindowTask {
        let margin = depth.max(task.inner_depths.end) + self.plan.tiling.horizon;
        let window = task.middles.start.saturating_sub(margin)..self.sequence.len().min(task.middles.end + margin);
        WindowTask { task, window, long_stems }
    }

    fn store_hits(&self, hits: &mut Vec<Hit>) {
        self.item.filter_exact(hits, Some(&self.counts));
        if hits.is_empty() {
            return;
        }
        self.item.preselect(hits);
        let (pending, runs) = &mut *ignore_poison(self.found.lock());
        pending.append(hits);
        let max_hits = self.plan.runtime.sizes.sorted_hits;
        if pending.len() >= max_hits {
            self.item.preselect(pending);
            if pending.len() > max_hits / 2 {
                let stored = runs.as_mut().map_or(Ok(()), |runs| runs.store(pending.iter().map(Hit::fields)));
                pending.clear();
                if let Err(error) = stored {
                    *runs = Err(error);
                }
            }
        }
    }
}

/// Joins tasks whose windows overlap, as long as the joint window is small or at most four times the widest of them.
fn join_overlapping(mut window_tasks: Vec<WindowTask>) -> Vec<WindowTask> {
    window_tasks.sort_unstable_by_key(|next| next.task.middles.start);
    let mut joined: Vec<WindowTask> = Vec::new();
    let mut widest = 0;
    for next in window_tasks {
        if let Some(last) = joined.last_mut() {
            let window = last.window.start.min(next.window.start)..last.window.end.max(next.window.end);
            widest = widest.max(next.window.len());
            if next.window.start < last.window.end && window.len() <= SMALL_WINDOW_LEN.max(4 * widest) {
                let task = &mut last.task;
                task.middles.end = task.middles.end.max(next.task.middles.end);
                task.inner_depths.end = task.inner_depths.end.max(next.task.inner_depths.end);
                task.min_arm = task.min_arm.min(next.task.min_arm);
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
