//! Discards the centres that cannot have a long enough stem, a vector of them at a time.
//!
//! A stem of the minimum length covers a *window* of depths with no more mismatches than allowed. Bit i
//! of every vector here belongs to the i-th centre, and a [`Counter`] keeps a count for each bit, so a
//! few logical operations take hundreds of centres one pair further. There are two kernels:
//!
//! - *fixed*: when arms are much longer than the window, stems from a whole *band* of inner depths
//!   all cover the window that begins at the band's end, and one count serves them all;
//! - *sliding*: otherwise the window moves outwards, gaining a pair and losing one, so that each pair
//!   is compared once for all spacers.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::counter::{ADDER_INPUTS, Counter};
use super::walker::{ArmPlanes, DepthWalker};
use crate::base::backend::dispatch_bitwise;
use crate::base::bits::SetBits;
use crate::find::ungapped::resolve::{CandidateCentres, DEPTHS_PER_GROUP};
use crate::find::ungapped::{Limits, PairComparer};
use crate::sequence::Matching;

/// The number of 64-bit words in the widest SIMD vector.
const MAX_VECTOR_WORDS: usize = 8;

/// A window is twice the mismatch limit plus this many pairs. Three random pairs in four mismatch, so a window of that
/// length rejects nearly every centre.
const EXTRA_WINDOW_PAIRS: usize = 24;

/// The most pairs in a window, since the widest mismatch counter has 16 bits.
const MAX_WINDOW: usize = (1 << 16) - 1;

/// Bounds on the inner depths in one band of the sliding kernel. A band must be long enough to repay counting its first
/// window, and short enough for its mismatch vectors to stay in cache.
const SLIDING_BAND_DEPTHS: Range<usize> = 192..2048;

/// The fixed kernel checks whether every centre has failed, and it can stop early, once per this many pairs.
const STEPS_PER_CHECK: usize = 4;

pub(super) fn window_len(max_mismatches: usize, min_arm: usize) -> usize {
    (2 * max_mismatches + EXTRA_WINDOW_PAIRS).min(min_arm).min(MAX_WINDOW)
}

/// The kernel chosen for a task, and the lengths of its window and band.
#[derive(Clone, Copy)]
pub(super) struct KernelShape {
    pub window: usize,
    /// The mismatch limit, capped at the window length so that it fits the counters.
    allowed: usize,
    pub is_sliding: bool,
    /// The maximum number of inner depths in one call of [`Filter::run`].
    pub band: usize,
}

impl KernelShape {
    pub fn new(limits: &Limits, inner_depths: usize, min_arm: usize) -> Self {
        let window = window_len(limits.max_mismatches, min_arm);
        let sharing_a_window = min_arm - window + 1;
        // One step of the sliding kernel costs about as much as three of the fixed kernel.
        let is_sliding = sharing_a_window < inner_depths.min(window / 3 + 2);
        let sliding_band =
            (4 * window).clamp(SLIDING_BAND_DEPTHS.start, SLIDING_BAND_DEPTHS.end).next_multiple_of(DEPTHS_PER_GROUP);
        let band = if is_sliding { sliding_band } else { sharing_a_window };
        Self { window, allowed: limits.max_mismatches.min(window), is_sliding, band }
    }

    /// The number of pairs that the fixed kernel compares before it first checks whether every centre has failed. In
    /// random sequence a whole vector of centres never fails sooner.
    pub fn first_check(&self) -> usize {
        (3 * self.allowed / 2 + 10).min(self.window)
    }
}

pub(super) struct Filter<'a> {
    comparer: PairComparer<'a>,
    pub shape: KernelShape,
    sides: ArmPlanes,
    survivors: Vec<CandidateCentres>,
}

/// The centres and inner depths that one call of [`Filter::run`] tests.
struct CentreArea {
    first_middle: usize,
    words: usize,
    inner_depths: Range<usize>,
}

impl<'a> Filter<'a> {
    pub fn new(comparer: PairComparer<'a>, shape: KernelShape) -> Self {
        Self { comparer, shape, sides: ArmPlanes::default(), survivors: Vec::new() }
    }

    /// Returns the centres that may have a long enough stem. `middles` must start at a multiple of 64.
    pub fn run(&mut self, middles: Range<usize>, inner_depths: Range<usize>) -> &[CandidateCentres] {
        let depths = inner_depths.start.saturating_sub(1)..inner_depths.end - 1 + self.shape.window;
        let words = middles.len().div_ceil(64).next_multiple_of(MAX_VECTOR_WORDS);
        let area = CentreArea { first_middle: middles.start, words, inner_depths };
        self.survivors.clear();
        dispatch_bitwise!(self.comparer.runtime.level, simd => match self.load_arm_planes(&area, depths) {
            2 => self.choose_kernel::<_, 2>(simd, &area),
            _ => self.choose_kernel::<_, 4>(simd, &area),
        });
        &self.survivors
    }

    /// Copies the bit planes of both arms at these depths into `sides`. Returns the number of planes used, 2 or 4.
    #[inline(always)]
    fn load_arm_planes(&mut self, area: &CentreArea, depths: Range<usize>) -> usize {
        let (sides, sequence, pairing) = (&mut self.sides, self.comparer.planes, self.comparer.limits.pairing);
        sides.skipped_words = depths.start / 64;
        sides.depth_words = depths.end.div_ceil(64) - sides.skipped_words;
        let count = area.words + sides.depth_words;
        let left = (area.first_middle / 64) as isize - depths.end.div_ceil(64) as isize;
        let right = (area.first_middle / 64 + depths.start / 64) as isize;
        let is_plain = !pairing.wobble && sequence.is_plain(left, count) && sequence.is_plain(right, count);
        let planes = if is_plain { 2 } else { 4 };
        sequence.copy_planes(left, count, &mut sides.left[..planes]);
        sequence.copy_planes(right, count, &mut sides.right[..planes]);
        let [a, c, g, t] = &mut sides.right;
        if pairing.revcomp && is_plain {
            for plane in [a, c] {
                plane.iter_mut().for_each(|word| *word = !*word);
            }
        } else if pairing.revcomp {
            for ((a, c), (g, t)) in a.iter_mut().zip(c).zip(g.iter_mut().zip(t)) {
                [*a, *c, *g, *t] = pairing.partner_planes([*a, *c, *g, *t]);
            }
        }
        planes
    }

    /// Runs the kernel with the narrowest counters that suffice, so that they stay in registers.
    #[inline(always)]
    fn choose_kernel<S: Simd, const PLANES: usize>(&mut self, simd: S, area: &CentreArea) {
        let KernelShape { window, allowed, is_sliding, .. } = self.shape;
        if is_sliding {
            match (allowed + 1).max(window - allowed) {
                ..=16 => self.sliding_window_kernel::<S, PLANES, 4>(simd, area),
                17..=64 => self.sliding_window_kernel::<S, PLANES, 6>(simd, area),
                _ => self.sliding_window_kernel::<S, PLANES, 16>(simd, area),
            }
        } else {
            match allowed {
                ..2 => self.fixed_window_kernel::<S, PLANES, 1>(simd, area),
                2..4 => self.fixed_window_kernel::<S, PLANES, 2>(simd, area),
                4..16 => self.fixed_window_kernel::<S, PLANES, 4>(simd, area),
                16..128 => self.fixed_window_kernel::<S, PLANES, 7>(simd, area),
                _ => self.fixed_window_kernel::<S, PLANES, 16>(simd, area),
            }
        }
    }

    /// False for protein and text, whose planes hold only a symbol's class: two symbols of one class may differ.
    #[inline(always)]
    fn sees_every_mismatch(&self) -> bool {
        self.comparer.limits.pairing.matching == Matching::Overlap
    }

    /// Masks for the even and the odd centres: all ones if the spacer limits allow no stem of that parity.
    #[inline(always)]
    fn excluded_parities<S: Simd>(&self, simd: S) -> [S::u64s; 2] {
        let [even, odd] = self.comparer.limits.inner_depths.each_ref().map(|depths| u64::from(depths.is_empty()));
        [S::u64s::splat(simd, even.wrapping_neg()), S::u64s::splat(simd, odd.wrapping_neg())]
    }

    #[inline(always)]
    fn fixed_window_kernel<S: Simd, const PLANES: usize, const BITS: usize>(&mut self, simd: S, area: &CentreArea) {
        let mut initial = [Counter::<S, BITS>::new(simd, self.shape.allowed); 2];
        [initial[0].exceeded, initial[1].exceeded] = self.excluded_parities(simd);
        let needs_mismatch = self.sees_every_mismatch()
            && self.comparer.limits.inner_depths.iter().all(|depths| depths.start < area.inner_depths.start);
        for word in (0..area.words).step_by(S::u64s::LEN) {
            let mut walker = DepthWalker::<S, PLANES>::new(simd, &self.sides, word, area.inner_depths.end - 1);
            let [mut even, mut odd] = initial;
            let (mut steps, mut remaining) = (self.shape.first_check(), self.shape.window);
            while steps > 0 {
                let groups = if BITS > 4 { steps / ADDER_INPUTS } else { 0 };
                for _ in 0..groups {
                    let [mut evens, mut odds] = [[even.exceeded; ADDER_INPUTS]; 2];
                    for (even, odd) in evens.iter_mut().zip(&mut odds) {
                        [*even, *odd] = walker.step();
                    }
                    even.add_many(evens);
                    odd.add_many(odds);
                }
                for _ in groups * ADDER_INPUTS..steps {
                    let mismatches = walker.step();
                    even.add(mismatches[0]);
                    odd.add(mismatches[1]);
                }
                remaining -= steps;
                steps = remaining.min(if BITS > 4 { ADDER_INPUTS } else { STEPS_PER_CHECK });
                if !(even.exceeded & odd.exceeded).simd_ne(u64::MAX).any_true() {
                    break;
                }
            }
            let mut failed = [even.exceeded, odd.exceeded];
            if needs_mismatch && (failed[0] & failed[1]).simd_ne(u64::MAX).all_true() {
                self.fail_if_no_mismatch::<S, PLANES>(simd, area, word, &mut failed);
            }
            self.add_survivors::<S>(area.first_middle + word * 64, failed, area.inner_depths.clone());
        }
    }

    /// Fails the centres with no mismatch at these depths, since a hit begins just outside one. The test is run only
    /// where every word has survivors. Without it, a long microsatellite takes 1.7 times as long to search.
    #[inline(always)]
    fn fail_if_no_mismatch<S: Simd, const PLANES: usize>(
        &self,
        simd: S,
        area: &CentreArea,
        word: usize,
        failed: &mut [S::u64s; 2],
    ) {
        let mut walker = DepthWalker::<S, PLANES>::new(simd, &self.sides, word, area.inner_depths.start - 1);
        let mut mismatched = [S::u64s::splat(simd, 0); 2];
        for _ in area.inner_depths.clone() {
            let mismatches = walker.step();
            mismatched = [mismatched[0] | mismatches[0], mismatched[1] | mismatches[1]];
        }
        *failed = [failed[0] | !mismatched[0], failed[1] | !mismatched[1]];
    }

    #[inline(always)]
    fn sliding_window_kernel<S: Simd, const PLANES: usize, const BITS: usize>(&mut self, simd: S, area: &CentreArea) {
        let (window, zero, excluded) = (self.shape.window, S::u64s::splat(simd, 0), self.excluded_parities(simd));
        // The mismatches at each depth, after one empty entry for the first slide to drop. Comparing and
        // counting are separate loops because AVX2 has too few registers for both.
        let mut mismatches = vec![[zero; 2]; area.inner_depths.len() + window];
        for word in (0..area.words).step_by(S::u64s::LEN) {
            let mut walker = DepthWalker::<S, PLANES>::new(simd, &self.sides, word, area.inner_depths.start);
            for entry in &mut mismatches[1..] {
                *entry = walker.step();
            }
            let [mut even, mut odd] = [Counter::<S, BITS>::new(simd, self.shape.allowed); 2];
            for entry in &mismatches[1..window] {
                even.add(entry[0]);
                odd.add(entry[1]);
            }
            let mut first = area.inner_depths.start;
            for (entering, leaving) in
                mismatches[window..].chunks(DEPTHS_PER_GROUP).zip(mismatches.chunks(DEPTHS_PER_GROUP))
            {
                let mut failed = [!zero; 2];
                // A hit begins just outside a mismatch, or at the smallest spacer. Requiring this stops the centres of
                // a microsatellite from surviving at every spacer length.
                let mut may_begin =
                    [if first == area.inner_depths.start || !self.sees_every_mismatch() { !zero } else { zero }; 2];
                for (entering, leaving) in entering.iter().zip(leaving) {
                    even.slide(entering[0], leaving[0]);
                    odd.slide(entering[1], leaving[1]);
                    failed = [failed[0] & even.exceeded, failed[1] & odd.exceeded];
                    may_begin = [may_begin[0] | leaving[0], may_begin[1] | leaving[1]];
                }
                let failed = [failed[0] | excluded[0] | !may_begin[0], failed[1] | excluded[1] | !may_begin[1]];
                self.add_survivors::<S>(area.first_middle + word * 64, failed, first..first + entering.len());
                first += DEPTHS_PER_GROUP;
            }
        }
    }

    /// Appends the centres of a vector that have not failed to `survivors`.
    #[inline(always)]
    fn add_survivors<S: Simd>(&mut self, first_middle: usize, [even, odd]: [S::u64s; 2], inner_depths: Range<usize>) {
        for lane in SetBits((even & odd).simd_ne(u64::MAX).to_bitmask()) {
            self.survivors.push(CandidateCentres {
                first_middle: first_middle + lane * 64,
                centres: [!even[lane], !odd[lane]],
                inner_depths: inner_depths.clone(),
            });
        }
    }
}
