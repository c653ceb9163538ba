//! The filter of `--degenerate`, which drops stems that too few molecules of a mixture could form.

use std::ops::Range;

use super::context::HitInContext;
use super::structure::SHORTEST_LOOP;
use crate::sequence::{Planes, PositionKind};
use crate::stem::arms::Column;

/// One molecule in 64, less a margin for rounding.
pub(super) const MIN_SHARE: f64 = 0.999_999 / 64.0;

pub(super) fn is_common_enough(HitInContext { query, planes, arms }: HitInContext) -> bool {
    let (pairing, spacer) = (query.pairing(), arms.spacer());
    if !planes.has_codes(arms.hit.start..spacer.start) && !planes.has_codes(spacer.end..arms.hit.end) {
        return true;
    }
    let closing_column = SHORTEST_LOOP.saturating_sub(spacer.len()).div_ceil(2);
    if is_in_run_of_n(planes, spacer, arms.hit.arm.min(closing_column + 1)) {
        return false;
    }
    let (left, right) = (planes.symbols(arms.left()), planes.symbols(arms.right()));
    let (mut left, mut right, mut share) = (&left[..], &right[..], 1.0);
    arms.for_each_run(planes, pairing, |run| {
        let (in_left, in_right);
        (in_left, left) = left.split_at(run.lens()[0]);
        (right, in_right) = right.split_at(right.len() - run.lens()[1]);
        for (&left, &right) in in_left.iter().zip(in_right.iter().rev()).filter(|_| run.column == Column::Pair) {
            let partners = |base: u8| (pairing.partner(base) & right).count_ones();
            let pairings: u32 = [1, 2, 4, 8].into_iter().filter(|base| left & base != 0).map(partners).sum();
            share *= f64::from(pairings) / f64::from(left.count_ones() * right.count_ones());
        }
    });
    share >= MIN_SHARE
}

/// Whether a spacer and its innermost `columns` columns are nothing but N. A run of N, such as a UMI, is not taken to
/// pair with itself: otherwise every stem around one would gain three pairs that hardly any molecule has.
pub(super) fn is_in_run_of_n(planes: &Planes, spacer: Range<usize>, columns: usize) -> bool {
    let span = spacer.start - columns..spacer.end + columns;
    planes.has_codes(span.start..span.start + 1) && planes.count(PositionKind::Wildcard, span.clone()) == span.len()
}
