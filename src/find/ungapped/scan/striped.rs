//! The filter for the usual search: few mismatches, short arms and many centres. It reads [`Stripe`]s.
//!
//! The windows of neighbouring spacers share their comparisons and their counts. A block of them all cover one depth,
//! so each count is that of a part inside this depth and a part outside it (van Herk 1992; Gil and Werman 1993).

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*};

use super::stripes::Stripe;
use crate::base::bits::SetBits;
use crate::find::recycled::growing;
use crate::find::ungapped::resolve::{Resolver, Survivors};
use crate::sequence::{Mark, Matching, Planes};

const MOST_MISMATCHES: usize = 2;

/// Deeper rows would not stay in the cache.
const DEEPEST: usize = 1100;

/// A window that next to no centre passes by chance is this long, and longer by the second for each mismatch.
const RARE_WINDOW: [usize; 2] = [12, 3];
const LONGEST_WINDOW: usize = RARE_WINDOW[0] + RARE_WINDOW[1] * MOST_MISMATCHES;

/// With fewer pairs beyond the mismatches most centres survive, and are better kept a word at a time.
const LEAST_PAIRS: usize = 4;

const HELD_SURVIVORS: usize = 1 << 10;

/// Searches whole stripes from the start of `middles`, which is on a word, and returns the middles that are left.
pub(super) fn search(resolver: &mut Resolver, middles: Range<usize>, depths: &Range<usize>) -> Range<usize> {
    let (runtime, allowed) = (resolver.comparer.runtime, resolver.comparer.limits.max_mismatches);
    let window = resolver.task.min_arm.min(RARE_WINDOW[0] + RARE_WINDOW[1] * allowed);
    let suits = allowed <= MOST_MISMATCHES && window >= allowed + LEAST_PAIRS && depths.end <= DEEPEST;
    if !suits || depths.is_empty() || middles.len() < runtime.sizes.least_stripe {
        return middles;
    }
    let (words, survivors) = (Default::default(), growing());
    let mut filter = Filter { resolver, middles, depths: depths.clone(), window, words, survivors };
    dispatch!(runtime.level, simd => match allowed {
        0 => filter.run::<_, 1>(simd),
        1 => filter.run::<_, 2>(simd),
        _ => filter.run::<_, 3>(simd),
    });
    filter.middles
}

struct Filter<'a, 'b> {
    resolver: &'a mut Resolver<'b>,
    /// Those that are still to be searched.
    middles: Range<usize>,
    depths: Range<usize>,
    window: usize,
    words: [Vec<u64>; 4],
    survivors: Vec<Survivors>,
}

/// For each centre, whether it has at least one mismatch, at least two, and so on to one too many.
#[derive(Clone, Copy)]
struct Count<S: Simd, const LEVELS: usize>([S::u64s; LEVELS]);

impl<S: Simd, const LEVELS: usize> Count<S, LEVELS> {
    #[inline(always)]
    fn add(&mut self, mismatches: S::u64s) {
        for level in (1..LEVELS).rev() {
            self.0[level] |= self.0[level - 1] & mismatches;
        }
        self.0[0] |= mismatches;
    }

    /// The centres that have too many in both together.
    #[inline(always)]
    fn exceeds_with(&self, other: &Self) -> S::u64s {
        let mut exceeded = self.0[LEVELS - 1] | other.0[LEVELS - 1];
        for level in 1..LEVELS {
            exceeded |= self.0[level - 1] & other.0[LEVELS - 1 - level];
        }
        exceeded
    }
}

impl Filter<'_, '_> {
    #[inline(always)]
    fn run<S: Simd, const LEVELS: usize>(&mut self, simd: S) {
        let (comparer, reach) = (self.resolver.comparer, self.depths.end - 1 + self.window);
        let (margin, words, pairing) = (reach / 64 + 1, 64 * S::u64s::LEN, comparer.limits.pairing);
        let (mut bases, mut sets, mut mismatches) = (Stripe::<S, 2>::new(), Stripe::<S, 4>::new(), Vec::new());
        while self.middles.len() >= comparer.runtime.sizes.least_stripe {
            let first = (self.middles.start / 64) as isize - margin as isize;
            if self.load(comparer.planes, first, words + 2 * margin, pairing.wobble) == 2 {
                bases.fill(simd, &self.words, margin, reach, pairing);
                self.filter::<S, 2, LEVELS>(simd, &bases, &mut mismatches);
            } else {
                sets.fill(simd, &self.words, margin, reach, pairing);
                self.filter::<S, 4, LEVELS>(simd, &sets, &mut mismatches);
            }
            self.middles.start = self.middles.end.min(self.middles.start + 64 * words);
            if !self.resolve() {
                self.middles.start = self.middles.end;
            }
        }
    }

    /// Returns the number of planes. A lone cut, as between reads, may pass for a base, since the resolver sees it.
    #[inline(always)]
    fn load(&mut self, planes: &Planes, first: isize, count: usize, wobble: bool) -> usize {
        let is_plain = !wobble && planes.is_plain(first, count);
        planes.copy_planes(first, count, &mut self.words[..if is_plain { 2 } else { 4 }]);
        if is_plain || wobble {
            return if is_plain { 2 } else { 4 };
        }
        let [a, c, g, t] = self.words.each_mut().map(|words| &mut words[..count]);
        let mut others = 0;
        for word in 0..count {
            let sets = [a[word], c[word], g[word], t[word]];
            others |= Mark::Loose.bits(sets) | Mark::Cut.bits(sets) & Mark::Cut.bits(sets) >> 1;
        }
        if others != 0 {
            return 4;
        }
        for word in 0..count {
            (a[word], c[word]) = (c[word] | t[word], g[word] | t[word]);
        }
        2
    }

    #[inline(always)]
    fn filter<S: Simd, const PLANES: usize, const LEVELS: usize>(
        &mut self,
        simd: S,
        stripe: &Stripe<S, PLANES>,
        mismatches: &mut Vec<[S::u64s; 2]>,
    ) {
        let (zero, len) = (S::u64s::splat(simd, 0), self.depths.len() - 1 + self.window);
        let [even, odd] = self.resolver.comparer.limits.inner_depths.each_ref().map(|depths| depths.is_empty());
        let unwanted = [if even { !zero } else { zero }, if odd { !zero } else { zero }];
        if self.depths.len() == 1 {
            let (mut failed, mut rows) = ([[zero; 2]; 64], 0);
            for (row, failed) in failed.iter_mut().enumerate() {
                let mut counts = [Count::<S, LEVELS>([zero; LEVELS]); 2];
                compare(
                    stripe,
                    row,
                    self.depths.start,
                    len,
                    #[inline(always)]
                    |_, found| {
                        counts[0].add(found[0]);
                        counts[1].add(found[1]);
                    },
                );
                *failed = [counts[0].0[LEVELS - 1] | unwanted[0], counts[1].0[LEVELS - 1] | unwanted[1]];
                rows |= u64::from(!(failed[0] & failed[1]).simd_eq(u64::MAX).all_true()) << row;
            }
            for row in SetBits(rows) {
                for parity in 0..2 {
                    self.keep::<S>(row, parity, failed[row][parity], self.depths.clone());
                }
            }
            return;
        }
        mismatches.resize(len, [zero; 2]);
        let mismatches = &mut mismatches[..len];
        let mut inner_parts = [Count::<S, LEVELS>([zero; LEVELS]); LONGEST_WINDOW];
        for row in 0..64 {
            compare(
                stripe,
                row,
                self.depths.start,
                len,
                #[inline(always)]
                |depth, found| mismatches[depth] = found,
            );
            self.slide::<S, LEVELS>(zero, row, mismatches, unwanted, &mut inner_parts);
            if self.survivors.len() >= HELD_SURVIVORS && !self.resolve() {
                return;
            }
        }
    }

    #[inline(always)]
    fn slide<S: Simd, const LEVELS: usize>(
        &mut self,
        zero: S::u64s,
        row: usize,
        mismatches: &[[S::u64s; 2]],
        unwanted: [S::u64s; 2],
        inner_parts: &mut [Count<S, LEVELS>],
    ) {
        let (window, starts) = (self.window, self.depths.len());
        // The planes of protein and text hold classes of symbols, and two of one class may still differ.
        let sees_every_mismatch = self.resolver.comparer.limits.pairing.matching == Matching::Overlap;
        for first in (0..starts).step_by(window) {
            let count = window.min(starts - first);
            let (inside, outside) = mismatches[first..first + count - 1 + window].split_at(count - 1);
            let (shared, own) = outside.split_at(window + 1 - count);
            for parity in 0..2 {
                let [mut inner, mut outer] = [Count::<S, LEVELS>([zero; LEVELS]); 2];
                for (part, found) in inner_parts[..count - 1].iter_mut().zip(inside).rev() {
                    *part = inner;
                    inner.add(found[parity]);
                }
                for found in shared {
                    outer.add(found[parity]);
                }
                let mut failed = inner.exceeds_with(&outer);
                for (part, found) in inner_parts[..count - 1].iter().zip(own) {
                    outer.add(found[parity]);
                    failed &= part.exceeds_with(&outer);
                }
                // A hit begins just outside a mismatch, or at the smallest spacer. Asking for that keeps the
                // centres of a microsatellite from surviving at every spacer.
                if first > 0 && sees_every_mismatch {
                    failed |= !(inner.0[0] | mismatches[first - 1][parity]);
                }
                let start = self.depths.start + first;
                self.keep::<S>(row, parity, failed | unwanted[parity], start..start + count);
            }
        }
    }

    #[inline(always)]
    fn keep<S: Simd>(&mut self, row: usize, parity: usize, failed: S::u64s, inner_depths: Range<usize>) {
        for lane in SetBits(failed.simd_ne(u64::MAX).to_bitmask()) {
            for bit in SetBits(!failed[lane]) {
                let first_middle = self.middles.start + 64 * (bit * S::u64s::LEN + lane) + row;
                let is_asked = u64::from(first_middle < self.middles.end);
                let centres = [is_asked & !parity as u64, is_asked & parity as u64];
                self.survivors.push(Survivors { first_middle, centres, inner_depths: inner_depths.clone() });
            }
        }
    }

    fn resolve(&mut self) -> bool {
        let goes_on = self.resolver.resolve(&self.survivors);
        self.survivors.clear();
        goes_on
    }
}

/// Shows `visit` the mismatches around the even and the odd centres of a row, at `len` depths from `first` on.
#[inline(always)]
fn compare<S: Simd, const PLANES: usize>(
    stripe: &Stripe<S, PLANES>,
    row: usize,
    first: usize,
    len: usize,
    mut visit: impl FnMut(usize, [S::u64s; 2]),
) {
    let (lefts, rights) = (&stripe.left[row..row + len], &stripe.right[row + first..][..len + 1]);
    for depth in 0..len {
        let left = &lefts[len - 1 - depth];
        let mut found = [left[0]; 2];
        for (found, right) in found.iter_mut().zip([&rights[depth], &rights[depth + 1]]) {
            // Two planes spell one base, and must be equal; four spell a set, and must overlap.
            *found = match (&left[..], &right[..]) {
                ([a, c, g, t], [one, two, three, four]) => !(*a & *one | *c & *two | *g & *three | *t & *four),
                _ => left[0] ^ right[0] | left[1] ^ right[1],
            };
        }
        visit(depth, found);
    }
}
