//! The filter for the usual search: few mismatches, short arms and many centres. It reads [`Stripe`]s.
//!
//! The windows of neighbouring spacers share their comparisons and their counts. A block of them all cover one depth,
//! so each count is that of a part inside this depth and a part outside it (van Herk 1992; Gil and Werman 1993).

use std::ops::Range;

use fearless_simd::prelude::*;

use super::candidates::{self, Candidate, LoadedPlanes};
use super::innermost::{self, Middles};
use super::stripes::{Stripe, into_words};
use crate::base::backend::dispatch_bitwise;
use crate::base::bits::{SetBits, low_bits};
use crate::find::ungapped::resolve::Resolver;
use crate::sequence::{Centre, Mark, Matching, Planes};

const MAX_MISMATCHES: usize = 2;

/// Deeper rows would not stay in the cache.
const MAX_INNER_DEPTH: usize = 1100;

/// A window that next to no centre passes by chance is this long, and longer by the second for each mismatch.
const SELECTIVE_WINDOW: [usize; 2] = [12, 3];

/// The inner depths whose windows are counted together. It is fixed, so that the loops over them are unrolled.
const BLOCK: usize = 8;

/// With fewer pairs beyond the mismatches most centres survive, and are better kept a word at a time.
const MIN_PAIRS: usize = 4;

const BUFFERED_BLOCKS: usize = 32;
const BUFFERED_SURVIVORS: usize = 1 << 10;

/// Searches whole stripes from the start of `middles`, which is on a word, and returns the middles that are left.
pub(super) fn search(resolver: &mut Resolver, middles: Range<usize>, depths: &Range<usize>) -> Range<usize> {
    let (runtime, allowed) = (resolver.comparer.runtime, resolver.comparer.limits.max_mismatches);
    let window = resolver.task.min_arm.min(SELECTIVE_WINDOW[0] + SELECTIVE_WINDOW[1] * allowed);
    let is_applicable = allowed <= MAX_MISMATCHES
        && window >= (allowed + MIN_PAIRS).max(if depths.len() > 1 { BLOCK - 1 } else { 0 })
        && depths.end <= MAX_INNER_DEPTH;
    if !is_applicable || depths.is_empty() || middles.len() < runtime.sizes.min_stripe {
        return middles;
    }
    let mut filter = Filter {
        resolver,
        middles,
        depths: depths.clone(),
        window,
        words: Default::default(),
        plane_kind: PlaneKind::Sets,
        first_loaded: 0,
        middle_words: Vec::new(),
        survivors: Vec::new(),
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
    plane_kind: PlaneKind,
    first_loaded: usize,
    survivors: Vec<Candidate>,
    /// In their place, where there is one inner depth.
    middle_words: Vec<Middles>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum PlaneKind {
    Bases,
    /// A third plane has the lone cuts, as between reads, which the filter takes for bases.
    BasesAndCuts,
    Sets,
}

/// A block of inner depths from which some of a row's even or odd centres may have a stem.
#[derive(Clone, Copy)]
struct PassedBlock<S: Simd> {
    failed: [S::u64s; 2],
    slice: usize,
    /// Counted from the innermost.
    first: usize,
}

struct Scratch<S: Simd> {
    /// Of one row's even and odd centres, at each depth.
    mismatches: Vec<[S::u64s; 2]>,
    passed: Vec<PassedBlock<S>>,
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

    /// The centres for which one of these mismatches would be one too many.
    #[inline(always)]
    fn overflow(&self, mismatches: S::u64s) -> S::u64s {
        if LEVELS > 1 { self.0[LEVELS.saturating_sub(2)] & mismatches } else { mismatches }
    }

    /// The centres that have too many in both together, unless they have so many in this one alone.
    #[inline(always)]
    fn exceeds_with(&self, other: &Self) -> S::u64s {
        let mut exceeded = other.0[LEVELS - 1];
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
        dispatch_bitwise!(self.resolver.comparer.runtime.level, simd => self.run::<_, LEVELS>(simd));
    }

    #[inline(always)]
    fn run<S: Simd, const LEVELS: usize>(&mut self, simd: S) {
        let (comparer, reach) = (self.resolver.comparer, self.depths.end - 1 + self.window);
        let (margin, words, pairing) = (reach / 64 + 3, 64 * S::u64s::LEN, comparer.limits.pairing);
        let (mut bases, mut sets, mut scratch) =
            (Stripe::<S, 2>::new(), Stripe::<S, 4>::new(), Scratch { mismatches: Vec::new(), passed: Vec::new() });
        while self.middles.len() >= comparer.runtime.sizes.min_stripe {
            let first = (self.middles.start / 64) as isize - margin as isize;
            self.plane_kind = self.load(comparer.planes, first, words + 2 * margin, pairing.wobble);
            self.first_loaded = (64 * first) as usize;
            if self.plane_kind == PlaneKind::Sets && self.words.iter().flatten().fold(0, |any, word| any | word) == 0 {
                // An assembly gap.
            } else if self.plane_kind != PlaneKind::Sets {
                bases.fill(simd, &self.words, margin, reach, pairing);
                self.filter::<S, 2, LEVELS>(simd, &bases, &mut scratch);
            } else {
                sets.fill(simd, &self.words, margin, reach, pairing);
                self.filter::<S, 4, LEVELS>(simd, &sets, &mut scratch);
            }
            self.middles.start = self.middles.end.min(self.middles.start + 64 * words);
            if !self.resolve() {
                self.middles.start = self.middles.end;
            }
        }
    }

    #[inline(always)]
    fn load(&mut self, planes: &Planes, first: isize, count: usize, wobble: bool) -> PlaneKind {
        let is_plain = !wobble && planes.is_plain(first, count);
        planes.copy_planes(first, count, &mut self.words[..if is_plain { 2 } else { 4 }]);
        if is_plain || wobble {
            return if is_plain { PlaneKind::Bases } else { PlaneKind::Sets };
        }
        let [a, c, g, t] = self.words.each_mut().map(|words| &mut words[..count]);
        let mut needs_sets = 0;
        for word in 0..count {
            let sets = [a[word], c[word], g[word], t[word]];
            needs_sets |= Mark::Ambiguous.bits(sets) | Mark::Cut.bits(sets) & Mark::Cut.bits(sets) >> 1;
        }
        if needs_sets != 0 {
            return PlaneKind::Sets;
        }
        for word in 0..count {
            let cuts = Mark::Cut.bits([a[word], c[word], g[word], t[word]]);
            (a[word], c[word], g[word]) = (c[word] | t[word], g[word] | t[word], cuts);
        }
        PlaneKind::BasesAndCuts
    }

    #[inline(always)]
    fn filter<S: Simd, const PLANES: usize, const LEVELS: usize>(
        &mut self,
        simd: S,
        stripe: &Stripe<S, PLANES>,
        Scratch { mismatches, passed }: &mut Scratch<S>,
    ) {
        let (zero, len) = (S::u64s::splat(simd, 0), self.depths.len() - 1 + self.window);
        let [even, odd] = self.resolver.comparer.limits.inner_depths.each_ref().map(|depths| depths.is_empty());
        let excluded = [if even { !zero } else { zero }, if odd { !zero } else { zero }];
        if self.depths.len() == 1 {
            let mut failed = [zero; 64];
            for (slice, failed) in failed.iter_mut().enumerate() {
                let mut counts = [Count::<S, LEVELS>([zero; LEVELS]); 2];
                let [lefts, evens, odds] = facing(stripe, slice, self.depths.start, len);
                let Some(&(mut even)) = evens.first() else { continue };
                for (left, odd) in lefts.iter().zip(odds) {
                    counts[0].add(mismatch_bits::<S, PLANES>(left, &even));
                    counts[1].add(mismatch_bits::<S, PLANES>(left, odd));
                    even = *odd;
                }
                *failed = (counts[0].0[LEVELS - 1] | excluded[0]) & (counts[1].0[LEVELS - 1] | excluded[1]);
            }
            return self.add_middles::<S>(&mut failed);
        }
        // Windows that pass the last depth fail.
        mismatches.resize(len + BLOCK - 1, [!zero; 2]);
        passed.resize(
            BUFFERED_BLOCKS + self.depths.len().div_ceil(BLOCK),
            PassedBlock { failed: [zero; 2], slice: 0, first: 0 },
        );
        let mut count = 0;
        for slice in 0..64 {
            let [lefts, evens, odds] = facing(stripe, slice, self.depths.start, len);
            let Some(&(mut even)) = evens.first() else { continue };
            for ((entry, left), &odd) in mismatches[..len].iter_mut().zip(lefts).zip(odds) {
                *entry = [mismatch_bits::<S, PLANES>(left, &even), mismatch_bits::<S, PLANES>(left, &odd)];
                even = odd;
            }
            count += self.slide::<S, LEVELS>(zero, slice, mismatches, excluded, &mut passed[count..]);
            if count >= BUFFERED_BLOCKS || slice == 63 {
                self.add_survivors::<S>(&passed[..std::mem::take(&mut count)]);
                if self.survivors.len() >= BUFFERED_SURVIVORS && !self.resolve() {
                    return;
                }
            }
        }
    }

    /// Returns the number of blocks that have passed.
    #[inline(always)]
    fn slide<S: Simd, const LEVELS: usize>(
        &self,
        zero: S::u64s,
        slice: usize,
        mismatches: &[[S::u64s; 2]],
        excluded: [S::u64s; 2],
        passed: &mut [PassedBlock<S>],
    ) -> usize {
        let (window, mut count) = (self.window, 0);
        // A hit begins just outside a mismatch, or at the smallest spacer. Asking for that keeps the centres of a
        // microsatellite from surviving at every spacer. The planes of protein and text do not show every mismatch.
        let hidden = if self.resolver.comparer.limits.pairing.matching == Matching::Overlap { zero } else { !zero };
        let mut before = [!zero; 2];
        let mut remaining = mismatches;
        while let Some(block) = remaining.get(..BLOCK - 1 + window) {
            let Some((inside, rest)) = block.split_first_chunk::<{ BLOCK - 1 }>() else { break };
            let Some((shared, outside)) = rest.split_last_chunk::<{ BLOCK - 1 }>() else { break };
            let mut outers = [Count::<S, LEVELS>([zero; LEVELS]); 2];
            // A fixed count is unrolled.
            for index in 0..SELECTIVE_WINDOW[0] + SELECTIVE_WINDOW[1] * (LEVELS - 1) + 1 - BLOCK {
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
                    outer.add(outside[first - 1][parity]);
                    // A mismatch that is one too many for the inner part of a window fails all windows further in too.
                    exceeded |= inners[first].overflow(inside[first - 1][parity]);
                    exceeded &= inners[first].exceeds_with(&outer);
                }
                failed[parity] = exceeded | excluded[parity] | !(inners[0].0[0] | before[parity] | hidden);
            }
            before = rest[0];
            // A branch here would often be mispredicted.
            passed[count] = PassedBlock { failed, slice, first: mismatches.len() - remaining.len() };
            count += usize::from(has_survivor::<S>(failed[0] & failed[1]));
            remaining = &remaining[BLOCK..];
        }
        count
    }

    #[inline(always)]
    fn add_survivors<S: Simd>(&mut self, passed: &[PassedBlock<S>]) {
        let (lanes, Self { middles, depths, survivors, .. }) = (S::u64s::LEN, self);
        for PassedBlock { failed, slice, first } in passed {
            let inner_depths = depths.start + first..depths.end.min(depths.start + first + BLOCK);
            let words = failed[0].simd_ne(u64::MAX).to_bitmask() | failed[1].simd_ne(u64::MAX).to_bitmask() << lanes;
            for (parity, lane) in SetBits(words).map(|word| (word / lanes, word % lanes)) {
                for bit in SetBits(!failed[parity][lane]) {
                    let middle = middles.start + 64 * (bit * lanes + lane) + slice;
                    if middle < middles.end {
                        survivors.push(Candidate {
                            centre: Centre::new(middle, parity),
                            inner_depths: inner_depths.clone(),
                        });
                    }
                }
            }
        }
    }

    /// Survivors come in clusters, which are few words in the order of the positions but many in the rows.
    #[inline(always)]
    fn add_middles<S: Simd>(&mut self, failed: &mut [S::u64s; 64]) {
        into_words::<S>(failed);
        for (group, vectors) in failed.chunks_exact(64 / S::u64s::LEN).enumerate() {
            let mut words = 0;
            for (index, vector) in vectors.iter().enumerate() {
                words |= vector.simd_ne(u64::MAX).to_bitmask() << (index * S::u64s::LEN);
            }
            for word in SetBits(words) {
                let first = self.middles.start + 64 * (64 * group + word);
                let bits = !vectors[word / S::u64s::LEN][word % S::u64s::LEN];
                self.middle_words
                    .push(Middles { first, bits: bits & low_bits(self.middles.end.saturating_sub(first)) });
            }
        }
    }

    /// Returns whether the search is to go on.
    fn resolve(&mut self) -> bool {
        let [low, high, cuts, _] = &self.words;
        let cuts = (self.plane_kind == PlaneKind::BasesAndCuts).then_some(&cuts[..]);
        let is_exact =
            self.plane_kind != PlaneKind::Sets && self.resolver.comparer.limits.pairing.matching == Matching::Overlap;
        let loaded = is_exact.then_some(LoadedPlanes { first: self.first_loaded, planes: [low, high], cuts });
        if self.depths.len() == 1 {
            innermost::report_hits(self.resolver, &self.middle_words, self.depths.start, loaded.as_ref());
        } else {
            candidates::report_hits(self.resolver, &self.survivors, loaded.as_ref());
        }
        self.middle_words.clear();
        self.survivors.clear();
        self.resolver.keep_going
    }
}

/// The left symbols of a row's centres, with the right ones of the even and the odd, at `len` depths from `first` on.
#[inline(always)]
fn facing<S: Simd, const PLANES: usize>(
    stripe: &Stripe<S, PLANES>,
    slice: usize,
    first: usize,
    len: usize,
) -> [&[[S::u64s; PLANES]]; 3] {
    let rights = &stripe.right[slice + first..];
    [&stripe.left[64 - slice + first..][..len], &rights[..len], &rights[1..][..len]]
}

/// In WebAssembly, `simd_eq` would take such lanes one at a time.
#[inline(always)]
fn has_survivor<S: Simd>(failed: S::u64s) -> bool {
    failed.simd_ne(u64::MAX).any_true()
}

/// Two planes spell one base, and must be equal; four spell a set, and must overlap.
#[inline(always)]
fn mismatch_bits<S: Simd, const PLANES: usize>(left: &[S::u64s; PLANES], right: &[S::u64s; PLANES]) -> S::u64s {
    match (&left[..], &right[..]) {
        ([a, c, g, t], [one, two, three, four]) => !(*a & *one | *c & *two | *g & *three | *t & *four),
        _ => left[0] ^ right[0] | left[1] ^ right[1],
    }
}
