//! Ranges of positions.

use std::ops::Range;

pub(crate) fn split_range(range: Range<usize>, len: usize) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(len).map(move |start| start..range.end.min(start.saturating_add(len)))
}
