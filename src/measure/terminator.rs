//! Scores a hairpin as an intrinsic terminator: points for its U-rich tail, minus its folding energy.
//!
//! RNA polymerase terminates where a stable hairpin is followed by a run of U, which pairs weakly with the template. A
//! bidirectional terminator also has a run of A before the hairpin. Scores are in hundredths of a point.

use super::context::HitInContext;
use super::energy;
use crate::base::bits::low_bits;
use crate::sequence::{Planes, PositionKind};

/// Points for each T in bases 1-5 after the stem, each T in bases 6-10 after it, and each A in the 5 bases before it.
const NEAR_T_POINTS: i64 = 400;
const FAR_T_POINTS: i64 = 200;
const UPSTREAM_A_POINTS: i64 = 100;

/// The number of bases after a stem that can earn points.
pub(super) const TAIL_BASES: usize = 10;

/// The terminator score in points. `None` if the hit's folding energy is undefined.
pub(crate) fn score(hit: HitInContext) -> Option<f64> {
    hundredths(hit).map(|hundredths| hundredths as f64 / 100.0)
}

pub(super) fn hundredths(hit: HitInContext) -> Option<i64> {
    Some(tail_points(hit.planes, hit.arms.hit.start, hit.arms.hit.end) - energy::hundredths(hit)?)
}

/// The points for the As before `start` and the Ts from `end` on. Bases beyond a cut do not count.
#[inline(always)]
pub(super) fn tail_points(planes: &Planes, start: usize, end: usize) -> i64 {
    let (before, after) = (planes.sets_at(start as isize - 64), planes.sets_at(end as isize));
    let adenines = before[0] & !(before[1] | before[2] | before[3]);
    let adenines = adenines & !low_bits(64 - PositionKind::Cut.bits(before).leading_zeros() as usize);
    let thymines = after[3] & !(after[0] | after[1] | after[2]);
    points(adenines, thymines & low_bits(PositionKind::Cut.bits(after).trailing_zeros() as usize))
}

/// The points from bit masks of the As before a stem (nearest in the highest bit) and the Ts after it (in the lowest).
#[inline(always)]
pub(super) fn points(adenines: u64, thymines: u64) -> i64 {
    let count = |bits: u64| i64::from(bits.count_ones());
    NEAR_T_POINTS * count(thymines & 31)
        + FAR_T_POINTS * count(thymines >> 5 & 31)
        + UPSTREAM_A_POINTS * count(adenines >> 59)
}
