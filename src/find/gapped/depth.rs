//! The depth cap.

use std::ops::Range;

use super::path::{Path, Point};

/// The arms of alignments from some length. A satellite has quadratically many, so only some may cover one place.
pub(super) struct DepthCap {
    arms: Vec<[Range<usize>; 2]>,
    least_arm: usize,
    most: usize,
}

/// Copies that lie apart share one arm. Only those of a tandem array share both, and fewer of them are worth having.
const APART_PER_STACKED: usize = 4;

impl DepthCap {
    pub fn new(least_arm: usize, most: usize) -> Self {
        Self { arms: Vec::new(), least_arm, most }
    }

    pub fn add(&mut self, path: &Path) {
        let arms = [path.outer.left..path.inner.left, path.inner.right..path.outer.right];
        self.arms.extend((path.arm() >= self.least_arm).then_some(arms));
    }

    /// If too many cover a position with their right arm, where the first of them ends.
    pub fn end(&self, right: usize) -> Option<usize> {
        let ends = || self.arms.iter().filter(|[_, rights]| rights.contains(&right)).map(|[_, rights]| rights.end);
        ends().nth(self.most).and_then(|_| ends().min())
    }

    /// The same for a caller that goes from left to right.
    pub fn end_from(&mut self, right: usize) -> Option<usize> {
        self.arms.retain(|[_, rights]| rights.end > right);
        self.end(right)
    }

    /// Whether too many cover a point with both arms.
    pub fn is_stacked(&self, point: Point) -> bool {
        let mut covering =
            self.arms.iter().filter(|[lefts, rights]| lefts.contains(&point.left) && rights.contains(&point.right));
        covering.nth(self.most / APART_PER_STACKED).is_some()
    }
}
