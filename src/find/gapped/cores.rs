//! The stretches of a path that are hits: all of it if it is alike enough, and else its good cores.

use std::ops::Range;

use super::path::{Direction, Path, Point};
use super::settings::Settings;
use crate::stem::arms::{Arms, Column, Counts, Run};

/// A core sheds the flanks that differ this many times as often as the least identity allows.
const FLANK_DIFFERENCES: f64 = 2.0;

/// What rounding may take from a sum of weights.
const ROUNDING: f64 = 1e-6;

struct Cores<'a> {
    settings: &'a Settings,
    runs: &'a [Run],
    /// The point before each run, and after the last.
    points: Vec<Point>,
}

pub(super) fn report(path: &Path, settings: &Settings, hits: &mut Vec<Arms>) {
    if path.arm() < settings.min_arm || path.inner.distance() >= settings.spacers.end {
        return;
    }
    let mut points = Vec::with_capacity(path.runs.len() + 1);
    points.push(path.inner);
    path.runs.iter().for_each(|run| points.push(points[points.len() - 1].moved(Direction::Outwards, run.lens())));
    let cores = Cores { settings, runs: &path.runs, points };
    let mut pending = Vec::from([Range { start: 0, end: path.runs.len() }]);
    while let Some(stretch) = pending.pop() {
        let stretch = cores.ending_in_pairs(stretch);
        if !cores.is_long_and_near(&stretch) {
            continue;
        }
        let is_whole = pending.is_empty() && cores.ending_in_pairs(0..path.runs.len()) == stretch;
        let longest = if cores.is_alike(&stretch) { stretch.clone() } else { cores.longest_alike(&stretch) };
        let core = if is_whole && longest == stretch { longest.clone() } else { cores.without_flanks(&longest) };
        let is_hit = |core: &Range<usize>| cores.is_long_and_near(core) && cores.is_alike(core);
        if let Some(core) = [core, longest].into_iter().find(is_hit) {
            let (outer, mut runs) = (cores.points[core.end], path.runs[core.clone()].to_vec());
            runs.reverse();
            hits.push(Arms::aligned(outer.left..outer.right, &runs));
            pending.extend([stretch.start..core.start, core.end..stretch.end]);
        }
    }
}

impl Cores<'_> {
    fn ending_in_pairs(&self, stretch: Range<usize>) -> Range<usize> {
        let is_pair = |index: &usize| self.runs[*index].column == Column::Pair;
        let end = stretch.clone().rfind(is_pair).map_or(0, |last| last + 1);
        stretch.into_iter().find(is_pair).unwrap_or(0)..end
    }

    fn arm(&self, stretch: &Range<usize>) -> usize {
        let (inner, outer) = (self.points[stretch.start], self.points[stretch.end]);
        (inner.left - outer.left).min(outer.right - inner.right)
    }

    fn is_long_and_near(&self, stretch: &Range<usize>) -> bool {
        self.arm(stretch) >= self.settings.min_arm
            && self.settings.spacers.contains(&self.points[stretch.start].distance())
    }

    fn is_alike(&self, stretch: &Range<usize>) -> bool {
        Counts::of(&self.runs[stretch.clone()]).identity() >= self.settings.min_identity
    }

    /// What a run adds to a sum that is zero for a stretch with this percentage of differences.
    fn weight(run: Run, differences: f64) -> f64 {
        match run.column {
            Column::Pair => f64::from(run.len) * differences,
            Column::Mismatch => f64::from(run.len) * (differences - 100.0),
            Column::LeftOnly | Column::RightOnly => differences - 100.0,
        }
    }

    /// A stretch is alike enough if the running sum is no lower at its end than at its start. Only a start
    /// that is lower than all before it can be the earliest such, so those are kept and searched.
    fn longest_alike(&self, stretch: &Range<usize>) -> Range<usize> {
        let mut starts: Vec<(usize, f64)> = Vec::new();
        let (mut sum, mut longest) = (0.0, (0, 0..0));
        for index in stretch.clone() {
            let is_pair = self.runs[index].column == Column::Pair;
            let is_near = self.points[index].distance() < self.settings.spacers.end;
            if is_pair && is_near && starts.last().is_none_or(|&(_, lowest)| sum < lowest) {
                starts.push((index, sum));
            }
            sum += Self::weight(self.runs[index], 100.0 - self.settings.min_identity);
            if is_pair
                && let Some(&(start, _)) = starts.get(starts.partition_point(|&(_, before)| before > sum + ROUNDING))
            {
                let arm = self.arm(&(start..index + 1));
                if arm > longest.0 {
                    longest = (arm, start..index + 1);
                }
            }
        }
        longest.1
    }

    /// The part with the highest sum of weights.
    fn without_flanks(&self, stretch: &Range<usize>) -> Range<usize> {
        let differences = (FLANK_DIFFERENCES * (100.0 - self.settings.min_identity)).clamp(0.01, 50.0);
        let (mut start, mut sum, mut best) = (stretch.start, 0.0, (0.0, 0..0));
        for index in stretch.clone() {
            if sum <= 0.0 {
                (start, sum) = (index, 0.0);
            }
            sum += Self::weight(self.runs[index], differences);
            if sum > best.0 {
                best = (sum, start..index + 1);
            }
        }
        best.1
    }
}
