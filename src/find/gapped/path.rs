//! Alignment paths, and the points along them.

use std::ops::Range;

use super::scores::Scores;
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

impl Point {
    /// The point after this many symbols of the left and of the right arm.
    #[inline(always)]
    pub fn moved(self, direction: Direction, [left, right]: [usize; 2]) -> Self {
        match direction {
            Direction::Inwards => Self { left: self.left + left, right: self.right - right },
            Direction::Outwards => Self { left: self.left - left, right: self.right + right },
        }
    }

    /// The sum of the two positions, which is constant along an ungapped segment.
    pub fn anti_diagonal(self) -> usize {
        self.left + self.right
    }

    pub fn distance(self) -> usize {
        self.right - self.left
    }
}

/// An alignment, whose runs go from the inner end outwards.
#[derive(Clone)]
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

    pub fn arm_ranges(&self) -> [Range<usize>; 2] {
        [self.outer.left..self.inner.left, self.inner.right..self.outer.right]
    }

    /// The length of the shorter arm.
    pub fn arm(&self) -> usize {
        (self.inner.left - self.outer.left).min(self.outer.right - self.inner.right)
    }

    pub fn of(arms: &Arms) -> Self {
        let (inner, outer) = (arms.spacer(), arms.hit.start..arms.hit.end);
        let [inner, outer] = [inner, outer].map(|range| Point { left: range.start, right: range.end });
        Self { inner, outer, runs: arms.runs().iter().rev().copied().collect() }
    }

    /// The point before each run, and the one after the last.
    pub fn points(&self) -> Vec<Point> {
        let mut points = Vec::with_capacity(self.runs.len() + 1);
        points.push(self.inner);
        self.runs.iter().for_each(|run| points.push(points[points.len() - 1].moved(Direction::Outwards, run.lens())));
        points
    }

    /// Each ungapped segment, as its anti-diagonal and its positions in the right arm.
    pub fn segments(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        let (mut point, mut runs) = (self.inner, self.runs.iter());
        std::iter::from_fn(move || {
            while runs.len() > 0 {
                let (from, mut len) = (point, 0);
                let gap = runs.find(|run| {
                    len += if run.is_gap() { 0 } else { run.len as usize };
                    run.is_gap()
                });
                let [left, right] = gap.map_or([0; 2], |run| run.lens());
                point = from.moved(Direction::Outwards, [len + left, len + right]);
                if len > 0 {
                    return Some((from.anti_diagonal(), from.right..from.right + len));
                }
            }
            None
        })
    }

    /// Keeps the part with the highest score, and returns that score.
    pub fn trim(&mut self, scores: Scores) -> i64 {
        let (score, part) = max_subarray(0..self.runs.len(), |index| scores.of(self.runs[index]));
        self.keep(part);
        score as i64
    }

    /// Keeps only the runs in `part`.
    pub fn keep(&mut self, part: Range<usize>) {
        self.inner = self.inner.moved(Direction::Outwards, Counts::of(&self.runs[..part.start]).lens);
        self.outer = self.outer.moved(Direction::Inwards, Counts::of(&self.runs[part.end..]).lens);
        self.runs.truncate(part.end);
        self.runs.drain(..part.start);
    }
}

/// Appends runs, and joins the first to the last of `runs` if they are of one kind.
#[inline(always)]
pub(super) fn append_runs(runs: &mut Vec<Run>, mut more: impl Iterator<Item = Run>) {
    more.next().into_iter().for_each(|run| push_run(runs, run.column, run.len as usize));
    runs.extend(more);
}

/// The highest sum of weights over a part of `range`, and that part, by Kadane's algorithm.
pub(super) fn max_subarray(range: Range<usize>, weight: impl Fn(usize) -> f64) -> (f64, Range<usize>) {
    let (mut start, mut sum, mut best) = (range.start, 0.0, (0.0, range.start..range.start));
    for index in range {
        (start, sum) = if sum > 0.0 { (start, sum + weight(index)) } else { (index, weight(index)) };
        if sum > best.0 {
            best = (sum, start..index + 1);
        }
    }
    best
}
