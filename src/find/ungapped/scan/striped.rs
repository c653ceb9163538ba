//! A faster filter for the common case of few mismatches, short arms and many centres. It reads transposed planes
//! ([`Stripe`]s). Without it, a search of a human chromosome takes 1.2 to 1.5 times as long.
//!
//! Each spacer length has a window of pairs in which mismatches are counted. The windows of [`DEPTHS_PER_BLOCK`] consecutive
//! spacers all cover one depth, so each count is the sum of a running count inwards from that depth and one outwards
//! (van Herk 1992; Gil and Werman 1993).

use std::ops::Range;

use fearless_simd::prelude::*;

use super::candidates::{self, Candidate, LoadedPlanes};
use super::innermost::{self, MiddleBits};
use super::stripes::{Stripe, into_words};
use crate::base::backend::dispatch_bitwise;
use crate::base::bits::{SetBits, low_bits};
use crate::find::ungapped::resolve::StemResolver;
use crate::sequence::{Centre, Matching, Planes, PositionKind};

const MAX_MISMATCHES: usize = 2;

/// The limit on inner depths. With wider spacers a stripe's bit slices would not stay in the cache.
const MAX_INNER_DEPTH: usize = 1100;

/// A window of 12 pairs, plus 3 for each allowed mismatch, rejects almost every centre of a random sequence.
const SELECTIVE_WINDOW_PAIRS: [usize; 2] = [12, 3];

/// The number of consecutive inner depths whose windows are counted together. A constant lets the loops be unrolled.
const DEPTHS_PER_BLOCK: usize = 8;

/// The fewest matching pairs that a window must require. Below this most centres survive, and the general filter is
/// better, because it stores survivors 64 to a word.
const MIN_PAIRS: usize = 4;

const BUFFERED_BLOCKS: usize = 32;
const BUFFERED_SURVIVORS: usize = 1 << 10;

/// Searches whole stripes from `middles.start`, a multiple of 64. Returns the middles left for the general filter.
pub(super) fn search(resolver: &mut StemResolver, middles: Range<usize>, depths: &Range<usize>) -> Range<usize> {
    let (runtime, allowed) = (resolver.comparer.runtime, resolver.comparer.limits.max_mismatches);
    let window = resolver.task.min_arm.min(SELECTIVE_WINDOW_PAIRS[0] + SELECTIVE_WINDOW_PAIRS[1] * allowed);
    let is_applicable = allowed <= MAX_MISMATCHES
        && window >= (allowed + MIN_PAIRS).max(if depths.len() > 1 { DEPTHS_PER_BLOCK - 1 } else { 0 })
        && depths.end <= MAX_INNER_DEPTH;
    if !is_applicable || depths.is_empty() || middles.len() < runtime.sizes.min_stripe {
        return middles;
    }
    let mut filter = StripedFilter {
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

struct StripedFilter<'a, 'b> {
    resolver: &'a mut StemResolver<'b>,
    /// The middles that are still to be searched.
    middles: Range<usize>,
    depths: Range<usize>,
    window: usize,
    words: [Vec<u64>; 4],
    /// What the planes in `words` encode. `first_loaded` is the sequence position of their first bit.
    plane_kind: PlaneKind,
    first_loaded: usize,
    survivors: Vec<Candidate>,
    /// Used instead of `survivors` when only one inner depth is searched.
    middle_words: Vec<MiddleBits>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum PlaneKind {
    Bases,
    /// Two planes of bases, and a third that marks isolated cuts, such as the separators between reads. The filter
    /// treats those cuts as bases; using four planes instead makes a search of reads take 1.1 times as long.
    BasesAndCuts,
    Sets,
}

/// A block of inner depths at which some even or odd centres of a bit slice passed the filter.
#[derive(Clone, Copy)]
struct SurvivingDepthBlock<S: Simd> {
    failed: [S::u64s; 2],
    slice: usize,
    /// The block's first inner depth, relative to the smallest inner depth searched.
    first: usize,
}

struct Scratch<S: Simd> {
    /// For each depth, the mismatches around the even and the odd centres of one bit slice.
    mismatches: Vec<[S::u64s; 2]>,
    passed: Vec<SurvivingDepthBlock<S>>,
}

/// A unary mismatch count for each centre: entry i has the centre's bit set if it has more than i mismatches.
#[derive(Clone, Copy)]
struct MismatchCount<S: Simd, const LEVELS: usize>([S::u64s; LEVELS]);

impl<S: Simd, const LEVELS: usize> MismatchCount<S, LEVELS> {
    #[inline(always)]
    fn add(&mut self, mismatches: S::u64s) {
        for level in (1..LEVELS).rev() {
            self.0[level] |= self.0[level - 1] & mismatches;
        }
        self.0[0] |= mismatches;
    }

    /// The centres for which one of these mismatches would be one too many.
    #[inline(always)]
    fn would_overflow(&self, mismatches: S::u64s) -> S::u64s {
        if LEVELS > 1 { self.0[LEVELS.saturating_sub(2)] & mismatches } else { mismatches }
    }

    /// The centres whose two counts together exceed the limit. It may miss those where `self` alone exceeds the limit.
    #[inline(always)]
    fn exceeds_with(&self, other: &Self) -> S::u64s {
        let mut exceeded = other.0[LEVELS - 1];
        for level in 1..LEVELS {
            exceeded |= self.0[level - 1] & other.0[LEVELS - 1 - level];
        }
        exceeded
    }
}

impl StripedFilter<'_, '_> {
    /// Not inlined, because WebAssembly compilers allocate registers badly in very long functions.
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
            self.plane_kind = self.load_plane_words(comparer.planes, first, words + 2 * margin, pairing.wobble);
            self.first_loaded = (64 * first) as usize;
            if self.plane_kind == PlaneKind::Sets && self.words.iter().flatten().fold(0, |any, word| any | word) == 0 {
                // The whole stripe lies in an assembly gap, so there is nothing to search.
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
    fn load_plane_words(&mut self, planes: &Planes, first: isize, count: usize, wobble: bool) -> PlaneKind {
        let is_plain = !wobble && planes.is_plain(first, count);
        planes.copy_planes(first, count, &mut self.words[..if is_plain { 2 } else { 4 }]);
        if is_plain || wobble {
            return if is_plain { PlaneKind::Bases } else { PlaneKind::Sets };
        }
        let [a, c, g, t] = self.words.each_mut().map(|words| &mut words[..count]);
        let mut needs_sets = 0;
        for word in 0..count {
            let sets = [a[word], c[word], g[word], t[word]];
            needs_sets |=
                PositionKind::Ambiguous.bits(sets) | PositionKind::Cut.bits(sets) & PositionKind::Cut.bits(sets) >> 1;
        }
        if needs_sets != 0 {
            return PlaneKind::Sets;
        }
        for word in 0..count {
            let cuts = PositionKind::Cut.bits([a[word], c[word], g[word], t[word]]);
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
                let mut counts = [MismatchCount::<S, LEVELS>([zero; LEVELS]); 2];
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
        // Pad with mismatches, so that windows which run past the last depth fail.
        mismatches.resize(len + DEPTHS_PER_BLOCK - 1, [!zero; 2]);
        passed.resize(
            BUFFERED_BLOCKS + self.depths.len().div_ceil(DEPTHS_PER_BLOCK),
            SurvivingDepthBlock { failed: [zero; 2], slice: 0, first: 0 },
        );
        let mut count = 0;
        for slice in 0..64 {
            let [lefts, evens, odds] = facing(stripe, slice, self.depths.start, len);
            let Some(&(mut even)) = evens.first() else { continue };
            for ((entry, left), &odd) in mismatches[..len].iter_mut().zip(lefts).zip(odds) {
                *entry = [mismatch_bits::<S, PLANES>(left, &even), mismatch_bits::<S, PLANES>(left, &odd)];
                even = odd;
            }
            count += self.slide_windows::<S, LEVELS>(zero, slice, mismatches, excluded, &mut passed[count..]);
            if count >= BUFFERED_BLOCKS || slice == 63 {
                self.add_survivors::<S>(&passed[..std::mem::take(&mut count)]);
                if self.survivors.len() >= BUFFERED_SURVIVORS && !self.resolve() {
                    return;
                }
            }
        }
    }

    /// Tests every window of one bit slice. Writes the blocks with survivors to `passed`, and returns their number.
    #[inline(always)]
    fn slide_windows<S: Simd, const LEVELS: usize>(
        &self,
        zero: S::u64s,
        slice: usize,
        mismatches: &[[S::u64s; 2]],
        excluded: [S::u64s; 2],
        passed: &mut [SurvivingDepthBlock<S>],
    ) -> usize {
        let (window, mut count) = (self.window, 0);
        // A hit begins just outside a mismatch, or at the smallest spacer. Requiring this stops a microsatellite from
        // surviving at every spacer. Protein and text are exempt, since their planes hide some mismatches.
        let hidden = if self.resolver.comparer.limits.pairing.matching == Matching::Overlap { zero } else { !zero };
        let mut before = [!zero; 2];
        let mut remaining = mismatches;
        while let Some(block) = remaining.get(..DEPTHS_PER_BLOCK - 1 + window) {
            let Some((inside, rest)) = block.split_first_chunk::<{ DEPTHS_PER_BLOCK - 1 }>() else { break };
            let Some((shared, outside)) = rest.split_last_chunk::<{ DEPTHS_PER_BLOCK - 1 }>() else { break };
            let mut outers = [MismatchCount::<S, LEVELS>([zero; LEVELS]); 2];
            // The loop bound is a constant so that the compiler unrolls the loop.
            for index in 0..SELECTIVE_WINDOW_PAIRS[0] + SELECTIVE_WINDOW_PAIRS[1] * (LEVELS - 1) + 1 - DEPTHS_PER_BLOCK
            {
                let Some(found) = shared.get(index) else { break };
                outers[0].add(found[0]);
                outers[1].add(found[1]);
            }
            let mut failed = [zero; 2];
            for parity in 0..2 {
                let (mut inners, mut outer) = ([MismatchCount([zero; LEVELS]); DEPTHS_PER_BLOCK], outers[parity]);
                for first in (0..DEPTHS_PER_BLOCK - 1).rev() {
                    inners[first] = inners[first + 1];
                    inners[first].add(inside[first][parity]);
                }
                let mut exceeded = inners[0].exceeds_with(&outer);
                for first in 1..DEPTHS_PER_BLOCK {
                    outer.add(outside[first - 1][parity]);
                    // If a window's inner part alone has too many mismatches, all windows further in fail too.
                    exceeded |= inners[first].would_overflow(inside[first - 1][parity]);
                    exceeded &= inners[first].exceeds_with(&outer);
                }
                failed[parity] = exceeded | excluded[parity] | !(inners[0].0[0] | before[parity] | hidden);
            }
            before = rest[0];
            // Always write the entry, and count it only if it has survivors: a branch would often be mispredicted.
            passed[count] = SurvivingDepthBlock { failed, slice, first: mismatches.len() - remaining.len() };
            count += usize::from(has_survivor::<S>(failed[0] & failed[1]));
            remaining = &remaining[DEPTHS_PER_BLOCK..];
        }
        count
    }

    #[inline(always)]
    fn add_survivors<S: Simd>(&mut self, passed: &[SurvivingDepthBlock<S>]) {
        let (lanes, Self { middles, depths, survivors, .. }) = (S::u64s::LEN, self);
        for SurvivingDepthBlock { failed, slice, first } in passed {
            let inner_depths = depths.start + first..depths.end.min(depths.start + first + DEPTHS_PER_BLOCK);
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

    /// Transposes the results back to sequence order, where a cluster of survivors takes few words, and stores them.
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
                    .push(MiddleBits { first, bits: bits & low_bits(self.middles.end.saturating_sub(first)) });
            }
        }
    }

    /// Turns the buffered survivors into hits. Returns false if the search should stop.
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

/// For a bit slice's centres at `len` depths from `first`: the left symbols, then the even and the odd right symbols.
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

/// Uses `simd_ne`, because in WebAssembly `simd_eq` would compare 64-bit lanes one at a time.
#[inline(always)]
fn has_survivor<S: Simd>(failed: S::u64s) -> bool {
    failed.simd_ne(u64::MAX).any_true()
}

/// Two planes encode a base, so a match is equality. Four encode a set of bases, so a match is overlap.
#[inline(always)]
fn mismatch_bits<S: Simd, const PLANES: usize>(left: &[S::u64s; PLANES], right: &[S::u64s; PLANES]) -> S::u64s {
    match (&left[..], &right[..]) {
        ([a, c, g, t], [one, two, three, four]) => !(*a & *one | *c & *two | *g & *three | *t & *four),
        _ => left[0] ^ right[0] | left[1] ^ right[1],
    }
}
