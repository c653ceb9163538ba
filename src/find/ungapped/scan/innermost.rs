//! Turns the centres that pass the striped filter into hits when each has only one spacer length, so that every long
//! enough stem is a hit. Without this fast path, a search of a human chromosome takes 1.16 times as long.
//!
//! Survivors come in clusters, so the bases around 64 consecutive middles are fetched and reversed once for all.

use fearless_simd::dispatch;

use super::candidates::LoadedPlanes;
use crate::base::bits::{SetBits, funnel_shift, low_bits};
use crate::find::ungapped::resolve::{CandidateCentres, StemResolver};
use crate::find::ungapped::{PairComparer, SearchTask, StemExtent};
use crate::sequence::Centre;
use crate::stem::hit::Hit;

/// The pairs that an 8-byte load always covers: 64, less up to 7 for the bit offset and 1 for an odd centre.
const VISIBLE_PAIRS: usize = 56;

/// A bit mask of the middles that may have a stem, among the 64 from `first`, which is a multiple of 64.
pub(super) struct MiddleBits {
    pub first: usize,
    pub bits: u64,
}

/// Reports the hits around these middles whose innermost pair is at `depth`, in the order of their centres.
pub(super) fn report_hits(
    resolver: &mut StemResolver,
    words: &[MiddleBits],
    depth: usize,
    loaded: Option<&LoadedPlanes>,
) {
    let (comparer, task, mut deferred) = (resolver.comparer, resolver.task, Vec::new());
    let limits = comparer.limits;
    let is_simple = limits.inner_depths.iter().all(|depths| depths.is_empty() || depths.start >= depth)
        && limits.trim <= 1
        && depth + VISIBLE_PAIRS <= task.horizon;
    let mut stems = [(Centre(0), 0); 128];
    dispatch!(comparer.runtime.level, _simd => for &MiddleBits { first, bits } in words {
        let before = |end: usize| low_bits(end.saturating_sub(first));
        let middles = MiddleBits { first, bits: bits & before(task.middles.end) & !before(task.middles.start) };
        // The fast path ignores the sequence start and a circle's length, so it is skipped where those can end a stem.
        let centres = match loaded.filter(|_| is_simple && limits.max_depth(Centre::new(first, 1)) >= depth + VISIBLE_PAIRS) {
            Some(loaded) => StemExtender { comparer, task, loaded, depth }.extend(middles, &mut stems, &mut resolver.hits),
            None => [middles.bits; 2],
        };
        if centres != [0; 2] {
            deferred.push(CandidateCentres { first_middle: first, centres, inner_depths: depth..depth + 1 });
        }
    });
    resolver.report();
    resolver.resolve(&deferred);
}

/// What is needed to extend the stems around one word of 64 middles.
struct StemExtender<'a> {
    comparer: PairComparer<'a>,
    task: &'a SearchTask,
    loaded: &'a LoadedPlanes<'a>,
    depth: usize,
}

/// 128 bits of one plane, left or right of a word of middles, ordered outwards from the centres.
struct ArmBits([u8; 16]);

impl ArmBits {
    #[inline(always)]
    fn new(near: u64, far: u64) -> Self {
        Self((u128::from(far) << 64 | u128::from(near)).to_le_bytes())
    }

    /// The bits from offset `bit` onwards. At least [`VISIBLE_PAIRS`] + 1 of them are valid.
    #[inline(always)]
    fn bits_at(&self, bit: usize) -> u64 {
        u64::from_le_bytes(*self.0[bit / 8 % 8..].first_chunk().expect("nine bytes are left")) >> (bit % 8)
    }
}

impl StemExtender<'_> {
    /// Appends to `hits`. Returns masks of the even and the odd centres whose stems reach [`VISIBLE_PAIRS`] pairs.
    #[inline(always)]
    fn extend(
        &self,
        MiddleBits { first, bits }: MiddleBits,
        stems: &mut [(Centre, u64); 128],
        hits: &mut Vec<Hit>,
    ) -> [u64; 2] {
        let Self { comparer: PairComparer { limits, planes, .. }, loaded, depth, .. } = *self;
        let complement = u64::from(limits.pairing.revcomp).wrapping_neg();
        let [low_left, low_right] = self.sides(loaded.planes[0], first, complement);
        let [high_left, high_right] = self.sides(loaded.planes[1], first, complement);
        let (second, third) = (u64::from(limits.max_mismatches >= 1), u64::from(limits.max_mismatches >= 2));
        let excess = |mismatches: u64| {
            let later = mismatches & mismatches.wrapping_sub(second);
            later & later.wrapping_sub(third)
        };
        let (min_arm, trims, mut count) = (self.task.min_arm, limits.trim > 0, 0);
        let (min_pairs, is_wanted) =
            (low_bits(min_arm.min(VISIBLE_PAIRS)), [0, 1].map(|parity| limits.inner_depths[parity].contains(&depth)));
        for bit in SetBits(bits) {
            let (lefts, rights) = (
                [low_left.bits_at(63 - bit), high_left.bits_at(63 - bit)],
                [low_right.bits_at(bit), high_right.bits_at(bit)],
            );
            for (parity, is_wanted) in is_wanted.into_iter().enumerate() {
                let mismatches = (lefts[0] ^ rights[0] >> parity) | (lefts[1] ^ rights[1] >> parity);
                // Branch-free, because it is unpredictable whether the even or the odd centre has a stem.
                stems[count % 128] = (Centre::new(first + bit, parity), mismatches);
                count += usize::from(is_wanted & (excess(mismatches) & min_pairs == 0));
            }
        }
        let mut too_long = [0; 2];
        for &(centre, mismatches) in &stems[..count] {
            let mut end = excess(mismatches).trailing_zeros() as usize;
            if loaded.cuts.is_some() {
                if depth + centre.parity() > 0 && planes.has_cut(centre.left(depth)..centre.right(depth)) {
                    continue;
                }
                end = end.min(loaded.pairs_before_cut(centre.left(depth), centre.right(depth)));
            }
            if end >= VISIBLE_PAIRS {
                too_long[centre.parity()] |= 1 << (centre.middle() % 64);
                continue;
            } else if trims {
                end = if mismatches & 1 == 0 {
                    64 - (!mismatches & ((1 << end) - 1)).leading_zeros() as usize
                } else {
                    0
                };
            }
            if end >= min_arm {
                let mismatches = (mismatches & ((1 << end) - 1)).count_ones() as usize;
                hits.push(StemExtent { depth: depth + end, mismatches }.hit(centre, depth));
            }
        }
        too_long
    }

    /// Extracts the left and the right [`ArmBits`] of one plane, for the 64 middles from `first`.
    #[inline(always)]
    fn sides(&self, plane: &[u64], first: usize, complement: u64) -> [ArmBits; 2] {
        let offset = first.wrapping_sub(self.loaded.first);
        let two_words = |start: usize| {
            let words = &plane[start / 64..start / 64 + 3];
            [funnel_shift(words[0], words[1], start), funnel_shift(words[1], words[2], start)]
        };
        let ([far, near], right) = (two_words(offset - self.depth - 65), two_words(offset + self.depth));
        [
            ArmBits::new(near.reverse_bits() ^ complement, far.reverse_bits() ^ complement),
            ArmBits::new(right[0], right[1]),
        ]
    }
}
