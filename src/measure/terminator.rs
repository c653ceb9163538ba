//! The score of a hairpin as an intrinsic terminator: the energy that it frees, and points for its tail.
//!
//! RNA polymerase lets go where a stable hairpin forms just behind a run of U, whose pairs with the template are weak.
//! A terminator that works in both directions has a run of A before it too. Scores are in hundredths.

use super::context::HitInContext;
use super::energy;
use crate::base::bits::low_bits;
use crate::sequence::{Mark, Planes};

/// The points for each T among the five bases after a stem, and the five after those; and for each A among the five before.
const NEAR_T: i64 = 400;
const FAR_T: i64 = 200;
const A_BEFORE: i64 = 100;

/// The bases after a stem that count.
pub(super) const TAIL: usize = 10;

/// `None` for a hit that has no energy.
pub(crate) fn score(hit: HitInContext) -> Option<f64> {
    hundredths(hit).map(|hundredths| hundredths as f64 / 100.0)
}

pub(super) fn hundredths(hit: HitInContext) -> Option<i64> {
    Some(tail_points(hit.planes, hit.arms.hit.start, hit.arms.hit.end) - energy::hundredths(hit)?)
}

/// The points for what lies around a stem, as far as a cut.
#[inline(always)]
pub(super) fn tail_points(planes: &Planes, start: usize, end: usize) -> i64 {
    let (before, after) = (planes.sets_at(start as isize - 64), planes.sets_at(end as isize));
    let adenines = before[0] & !(before[1] | before[2] | before[3]);
    let adenines = adenines & !low_bits(64 - Mark::Cut.bits(before).leading_zeros() as usize);
    let thymines = after[3] & !(after[0] | after[1] | after[2]);
    points(adenines, thymines & low_bits(Mark::Cut.bits(after).trailing_zeros() as usize))
}

/// The same from the A before a stem, the nearest in the highest bit, and the T after it, the nearest in the lowest.
#[inline(always)]
pub(super) fn points(adenines: u64, thymines: u64) -> i64 {
    let count = |bits: u64| i64::from(bits.count_ones());
    NEAR_T * count(thymines & 31) + FAR_T * count(thymines >> 5 & 31) + A_BEFORE * count(adenines >> 59)
}
