//! Runs an algorithm that works on plain text over one window of a sequence.

use std::ops::Range;
use std::sync::{LockResult, PoisonError};

use rayon::prelude::*;

use super::auto;
use super::plan::Plan;
use crate::algorithm::approx::{Approx, Scope};
use crate::algorithm::lce::Lce;
use crate::algorithm::lcew::{Lcew, fitting_tradeoff};
use crate::algorithm::naive::{Naive, hits_around};
use crate::algorithm::precise::Precise;
use crate::algorithm::{Algorithm, Extender, Task, Unfinished};
use crate::error::{Error, Result, check_indexable};
use crate::hit::Hit;
use crate::sequence::{Centre, Mark, Sequence, Text};

/// Centres given to one thread at a time, and hits gathered before they are reported.
const CENTRES_PER_JOB: usize = 1 << 17;
const HITS_PER_REPORT: usize = 1 << 12;

/// Reports a task's hits, and returns the stems that touch the window's edge or the task's reach.
///
/// The task's starts begin at the smallest spacer, and the window extends further from its centres
/// than the largest. `long_stems` guides the choice that `auto` makes.
pub(super) fn search(
    plan: &Plan,
    sequence: &Sequence,
    window: Range<usize>,
    task: &Task,
    long_stems: usize,
    report: &(dyn Fn(&mut Vec<Hit>) + Sync),
) -> Result<Option<Unfinished>> {
    let mut unfinished = None;
    for segment in sequence.segments(window.clone()) {
        let middles = task.middles.start.max(segment.start)..task.middles.end.min(segment.end);
        if middles.is_empty() || task.starts.is_empty() {
            continue;
        }
        let text = Text::new(sequence.symbols(segment.clone()), plan.rules.pairing);
        let shift = 2 * segment.start;
        let centres = 2 * middles.start - shift..2 * middles.end - shift;
        let is_approx = plan.query.algorithm == Algorithm::Approx;
        let offset = if is_approx && segment.start == window.start {
            segment.start - sequence.segment_start(segment.start)
        } else {
            0
        };
        let scope = Scope { centres: centres.clone(), offset, reach: task.reach };
        let extender = prepare(plan, &text, scope, long_stems).map_err(|error| widen_advice(error, sequence))?;

        let continues_left = segment.start == window.start && window.start > 0;
        let continues_right = segment.end == window.end && window.end < sequence.len();
        let search_centres = |first: usize| {
            let (mut hits, mut unfinished) = (Vec::new(), None);
            for centre in (first..centres.end.min(first + CENTRES_PER_JOB)).map(Centre) {
                let left = if continues_left { centre.middle() } else { usize::MAX };
                let right = if continues_right { text.len() - centre.right(0) } else { usize::MAX };
                let allowed = &plan.rules.starts[centre.parity()];
                let starts = allowed.start..allowed.end.min(task.starts.end);
                let stopped = hits_around(
                    &text,
                    &*extender,
                    &plan.rules,
                    centre,
                    starts,
                    task.reach.min(left).min(right),
                    |hit| {
                        if hit.arm >= task.min_arm {
                            hits.push(Hit { start: hit.start + segment.start, end: hit.end + segment.start, ..hit });
                        }
                    },
                );
                if let Some(start) = stopped {
                    unfinished = Unfinished::join(unfinished, Some(Unfinished::one(Centre(centre.0 + shift), start)));
                }
                if hits.len() >= HITS_PER_REPORT {
                    report(&mut hits);
                    hits.clear();
                }
            }
            report(&mut hits);
            unfinished
        };
        let jobs = centres.clone().into_par_iter().step_by(CENTRES_PER_JOB);
        unfinished = Unfinished::join(unfinished, jobs.map(search_centres).reduce(|| None, Unfinished::join));
    }
    Ok(unfinished)
}

/// Builds the plan's algorithm for a text.
pub(super) fn prepare<'a>(
    plan: &Plan,
    text: &'a Text,
    scope: Scope,
    long_stems: usize,
) -> Result<Box<dyn Extender + 'a>> {
    let (query, rules) = (&plan.query, &plan.rules);
    if query.algorithm != Algorithm::Naive {
        check_indexable(text.len())?;
    }
    Ok(match query.algorithm {
        Algorithm::Naive => Box::new(Naive { text, max_mismatches: rules.max_mismatches }),
        Algorithm::Lce => Box::new(Lce::new(text, rules.max_mismatches)?),
        Algorithm::Lcew => Box::new(Lcew::new(text, rules.max_mismatches, query.tradeoff)?),
        Algorithm::Precise => Box::new(Precise::new(text, rules, plan.level, query.block_size)?),
        Algorithm::Approx => Box::new(Approx::new(text, rules, plan.epsilon(), scope)?),
        Algorithm::Auto | Algorithm::Scan => auto::cheapest(text, rules, plan.level, long_stems)?,
    })
}

/// A later window may be wider, so the trade-off advised must fit the whole sequence.
fn widen_advice(mut error: Error, sequence: &Sequence) -> Error {
    if let Error::TableTooLarge { smallest_fitting, .. } = &mut error {
        let runs = sequence.count(Mark::Wildcard, 0..sequence.len()).min(sequence.len() / 2);
        *smallest_fitting = fitting_tradeoff(sequence.len(), runs).max(*smallest_fitting);
    }
    error
}

/// A lock is poisoned only by a panic, which rayon passes on anyway.
pub(super) fn unpoisoned<T>(result: LockResult<T>) -> T {
    result.unwrap_or_else(PoisonError::into_inner)
}
