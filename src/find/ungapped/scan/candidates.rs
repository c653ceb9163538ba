//! Turns the centres that pass the striped filter into hits, reusing the planes that the filter has loaded. Without
//! this fast path, a search of a human chromosome for hairpins takes 1.35 times as long.
//!
//! Nearly every stem ends within one 64-pair word, which also shows whether a stem with a smaller spacer contains it.
//! Other stems go to the [`StemResolver`], whose rules this file repeats.

use std::ops::Range;

use fearless_simd::dispatch;

use crate::base::bits::{SetBits, funnel_shift, low_bits};
use crate::find::ungapped::StemExtent;
use crate::find::ungapped::resolve::{CandidateCentres, DEPTHS_PER_GROUP, StemResolver};
use crate::sequence::{Centre, FacingPairs};

/// A centre that may have a stem from one of a few inner depths.
pub(super) struct Candidate {
    pub centre: Centre,
    pub inner_depths: Range<usize>,
}

/// The filter's two base planes, from position `first` to a word past the deepest candidate, and its isolated cuts.
pub(super) struct LoadedPlanes<'a> {
    pub first: usize,
    pub planes: [&'a [u64]; 2],
    pub cuts: Option<&'a [u64]>,
}

impl LoadedPlanes<'_> {
    #[inline(always)]
    fn facing(&self, complement: u64, left_end: usize, right_start: usize) -> FacingPairs {
        let [left, right] = [left_end.wrapping_sub(64), right_start].map(|position| position.wrapping_sub(self.first));
        let bits = |plane: &[u64], offset: usize| funnel_shift(plane[offset / 64], plane[offset / 64 + 1], offset);
        let [low, high] = self.planes;
        let mismatches = (bits(low, left).reverse_bits() ^ bits(low, right) ^ complement)
            | (bits(high, left).reverse_bits() ^ bits(high, right) ^ complement);
        let cuts = match self.cuts {
            Some(cuts) => !low_bits(bits(cuts, left).leading_zeros() as usize) | bits(cuts, right),
            None => 0,
        };
        FacingPairs { mismatches, cuts }
    }

    /// The number of pairs before either arm meets a cut, up to 64.
    #[inline(always)]
    pub fn pairs_before_cut(&self, left_end: usize, right_start: usize) -> usize {
        self.facing(0, left_end, right_start).cuts.trailing_zeros() as usize
    }
}

/// Reports the hits of these candidates.
pub(super) fn report_hits(resolver: &mut StemResolver, candidates: &[Candidate], loaded: Option<&LoadedPlanes>) {
    let (comparer, task) = (resolver.comparer, resolver.task);
    let (limits, mut deferred) = (comparer.limits, Vec::new());
    let (allowed, trims, complement) =
        (limits.max_mismatches, limits.trim > 0, u64::from(limits.pairing.revcomp).wrapping_neg());
    let (has_cuts, is_simple) =
        (loaded.is_none_or(|loaded| loaded.cuts.is_some()), limits.trim <= 1 && task.min_arm <= DEPTHS_PER_GROUP);
    let mut defer = |centre: Centre, inner_depths: Range<usize>| {
        let centres = [1 - centre.parity() as u64, centre.parity() as u64];
        deferred.push(CandidateCentres { first_middle: centre.middle(), centres, inner_depths });
    };
    dispatch!(comparer.runtime.level, _simd => for Candidate { centre, inner_depths } in candidates {
        let (centre, admissible) = (*centre, &limits.inner_depths[centre.parity()]);
        let (max_depth, first) = (limits.max_depth(centre), inner_depths.start.max(admissible.start));
        let count = inner_depths.end.min(admissible.end).min(max_depth).saturating_sub(first);
        if count == 0 || !task.middles.contains(&centre.middle()) {
            continue;
        } else if !is_simple || first >= task.horizon {
            defer(centre, first..first + count);
            continue;
        }
        let lookback = (first - admissible.start).min(allowed + 1);
        let origin = first - lookback;
        let FacingPairs { mismatches, cuts } = match loaded {
            Some(loaded) => loaded.facing(complement, centre.left(origin), centre.right(origin)),
            None => comparer.facing(centre, origin),
        };
        let max_end = (cuts.trailing_zeros() as usize).min(max_depth - origin);
        let visible = (task.horizon - origin).min(64);
        let beginnings = !mismatches & (mismatches << 1 | 1) | u64::from(!trims);
        for inner in SetBits(beginnings & ((1 << count) - 1) << lookback & low_bits(max_end)) {
            let in_stem = mismatches >> inner << inner;
            let second = in_stem & in_stem.wrapping_sub(1);
            let excess = [in_stem, second, second & second.wrapping_sub(1)][allowed];
            let mut end = max_end.min(excess.trailing_zeros() as usize);
            if end >= visible {
                defer(centre, origin + inner..origin + inner + 1);
                continue;
            } else if end - inner < task.min_arm {
                continue;
            } else if trims {
                end = 64 - (!mismatches & ((1 << end) - 1)).leading_zeros() as usize;
            }
            let count = (in_stem & ((1 << end) - 1)).count_ones() as usize;
            let between = (mismatches << 1 << (63 - inner)).leading_ones() as usize;
            let is_maximal = (between + count > allowed) | (between == inner) & ((inner == 0) | trims);
            if is_maximal & (end - inner >= task.min_arm)
                && !(has_cuts && comparer.planes.has_cut(centre.left(origin)..centre.right(origin)))
            {
                resolver.hits.push(StemExtent { depth: origin + end, mismatches: count }.hit(centre, origin + inner));
            }
        }
    });
    resolver.report();
    resolver.resolve(&deferred);
}
