//! The secondary structure of a hit: which of its bases pair when it folds into a hairpin.

use super::context::HitInContext;
use crate::sequence::{Pairing, Planes};
use crate::stem::arms::{Arms, Column, Run};

/// The fewest unpaired bases in a hairpin loop.
pub(super) const SHORTEST_LOOP: usize = 3;

/// Consecutive base pairs: the offsets in the hit of the outermost pair's two bases, and the number of pairs.
#[derive(Clone, Copy)]
pub(super) struct Helix {
    pub left: usize,
    pub right: usize,
    pub len: usize,
}

/// Calls `visit` with each helix of a hit from the outside in, omitting pairs that would make the loop too short.
/// Offsets refer to `len` symbols that hold both arms, and a spacer that may have been shortened.
#[inline(always)]
pub(super) fn for_each_helix(planes: &Planes, pairing: Pairing, arms: &Arms, len: usize, mut visit: impl FnMut(Helix)) {
    let (mut left, mut end) = (0, len);
    arms.for_each_run(planes, pairing, |run: Run| {
        let len = (run.len as usize).min((end - left).saturating_sub(SHORTEST_LOOP) / 2);
        if run.column == Column::Pair && len > 0 {
            visit(Helix { left, right: end - 1, len });
        }
        (left, end) = (left + run.lens()[0], end - run.lens()[1]);
    });
}

/// Appends the hit in dot-bracket form.
pub(crate) fn append_structure(HitInContext { query, planes, arms }: HitInContext, text: &mut Vec<u8>) {
    let first = text.len();
    text.resize(first + arms.hit.end - arms.hit.start, b'.');
    let text = &mut text[first..];
    for_each_helix(planes, query.pairing(), arms, text.len(), |Helix { left, right, len }| {
        text[left..left + len].fill(b'(');
        text[right + 1 - len..=right].fill(b')');
    });
}
