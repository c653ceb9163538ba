//! Where the weighted of two arms ends: where the score does, if a pair counts for as little as it is surprising.

use std::ops::Range;

use super::extend::Aligner;
use super::path::{FINE, Path, max_subarray};
use super::settings::Scores;
use crate::stem::arms::{Column, Run};
use crate::stem::significance::BitScorer;

/// What a pair saves in plain DNA, where it has the usual score.
const PLAIN_BITS: f64 = 2.0;

pub(super) struct WeightedRuns<'a> {
    runs: &'a [Run],
    /// The bits that each run saves, as the mean of both arms.
    savings: Vec<i64>,
}

impl<'a> WeightedRuns<'a> {
    pub fn new(path: &'a Path, aligner: &Aligner, scorer: &mut BitScorer) -> Self {
        scorer.fit(aligner.planes, path.arm_ranges());
        let bits = path.runs.iter().rev().map(|&run| scorer.take(run, aligner.settings.pairing).0);
        let mut savings: Vec<i64> = bits.map(|[left, right]| (left.midpoint(right) * FINE) as i64).collect();
        savings.reverse();
        Self { runs: &path.runs, savings }
    }

    /// The runs of a stretch that save the most bits, if edits cost what these scores say, and how many that is.
    pub fn best_part(&self, stretch: Range<usize>, scores: Scores) -> (f64, Range<usize>) {
        let per_point = (PLAIN_BITS * FINE) as i64 / i64::from(scores.pair);
        let (sum, part) = max_subarray(stretch, |index| {
            let run = self.runs[index];
            self.savings[index] + i64::from(run.column != Column::Pair) * per_point * scores.of_chained(run)
        });
        (sum as f64 / FINE, part)
    }
}
