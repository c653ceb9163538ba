//! Places in an alignment, and the way from one to another.

use crate::stem::arms::Run;

/// A place between two columns of an alignment: the border in each arm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Point {
    pub left: usize,
    pub right: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Inwards,
    Outwards,
}

impl Direction {
    pub fn opposite(self) -> Self {
        if self == Self::Inwards { Self::Outwards } else { Self::Inwards }
    }
}

impl Point {
    /// After so many symbols of the left and the right arm.
    #[inline(always)]
    pub fn moved(self, direction: Direction, [left, right]: [usize; 2]) -> Self {
        match direction {
            Direction::Inwards => Self { left: self.left + left, right: self.right - right },
            Direction::Outwards => Self { left: self.left - left, right: self.right + right },
        }
    }

    pub fn distance(self) -> usize {
        self.right - self.left
    }
}

/// An alignment, whose runs go from the inner end outwards.
pub(super) struct Path {
    pub inner: Point,
    pub outer: Point,
    /// Empty if it is too short to be of use.
    pub runs: Vec<Run>,
}

impl Path {
    pub fn arm(&self) -> usize {
        (self.inner.left - self.outer.left).min(self.outer.right - self.inner.right)
    }
}
