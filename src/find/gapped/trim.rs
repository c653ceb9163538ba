//! Trims alignments to their best-scoring part: by bits, to find where a repeat ends, and by fixed scores for `--trim`.

use std::ops::Range;

use super::extend::Aligner;
use super::path::{FIXED_POINT, Path, max_subarray};
use super::scores::Scores;
use crate::sequence::Planes;
use crate::stem::arms::{Column, Run};
use crate::stem::significance::BitScorer;

/// The runs of an alignment, with each pair weighted by how rare its bases are nearby. In biased DNA the random matches
/// beyond a repeat's end then count for little.
pub(super) struct WeightedRuns<'a> {
    runs: &'a [Run],
    /// The bits that each run saves, as the mean of both arms, in fixed point.
    savings: Vec<i64>,
}

impl<'a> WeightedRuns<'a> {
    pub fn new(path: &'a Path, aligner: &Aligner, scorer: &mut BitScorer) -> Self {
        scorer.fit(aligner.planes, path.arm_ranges());
        let bits = path.runs.iter().rev().map(|&run| scorer.take(run, aligner.settings.pairing).0);
        let mut savings: Vec<i64> = bits.map(|[left, right]| (left.midpoint(right) * FIXED_POINT) as i64).collect();
        savings.reverse();
        Self { runs: &path.runs, savings }
    }

    /// The part of `range` that saves the most bits if edits cost what `scores` says, and those bits.
    pub fn best_part(&self, range: Range<usize>, scores: Scores) -> (f64, Range<usize>) {
        // In unbiased DNA a pair saves two bits.
        let per_point = 2 * FIXED_POINT as i64 / i64::from(scores.pair);
        let (sum, part) = max_subarray(range, |index| {
            let run = self.runs[index];
            self.savings[index] + i64::from(run.column != Column::Pair) * per_point * scores.of_chained(run)
        });
        (sum as f64 / FIXED_POINT, part)
    }
}

/// Applies `--trim`: keeps the best part at +1 for a pair, -2 for a mismatch and -2 - 2n for a gap of n.
pub(super) fn cut_back(path: &mut Path, planes: &Planes) {
    let scores = Scores { pair: 1, mismatch: 2, gap_open: 2, gap_extend: 2 };
    let (mut weights, points) = (Vec::new(), path.points());
    for group in path.runs.chunk_by(|one, other| one.is_gap() && other.is_gap()) {
        let (inner, outer) = (points[weights.len()], points[weights.len() + group.len()]);
        // A run of N, with whatever it replaces in the other arm, costs as much as a gap of one.
        let crosses_cut = planes.has_cut(outer.left..inner.left) || planes.has_cut(inner.right..outer.right);
        let per_run = scores.of(Run { len: 1, ..group[0] }) / group.len() as i64;
        weights.extend(group.iter().map(|&run| if crosses_cut { per_run } else { scores.of(run) }));
    }
    path.keep(max_subarray(0..weights.len(), |index| weights[index]).1);
}
