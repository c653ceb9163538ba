//! Turns the centres that a filter or a seed has picked into hits, 64 pairs at a time.
//!
//! Around one centre, a stem with a larger spacer never ends further in than one with a smaller spacer. So a stem is a
//! hit exactly when the nearest admissible stem further in ends before it does. That is so when the stem's own
//! mismatches, plus those between the two beginnings, exceed the limit. The test needs no record of other stems.

use std::ops::Range;

use fearless_simd::dispatch;

use super::strides::{MIN_SPARE, STRIDE};
use super::{PairComparer, SearchTask, StemExtent, UnfinishedStems};
use crate::base::bits::{SetBits, low_bits};
use crate::sequence::{Centre, FacingPairs};
use crate::stem::hit::Hit;

/// The number of inner depths tested with one 64-pair word. It is half a word, so that the word also holds the first 32
/// pairs of each stem.
pub(super) const DEPTHS_PER_GROUP: usize = 32;

/// Hits are passed on after this many [`CandidateCentres`] entries, which bounds the memory that they take.
const SURVIVORS_PER_REPORT: usize = 16;

/// Bit masks of the even and the odd centres, at 64 consecutive middles, that may have a stem from `inner_depths`.
pub(super) struct CandidateCentres {
    pub first_middle: usize,
    pub centres: [u64; 2],
    pub inner_depths: Range<usize>,
}

/// How many 64-pair words may be compared beyond a task's horizon before a stem is left unfinished.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ExtensionBudget {
    pub per_stem: usize,
    /// A common reserve for the stems that have used up `per_stem`.
    pub shared: usize,
}

/// A callback that receives hits and may modify them. It returns false to stop the search.
pub(crate) type TakeHits<'a> = &'a mut dyn FnMut(&mut Vec<Hit>) -> bool;

/// Extends a stem, given as centre and inner depth, with another algorithm. Returns `None` if it cannot finish.
pub(crate) type ExtensionShortcut<'a> = &'a dyn Fn(Centre, usize) -> Option<StemExtent>;

pub(crate) struct StemResolver<'a> {
    pub(super) comparer: PairComparer<'a>,
    pub(super) task: &'a SearchTask,
    budget: ExtensionBudget,
    /// Extends the stems that have used up the budget.
    pub shortcut: Option<ExtensionShortcut<'a>>,
    on_hits: TakeHits<'a>,
    pub(super) hits: Vec<Hit>,
    pub(super) keep_going: bool,
    /// The stems that neither the budget nor the shortcut could finish.
    pub unfinished: Option<UnfinishedStems>,
}

impl<'a> StemResolver<'a> {
    pub fn new(
        comparer: PairComparer<'a>,
        task: &'a SearchTask,
        budget: ExtensionBudget,
        on_hits: TakeHits<'a>,
    ) -> Self {
        Self { comparer, task, budget, shortcut: None, on_hits, hits: Vec::new(), keep_going: true, unfinished: None }
    }

    /// Extends the survivors and reports their hits. Returns false if the search should stop.
    pub(super) fn resolve(&mut self, survivors: &[CandidateCentres]) -> bool {
        self.keep_going &= !self.comparer.runtime.canceller.is_cancelled();
        for survivors in survivors.chunks(SURVIVORS_PER_REPORT) {
            if !self.keep_going {
                break;
            }
            dispatch!(self.comparer.runtime.level, _simd => for survivors in survivors {
                self.try_centres(survivors);
            });
            self.report();
        }
        self.keep_going
    }

    /// Passes the buffered hits to the callback, and checks for cancellation.
    pub(super) fn report(&mut self) {
        self.keep_going = self.keep_going
            && (self.hits.is_empty() || (self.on_hits)(&mut self.hits))
            && !self.comparer.runtime.canceller.is_cancelled();
        self.hits.clear();
    }

    #[inline(always)]
    fn try_centres(&mut self, CandidateCentres { first_middle, centres, inner_depths }: &CandidateCentres) {
        let (middles, limits) = (&self.task.middles, self.comparer.limits);
        let in_task = low_bits(middles.end.saturating_sub(*first_middle))
            & !low_bits(middles.start.saturating_sub(*first_middle));
        for (parity, centres) in centres.iter().enumerate() {
            let allowed = &limits.inner_depths[parity];
            for bit in SetBits(centres & in_task) {
                let centre = Centre::new(first_middle + bit, parity);
                let end = inner_depths.end.min(allowed.end).min(limits.max_depth(centre));
                let mut first = inner_depths.start.max(allowed.start);
                while first < end && self.try_group(centre, first, DEPTHS_PER_GROUP.min(end - first)) {
                    first += DEPTHS_PER_GROUP;
                }
            }
        }
    }

    /// Tries `count` inner depths from `first` on. Returns false if a cut rules out all greater depths.
    #[inline(always)]
    fn try_group(&mut self, centre: Centre, first: usize, count: usize) -> bool {
        let limits = self.comparer.limits;
        if self.comparer.planes.has_cut(centre.left(first)..centre.right(first)) {
            return false;
        }
        let facing = self.comparer.facing(centre, first);
        let innermost = limits.inner_depths[centre.parity()].start;
        // A hit's innermost column is a pair that follows a mismatch or is the group's first. Without `trim`, the
        // column at the smallest spacer may also be a mismatch.
        let beginnings =
            !facing.mismatches & (facing.mismatches << 1 | 1) | u64::from(first == innermost && limits.trim == 0);
        let first_pairs = low_bits(self.task.min_arm.min(64 - DEPTHS_PER_GROUP));
        let mut viable = 0;
        for offset in SetBits(beginnings & low_bits(count.min(facing.cuts.trailing_zeros() as usize))) {
            let mismatches = facing.mismatches >> offset;
            // With `trim`, a stem whose last required column mismatches must go on to the next pair.
            let beyond = mismatches | first_pairs >> 1;
            let required = if limits.trim > 0 { beyond ^ beyond.wrapping_add(1) } else { first_pairs };
            let mismatches = (mismatches & required).count_ones() as usize;
            viable |= u64::from(mismatches <= limits.max_mismatches) << offset;
        }
        for offset in SetBits(viable) {
            let inner = first + offset;
            // The sequence beyond a tile's horizon may not be read yet, so the check stops there. A stem that gets that
            // deep is left unfinished, and the far pass later checks it in full.
            let visible = if self.task.horizon > inner { self.task.horizon } else { usize::MAX };
            if limits.trim > 1 && !self.comparer.is_clean(centre, inner..visible.min(inner + limits.trim)) {
                continue;
            }
            let to_inner_stem = match (facing.mismatches << 1 << (63 - offset)).leading_ones() as usize {
                // The pair that begins the inner stem usually lies in the word that has been loaded.
                run if run < offset && limits.trim <= 1 => Some(run),
                run if run == offset && first == innermost && limits.trim == 1 => None,
                _ => self.mismatches_to_inner_stem(centre, inner, innermost),
            };
            if to_inner_stem == Some(0) {
                continue;
            }
            let pairs = FacingPairs { mismatches: facing.mismatches >> offset, cuts: facing.cuts >> offset };
            let Some(mut extent) = self.extend(centre, inner, pairs, 64 - offset) else {
                self.unfinished = UnfinishedStems::join(self.unfinished, Some(UnfinishedStems::one(centre, inner)));
                continue;
            };
            if extent.depth - inner < self.task.min_arm.max(limits.trim) {
                continue;
            }
            if limits.trim == 1 && extent.depth - first <= 64 {
                let run = (facing.mismatches << (64 - (extent.depth - first))).leading_ones() as usize;
                extent = StemExtent { depth: extent.depth - run, mismatches: extent.mismatches - run };
            } else if limits.trim > 0 {
                extent = self.trim(centre, inner, extent);
            }
            let is_maximal = to_inner_stem.is_none_or(|between| between + extent.mismatches > limits.max_mismatches);
            if is_maximal && extent.depth - inner >= self.task.min_arm {
                self.hits.push(extent.hit(centre, inner));
            }
        }
        facing.cuts & low_bits(count) == 0
    }

    /// Counts the mismatches between the beginning of the nearest admissible stem with a smaller spacer and `inner`.
    /// May return `None` once they exceed the limit, and does so if there is no such stem.
    #[inline(always)]
    fn mismatches_to_inner_stem(&self, centre: Centre, inner: usize, innermost: usize) -> Option<usize> {
        let limits = self.comparer.limits;
        let (mut depth, mut mismatches) = (inner, 0);
        while depth > innermost && mismatches <= limits.max_mismatches {
            let run = self.comparer.run_inwards(centre, innermost..depth, Pairs::Mismatched);
            (depth, mismatches) = (depth - run, mismatches + run);
            if depth == innermost {
                return (limits.trim == 0).then_some(mismatches);
            }
            if limits.trim <= 1 || mismatches == 0 {
                return Some(mismatches);
            }
            let clean = self.comparer.run_inwards(
                centre,
                innermost.max(depth.saturating_sub(limits.trim))..depth,
                Pairs::Clean,
            );
            if clean == limits.trim {
                return Some(mismatches);
            }
            depth -= clean;
        }
        None
    }

    /// Extends a stem whose first `count` pairs are in `pairs`. Returns `None` if the stem is left unfinished.
    #[inline(always)]
    fn extend(&mut self, centre: Centre, inner: usize, mut pairs: FacingPairs, mut count: usize) -> Option<StemExtent> {
        let max_depth = self.comparer.limits.max_depth(centre);
        let mut extent = StemExtent { depth: inner, mismatches: 0 };
        let (mut stem_words, mut strides_from) = (self.budget.per_stem, 0);
        loop {
            let spare = self.comparer.limits.max_mismatches - extent.mismatches;
            let step = take_pairs(pairs, count.min(max_depth - extent.depth), spare);
            extent = StemExtent { depth: extent.depth + step.depth, mismatches: extent.mismatches + step.mismatches };
            if extent.depth >= self.task.horizon {
                let words = if stem_words > 0 { &mut stem_words } else { &mut self.budget.shared };
                match words.checked_sub(1) {
                    Some(fewer) => *words = fewer,
                    None => return self.shortcut?(centre, inner),
                }
            }
            if step.depth < count {
                return Some(extent);
            }
            if spare - step.mismatches >= MIN_SPARE && extent.depth >= strides_from {
                let free = self.task.horizon.max(extent.depth);
                let end = max_depth.min(free.saturating_add(stem_words.saturating_mul(64)));
                extent = self.comparer.stride_outwards(centre, extent, end);
                (stem_words, strides_from) =
                    (stem_words - extent.depth.saturating_sub(free) / 64, extent.depth + STRIDE);
            }
            (pairs, count) = (self.comparer.facing(centre, extent.depth), 64);
        }
    }

    /// Shortens a stem until its outermost `limits.trim` pairs match. Its innermost `limits.trim` pairs must match.
    #[inline(always)]
    fn trim(&self, centre: Centre, inner: usize, mut extent: StemExtent) -> StemExtent {
        let trim = self.comparer.limits.trim;
        while extent.mismatches > 0 {
            let run = self.comparer.run_inwards(centre, inner..extent.depth, Pairs::Mismatched);
            extent = StemExtent { depth: extent.depth - run, mismatches: extent.mismatches - run };
            if trim == 1 {
                break;
            }
            match self.comparer.run_inwards(centre, extent.depth - trim..extent.depth, Pairs::Clean) {
                clean if clean == trim => break,
                clean => extent.depth -= clean,
            }
        }
        extent
    }
}

/// Extends over up to `count` pairs, stopping at a cut or after `spare` mismatches. The result is relative to `pairs`.
#[inline(always)]
fn take_pairs(pairs: FacingPairs, count: usize, spare: usize) -> StemExtent {
    let uncut = count.min(pairs.cuts.trailing_zeros() as usize);
    let mismatches = pairs.mismatches & low_bits(uncut);
    match mismatches.count_ones() as usize {
        few if few <= spare => StemExtent { depth: uncut, mismatches: few },
        _ => {
            let excess = (0..spare).fold(mismatches, |bits, _| bits & (bits - 1));
            StemExtent { depth: excess.trailing_zeros() as usize, mismatches: spare }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pairs {
    Clean,
    Mismatched,
}

impl PairComparer<'_> {
    /// The 64 pairs from a depth outwards.
    #[inline(always)]
    pub(super) fn facing(&self, centre: Centre, depth: usize) -> FacingPairs {
        self.planes.facing(self.limits.pairing, centre.left(depth), centre.right(depth))
    }

    #[inline(always)]
    fn is_clean(&self, centre: Centre, depths: Range<usize>) -> bool {
        self.walk_outwards(centre, depths.clone(), 0).depth == depths.end
    }

    /// The length of the run of matching or of mismatched pairs, counted inwards from the end of `depths`.
    #[inline(always)]
    pub(super) fn run_inwards(&self, centre: Centre, depths: Range<usize>, kind: Pairs) -> usize {
        let mut depth = depths.end;
        while depth > depths.start {
            let count = (depth - depths.start).min(64);
            let mismatches = self.facing(centre, depth - count).mismatches;
            let wanted = if kind == Pairs::Clean { !mismatches } else { mismatches };
            let run = (wanted << (64 - count)).leading_ones() as usize;
            depth -= run;
            if run < count {
                break;
            }
        }
        depths.end - depth
    }

    /// Extends a stem outwards from the start of `depths`, up to their end or until it would exceed `max_mismatches`.
    #[inline(always)]
    pub(crate) fn walk_outwards(&self, centre: Centre, depths: Range<usize>, max_mismatches: usize) -> StemExtent {
        let end = depths.end.min(self.limits.max_depth(centre));
        let mut extent = StemExtent { depth: depths.start, mismatches: 0 };
        while extent.depth < end {
            let count = (end - extent.depth).min(64);
            let step = take_pairs(self.facing(centre, extent.depth), count, max_mismatches - extent.mismatches);
            extent = StemExtent { depth: extent.depth + step.depth, mismatches: extent.mismatches + step.mismatches };
            if step.depth < count {
                break;
            }
        }
        extent
    }

    /// The smallest depth from which a stem reaches `depths.end` within the mismatch limit, down to `depths.start`.
    #[inline(always)]
    pub(super) fn walk_inwards(&self, centre: Centre, depths: Range<usize>) -> usize {
        let (mut depth, mut spare) = (depths.end, self.limits.max_mismatches);
        while depth > depths.start {
            let count = (depth - depths.start).min(64);
            let mismatches = self.facing(centre, depth - count).mismatches.reverse_bits() >> (64 - count);
            let step = take_pairs(FacingPairs { mismatches, cuts: 0 }, count, spare);
            (depth, spare) = (depth - step.depth, spare - step.mismatches);
            if step.depth < count {
                break;
            }
        }
        depth
    }
}
