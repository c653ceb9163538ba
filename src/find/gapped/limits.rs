//! Applies the user's limits to a finished chain, which they drop, shorten or split into several hits.

use std::ops::Range;

use super::extend::Aligner;
use super::path::{Path, Point, max_subarray};
use super::scores::Scores;
use super::settings::Settings;
use crate::stem::arms::{Arms, Column, Counts, Run, Significance};

/// The longest gap in a hit, as a fraction of its shorter arm. Adjacent gaps count together. Less would split a repeat
/// at a tenth of the arm that differs in both arms, and more joins neighbouring pairs of transposons.
const MAX_GAP_FRACTION: f64 = 0.22;

/// A gap of this many bases is allowed in any arm. With fewer, hairpins are split at a bulge. With more, random matches
/// lengthen short arms.
const ALWAYS_ALLOWED_GAP: usize = 16;

/// A chain, whose parts are given as ranges of its runs.
struct Parts<'a> {
    settings: &'a Settings,
    runs: &'a [Run],
    points: Vec<Point>,
}

/// Appends the hits of a chain to `hits`.
pub(super) fn split_into_hits(chain: &Path, aligner: &mut Aligner, hits: &mut Vec<Arms>) {
    let settings = aligner.settings;
    let (parts, all) = (Parts { settings, runs: &chain.runs, points: chain.points() }, 0..chain.runs.len());
    if !parts.is_long_and_near(&all) || parts.arm(&parts.longest_at_identity(&all)) < settings.min_arm {
        return;
    }
    let (savings, scores) = (aligner.savings(chain), Scores::for_identity(settings.query.min_identity));
    let mut pending = vec![all];
    while let Some(range) = pending.pop() {
        if !parts.is_long_and_near(&range) {
            continue;
        }
        let mut scored = |part: Range<usize>| (aligner.scored(parts.points[part.end], &chain.runs[part.clone()]), part);
        // Flanks that match at random can outweigh a significant part, so they are shed by ever stricter scores.
        let (mut best, mut tried) = (None::<(Arms, Range<usize>)>, 0..0);
        let significance =
            |best: &Option<(Arms, _)>| best.as_ref().map_or(Significance::NotSignificant, |best| best.0.significance());
        for stricter in Scores::LEVELS.into_iter().filter(|stricter| stricter.mismatch >= scores.mismatch) {
            let (bits, part) = max_subarray(range.clone(), |index| stricter.in_bits(chain.runs[index], savings[index]));
            if std::mem::replace(&mut tried, part.clone()) != part
                && let hit = parts.hit_within(part).ok().map(&mut scored)
                && significance(&hit) < significance(&best)
            {
                best = hit;
            }
            if significance(&best) == Significance::Significant
                || Significance::of(bits, settings.query.search_space()) == Significance::NotSignificant
            {
                break;
            }
        }
        // An insignificant hit has no clear ends by its bits, so it is reported as it was aligned.
        let as_aligned =
            || parts.hit_within(max_subarray(range.clone(), |index| scores.of_chained(chain.runs[index])).1);
        let (hit, done) = match best.map_or_else(|| as_aligned().map(scored), Ok) {
            Ok((hit, part)) => (Some(hit), part),
            Err(part) if part.is_empty() => continue,
            Err(part) => (None, part),
        };
        hits.extend(hit.filter(|hit| {
            settings.min_scores.weak != usize::MAX || hit.significance() != Significance::NotSignificant
        }));
        pending.extend([range.start..done.start, done.end..range.end]);
    }
}

impl Parts<'_> {
    /// The longest hit in a range that starts and ends with pairs. Otherwise, a part that no hit can include.
    fn hit_within(&self, range: Range<usize>) -> Result<Range<usize>, Range<usize>> {
        let reaches_identity =
            |part: &Range<usize>| Counts::of(&self.runs[part.clone()]).identity() >= self.settings.query.min_identity;
        let part = if reaches_identity(&range) { range.clone() } else { self.longest_at_identity(&range) };
        if !self.is_long_and_near(&part) || !reaches_identity(&part) {
            return Err(range);
        }
        let runs = &self.runs[part.clone()];
        match widest_gap(runs) {
            (index, len) if is_too_gapped(&Counts::of(runs), len) => Err(part.start + index..part.start + index + 1),
            _ => Ok(part),
        }
    }

    fn arm(&self, part: &Range<usize>) -> usize {
        let (inner, outer) = (self.points[part.start], self.points[part.end]);
        (inner.left - outer.left).min(outer.right - inner.right)
    }

    fn is_long_and_near(&self, part: &Range<usize>) -> bool {
        self.arm(part) >= self.settings.min_arm && self.settings.spacers.contains(&self.points[part.start].distance())
    }

    /// The longest part that reaches the minimum identity: one at whose end the running sum of [`surplus`] is no lower
    /// than at its start. Only a start that is lower than all before it can be the earliest such, so those are searched.
    fn longest_at_identity(&self, range: &Range<usize>) -> Range<usize> {
        let mut starts: Vec<(usize, f64)> = Vec::new();
        let (mut sum, mut longest) = (0.0, (0, 0..0));
        for index in range.clone() {
            let is_pair = self.runs[index].column == Column::Pair;
            let is_near = self.points[index].distance() < self.settings.spacers.end;
            if is_pair && is_near && starts.last().is_none_or(|&(_, lowest)| sum < lowest) {
                starts.push((index, sum));
            }
            sum += surplus(self.runs[index], self.settings.query.min_identity);
            // The small addend makes up for rounding.
            if is_pair
                && let Some(&(start, _)) = starts.get(starts.partition_point(|&(_, before)| before > sum + 1e-6))
                && self.arm(&(start..index + 1)) > longest.0
            {
                longest = (self.arm(&(start..index + 1)), start..index + 1);
            }
        }
        longest.1
    }
}

/// What a run adds to a sum that is zero for an alignment of exactly this `identity`, in percent.
pub(super) fn surplus(run: Run, identity: f64) -> f64 {
    let count = if run.is_gap() { 1 } else { run.len };
    f64::from(count) * (f64::from(u8::from(run.column == Column::Pair) * 100) - identity)
}

/// The index and the length of the widest gap, which includes a gap in the other arm just before it.
pub(super) fn widest_gap(runs: &[Run]) -> (usize, usize) {
    let gap = |run: &Run| usize::from(run.is_gap()) * run.len as usize;
    let widths = runs.windows(2).map(|two| if two[1].is_gap() { gap(&two[0]) + gap(&two[1]) } else { 0 });
    (1..).zip(widths).max_by_key(|&(_, width)| width).unwrap_or_default()
}

/// Whether less than half of an arm is paired, or the widest gap is too wide for the shorter arm.
fn is_too_gapped(&Counts { lens, pairs, .. }: &Counts, widest_gap: usize) -> bool {
    let allowed = (MAX_GAP_FRACTION * lens[0].min(lens[1]) as f64) as usize;
    2 * pairs < lens[0].max(lens[1]) || widest_gap > allowed.max(ALWAYS_ALLOWED_GAP)
}

/// Whether an alignment meets every limit but `--ends`.
pub(super) fn are_met(settings: &Settings, counts: &Counts, spacer: usize, widest_gap: usize) -> bool {
    counts.lens[0].min(counts.lens[1]) >= settings.min_arm
        && counts.identity() >= settings.query.min_identity
        && settings.spacers.contains(&spacer)
        && !is_too_gapped(counts, widest_gap)
}
