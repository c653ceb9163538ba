//! Which words that pair are worth an alignment. A seed is the [`Point`] at the outer end of its words.

use fearless_simd::{i16x32, mask16x32, prelude::*};

use super::path::{Direction, Point};
use super::settings::Settings;
use crate::base::bits::SetBits;
use crate::sequence::{Pairing, Planes};

/// The ungapped score, in pairs less mismatches, that nearly every significant repeat reaches somewhere. Less lets more
/// random seeds through, and more loses rough repeats.
pub(super) const SIGNIFICANT_SCORE: usize = 13;

/// The lowest ungapped score of each [`SeedClass`], in pairs less mismatches.
#[derive(Clone, Copy, Debug)]
pub(super) struct MinScores {
    pub significant: usize,
    pub weak: usize,
}

/// For eight columns, of which the set bits are mismatches: pairs less mismatches, and the most of that in a prefix.
const GAINS: [(i8, i8); 256] = {
    let (mut min_scores, mut step) = ([(0, 0); 256], 0);
    while step < 8 * 256 {
        let (sum, best) = min_scores[step / 8];
        let sum = if (step / 8) >> (step % 8) & 1 == 0 { sum + 1 } else { sum - 1 };
        min_scores[step / 8] = (sum, if sum > best { sum } else { best });
        step += 1;
    }
    min_scores
};

/// The bits that a seed's stretch must save, and what a mismatch there costs.
const MIN_BITS: f32 = 24.0;
const MISMATCH_BITS: f32 = 2.0;

/// Bits are summed as whole numbers of this part of one.
const FINE: f32 = 64.0;

/// A base that repeats the last but one counts for this part, and any other for more, so that random DNA is unchanged.
const DULL_PART: f32 = 0.25;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum SeedClass {
    Rejected,
    /// It may meet the limits, but its bases explain it.
    Weak,
    Significant,
}

/// Judges a seed by the stretch around it.
#[inline(always)]
pub(super) fn classify<S: Simd>(
    simd: S,
    planes: &Planes,
    pairing: Pairing,
    min_scores: MinScores,
    seed: Point,
    k: usize,
) -> SeedClass {
    let inside = (32 + k / 2).min(seed.distance() / 2);
    let (from, middle) = (seed.moved(Direction::Inwards, [inside; 2]), inside - k / 2);
    let facing = planes.facing(pairing, from.left, from.right);
    // Both halves run away from the k's middle.
    let halves = |bits: u64| [(bits >> middle) as u32, ((bits << (32 - middle)) as u32).reverse_bits()];
    // What lies beyond a cut may be another record, and what lies beyond the anti_diagonal has been counted.
    let mut ends = [0, (u64::MAX << middle) as u32];
    if facing.cuts != 0 {
        let cuts = halves(facing.cuts);
        ends = [0, 1].map(|half| ends[half] | cuts[half] | cuts[half].wrapping_neg());
    }
    let mismatches = halves(facing.mismatches);
    let pairs = [!(mismatches[0] | ends[0]), !(mismatches[1] | ends[1])];
    let gain = best_prefix_score(pairs[0]) + best_prefix_score(pairs[1]);
    let otherwise = if gain >= min_scores.weak { SeedClass::Weak } else { SeedClass::Rejected };
    if gain < min_scores.significant {
        return otherwise;
    }

    // Each pair is weighed by how rare its kind is here. Most that pass in biased DNA are microsatellites.
    let (left, right) = (planes.bases_at(from.left as isize - 64), planes.bases_at(from.right as isize));
    let [in_left, strong] = [(left.low ^ left.high).reverse_bits(), right.low ^ right.high].map(halves);
    let count = |bits: [u32; 2]| (bits[0] & !ends[0]).count_ones() + (bits[1] & !ends[1]).count_ones();
    let share = (count(in_left) + count(strong) + 4) as f32 / (2 * count([u32::MAX; 2]) + 8) as f32;
    let kinds = [1.0 - share, share].map(|share| 1.0 - share.log2());
    let repeats = halves(!(right.low ^ right.low << 2 | right.high ^ right.high << 2 | facing.mismatches << 2 | 3));
    let splat = |bits: f32| i16x32::splat(simd, (bits * FINE) as i16);
    let mut saved = 0;
    for half in 0..2 {
        let mask = |bits: [u32; 2]| mask16x32::from_bitmask(simd, bits[half].into());
        let [plain, dull] = [(4.0 - DULL_PART) / 3.0, DULL_PART];
        let plain = mask(strong).select(splat(kinds[1] * plain), splat(kinds[0] * plain));
        let dull = mask(strong).select(splat(kinds[1] * dull), splat(kinds[0] * dull));
        let mut sums = mask(pairs).select(mask(repeats).select(dull, plain), splat(-MISMATCH_BITS));
        sums += sums.shift_elements_right::<1>(0);
        sums += sums.shift_elements_right::<2>(0);
        sums += sums.shift_elements_right::<4>(0);
        sums += sums.shift_elements_right::<8>(0);
        sums += sums.shift_elements_right::<16>(0);
        saved += i32::from(sums.reduce_max().max(0));
    }
    if saved as f32 >= MIN_BITS * FINE { SeedClass::Significant } else { otherwise }
}

/// A seed of a long repeat is judged by this part of the least arm on each side, and by so many columns at most.
const JUDGED_PART: usize = 8;
const MAX_JUDGED: usize = 256;

/// Whether the stretch without gaps around a seed has few enough mismatches for the least identity, give or take
/// chance. Some part of a repeat is as alike as the whole, and this spares aligning transposons that are less so.
pub(super) fn may_reach_identity(planes: &Planes, settings: &Settings, seed: Point) -> bool {
    let reach = (settings.min_arm / JUDGED_PART).min(MAX_JUDGED) / 64 * 64;
    let (mut columns, mut mismatches) = (0, 0);
    for direction in [Direction::Inwards, Direction::Outwards] {
        let is_inwards = direction == Direction::Inwards;
        // The stretch ends where it has the most pairs over twice its mismatches.
        let (mut count, mut best) = (0, (0, 0, 0));
        for depth in (0..if is_inwards { reach.min(seed.distance() / 128 * 64) } else { reach }).step_by(64) {
            let (left, right) = match is_inwards {
                true => (seed.left + depth + 64, seed.right - depth - 64),
                false => (seed.left.wrapping_sub(depth), seed.right + depth),
            };
            let facing = planes.facing(settings.pairing, left, right);
            if facing.cuts != 0 {
                break;
            }
            let bits = if is_inwards { facing.mismatches.reverse_bits() } else { facing.mismatches };
            for len in SetBits(bits).map(|bit| depth + bit) {
                best = best.max((len as isize - 3 * count, len, count));
                count += 1;
            }
            best = best.max(((depth + 64) as isize - 3 * count, depth + 64, count));
        }
        (columns, mismatches) = (columns + best.1, mismatches + best.2);
    }
    let allowed = columns as f64 * (1.0 - settings.min_identity / 100.0);
    mismatches as f64 <= allowed + 2.0 * allowed.sqrt() + 2.0
}

/// The most by which the set bits outnumber the others in a prefix.
#[inline(always)]
pub(super) fn best_prefix_score(pairs: u32) -> usize {
    let (mut sum, mut best) = (0, 0);
    for byte in (!pairs).to_le_bytes() {
        let (gain, most) = GAINS[usize::from(byte)];
        (sum, best) = (sum + gain, best.max(sum + most));
    }
    best as usize
}
