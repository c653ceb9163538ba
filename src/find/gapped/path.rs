//! Places in an alignment, and the way from one to another.

use std::ops::Range;

use super::settings::Scores;
use crate::stem::arms::{Arms, Column, Counts, Run, push_run};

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

    /// The same all along a stretch without gaps.
    pub fn centre(self) -> usize {
        self.left + self.right
    }

    pub fn distance(self) -> usize {
        self.right - self.left
    }
}

/// An alignment, whose runs go from the inner end outwards.
pub(super) struct Path {
    pub inner: Point,
    pub outer: Point,
    pub runs: Vec<Run>,
}

impl Path {
    pub fn at(point: Point) -> Self {
        Self { inner: point, outer: point, runs: Vec::new() }
    }

    pub fn push(&mut self, column: Column, len: usize) {
        push_run(&mut self.runs, column, len);
        self.outer = self.outer.moved(Direction::Outwards, Run { column, len: len as u32 }.lens());
    }

    pub fn lens(&self) -> [usize; 2] {
        [self.inner.left - self.outer.left, self.outer.right - self.inner.right]
    }

    pub fn arm(&self) -> usize {
        self.lens()[0].min(self.lens()[1])
    }

    pub fn arms(&self) -> Arms {
        let runs: Vec<Run> = self.runs.iter().rev().copied().collect();
        Arms::aligned(self.outer.left..self.outer.right, &runs)
    }

    /// Each stretch between gaps, as its centre and its positions in the right arm.
    pub fn stretches(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        let mut point = self.inner;
        self.runs.chunk_by(|one, other| one.is_gap() == other.is_gap()).filter_map(move |runs| {
            let from = point;
            point = point.moved(Direction::Outwards, Counts::of(runs).lens);
            (!runs[0].is_gap()).then_some((from.centre(), from.right..point.right))
        })
    }

    /// Keeps the part with the highest score, and returns that.
    pub fn trim(&mut self, scores: Scores) -> i64 {
        let (score, part) = heaviest(0..self.runs.len(), |index| scores.of(self.runs[index]) as f64);
        self.inner = self.inner.moved(Direction::Outwards, Counts::of(&self.runs[..part.start]).lens);
        self.outer = self.outer.moved(Direction::Inwards, Counts::of(&self.runs[part.end..]).lens);
        self.runs.truncate(part.end);
        self.runs.drain(..part.start);
        score as i64
    }
}

/// The highest sum of weights over a part of a range, and that part.
pub(super) fn heaviest(range: Range<usize>, weight: impl Fn(usize) -> f64) -> (f64, Range<usize>) {
    let (mut start, mut sum, mut best) = (range.start, 0.0, (0.0, range.start..range.start));
    for index in range {
        if sum <= 0.0 {
            (start, sum) = (index, 0.0);
        }
        sum += weight(index);
        if sum > best.0 {
            best = (sum, start..index + 1);
        }
    }
    best
}
