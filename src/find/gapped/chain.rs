//! Chaining: links a local alignment to those that lie beyond its ends, across long gaps and cuts.
//!
//! The sequence ahead is seeded afresh, since the next local alignment may be too short, or its arms too far apart, to
//! have had a seed. It is linked if its bit score pays for the gaps before it. Whether a gap is too long for the arm is
//! known only once the chain is complete, so `limits.rs` decides that.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::covered::Covered;
use super::extend::{Aligner, Bounds};
use super::path::{Direction, Path, Point, append_runs, max_subarray};
use super::sampling::MIN_K;
use super::scores::Scores;
use super::seed_filter::{MinScores, SIGNIFICANT_SCORE, SeedClass, classify};
use crate::base::runtime::Runtime;
use crate::find::kmers::{Area, KmerTable, Sampling};
use crate::sequence::PositionKind;
use crate::stem::arms::{Column, Counts, Run, push_run};

/// The furthest that a link reaches in either arm, in bases: the longest insertion promised, and room for a seed beyond
/// it. More makes each link of a long chain slower, and less splits repeats.
pub(crate) const LONGEST_LINK: usize = 10_400;

/// The fixed cost of a link, in bits. With less, random sequence is linked at over one end in 10,000. With more, short
/// ends beyond an insertion are lost.
const LINK_BITS: f64 = 20.0;

/// The cost in bits of each base that a link skips in both arms. With less, a long chain takes in microsatellites that
/// lie kilobases away. With more, a stretch that differs in both arms splits the repeat.
const SKIPPED_BASE_BITS: f64 = 0.125;

/// A chain is not extended if its identity is this many percentage points below the minimum. With more, satellites are
/// slower. With fewer, a good part beyond an insertion is not joined to a slightly poorer one.
const MAX_IDENTITY_SHORTFALL: f64 = 5.0;

/// Up to this reach, in bases, the shortest k-mers are the seeds of a link, and beyond it those of [`FAR_K`] bases. A
/// longer reach or a shorter k-mer is slower. The opposite loses rough ends beyond an insertion.
const NEAR_REACH: usize = 512;
const FAR_K: usize = 11;

pub(super) struct Chainer {
    level: Level,
    table: KmerTable,
    tried: Covered,
    /// The arm length, in bases, that may still be aligned in vain for one link. In a satellite every seed ahead gives a
    /// long alignment, so this is a kilobase for each of `--max-seed-copies`.
    budget: usize,
}

impl Chainer {
    pub fn new(runtime: &Runtime, revcomp: bool) -> Self {
        let mut table = KmerTable::new(runtime, revcomp);
        (table.hasher.takes_masked, table.hasher.skips_microsatellites) = (true, true);
        Self { level: runtime.level, table, tried: Covered::default(), budget: 0 }
    }

    /// Whether the latest chain stopped before it had tried every alignment ahead.
    pub fn has_given_up(&self) -> bool {
        self.budget == 0
    }

    /// Grows a local alignment at both ends. It does not run into a longer chain that has been `reported`.
    pub fn chain(&mut self, aligner: &mut Aligner, local: Path, bounds: &Bounds, reported: &Covered) -> Path {
        let (mut chain, part) = (local.clone(), unbiased_part(aligner, &local));
        // Under `--ends` the outer end must stay where it is.
        chain.keep(part.start..if aligner.settings.query.ends.is_some() { local.runs.len() } else { part.end });
        let (unlinked, mut counts, mut ends_done) = (chain.runs.len(), Counts::of(&chain.runs), 0);
        let budget = aligner.settings.max_copies.saturating_mul(1000);
        self.budget = budget;
        // A longer chain looks further, so after one end has grown the other is tried again.
        while ends_done < 2 {
            for direction in [Direction::Outwards, Direction::Inwards] {
                let end = if direction == Direction::Inwards { &mut chain.inner } else { &mut chain.outer };
                while ends_done < 2
                    && counts.identity() >= aligner.settings.query.min_identity - MAX_IDENTITY_SHORTFALL
                    && let Some(runs) = self.link(aligner, *end, direction, &counts, bounds, reported)
                {
                    let added = Counts::of(&runs);
                    (*end, counts, ends_done, self.budget) =
                        (end.moved(direction, added.lens), counts + added, 0, budget);
                    append_runs(&mut chain.runs, runs.into_iter());
                }
                ends_done += 1;
                chain.runs.reverse();
            }
        }
        if chain.runs.len() == unlinked { local } else { chain }
    }

    /// The runs from a chain's `end` through the nearest alignment that pays for its link.
    fn link(
        &mut self,
        aligner: &mut Aligner,
        end: Point,
        direction: Direction,
        chain: &Counts,
        bounds: &Bounds,
        reported: &Covered,
    ) -> Option<Vec<Run>> {
        let (planes, pairing, ahead) = (aligner.planes, aligner.settings.pairing, bounds.beyond(end, direction));
        // At least half of an arm is paired, so one of its parts is as long as the insertion beside it. Under `--ends`
        // the part at the ends may be the only one with a seed, and an insertion can be a tenth of half the record.
        let at_ends = if aligner.settings.query.ends.is_some() { bounds.distances.end / 20 } else { 0 };
        let (reach, arm) = ((chain.pairs + at_ends + 4 * MIN_K).min(LONGEST_LINK), chain.lens[0].min(chain.lens[1]));
        let min_scores = MinScores { significant: SIGNIFICANT_SCORE, weak: usize::MAX };
        self.tried.clear();
        // A k-mer with many partners ahead says nothing of where the repeat goes on, so the occurrence cap is lower.
        let (room, max_copies) = (bounds.room(end, direction), aligner.settings.max_copies.div_ceil(4));
        // The seeds within a reach of the chain's end in both arms, the nearest first.
        let seeds_ahead = |(reach, k): (usize, usize)| {
            let far = end.moved(direction, room.arms.map(|len| len.min(room.both).min(reach)));
            let [lefts, rights] = between(end, far).map(|range| range.start..(range.end + 1).saturating_sub(k));
            let longest = (bounds.distances.end + 1).saturating_sub(k).min(rights.end.saturating_sub(lefts.start));
            let area = Area { lefts, rights, distances: bounds.distances.start + k..longest, origin: 0 };
            let mut seeds = Vec::new();
            self.table.for_each_batch(planes, Sampling::every(k), &area, max_copies, &mut |matches| {
                let all = matches.iter().filter(|seed| !seed.exceeds_cap()).map(|seed| (seed.left, seed.right + k));
                seeds.extend(all.map(|(left, right)| Reverse(((right - left).abs_diff(end.distance()), left, right))));
                0
            });
            // One of the first often serves, so a heap is cheaper than sorting.
            let mut queue = BinaryHeap::from(seeds);
            std::iter::from_fn(move || queue.pop()).map(|Reverse((_, left, right))| Point { left, right })
        };
        let far = (reach > NEAR_REACH).then_some((reach, FAR_K));
        for seed in [(reach.min(NEAR_REACH), MIN_K)].into_iter().chain(far).flat_map(seeds_ahead) {
            if self.budget == 0 {
                break;
            } else if self.tried.covers(seed, MIN_K)
                || reported.longest_at(seed) > arm
                || dispatch!(self.level, simd => classify(simd, planes, pairing, min_scores, seed, MIN_K))
                    == SeedClass::Rejected
            {
                continue;
            }
            let (mut next, _) = aligner.align(seed, &ahead, &mut self.tried);
            self.budget = self.budget.saturating_sub(next.arm());
            next.keep(unbiased_part(aligner, &next));
            let start = if direction == Direction::Inwards { next.outer } else { next.inner };
            let skipped = between(end, start);
            let lens = skipped.clone().map(|range| range.len());
            let [left, right] = skipped.map(|range| range.len() - planes.count(PositionKind::Cut, range));
            let (in_both, gap, counts) = (left.min(right) as f64, lens[0].max(lens[1]), Counts::of(&next.runs));
            let cost = LINK_BITS + ((gap as f64 + 1.0) * (in_both + 1.0)).log2() + SKIPPED_BASE_BITS * in_both;
            if (counts.pairs as f64) < cost / 4.0
                || (counts.pairs < gap && is_another_repeat(chain, &counts))
                || reported.longest_on(&next) > arm
                || aligner.scored(next.outer, &next.runs).bits() < Some(cost)
            {
                continue;
            }
            let mut runs = Vec::new();
            push_run(&mut runs, Column::RightOnly, lens[1]);
            push_run(&mut runs, Column::LeftOnly, lens[0]);
            if direction == Direction::Inwards {
                runs.reverse();
                next.runs.reverse();
            }
            append_runs(&mut runs, next.runs.into_iter());
            return Some(runs);
        }
        None
    }
}

/// The runs of a path, less the random matches through which it runs on in very biased DNA. They would hide the next link.
fn unbiased_part(aligner: &mut Aligner, path: &Path) -> Range<usize> {
    let ends = [path.inner.right, path.outer.left].map(|first| aligner.planes.bases_at(first as isize));
    // The usual case: at each end, 18 to 46 of 64 bases are C or G.
    if ends.iter().all(|bases| (bases.low ^ bases.high).count_ones().abs_diff(32) <= 14) {
        return 0..path.runs.len();
    }
    let savings = aligner.savings(path);
    max_subarray(0..savings.len(), |index| Scores::LEVELS[2].in_bits(path.runs[index], savings[index])).1
}

/// The positions between two points, in the left and in the right arm.
fn between(one: Point, other: Point) -> [Range<usize>; 2] {
    [(one.left, other.left), (one.right, other.right)].map(|(one, other)| one.min(other)..one.max(other))
}

/// Whether an alignment has far more differences than the chain's identity predicts, as a pair of transposons does that
/// happens to lie beyond the chain's end. In biased DNA, random matches at its ends may add ten differences.
fn is_another_repeat(chain: &Counts, next: &Counts) -> bool {
    let expected = (1.0 - chain.identity() / 100.0) * next.pairs as f64;
    (next.mismatches + next.gaps) as f64 > 3.0 * expected + 10.0
}
