//! Makes one gap of an insertion that the band crossed in several steps.
//!
//! A score takes any chance pairs within a long insertion, and the band cannot see across a very long
//! one. Identity counts each gap, so such a stretch would pass for many differences.

use super::path::{Direction, Path, Point};
use crate::base::bits::low_bits;
use crate::sequence::{Pairing, Planes};
use crate::stem::arms::{Column, Counts, Run, push_run};

/// So many pairs in a row are no chance, and stay as they are.
const ANCHOR: u32 = 10;

/// A shorter insertion is aligned at its best already.
const LEAST_INSERTION: usize = 10;

pub(super) fn join_gaps(path: &mut Path, planes: &Planes, pairing: Pairing) {
    let (mut tidied, mut point) = (Vec::with_capacity(path.runs.len()), path.inner);
    let is_anchor = |run: &Run| run.column == Column::Pair && run.len >= ANCHOR;
    for stretch in path.runs.chunk_by(|one, other| is_anchor(one) == is_anchor(other)) {
        let counts = Counts::of(stretch);
        let end = point.moved(Direction::Outwards, counts.lens);
        let is_inside = point != path.inner && end != path.outer;
        match is_inside.then(|| with_one_gap(planes, pairing, point, counts)).flatten() {
            Some(runs) => runs.iter().for_each(|run| push_run(&mut tidied, run.column, run.len as usize)),
            None => stretch.iter().for_each(|run| push_run(&mut tidied, run.column, run.len as usize)),
        }
        point = end;
    }
    path.runs = tidied;
}

/// The same symbols aligned with a single gap, if that gives fewer differences.
fn with_one_gap(planes: &Planes, pairing: Pairing, from: Point, counts: Counts) -> Option<Vec<Run>> {
    let [left, right] = counts.lens;
    let (facing, inserted) = (left.min(right), left.abs_diff(right));
    if counts.gaps < 2 || inserted < LEAST_INSERTION || facing > 64 {
        return None;
    }
    let after_gap = from.moved(Direction::Outwards, [left - facing, right - facing]);
    let [before, after] =
        [from, after_gap].map(|point| planes.facing(pairing, point.left, point.right).mismatches & low_bits(facing));
    let mismatches_with = |place: usize| before & low_bits(place) | after & !low_bits(place);
    let place = (0..=facing).min_by_key(|&place| mismatches_with(place).count_ones())?;
    let mut runs = Vec::new();
    for column in 0..=facing {
        push_run(
            &mut runs,
            if left > right { Column::LeftOnly } else { Column::RightOnly },
            if column == place { inserted } else { 0 },
        );
        if column < facing {
            push_run(
                &mut runs,
                if mismatches_with(place) >> column & 1 == 0 { Column::Pair } else { Column::Mismatch },
                1,
            );
        }
    }
    (mismatches_with(place).count_ones() as usize + 1 < counts.mismatches + counts.gaps).then_some(runs)
}
