//! The columns around an insertion.
//!
//! A score takes any chance pairs within an insertion or beside it. Identity counts each gap, so such a stretch
//! would pass for many differences.

use super::path::{Direction, Path, Point};
use super::piece::Aligner;
use crate::stem::arms::{Column, Counts, Run, push_run};

/// So many pairs in a row are no chance, and stay as they are.
const ANCHOR: u32 = 16;

/// A shorter insertion is aligned at its best already.
const LEAST_INSERTION: usize = 10;

/// Makes one gap of each insertion that was crossed in several steps, if that gives fewer differences.
pub(super) fn join_gaps(path: &mut Path, aligner: &Aligner) {
    let (mut joined, is_anchor) = (Path::at(path.inner), |run: &Run| run.column == Column::Pair && run.len >= ANCHOR);
    let differences = |counts: Counts| counts.mismatches + counts.gaps;
    for stretch in path.runs.chunk_by(|one, other| is_anchor(one) == is_anchor(other)) {
        let (counts, from) = (Counts::of(stretch), joined.outer);
        let end = from.moved(Direction::Outwards, counts.lens);
        let may_join = counts.gaps > 1
            && counts.lens[0].abs_diff(counts.lens[1]) >= LEAST_INSERTION
            && from != path.inner
            && end != path.outer
            && !aligner.planes.has_cut(end.left..from.left)
            && !aligner.planes.has_cut(from.right..end.right);
        let other = may_join.then(|| with_one_gap(aligner, from, counts.lens));
        let better = other.as_deref().filter(|runs| differences(Counts::of(runs)) < differences(counts));
        better.unwrap_or(stretch).iter().for_each(|run| joined.push(run.column, run.len as usize));
    }
    *path = joined;
}

/// The columns outwards from a point, with the one gap where it leaves the fewest mismatches.
pub(super) fn with_one_gap(aligner: &Aligner, from: Point, [left, right]: [usize; 2]) -> Vec<Run> {
    let facing = left.min(right);
    let [before, after] = [from, from.moved(Direction::Outwards, [left - facing, right - facing])].map(|point| {
        let word =
            |depth: usize| aligner.planes.facing(aligner.settings.pairing, point.left - depth, point.right + depth);
        let words = (0..facing).step_by(64).map(|depth| word(depth).mismatches);
        words.flat_map(|bits| (0..64).map(move |bit| bits >> bit & 1 != 0)).take(facing).collect::<Vec<bool>>()
    });
    let (mut extra, mut least) = (0, (0, 0));
    for place in 0..facing {
        extra += i64::from(before[place]) - i64::from(after[place]);
        least = least.min((extra, place + 1));
    }
    let mut runs = Vec::new();
    let column = |&is_mismatch: &bool| if is_mismatch { Column::Mismatch } else { Column::Pair };
    before[..least.1].iter().for_each(|one| push_run(&mut runs, column(one), 1));
    push_run(&mut runs, if left > right { Column::LeftOnly } else { Column::RightOnly }, left.abs_diff(right));
    after[least.1..].iter().for_each(|one| push_run(&mut runs, column(one), 1));
    runs
}
