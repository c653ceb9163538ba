//! Runs an algorithm that works on plain text over one window of a sequence.

use std::ops::Range;

use super::plan::ExactPlan;
use crate::base::ranges::split_range;
use crate::find::ungapped::approx::{Approx, ApproxScope};
use crate::find::ungapped::lce::Lce;
use crate::find::ungapped::lcew::{Lcew, fitting_tradeoff};
use crate::find::ungapped::naive::{Naive, hits_around};
use crate::find::ungapped::precise::Precise;
use crate::find::ungapped::resolve::{ExtensionBudget, StemResolver};
use crate::find::ungapped::{Extender, SearchTask, StemExtent, UnfinishedStems, auto, scan};
use crate::message::algorithm_error::{Error, Result, check_indexable};
use crate::native::threads;
use crate::query::Algorithm;
use crate::sequence::{Centre, PositionKind, Sequence, Text};
use crate::stem::hit::Hit;

/// The number of middles in one parallel job, and the number of hits buffered before they are reported.
const MIDDLES_PER_JOB: usize = 1 << 16;
const HITS_PER_REPORT: usize = 1 << 12;

type TakeHits<'a> = &'a (dyn Fn(&mut Vec<Hit>) + Sync);

/// A part of a window that has no cuts, copied as plain text, with the extension algorithm built for it.
struct Segment<'a> {
    plan: &'a ExactPlan,
    task: &'a SearchTask,
    text: &'a Text,
    extender: &'a dyn Extender,
    start: usize,
    /// Whether the sequence goes on beyond the text's left and right end.
    continues: [bool; 2],
    take: TakeHits<'a>,
}

/// Reports a task's hits, and returns the stems that touch the window's edge or the task's horizon.
///
/// The task's inner depths must begin at the smallest spacer, and the window must reach further from the task's centres
/// than the largest inner depth. `long_stems` is the expected number of long stems, which guides `auto`.
pub(crate) fn search(
    plan: &ExactPlan,
    sequence: &Sequence,
    window: Range<usize>,
    task: &SearchTask,
    long_stems: usize,
    take: TakeHits,
) -> Result<Option<UnfinishedStems>> {
    let mut unfinished = None;
    for range in sequence.segments(window.clone()) {
        let middles = task.middles.start.max(range.start)..task.middles.end.min(range.end);
        if middles.is_empty() || task.inner_depths.is_empty() || plan.runtime.canceller.is_cancelled() {
            continue;
        }
        let text = Text::new(sequence.symbols(range.clone()), plan.limits.pairing);
        let continues =
            [range.start == window.start && window.start > 0, range.end == window.end && window.end < sequence.len()];
        let is_approx = plan.query.algorithm == Algorithm::Approx;
        let offset = if is_approx && continues[0] { range.start - sequence.segment_start(0..range.start) } else { 0 };
        let centres = 2 * (middles.start - range.start)..2 * (middles.end - range.start);
        let scope = ApproxScope { centres, offset, horizon: task.horizon };
        let extender =
            prepare_extender(plan, &text, scope, long_stems).map_err(|error| raise_tradeoff(error, sequence))?;

        let segment = Segment { plan, task, text: &text, extender: &*extender, start: range.start, continues, take };
        let uses_scan = plan.uses_scan() && task.inner_depths.len() > plan.runtime.sizes.max_walked_depths;
        let jobs = split_range(middles, MIDDLES_PER_JOB).collect();
        let per_job =
            threads::map_all(
                jobs,
                |middles| if uses_scan { segment.scan(sequence, middles) } else { segment.walk(middles) },
            );
        unfinished = per_job.into_iter().fold(unfinished, UnfinishedStems::join);
    }
    Ok(unfinished)
}

impl Segment<'_> {
    /// The depth at which a stem is left unfinished: the task's horizon, or a window edge with more sequence beyond.
    fn horizon(&self, centre: Centre) -> usize {
        let left = if self.continues[0] { centre.middle() } else { usize::MAX };
        let right = if self.continues[1] { self.text.len() - centre.right(0) } else { usize::MAX };
        self.task.horizon.min(left).min(right)
    }

    /// Tries every inner depth of every centre.
    fn walk(&self, middles: Range<usize>) -> Option<UnfinishedStems> {
        let (limits, task) = (&self.plan.limits, self.task);
        let (mut hits, mut unfinished) = (Vec::new(), None);
        for centre in (2 * (middles.start - self.start)..2 * (middles.end - self.start)).map(Centre) {
            if self.plan.runtime.canceller.is_cancelled() {
                break;
            }
            let allowed = &limits.inner_depths[centre.parity()];
            let inner_depths = allowed.start..allowed.end.min(task.inner_depths.end);
            let stopped =
                hits_around(self.text, self.extender, limits, centre, inner_depths, self.horizon(centre), |hit| {
                    if hit.arm >= task.min_arm {
                        hits.push(Hit { start: hit.start + self.start, end: hit.end + self.start, ..hit });
                    }
                });
            if let Some(inner) = stopped {
                unfinished = UnfinishedStems::join(
                    unfinished,
                    Some(UnfinishedStems::one(Centre(centre.0 + 2 * self.start), inner)),
                );
            }
            if hits.len() >= HITS_PER_REPORT {
                (self.take)(&mut hits);
                hits.clear();
            }
        }
        (self.take)(&mut hits);
        unfinished
    }

    /// Finds stems with the bit-parallel scan, and uses the extender for those of more than one or two 64-pair words.
    /// With [`Self::walk`] instead, a long microsatellite takes 1.4 times as long at spacers of 1,000, more at wider
    /// ones.
    fn scan(&self, sequence: &Sequence, middles: Range<usize>) -> Option<UnfinishedStems> {
        let task = SearchTask { middles, horizon: 0, ..self.task.clone() };
        let shortcut = |centre: Centre, inner: usize| {
            let local = Centre(centre.0 - 2 * self.start);
            let extent = match inner < self.plan.limits.max_depth_in(local, self.text) {
                true => self.extender.extend(local, inner),
                false => StemExtent { depth: inner, mismatches: 0 },
            };
            (extent.depth < self.horizon(local)).then_some(extent)
        };
        let mut take = |hits: &mut Vec<Hit>| {
            (self.take)(hits);
            true
        };
        let budget = ExtensionBudget { per_stem: self.plan.tiling.budget.per_stem.min(2), shared: 0 };
        let mut resolver = StemResolver::new(self.plan.comparer(sequence), &task, budget, &mut take);
        resolver.shortcut = Some(&shortcut);
        scan::search(&mut resolver);
        resolver.unfinished
    }
}

/// Builds the plan's algorithm for a text.
pub(crate) fn prepare_extender<'a>(
    plan: &'a ExactPlan,
    text: &'a Text,
    scope: ApproxScope,
    long_stems: usize,
) -> Result<Box<dyn Extender + 'a>> {
    let (query, limits) = (&plan.query, &plan.limits);
    if query.algorithm != Algorithm::Naive {
        check_indexable(text.len())?;
    }
    Ok(match query.algorithm {
        Algorithm::Naive => Box::new(Naive { text, limits }),
        Algorithm::Lce => Box::new(Lce::new(text, limits)?),
        Algorithm::Lcew => Box::new(Lcew::new(text, limits, query.tradeoff)?),
        Algorithm::Precise => Box::new(Precise::new(text, limits, plan.runtime.level, query.block_size)?),
        Algorithm::Approx => Box::new(Approx::new(text, limits, query.epsilon, scope)?),
        Algorithm::Auto | Algorithm::Scan => auto::cheapest(text, limits, plan.runtime.level, long_stems)?,
    })
}

/// Raises the trade-off that an error suggests until it fits the whole sequence, since a later window may be wider.
fn raise_tradeoff(mut error: Error, sequence: &Sequence) -> Error {
    if let Error::TableTooLarge { smallest_fitting, .. } = &mut error {
        let runs = sequence.count(PositionKind::Wildcard, 0..sequence.len()).min(sequence.len() / 2);
        *smallest_fitting = fitting_tradeoff(sequence.len(), runs).max(*smallest_fitting);
    }
    error
}
