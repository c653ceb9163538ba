//! The seed filter: decides from the ungapped columns around a seed whether it is worth an alignment. A seed is the
//! [`Point`] at the outer end of its two k-mers, and an ungapped score is the number of pairs less that of mismatches.

use fearless_simd::{i16x32, mask16x32, prelude::*};

use super::path::{Direction, Point};
use crate::base::bits::SetBits;
use crate::query::Query;
use crate::sequence::{Pairing, Planes};

/// The ungapped score that nearly every significant repeat reaches. Less is slower, and more loses rough repeats.
pub(super) const SIGNIFICANT_SCORE: usize = 13;

/// The same for insignificant repeats, and for hairpins such as miRNA precursors, with the same effects.
const WEAK_SCORE: usize = 11;
const HAIRPIN_SCORE: usize = 7;

/// Hairpin seeds are used if the poorest repeat allowed has at most this ungapped score. More is slower, and less loses
/// miRNA precursors.
const HAIRPIN_LIMITS_SCORE: usize = 16;

/// The highest ungapped score that is asked of 64 columns. More loses repeats with many gaps, and less is slower.
const MAX_SEED_SCORE: usize = 50;

/// The bits that the columns around a significant seed must save. Fewer are slower in biased DNA, and more lose repeats.
const MIN_BITS: f32 = 24.0;

/// The cost of a mismatch there, in bits. Less lets microsatellites through, and more loses rough repeats.
const MISMATCH_BITS: f32 = 2.0;

/// The weight of a base inside a dinucleotide repeat, where 1 is the mean. More is much slower in AT-rich genomes, and
/// less loses AT-rich repeats.
const DINUCLEOTIDE_WEIGHT: f32 = 0.25;

/// Bits are summed in units of one over this. With more the sums overflow 16 bits, and fewer round too coarsely.
const UNITS_PER_BIT: f32 = 64.0;

/// The columns on each side of a long repeat's seed whose identity is tested. Fewer let more transposons through.
/// More are slower, and spare fewer searches, since the minimum arm must be four times as long.
const IDENTITY_COLUMNS: usize = 192;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum SeedClass {
    Rejected,
    /// Its repeat may meet the limits, but is unlikely to be significant.
    Weak,
    Significant,
}

/// The lowest ungapped score of each [`SeedClass`]. `usize::MAX` means that the class is not wanted.
#[derive(Clone, Copy, Debug)]
pub(super) struct MinScores {
    pub significant: usize,
    pub weak: usize,
}

impl MinScores {
    pub fn new(query: &Query, min_arm: usize) -> Self {
        // A nearly identical repeat has long runs of pairs, which transposons lack.
        let mean_run = (100.0 / (100.0 - query.min_identity)) as usize;
        let significant = mean_run.min(min_arm / 4).clamp(SIGNIFICANT_SCORE, MAX_SEED_SCORE).min(min_arm);
        // Weak repeats depend more on gaps, so they need a lower ungapped score. One gap can halve a very short repeat.
        let weak = (3 * poorest_score(query, min_arm) / 2).saturating_sub(2 * SIGNIFICANT_SCORE);
        let weak = weak.clamp(WEAK_SCORE, MAX_SEED_SCORE).min(min_arm / 2 + 2);
        Self { significant, weak: if query.max_evalue.is_none_or(|most| most > 1.0) { weak } else { usize::MAX } }
    }

    /// The scores for the short k-mers of rough hairpins, if the limits admit such hairpins.
    pub fn for_hairpins(query: &Query, min_arm: usize) -> Option<Self> {
        let (poorest, weak) = (poorest_score(query, min_arm), Self::new(query, min_arm).weak);
        let scores = Self { significant: usize::MAX, weak: poorest.max(HAIRPIN_SCORE).min(weak) };
        (weak != usize::MAX && poorest <= HAIRPIN_LIMITS_SCORE).then_some(scores)
    }
}

/// The ungapped score of a repeat with the minimum arm and the minimum identity.
fn poorest_score(query: &Query, min_arm: usize) -> usize {
    (min_arm as f64 * (query.min_identity / 50.0 - 1.0)) as usize
}

/// Classifies a seed by the 32 columns on each side of its middle.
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
    // The bits of both halves run away from the seed's middle.
    let halves = |bits: u64| [(bits >> middle) as u32, ((bits << (32 - middle)) as u32).reverse_bits()];
    // Columns beyond a cut may belong to another record, and those beyond the centre repeat the ones before it.
    let mut ends = [0, (u64::MAX << middle) as u32];
    if facing.cuts != 0 {
        let cuts = halves(facing.cuts);
        ends = [0, 1].map(|half| ends[half] | cuts[half] | cuts[half].wrapping_neg());
    }
    let mismatches = halves(facing.mismatches);
    let pairs = [!(mismatches[0] | ends[0]), !(mismatches[1] | ends[1])];
    let score = best_prefix_score(pairs[0]) + best_prefix_score(pairs[1]);
    let otherwise = if score >= min_scores.weak { SeedClass::Weak } else { SeedClass::Rejected };
    if score < min_scores.significant {
        return otherwise;
    }

    // Weight each pair by how rare its bases are here, since most seeds that get this far in biased DNA are microsatellites.
    let (left, right) = (planes.bases_at(from.left as isize - 64), planes.bases_at(from.right as isize));
    let [in_left, strong] = [(left.low ^ left.high).reverse_bits(), right.low ^ right.high].map(halves);
    let count = |bits: [u32; 2]| (bits[0] & !ends[0]).count_ones() + (bits[1] & !ends[1]).count_ones();
    let share = (count(in_left) + count(strong) + 4) as f32 / (2 * count([u32::MAX; 2]) + 8) as f32;
    let kinds = [1.0 - share, share].map(|share| 1.0 - share.log2());
    let repeats = halves(!(right.low ^ right.low << 2 | right.high ^ right.high << 2 | facing.mismatches << 2 | 3));
    let splat = |bits: f32| i16x32::splat(simd, (bits * UNITS_PER_BIT) as i16);
    let mut saved = 0;
    for half in 0..2 {
        let mask = |bits: [u32; 2]| mask16x32::from_bitmask(simd, bits[half].into());
        let [usual, repeated] = [(4.0 - DINUCLEOTIDE_WEIGHT) / 3.0, DINUCLEOTIDE_WEIGHT];
        let usual = mask(strong).select(splat(kinds[1] * usual), splat(kinds[0] * usual));
        let repeated = mask(strong).select(splat(kinds[1] * repeated), splat(kinds[0] * repeated));
        let mut sums = mask(pairs).select(mask(repeats).select(repeated, usual), splat(-MISMATCH_BITS));
        sums += sums.shift_elements_right::<1>(0);
        sums += sums.shift_elements_right::<2>(0);
        sums += sums.shift_elements_right::<4>(0);
        sums += sums.shift_elements_right::<8>(0);
        sums += sums.shift_elements_right::<16>(0);
        saved += i32::from(sums.reduce_max().max(0));
    }
    if saved as f32 >= MIN_BITS * UNITS_PER_BIT { SeedClass::Significant } else { otherwise }
}

/// Whether the ungapped stretch around a seed has few enough mismatches for the minimum identity, within two standard
/// deviations. Some part of every repeat does, and the test makes `--preset large` three times as fast.
pub(super) fn may_reach_identity(planes: &Planes, query: &Query, seed: Point) -> bool {
    let reach = if query.shortest_arm() >= 4 * IDENTITY_COLUMNS { IDENTITY_COLUMNS } else { return true };
    let (mut columns, mut mismatches) = (0, 0);
    for direction in [Direction::Inwards, Direction::Outwards] {
        let is_inwards = direction == Direction::Inwards;
        // The stretch ends where it scores best, at +1 for a pair and -2 for a mismatch.
        let (mut count, mut best) = (0, (0, 0, 0));
        for depth in (0..if is_inwards { reach.min(seed.distance() / 128 * 64) } else { reach }).step_by(64) {
            let (left, right) = match is_inwards {
                true => (seed.left + depth + 64, seed.right - depth - 64),
                false => (seed.left.wrapping_sub(depth), seed.right + depth),
            };
            let facing = planes.facing(query.pairing(), left, right);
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
    let allowed = columns as f64 * (1.0 - query.min_identity / 100.0);
    mismatches as f64 <= allowed + 2.0 * allowed.sqrt() + 2.0
}

/// The highest ungapped score of a prefix of 32 columns, whose pairs are the set bits.
#[inline(always)]
pub(super) fn best_prefix_score(pairs: u32) -> usize {
    // For each 8 columns: their score, and that of their best prefix.
    const BY_BYTE: [(i8, i8); 256] = {
        let (mut scores, mut step) = ([(0, 0); 256], 0);
        while step < 8 * 256 {
            let (sum, best) = scores[step / 8];
            let sum = if (step / 8) >> (step % 8) & 1 == 1 { sum + 1 } else { sum - 1 };
            (scores[step / 8], step) = ((sum, if sum > best { sum } else { best }), step + 1);
        }
        scores
    };
    let bytes = pairs.to_le_bytes().map(|byte| BY_BYTE[usize::from(byte)]);
    bytes.into_iter().fold((0, 0), |(sum, best), (all, prefix)| (sum + all, best.max(sum + prefix))).1 as usize
}
