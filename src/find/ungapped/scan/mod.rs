//! The bit-parallel search. In real sequence almost every centre has too many mismatches within a few pairs, so
//! [`filter`] tests a SIMD vector of centres at once and the [`StemResolver`] extends the few that survive. [`striped`] is
//! a faster filter for searches with at most two mismatches.

mod candidates;
mod counter;
mod filter;
mod innermost;
mod striped;
mod stripes;
mod walker;

use std::ops::Range;

use super::resolve::StemResolver;
use super::{Limits, SearchTask};
use filter::{Filter, KernelShape};

/// How many positions the filter may read beyond a task's centres and inner depths.
pub(crate) fn lookahead(limits: &Limits) -> usize {
    // Planes are loaded in whole 64-bit words, which adds up to one word on each side.
    filter::window_len(limits.max_mismatches, usize::MAX) + 2 * 64
}

/// Estimated nanoseconds to filter one middle, which is one sequence position with its even and odd centre.
pub(crate) fn cost(limits: &Limits, inner_depths: usize, min_arm: usize) -> f64 {
    /// Nanoseconds to compare one pair at one middle: the time of a vector step, divided among its middles.
    const NANOS_PER_PAIR: f64 = 0.01;
    let shape = KernelShape::new(limits, inner_depths, min_arm);
    let steps = if shape.is_sliding { shape.window + inner_depths.min(shape.band) } else { shape.first_check() + 4 };
    NANOS_PER_PAIR * steps as f64 * inner_depths.div_ceil(shape.band) as f64
}

/// Reports the hits of the resolver's task, unsorted.
pub(crate) fn search(resolver: &mut StemResolver) {
    let SearchTask { middles, inner_depths, .. } = resolver.task.clone();
    search_part(resolver, middles, inner_depths);
}

pub(super) fn search_part(resolver: &mut StemResolver, middles: Range<usize>, inner_depths: Range<usize>) {
    let (comparer, min_arm) = (resolver.comparer, resolver.task.min_arm);
    let mut filter = Filter::new(comparer, KernelShape::new(comparer.limits, inner_depths.len(), min_arm));
    let chunk_len = comparer.runtime.sizes.centres_per_filter_run;
    let mut middles = middles.start / 64 * 64..middles.end;
    if filter.shape.is_sliding || inner_depths.len() == 1 {
        middles = striped::search(resolver, middles, &inner_depths);
    }
    for first in middles.clone().step_by(chunk_len) {
        let chunk = first..middles.end.min(first + chunk_len);
        // Skip the inner depths at which the left arm would start before position 0.
        let end = inner_depths.end.min((chunk.end + 1).saturating_sub(min_arm));
        for inner in (inner_depths.start..end).step_by(filter.shape.band) {
            let survivors = filter.run(chunk.clone(), inner..end.min(inner + filter.shape.band));
            if !resolver.resolve(survivors) {
                return;
            }
        }
    }
}
