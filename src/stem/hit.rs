//! One palindrome found.

use std::ops::Range;

/// A left arm, a spacer and a right arm, in 0-based, half-open coordinates.
///
/// Hits sort by start, then end. No two hits of one search have the same start and end, unless a [`Rank`](crate::Rank)
/// shrinks hits to their best part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Hit {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) arm: usize,
    pub(crate) mismatches: usize,
}

impl Hit {
    /// The first position of the left arm.
    pub fn start(&self) -> usize {
        self.start
    }

    /// One past the last position of the right arm.
    pub fn end(&self) -> usize {
        self.end
    }

    /// The number of symbols in each arm.
    pub fn arm(&self) -> usize {
        self.arm
    }

    /// The number of symbols between the arms: 1 for an odd palindrome.
    pub fn spacer(&self) -> usize {
        self.end - self.start - 2 * self.arm
    }

    /// The number of facing symbols that do not pair.
    pub fn mismatches(&self) -> usize {
        self.mismatches
    }

    /// The positions of the left arm.
    pub fn left_arm(&self) -> Range<usize> {
        self.start..self.start + self.arm
    }

    /// The positions of the right arm.
    pub fn right_arm(&self) -> Range<usize> {
        self.end - self.arm..self.end
    }

    pub(crate) fn spacer_range(&self) -> Range<usize> {
        self.start + self.arm..self.end - self.arm
    }

    /// The fields as an array, which sorts in the same order as the hit.
    #[inline(always)]
    pub(crate) fn fields(&self) -> [usize; 4] {
        [self.start, self.end, self.arm, self.mismatches]
    }

    pub(crate) fn from_fields([start, end, arm, mismatches]: [usize; 4]) -> Self {
        Self { start, end, arm, mismatches }
    }
}

impl AsRef<Hit> for Hit {
    fn as_ref(&self) -> &Hit {
        self
    }
}
