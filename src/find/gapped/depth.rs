//! The depth cap. A satellite aligns with itself in quadratically many ways, so only a limited number of alignments may
//! cover one place. Long alignments cost more time than short ones, so each is weighted by its arm length.

use std::ops::Range;

use super::path::{Path, Point};
use super::settings::Settings;

/// The highest weight of an alignment, in bases. With more, fewer copies of a long repeat are found. With less,
/// satellites are slower.
pub(super) const MAX_WEIGHT: usize = 2000;

/// The weight that may cover a point with both arms, in bases for each of `--max-seed-copies`. With more, satellites are
/// slower. With less, short tandem repeats meet the cap.
const WEIGHT_PER_COPY: usize = 125;

/// How many times that weight may cover a position with one arm. Dispersed copies share one arm, and only tandem copies
/// share both. With less, clusters of transposons meet the cap. With more, satellites are slower under wide spacers.
const DISPERSED_FACTOR: usize = 4;

pub(crate) struct DepthCap {
    /// The left arm, the right arm and the weight of each alignment.
    alignments: Vec<(Range<usize>, Range<usize>, usize)>,
    min_weight: usize,
    limit: usize,
}

impl DepthCap {
    pub fn new(settings: &Settings) -> Self {
        // An alignment that is too short for a hit weighs as much as one, so long minimum arms skip satellites sooner.
        let min_weight = settings.min_arm.min(MAX_WEIGHT);
        Self { alignments: Vec::new(), min_weight, limit: settings.max_copies.saturating_mul(WEIGHT_PER_COPY) }
    }

    /// The cap for arms that are followed across a whole record. That is done on one thread, so it allows half as many.
    pub fn halved(self) -> Self {
        Self { limit: self.limit / 2, ..self }
    }

    pub(super) fn add(&mut self, path: &Path) {
        let [left, right] = path.arm_ranges();
        self.alignments.push((left, right, path.arm().clamp(self.min_weight, MAX_WEIGHT)));
    }

    /// Forgets the alignments that end before `right`, for a caller that goes from left to right.
    pub fn advance_to(&mut self, right: usize) {
        self.alignments.retain(|(_, rights, _)| rights.end > right);
    }

    /// If the cap is reached at `point`, the position in the right arm up to which it holds for any left arm.
    pub fn capped_until(&self, point: Point) -> Option<usize> {
        let (mut one_arm, mut both_arms, mut first_end) = (0, 0, usize::MAX);
        for (lefts, rights, weight) in self.alignments.iter().filter(|(_, rights, _)| rights.contains(&point.right)) {
            (one_arm, first_end) = (one_arm + weight, first_end.min(rights.end));
            both_arms += if lefts.contains(&point.left) { *weight } else { 0 };
        }
        if one_arm / DISPERSED_FACTOR > self.limit { Some(first_end) } else { (both_arms > self.limit).then_some(0) }
    }
}
