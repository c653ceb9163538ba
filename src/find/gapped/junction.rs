//! The columns around an insertion.
//!
//! A score takes any chance pairs within an insertion or beside it. Identity counts each gap, so such a stretch
//! would pass for many differences.

use std::ops::Range;

use super::extend::Aligner;
use super::path::{Direction, Path, Point, append_runs, facing_runs};
use crate::base::bits::{SetBits, low_bits};
use crate::stem::arms::{Column, Counts, Run, push_run};

/// So many pairs in a row are no chance, and stay as they are.
const ANCHOR: u32 = 16;

/// A shorter insertion is aligned at its best already.
const MIN_INSERTION: usize = 10;

/// Makes one gap of each insertion that was crossed in several steps, if that gives fewer differences.
pub(super) fn join_gaps(path: &mut Path, aligner: &Aligner) {
    let is_anchor = |run: &Run| run.column == Column::Pair && run.len >= ANCHOR;
    let differences = |counts: Counts| counts.mismatches + counts.gaps;
    let (mut joined, mut end) = (Vec::with_capacity(path.runs.len()), path.inner);
    for stretch in path.runs.chunk_by(|one, other| is_anchor(one) == is_anchor(other)) {
        let (counts, from) = (Counts::of(stretch), end);
        end = from.moved(Direction::Outwards, counts.lens);
        let may_join = counts.gaps > 1
            && counts.lens[0].abs_diff(counts.lens[1]) >= MIN_INSERTION
            && from != path.inner
            && end != path.outer
            && !aligner.planes.has_cut(end.left..from.left)
            && !aligner.planes.has_cut(from.right..end.right);
        let other = may_join.then(|| with_one_gap(aligner, from, counts.lens));
        let better = other.as_deref().filter(|runs| differences(Counts::of(runs)) < differences(counts));
        append_runs(&mut joined, better.unwrap_or(stretch).iter().copied());
    }
    path.runs = joined;
}

/// The columns outwards from a point, with the one gap where it leaves the fewest mismatches.
pub(super) fn with_one_gap(aligner: &Aligner, from: Point, [left, right]: [usize; 2]) -> Vec<Run> {
    let facing = left.min(right);
    let [before, after] = [from, from.moved(Direction::Outwards, [left - facing, right - facing])].map(|point| {
        move |depth: usize| {
            let facing_there = aligner.planes.facing(aligner.settings.pairing, point.left - depth, point.right + depth);
            facing_there.mismatches & low_bits(facing - depth)
        }
    });
    let (mut extra, mut least) = (0, (0, 0));
    for depth in (0..facing).step_by(64) {
        let (early, late) = (before(depth), after(depth));
        for bit in SetBits(early ^ late) {
            extra += 2 * (early >> bit & 1) as i64 - 1;
            least = least.min((extra, depth + bit + 1));
        }
    }
    let mut runs = Vec::new();
    let push_facing = |runs: &mut Vec<Run>, mismatches: &dyn Fn(usize) -> u64, depths: Range<usize>| {
        for depth in depths.clone().step_by(64) {
            append_runs(runs, facing_runs(!mismatches(depth), (depths.end - depth).min(64)));
        }
    };
    push_facing(&mut runs, &before, 0..least.1);
    push_run(&mut runs, if left > right { Column::LeftOnly } else { Column::RightOnly }, left.abs_diff(right));
    push_facing(&mut runs, &after, least.1..facing);
    runs
}
