//! Seeds and cores for repeats at the two ends of a record.
//!
//! So few places can start one that arms of 8 stand out from chance, and words are too coarse for those. Each
//! place is judged by the stretch inwards from it instead.

use std::cmp::Reverse;
use std::ops::Range;

use super::extend::Aligner;
use super::limits::{is_too_gapped, weight};
use super::path::{Direction, Path, Point};
use super::seed_filter::{SIGNIFICANT_SCORE, best_prefix_score};
use super::settings::Scores;
use crate::base::bits::{SetBits, low_bits, run_starts};
use crate::stem::arms::{Arms, Column, Counts, Run, Significance};
use crate::stem::significance::{BitScore, BitScorer};

/// A seed begins with this many pairs, unless it lies in the last few columns that can start a hit. A repeat from
/// further in may get there by a poor stretch.
const CLEAN_START: usize = 4;
const LAST_COLUMNS: usize = 8;

/// A hit that is not significant must score as much as so many pairs in a row. Among such hits the score tells real
/// ends from chance better than the e-value does, which is cautious about rough ones.
const MIN_PAIRS: usize = 8;

/// The starts that are tried for a core, by each of two weights.
const TRIED_STARTS: usize = 16;

/// The percentage of differences above which a flank adds next to no bits.
const DULL_FLANK: f64 = 40.0;

/// The promising starts within a reach that is at most the record's length, the best first.
pub(super) fn seeds(aligner: &Aligner, record: &Range<usize>, reach: usize) -> Vec<Point> {
    let Aligner { planes, settings, .. } = *aligner;
    // Chance gives a gain once in 3 to its power, so a record has about one such seed.
    let min_score = ((reach as u128 + 1).pow(2).ilog(3) as usize).clamp(3, SIGNIFICANT_SCORE).min(settings.min_arm);
    let flip = if settings.pairing.revcomp { u64::MAX } else { 0 };
    let mut seeds = Vec::new();
    for skipped in (0..=reach).map(|len| [len, 0]).chain((1..=reach).map(|len| [0, len])) {
        let outermost = Point { left: record.start, right: record.end }.moved(Direction::Inwards, skipped);
        let columns = outermost.distance().saturating_sub(settings.spacers.start) / 2;
        let starting = (reach + 1 - skipped[0] - skipped[1]).min(columns);
        for first in (0..starting).step_by(32) {
            let from = outermost.moved(Direction::Inwards, [first; 2]);
            let (left, right) = (planes.bases_at(from.left as isize), planes.bases_at(from.right as isize - 64));
            let differ = |left: u64, right: u64| left ^ right.reverse_bits() ^ flip;
            let unambiguous = left.unambiguous & right.unambiguous.reverse_bits() & low_bits(columns - first);
            let pairs = unambiguous & !(differ(left.low, right.low) | differ(left.high, right.high));
            let tried = run_starts(pairs, CLEAN_START) | !low_bits(starting.saturating_sub(first + LAST_COLUMNS));
            for column in SetBits(pairs & !(pairs << 1) & tried & low_bits((starting - first).min(32))) {
                let gain = best_prefix_score((pairs >> column) as u32);
                seeds.extend((gain >= min_score).then(|| (gain, from.moved(Direction::Inwards, [column; 2]))));
            }
        }
    }
    seeds.sort_by_key(|(gain, seed)| Reverse((*gain, seed.distance())));
    seeds.into_iter().map(|(_, seed)| seed).collect()
}

/// Of the segments of a chain that start outside a corner and meet the limits, the one that saves the most bits.
pub(super) fn best_hit(
    chain: &Path,
    record: &Range<usize>,
    reach: usize,
    aligner: &Aligner,
    scorer: &mut BitScorer,
) -> Option<Arms> {
    let Aligner { planes, settings, .. } = *aligner;
    let runs: Vec<Run> = chain.runs.iter().rev().copied().collect();
    let corner = Point { left: record.start.saturating_add(reach), right: record.end.saturating_sub(reach) };
    let starts = starts(&runs, chain.outer, corner, settings.min_identity);
    if starts.is_empty() || chain.arm() < settings.min_arm {
        return None;
    }
    scorer.fit(planes, chain.arm_ranges());
    let savings: Vec<_> = runs.iter().map(|&run| scorer.take(run, settings.pairing)).collect();
    let (mut best, scores) = ((f64::MIN, None), Scores::LADDER[0]);
    let min_score = MIN_PAIRS.min(settings.min_arm) as i64 * i64::from(scores.pair);
    for (first, outer) in starts {
        let (mut tally, mut counts, mut widest_gap, mut score) = (BitScore::default(), Counts::default(), 0, 0);
        for (last, &run) in runs.iter().enumerate().skip(first) {
            tally.add(run, savings[last]);
            (counts, score) = (counts + Counts::of(&[run]), score + scores.of_chained(run));
            widest_gap = widest_gap.max(if run.is_gap() { run.len as usize } else { 0 });
            let is_hit = run.column == Column::Pair
                && counts.lens[0].min(counts.lens[1]) >= settings.min_arm
                && counts.identity() >= settings.min_identity
                && settings.spacers.contains(&outer.moved(Direction::Inwards, counts.lens).distance())
                && !is_too_gapped(&counts, widest_gap);
            if let Some(bits) = is_hit.then(|| tally.bits())
                && bits > best.0
                && (score >= min_score || Significance::of(bits, settings.search_space) == Significance::Significant)
            {
                best = (bits, Some((outer, first..last + 1)));
            }
        }
    }
    let (outer, core) = best.1?;
    let arms = Arms::aligned(outer.left..outer.right, &runs[core]);
    let significance = Significance::of(scorer.bits(planes, settings.pairing, &arms), settings.search_space);
    Some(arms.with_significance(significance))
}

/// The runs with which a core may start, and their outer ends. Of very many, those after the poorest flanks.
fn starts(runs: &[Run], outer: Point, corner: Point, min_identity: f64) -> Vec<(usize, Point)> {
    let (mut point, mut sums, mut starts) = (outer, [0.0; 2], Vec::new());
    for (index, &run) in runs.iter().enumerate() {
        if point.left > corner.left || point.right < corner.right {
            break;
        }
        starts.extend((run.column == Column::Pair).then_some((index, point, sums)));
        point = point.moved(Direction::Inwards, run.lens());
        sums = [sums[0] + weight(run, DULL_FLANK), sums[1] + weight(run, 100.0 - min_identity)];
    }
    let mut tried = Vec::new();
    for kind in 0..2 {
        starts.sort_by(|one, other| one.2[kind].total_cmp(&other.2[kind]));
        tried.extend(starts.drain(..starts.len().min(TRIED_STARTS)).map(|(index, point, _)| (index, point)));
    }
    tried
}
