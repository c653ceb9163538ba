//! The user's limits, applied to a finished chain. They only drop it, or cut it into *cores*.

use std::ops::Range;

use super::extend::Aligner;
use super::path::{Direction, FINE, Path, Point, max_subarray};
use super::settings::{Scores, Settings};
use super::trim::WeightedRuns;
use crate::stem::arms::{Arms, Column, Counts, Run, Significance};
use crate::stem::significance::BitScorer;

/// A core sheds the flanks that differ this many times as often as the least identity allows.
const FLANK_DIFFERENCES: f64 = 2.0;

/// A shorter core keeps them, or its row would differ much between two limits on the arm.
const SHEDDING_ARM: usize = 100;

/// A gap may be this part of the arm, which leaves room above the tenth that is promised, or else this long.
const GAP_PART: usize = 5;
const SHORT_GAP: usize = 16;

/// What rounding may take from a sum of weights.
const ROUNDING: f64 = 1e-6;

struct Cores<'a> {
    settings: &'a Settings,
    runs: &'a [Run],
    /// The point before each run, and after the last.
    points: Vec<Point>,
}

/// What a stretch of a chain comes to.
enum Verdict {
    Hit(Range<usize>),
    /// There is no hit in this part, but there may be on each side of it.
    Barren(Range<usize>),
}

pub(super) fn report(path: &Path, aligner: &Aligner, scorer: &mut BitScorer, hits: &mut Vec<Arms>) {
    let Aligner { planes, settings, .. } = *aligner;
    if path.arm() < settings.min_arm || path.inner.distance() >= settings.spacers.end {
        return;
    }
    let mut points = Vec::with_capacity(path.runs.len() + 1);
    points.push(path.inner);
    path.runs.iter().for_each(|run| points.push(points[points.len() - 1].moved(Direction::Outwards, run.lens())));
    let cores = Cores { settings, runs: &path.runs, points };
    if cores.arm(&cores.longest_at_identity(&(0..path.runs.len()))) < settings.min_arm {
        return;
    }

    let weighted = WeightedRuns::new(path, aligner, scorer);
    let (scores, search_space) = (Scores::for_identity(settings.min_identity), settings.search_space);
    let mut pending = Vec::from([Range { start: 0, end: path.runs.len() }]);
    while let Some(stretch) = pending.pop() {
        if !cores.is_long_and_near(&stretch) {
            continue;
        }
        let mut hit_of = |core: Range<usize>| {
            let (outer, runs) = (cores.points[core.end], path.runs[core.clone()].iter().rev().copied());
            let arms = Arms::aligned(outer.left..outer.right, &runs.collect::<Vec<Run>>());
            let bits = scorer.bits(planes, settings.pairing, &arms);
            (arms.with_significance(Significance::of(bits, search_space)), core)
        };
        // Flanks that are alike by chance can outweigh a significant core, so they are shed step by step.
        let (mut best, mut tried) = (None::<(Arms, Range<usize>)>, 0..0);
        for stricter in Scores::LADDER.into_iter().filter(|stricter| stricter.mismatch >= scores.mismatch) {
            let (bits, part) = weighted.best_part(stretch.clone(), stricter);
            if std::mem::replace(&mut tried, part.clone()) != part
                && let Verdict::Hit(core) = cores.judge(part)
            {
                let (arms, core) = hit_of(core);
                if arms.significance()
                    < best.as_ref().map_or(Significance::NotSignificant, |(best, _)| best.significance())
                {
                    best = Some((arms, core));
                }
            }
            let is_settled = best.as_ref().is_some_and(|(arms, _)| arms.significance() == Significance::Significant);
            if is_settled || Significance::of(bits, search_space) == Significance::NotSignificant {
                break;
            }
        }
        // What chance explains has no weighted to go by, and is given as it was aligned.
        let plain = |index: usize| scores.of_chained(path.runs[index]);
        let (arms, done) = match best.ok_or_else(|| cores.judge(max_subarray(stretch.clone(), plain).1)) {
            Ok((arms, core)) => (Some(arms), core),
            Err(Verdict::Hit(core)) => (Some(hit_of(core.clone()).0), core),
            Err(Verdict::Barren(part)) if part.is_empty() => continue,
            Err(Verdict::Barren(part)) => (None, part),
        };
        hits.extend(
            arms.filter(|arms| settings.keeps_insignificant || arms.significance() != Significance::NotSignificant),
        );
        pending.extend([stretch.start..done.start, done.end..stretch.end]);
    }
}

impl Cores<'_> {
    /// The stretch starts and ends with pairs.
    fn judge(&self, stretch: Range<usize>) -> Verdict {
        if !self.is_long_and_near(&stretch) {
            return Verdict::Barren(stretch);
        }
        let longest =
            if self.reaches_identity(&stretch) { stretch.clone() } else { self.longest_at_identity(&stretch) };
        let core = if longest == stretch { longest.clone() } else { self.without_flanks(&longest) };
        let parts = Some(core).filter(|core| self.arm(core) >= SHEDDING_ARM).into_iter().chain([longest]);
        let Some(core) = parts.into_iter().find(|core| self.is_long_and_near(core) && self.reaches_identity(core))
        else {
            return Verdict::Barren(stretch);
        };
        let counts = Counts::of(&self.runs[core.clone()]);
        let widest = core.clone().filter(|&index| self.runs[index].is_gap()).max_by_key(|&index| self.runs[index].len);
        let is_too_wide = |&gap: &usize| is_too_gapped(&counts, self.runs[gap].len as usize);
        widest.filter(is_too_wide).map_or(Verdict::Hit(core), |gap| Verdict::Barren(gap..gap + 1))
    }

    fn arm(&self, stretch: &Range<usize>) -> usize {
        let (inner, outer) = (self.points[stretch.start], self.points[stretch.end]);
        (inner.left - outer.left).min(outer.right - inner.right)
    }

    fn is_long_and_near(&self, stretch: &Range<usize>) -> bool {
        self.arm(stretch) >= self.settings.min_arm
            && self.settings.spacers.contains(&self.points[stretch.start].distance())
    }

    fn reaches_identity(&self, stretch: &Range<usize>) -> bool {
        Counts::of(&self.runs[stretch.clone()]).identity() >= self.settings.min_identity
    }

    /// A stretch is alike enough if the running sum is no lower at its end than at its start. Only a start
    /// that is lower than all before it can be the earliest such, so those are kept and searched.
    fn longest_at_identity(&self, stretch: &Range<usize>) -> Range<usize> {
        let mut starts: Vec<(usize, f64)> = Vec::new();
        let (mut sum, mut longest) = (0.0, (0, 0..0));
        for index in stretch.clone() {
            let is_pair = self.runs[index].column == Column::Pair;
            let is_near = self.points[index].distance() < self.settings.spacers.end;
            if is_pair && is_near && starts.last().is_none_or(|&(_, lowest)| sum < lowest) {
                starts.push((index, sum));
            }
            sum += weight(self.runs[index], 100.0 - self.settings.min_identity);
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

    fn without_flanks(&self, stretch: &Range<usize>) -> Range<usize> {
        let differences = (FLANK_DIFFERENCES * (100.0 - self.settings.min_identity)).clamp(0.01, 50.0);
        max_subarray(stretch.clone(), |index| (weight(self.runs[index], differences) * FINE) as i64).1
    }
}

/// What a run adds to a sum that is zero for a stretch with this percentage of differences.
pub(super) fn weight(run: Run, differences: f64) -> f64 {
    let count = if run.is_gap() { 1 } else { run.len };
    f64::from(count) * (differences - f64::from(u8::from(run.column != Column::Pair) * 100))
}

/// Whether less than half of an arm is paired, or the widest gap is too wide for it.
pub(super) fn is_too_gapped(&Counts { lens, pairs, .. }: &Counts, widest_gap: usize) -> bool {
    2 * pairs < lens[0].max(lens[1]) || widest_gap > SHORT_GAP.max(lens[0].min(lens[1]) / GAP_PART)
}
