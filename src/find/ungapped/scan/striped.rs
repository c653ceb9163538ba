//! The filter for the usual search: few mismatches, short arms and many centres. It reads [`Stripe`]s.
//!
//! The windows of neighbouring spacers share their comparisons and their counts. A block of them all cover one depth,
//! so each count is that of a part inside this depth and a part outside it (van Herk 1992; Gil and Werman 1993).

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*};

use super::settle::{Candidate, Nearby, settle};
use super::stripes::Stripe;
use crate::base::bits::SetBits;
use crate::find::recycled::growing;
use crate::find::ungapped::resolve::Resolver;
use crate::sequence::{Centre, Mark, Matching, Planes};

const MOST_MISMATCHES: usize = 2;

/// Deeper rows would not stay in the cache.
const DEEPEST: usize = 1100;

/// A window that next to no centre passes by chance is this long, and longer by the second for each mismatch.
const RARE_WINDOW: [usize; 2] = [12, 3];

/// The inner depths whose windows are counted together. It is fixed, so that the loops over them are unrolled.
const BLOCK: usize = 8;

/// With fewer pairs beyond the mismatches most centres survive, and are better kept a word at a time.
const LEAST_PAIRS: usize = 4;

const HELD_SURVIVORS: usize = 1 << 10;

/// Searches whole stripes from the start of `middles`, which is on a word, and returns the middles that are left.
pub(super) fn search(resolver: &mut Resolver, middles: Range<usize>, depths: &Range<usize>) -> Range<usize> {
    let (runtime, allowed) = (resolver.comparer.runtime, resolver.comparer.limits.max_mismatches);
    let window = resolver.task.min_arm.min(RARE_WINDOW[0] + RARE_WINDOW[1] * allowed);
    let suits = allowed <= MOST_MISMATCHES
        && window >= (allowed + LEAST_PAIRS).max(if depths.len() > 1 { BLOCK - 1 } else { 0 })
        && depths.end <= DEEPEST;
    if !suits || depths.is_empty() || middles.len() < runtime.sizes.least_stripe {
        return middles;
    }
    let (words, survivors) = (Default::default(), growing());
    let mut filter = Filter {
        resolver,
        middles,
        depths: depths.clone(),
        window,
        words,
        loaded: Loaded::Sets,
        first_loaded: 0,
        survivors,
    };
    match allowed {
        0 => filter.dispatch::<1>(),
        1 => filter.dispatch::<2>(),
        _ => filter.dispatch::<3>(),
    }
    filter.middles
}

struct Filter<'a, 'b> {
    resolver: &'a mut Resolver<'b>,
    /// Those that are still to be searched.
    middles: Range<usize>,
    depths: Range<usize>,
    window: usize,
    words: [Vec<u64>; 4],
    /// What those hold, and the position of their first bit.
    loaded: Loaded,
    first_loaded: usize,
    survivors: Vec<Candidate>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Loaded {
    Bases,
    /// A third plane has the lone cuts, as between reads, which the filter takes for bases.
    BasesAndCuts,
    Sets,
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
    /// A browser compiles a whole function at a time, and allots registers badly in a very long one.
    #[inline(never)]
    fn dispatch<const LEVELS: usize>(&mut self) {
        dispatch!(self.resolver.comparer.runtime.level, simd => self.run::<_, LEVELS>(simd));
    }

    #[inline(always)]
    fn run<S: Simd, const LEVELS: usize>(&mut self, simd: S) {
        let (comparer, reach) = (self.resolver.comparer, self.depths.end - 1 + self.window);
        let (margin, words, pairing) = (reach / 64 + 3, 64 * S::u64s::LEN, comparer.limits.pairing);
        let (mut bases, mut sets, mut mismatches) = (Stripe::<S, 2>::new(), Stripe::<S, 4>::new(), Vec::new());
        while self.middles.len() >= comparer.runtime.sizes.least_stripe {
            let first = (self.middles.start / 64) as isize - margin as isize;
            self.loaded = self.load(comparer.planes, first, words + 2 * margin, pairing.wobble);
            self.first_loaded = (64 * first) as usize;
            if self.loaded == Loaded::Sets && self.words.iter().flatten().fold(0, |any, word| any | word) == 0 {
                // An assembly gap.
            } else if self.loaded != Loaded::Sets {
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

    #[inline(always)]
    fn load(&mut self, planes: &Planes, first: isize, count: usize, wobble: bool) -> Loaded {
        let is_plain = !wobble && planes.is_plain(first, count);
        planes.copy_planes(first, count, &mut self.words[..if is_plain { 2 } else { 4 }]);
        if is_plain || wobble {
            return if is_plain { Loaded::Bases } else { Loaded::Sets };
        }
        let [a, c, g, t] = self.words.each_mut().map(|words| &mut words[..count]);
        let mut others = 0;
        for word in 0..count {
            let sets = [a[word], c[word], g[word], t[word]];
            others |= Mark::Loose.bits(sets) | Mark::Cut.bits(sets) & Mark::Cut.bits(sets) >> 1;
        }
        if others != 0 {
            return Loaded::Sets;
        }
        for word in 0..count {
            let cuts = Mark::Cut.bits([a[word], c[word], g[word], t[word]]);
            (a[word], c[word], g[word]) = (c[word] | t[word], g[word] | t[word], cuts);
        }
        Loaded::BasesAndCuts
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
            let (mut failed, mut rows) = ([[zero; 2]; 64], [0; 2]);
            for (row, failed) in failed.iter_mut().enumerate() {
                let mut counts = [Count::<S, LEVELS>([zero; LEVELS]); 2];
                let [lefts, evens, odds] = facing(stripe, row, self.depths.start, len);
                for ((left, even), odd) in lefts.iter().zip(evens).zip(odds) {
                    counts[0].add(differ::<S, PLANES>(left, even));
                    counts[1].add(differ::<S, PLANES>(left, odd));
                }
                for parity in 0..2 {
                    failed[parity] = counts[parity].0[LEVELS - 1] | unwanted[parity];
                    rows[parity] |= u64::from(has_survivor::<S>(failed[parity])) << row;
                }
            }
            for (parity, rows) in rows.into_iter().enumerate() {
                for row in SetBits(rows) {
                    self.keep::<S>(row, parity, failed[row][parity], self.depths.clone());
                }
            }
            return;
        }
        // Windows that pass the last depth fail.
        mismatches.resize(len + BLOCK, [!zero; 2]);
        for row in 0..64 {
            let [lefts, evens, odds] = facing(stripe, row, self.depths.start, len);
            for (((entry, left), even), odd) in mismatches[..len].iter_mut().zip(lefts).zip(evens).zip(odds) {
                *entry = [differ::<S, PLANES>(left, even), differ::<S, PLANES>(left, odd)];
            }
            self.slide::<S, LEVELS>(zero, row, mismatches, unwanted);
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
    ) {
        let (window, depths) = (self.window, self.depths.clone());
        // A hit begins just outside a mismatch, or at the smallest spacer. Asking for that keeps the centres of a
        // microsatellite from surviving at every spacer. The planes of protein and text do not show every mismatch.
        let unseen = if self.resolver.comparer.limits.pairing.matching == Matching::Overlap { zero } else { !zero };
        let mut before = [!zero; 2];
        for (block, start) in mismatches.windows(BLOCK - 1 + window).step_by(BLOCK).zip(depths.clone().step_by(BLOCK)) {
            let Some((inside, rest)) = block.split_first_chunk::<{ BLOCK - 1 }>() else { break };
            let Some((shared, own)) = rest.split_last_chunk::<{ BLOCK - 1 }>() else { break };
            let mut outers = [Count::<S, LEVELS>([zero; LEVELS]); 2];
            // A fixed count is unrolled.
            for index in 0..RARE_WINDOW[0] + RARE_WINDOW[1] * (LEVELS - 1) + 1 - BLOCK {
                let Some(found) = shared.get(index) else { break };
                outers[0].add(found[0]);
                outers[1].add(found[1]);
            }
            let mut failed = [zero; 2];
            for parity in 0..2 {
                let (mut inners, mut outer) = ([Count([zero; LEVELS]); BLOCK], outers[parity]);
                for first in (0..BLOCK - 1).rev() {
                    inners[first] = inners[first + 1];
                    inners[first].add(inside[first][parity]);
                }
                let mut exceeded = inners[0].exceeds_with(&outer);
                for first in 1..BLOCK {
                    outer.add(own[first - 1][parity]);
                    exceeded &= inners[first].exceeds_with(&outer);
                }
                failed[parity] = exceeded | unwanted[parity] | !(inners[0].0[0] | before[parity] | unseen);
            }
            before = rest[0];
            if has_survivor::<S>(failed[0] & failed[1]) {
                for (parity, failed) in failed.into_iter().enumerate() {
                    self.keep::<S>(row, parity, failed, start..depths.end.min(start + BLOCK));
                }
            }
        }
    }

    #[inline(always)]
    fn keep<S: Simd>(&mut self, row: usize, parity: usize, failed: S::u64s, inner_depths: Range<usize>) {
        for lane in SetBits(failed.simd_ne(u64::MAX).to_bitmask()) {
            for bit in SetBits(!failed[lane]) {
                let middle = self.middles.start + 64 * (bit * S::u64s::LEN + lane) + row;
                if middle < self.middles.end {
                    self.survivors
                        .push(Candidate { centre: Centre::new(middle, parity), inner_depths: inner_depths.clone() });
                }
            }
        }
    }

    /// Returns whether the search is to go on.
    fn resolve(&mut self) -> bool {
        let [low, high, cuts, _] = &self.words;
        let cuts = (self.loaded == Loaded::BasesAndCuts).then_some(&cuts[..]);
        let is_exact =
            self.loaded != Loaded::Sets && self.resolver.comparer.limits.pairing.matching == Matching::Overlap;
        let nearby = is_exact.then_some(Nearby { first: self.first_loaded, planes: [low, high], cuts });
        settle(self.resolver, &self.survivors, nearby.as_ref());
        self.survivors.clear();
        self.resolver.goes_on
    }
}

/// The left symbols of a row's centres, with the right ones of the even and the odd, at `len` depths from `first` on.
#[inline(always)]
fn facing<S: Simd, const PLANES: usize>(
    stripe: &Stripe<S, PLANES>,
    row: usize,
    first: usize,
    len: usize,
) -> [&[[S::u64s; PLANES]]; 3] {
    let rights = &stripe.right[row + first..];
    [&stripe.left[64 - row + first..][..len], &rights[..len], &rights[1..][..len]]
}

/// In WebAssembly, `simd_eq` would take such lanes one at a time.
#[inline(always)]
fn has_survivor<S: Simd>(failed: S::u64s) -> bool {
    failed.simd_ne(u64::MAX).any_true()
}

/// Two planes spell one base, and must be equal; four spell a set, and must overlap.
#[inline(always)]
fn differ<S: Simd, const PLANES: usize>(left: &[S::u64s; PLANES], right: &[S::u64s; PLANES]) -> S::u64s {
    match (&left[..], &right[..]) {
        ([a, c, g, t], [one, two, three, four]) => !(*a & *one | *c & *two | *g & *three | *t & *four),
        _ => left[0] ^ right[0] | left[1] ^ right[1],
    }
}
