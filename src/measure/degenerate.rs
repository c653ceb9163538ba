//! The rules of `--degenerate`, which drop the pairs and the stems that too few molecules of a mixture could form.

use std::ops::Range;

use super::context::HitInContext;
use crate::query::Query;
use crate::sequence::alphabet::ANY;
use crate::sequence::{Planes, PositionKind};
use crate::stem::arms::Column;
use crate::stem::hit::Hit;

/// One molecule in 64, less a margin for rounding.
pub(super) const MIN_SHARE: f64 = 0.999_999 / 64.0;

/// Whether a position lies in a run of four or more N. Such a run is taken for a UMI, and never pairs. Otherwise every
/// oligo that has one would get a stem of three pairs from it, which hardly any of its molecules can form.
fn is_in_umi(planes: &Planes, position: usize) -> bool {
    let wildcards = PositionKind::Wildcard.bits(planes.sets_at(position as isize - 3));
    wildcards & wildcards >> 1 & wildcards >> 2 & wildcards >> 3 & 0b1111 != 0
}

/// Whether either base of a column lies in a UMI. Columns count from the spacer outwards.
pub(super) fn has_umi(planes: &Planes, spacer: &Range<usize>, column: usize) -> bool {
    is_in_umi(planes, spacer.start - 1 - column) || is_in_umi(planes, spacer.end + column)
}

/// The search pairs N with anything, so a stem runs on into a UMI in its loop. This opens those pairs again. `None`
/// if no stem is left, or its spacer is then too long.
pub(super) fn open_umi(query: &Query, planes: &Planes, mut hit: Hit) -> Option<Hit> {
    let mut has_opened = false;
    while hit.arm > 0 && hit.spacer() <= query.widest_spacer() {
        let spacer = hit.spacer_range();
        let is_mismatch = || planes.facing(query.pairing(), spacer.start, spacer.end).mismatches & 1 != 0;
        if has_opened && is_mismatch() {
            hit.mismatches -= 1;
        } else if !has_umi(planes, &spacer, 0) {
            return Some(hit);
        }
        (hit.arm, has_opened) = (hit.arm - 1, true);
    }
    None
}

pub(crate) fn is_common_enough(HitInContext { query, planes, arms }: HitInContext) -> bool {
    let (pairing, spacer) = (query.pairing(), arms.spacer());
    if !planes.has_codes(arms.hit.start..spacer.start) && !planes.has_codes(spacer.end..arms.hit.end) {
        return true;
    }
    let [left_arm, right_arm] = [arms.left(), arms.right()].map(|arm| planes.symbols(arm));
    let (mut left_offset, mut right_end, mut share) = (0, right_arm.len(), 1.0);
    arms.for_each_run(planes, pairing, |run| {
        for step in (0..run.len as usize).filter(|_| run.column == Column::Pair) {
            let offsets = [left_offset + step, right_end - 1 - step];
            let [left, right] = [left_arm[offsets[0]], right_arm[offsets[1]]];
            let partners = |base: u8| (pairing.partner(base) & right).count_ones();
            let pairings: u32 = [1, 2, 4, 8].into_iter().filter(|base| left & base != 0).map(partners).sum();
            share *= f64::from(pairings) / f64::from(left.count_ones() * right.count_ones());
            if (left == ANY && is_in_umi(planes, arms.hit.start + offsets[0]))
                || (right == ANY && is_in_umi(planes, spacer.end + offsets[1]))
            {
                share = 0.0;
            }
        }
        (left_offset, right_end) = (left_offset + run.lens()[0], right_end - run.lens()[1]);
    });
    share >= MIN_SHARE
}
