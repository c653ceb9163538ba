//! Seeds and hits for `--ends`.
//!
//! So few places can start a terminal repeat that arms of 8 stand out from random matches, and k-mers are too coarse for
//! those. Each place is judged by the ungapped score of the 32 columns inwards from it instead.

use std::cmp::Reverse;
use std::ops::Range;

use super::extend::Aligner;
use super::limits::{self, surplus};
use super::path::{Direction, Path, Point};
use super::scores::Scores;
use super::seed_filter::best_prefix_score;
use crate::base::bits::{SetBits, low_bits};
use crate::stem::arms::{Arms, Column, Counts, Run, Significance};
use crate::stem::significance::BitScore;

/// From this value of `--ends` on, in bases, k-mers serve as seeds. With more, trying every place takes quadratic time.
/// With less, significant repeats are lost that have no whole k-mer.
pub(super) const SEEDED_REACH: usize = 1000;

/// An insignificant hit must score as much as this many pairs, since the e-value is too cautious about rough ends to tell
/// them from random ones. With fewer, unrelated ends get rows. With more, real transposons get none.
const MIN_PAIRS: usize = 8;

/// The promising starts within `reach` of both ends of a record, the best first.
pub(super) fn seeds(aligner: &Aligner, record: &Range<usize>, reach: usize) -> Vec<Point> {
    let (Aligner { planes, settings, .. }, reach) = (aligner, reach.min(record.len()));
    // A random place reaches a score of s once in 3^s, so a record has about one random seed.
    let min_score = ((reach + 1).pow(2).ilog(3) as usize).max(3).min(settings.min_arm);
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
            for column in SetBits(pairs & !(pairs << 1) & low_bits((starting - first).min(32))) {
                let score = best_prefix_score((pairs >> column) as u32);
                seeds.extend((score >= min_score).then(|| (score, from.moved(Direction::Inwards, [column; 2]))));
            }
        }
    }
    seeds.sort_by_key(|(score, seed)| Reverse((*score, seed.distance())));
    seeds.into_iter().map(|(_, seed)| seed).collect()
}

/// The part of a chain with the highest bit score, of those that meet the limits and whose outer end `is_at_ends`.
pub(super) fn best_hit(chain: &Path, is_at_ends: impl Fn(Point) -> bool, aligner: &mut Aligner) -> Option<Arms> {
    let (settings, runs, points) = (aligner.settings, &chain.runs, chain.points());
    if !is_at_ends(chain.outer) || chain.arm() < settings.min_arm {
        return None;
    }
    // A hit starts after the outer flank that has the lowest score, or that falls furthest short of the identity.
    let weights: [&dyn Fn(Run) -> f64; 2] =
        [&|run| Scores::LEVELS[2].of_chained(run), &|run| surplus(run, settings.query.min_identity)];
    let [rough, strict] = weights.map(|weight| {
        let (mut sum, mut lowest) = (0.0, (f64::MAX, 0));
        for index in (0..runs.len()).rev().take_while(|index| is_at_ends(points[index + 1])) {
            if runs[index].column == Column::Pair && sum < lowest.0 {
                lowest = (sum, index + 1);
            }
            sum += weight(runs[index]);
        }
        lowest.1
    });
    let (savings, scores, mut best) = (aligner.savings(chain), Scores::LEVELS[0], (f64::MIN, None));
    let min_score = MIN_PAIRS.min(settings.min_arm) as f64 * f64::from(scores.pair);
    for end in std::iter::once(rough).chain((strict != rough).then_some(strict)) {
        let (mut tally, mut counts, mut widest_gap, mut score) = (BitScore::default(), Counts::default(), 0, 0.0);
        for (index, &run) in runs[..end].iter().enumerate().rev() {
            tally.add(run, (savings[index], 0));
            (counts, score) = (counts + Counts::of(&[run]), score + scores.of_chained(run));
            widest_gap = widest_gap.max(limits::widest_gap(&runs[index..end.min(index + 2)]).1);
            if run.column == Column::Pair
                && limits::are_met(settings, &counts, points[index].distance(), widest_gap)
                && let bits = tally.bits()
                && bits > best.0
                && (score >= min_score
                    || Significance::of(bits, settings.query.search_space()) == Significance::Significant)
            {
                best = (bits, Some(index..end));
            }
        }
    }
    best.1.map(|part| aligner.scored(points[part.end], &runs[part]))
}
