//! Links a local to those that lie beyond its ends, across insertions and cuts.
//!
//! The next local is seeded afresh, so it may be too short or too far apart to have seeds of its own. A link costs
//! bits by the logarithm of its gap, and the local must save more. Whether a gap is too long for its arm can only
//! be told once the chain is complete, and is left to the limits.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::covered::Covered;
use super::extend::{Aligner, Bounds};
use super::junction::{join_gaps, with_one_gap};
use super::path::{Direction, Path, Point, append_runs};
use super::sampling::MIN_K;
use super::seed_filter::{SeedClass, classify};
use super::settings::{MinScores, SIGNIFICANT_SCORE, Scores};
use super::trim::WeightedRuns;
use crate::base::runtime::Runtime;
use crate::find::kmers::{Area, KmerTable, Sampling};
use crate::sequence::{Planes, PositionKind};
use crate::stem::arms::{Column, Counts, Run};
use crate::stem::significance::BitScorer;

pub(super) const LONGEST_INSERTION: usize = 10_000;

/// No link reaches across a cut of this length.
pub(crate) const UNCROSSABLE_GAP: usize = 4 * LONGEST_INSERTION;

/// A chain this many points below the least identity stops, or it would wander through a whole satellite. Any good
/// local beyond it has seeds of its own.
const HOPELESS: f64 = 12.0;

/// Most insertions are shorter than this, so a long chain looks this far first.
const USUAL_REACH: usize = 200;

/// Both arms may be unalike for an eighth of the chain's length and the first of these, up to the second.
const UNALIKE: [usize; 2] = [32, 400];

/// What a link costs, beside its gap: chance then makes one at about one end in ten thousand.
const LINK_BITS: f64 = 20.0;
/// And for each column that is unalike, about as in the band.
const UNALIKE_BITS: f64 = 1.5;

/// Words with more partners ahead are of a microsatellite, and say nothing of where the repeat goes on.
const MAX_PARTNERS: usize = 16;

/// Stricter scores would cut a transposon down to a part that passes for the repeat.
const STRICTEST_TRIM: f64 = 85.0;

/// The arms of the locals that are turned down for one link, together. Transposons and microsatellites stay far below it.
const PATIENCE: usize = 20_000;

const GAINS: MinScores = MinScores { significant: SIGNIFICANT_SCORE, weak: usize::MAX };

pub(super) struct Chainer {
    level: Level,
    table: KmerTable,
    tried: Covered,
    scorer: BitScorer,
    /// How long the locals that a chain turns down may still be together. In a satellite each runs to the bounds.
    patience: usize,
}

/// A path whose runs lead to the end that is growing.
struct Chain {
    path: Path,
    counts: Counts,
    direction: Direction,
}

impl Chain {
    fn end(&self) -> Point {
        if self.direction == Direction::Inwards { self.path.inner } else { self.path.outer }
    }

    fn append(&mut self, runs: &[Run]) {
        let added = Counts::of(runs);
        let end = self.end().moved(self.direction, added.lens);
        *(if self.direction == Direction::Inwards { &mut self.path.inner } else { &mut self.path.outer }) = end;
        append_runs(&mut self.path.runs, runs.iter().copied());
        self.counts = self.counts + added;
    }

    fn turn(&mut self) {
        self.path.runs.reverse();
        self.direction = self.direction.opposite();
    }
}

impl Chainer {
    pub fn new(runtime: &Runtime, revcomp: bool) -> Self {
        let mut table = KmerTable::new(runtime, revcomp);
        table.takes_masked_kmers = true;
        Self { level: runtime.level, table, tried: Covered::default(), scorer: BitScorer::default(), patience: 0 }
    }

    /// Whether the latest chain stopped before it had tried every local ahead.
    pub fn has_given_up(&self) -> bool {
        self.patience == 0
    }

    pub fn chain(&mut self, aligner: &mut Aligner, mut path: Path, bounds: &Bounds, reported: &Covered) -> Path {
        self.patience = PATIENCE;
        let whole = has_biased_end(aligner.planes, &path).then(|| path.clone());
        if whole.is_some() {
            let alike = self.alike_part(aligner, &path, Counts::of(&path.runs).identity());
            path.keep(alike.start..if aligner.settings.is_anchored { path.runs.len() } else { alike.end });
        }
        let counts = Counts::of(&path.runs);
        let mut chain = Chain { counts, path, direction: Direction::Outwards };
        // A longer chain looks further, so after one end has grown the other is tried again.
        let mut ends_done = 0;
        while ends_done < 2 {
            while self.link(aligner, &mut chain, bounds, reported) {
                ends_done = 0;
            }
            ends_done += 1;
            chain.turn();
        }
        if chain.direction == Direction::Inwards {
            chain.turn();
        }
        let mut path = whole.filter(|_| chain.counts == counts).unwrap_or(chain.path);
        join_gaps(&mut path, aligner);
        path
    }

    /// In biased DNA a local runs on through chance pairs, which would outweigh it, or take the next one's symbols.
    fn alike_part(&mut self, aligner: &Aligner, local: &Path, identity: f64) -> Range<usize> {
        let scores = Scores::for_identity(identity.min(STRICTEST_TRIM));
        WeightedRuns::new(local, aligner, &mut self.scorer).best_part(0..local.runs.len(), scores).1
    }

    /// Adds the nearest local that is worth its link. If that is a chance neighbour's, the right one is still ahead.
    fn link(&mut self, aligner: &mut Aligner, chain: &mut Chain, bounds: &Bounds, reported: &Covered) -> bool {
        // Half of an arm is paired, so some part of it is as long as the insertion beside it.
        let reach = chain.counts.pairs.min(LONGEST_INSERTION);
        if self.has_given_up() || chain.counts.identity() < aligner.settings.min_identity - HOPELESS {
            return false;
        }
        self.tried.clear();
        (reach > 4 * USUAL_REACH && self.link_within(USUAL_REACH, aligner, chain, bounds, reported))
            || self.link_within(reach, aligner, chain, bounds, reported)
    }

    fn link_within(
        &mut self,
        reach: usize,
        aligner: &mut Aligner,
        chain: &mut Chain,
        bounds: &Bounds,
        reported: &Covered,
    ) -> bool {
        let (planes, pairing, end, direction) =
            (aligner.planes, aligner.settings.pairing, chain.end(), chain.direction);
        let ahead = bounds.beyond(end, direction);
        for seed in self.seeds_ahead(aligner, chain, bounds, reach) {
            if self.has_given_up() {
                break;
            }
            if self.tried.covers(seed, MIN_K)
                || dispatch!(self.level, simd => classify(simd, planes, pairing, GAINS, seed, MIN_K))
                    != SeedClass::Significant
            {
                continue;
            }
            let (mut local, _) = aligner.align(seed, &ahead, &mut self.tried);
            self.patience = self.patience.saturating_sub(local.arm());
            if reported.longest_on(&local).is_some_and(|arm| arm > chain.path.arm()) {
                continue;
            }
            local.keep(self.alike_part(aligner, &local, chain.counts.identity()));
            let start = if direction == Direction::Inwards { local.outer } else { local.inner };
            let skipped =
                [(end.left, start.left), (end.right, start.right)].map(|(one, other)| one.min(other)..one.max(other));
            let cut = skipped.clone().map(|range| planes.count(PositionKind::Cut, range));
            let unalike = (skipped[0].len() - cut[0]).min(skipped[1].len() - cut[1]);
            let gap = skipped[0].len().max(skipped[1].len()) - unalike;
            let cost = LINK_BITS + (gap as f64 + 1.0).log2() + UNALIKE_BITS * unalike as f64;
            let counts = Counts::of(&local.runs);
            if (counts.pairs as f64) < cost / 4.0
                || self.scorer.bits(planes, pairing, &local.arms()) < cost
                || (counts.pairs < gap && is_another_repeat(&chain.counts, &counts))
            {
                continue;
            }
            let lens = skipped.map(|range| range.len());
            let mut runs = match (cut, direction) {
                ([0, 0], Direction::Outwards) => with_one_gap(aligner, end, lens),
                ([0, 0], Direction::Inwards) => with_one_gap(aligner, start, lens),
                _ => [Column::RightOnly, Column::LeftOnly]
                    .into_iter()
                    .zip([lens[1], lens[0]])
                    .map(|(column, len)| Run { column, len: len as u32 })
                    .filter(|run| run.len > 0)
                    .collect(),
            };
            if direction == Direction::Inwards {
                runs.reverse();
                local.runs.reverse();
            }
            chain.append(&runs);
            chain.append(&local.runs);
            self.patience = PATIENCE;
            return true;
        }
        false
    }

    /// The seeds that lie close ahead in one arm and within an insertion's length in the other, the nearest first.
    fn seeds_ahead(
        &mut self,
        aligner: &Aligner,
        chain: &Chain,
        bounds: &Bounds,
        reach: usize,
    ) -> impl Iterator<Item = Point> + use<> {
        let (planes, end, direction, k) = (aligner.planes, chain.end(), chain.direction, MIN_K);
        let room = bounds.room(end, direction);
        let near = (UNALIKE[0] + chain.counts.pairs / 8).min(UNALIKE[1]);
        let [near, far] = [near, near + reach].map(|symbols| {
            let is_forwards = [direction == Direction::Inwards, direction == Direction::Outwards];
            [0, 1].map(|side| {
                let most = room.arms[side].min(room.both).min(symbols + LONGEST_INSERTION);
                span_of(planes, [end.left, end.right][side], is_forwards[side], symbols, most)
            })
        });
        // Opposite a cut, the other arm has what the cut replaced.
        let replaced = near[0].abs_diff(near[1]);
        let far = [0, 1].map(|side| (far[side] + replaced).min(room.arms[side]).min(room.both));
        let mut seeds = Vec::new();
        for lens in [[near[0], far[1]], [far[0], near[1]]].into_iter().filter(|lens| lens[0].min(lens[1]) >= k) {
            let words = |from: usize, is_forwards: bool, len: usize| {
                if is_forwards { from..from + len + 1 - k } else { from - len..from + 1 - k }
            };
            let lefts = words(end.left, direction == Direction::Inwards, lens[0]);
            let rights = words(end.right, direction == Direction::Outwards, lens[1]);
            let distances = bounds.distances.start + k..(bounds.distances.end + 1).saturating_sub(k);
            let distances = distances.start..distances.end.min(rights.end.saturating_sub(lefts.start));
            let (area, sampling) = (Area { lefts, rights, distances, origin: 0 }, Sampling::every(k));
            self.table.for_each_batch(planes, sampling, &area, MAX_PARTNERS, &mut |matches| {
                let all = matches.iter().filter(|seed| !seed.exceeds_cap()).map(|seed| (seed.left, seed.right + k));
                seeds.extend(all.map(|(left, right)| Reverse(((right - left).abs_diff(end.distance()), left, right))));
                0
            });
        }
        // Often one of the first serves, so they are not all sorted.
        let mut queue = BinaryHeap::from(seeds);
        let mut last = None;
        std::iter::from_fn(move || queue.pop())
            .map(|Reverse((_, left, right))| Point { left, right })
            .filter(move |&seed| last.replace(seed) != Some(seed))
    }
}

/// Whether the first or the last 64 bases of the arms are nearly all A and T, or C and G.
fn has_biased_end(planes: &Planes, Path { inner, outer, .. }: &Path) -> bool {
    let strong = |first: usize| {
        let bases = planes.bases_at(first as isize);
        ((bases.low ^ bases.high) & bases.unambiguous).count_ones()
    };
    let len = (inner.left - outer.left).min(outer.right - inner.right);
    len < 64
        || [[inner.left - 64, inner.right], [outer.left, outer.right - 64]]
            .iter()
            .any(|&[left, right]| (strong(left) + strong(right)).abs_diff(64) > 28)
}

/// The positions from one on that hold so many symbols that are not cut, or else `most`.
fn span_of(planes: &Planes, from: usize, is_forwards: bool, symbols: usize, most: usize) -> usize {
    let mut len = symbols.min(most);
    loop {
        let needed =
            symbols + planes.count(PositionKind::Cut, if is_forwards { from..from + len } else { from - len..from });
        if needed.min(most) == len {
            return len;
        }
        len = needed.min(most);
    }
}

/// Whether a local differs far more often than a chain, as two transposons do that happen to lie at its end.
/// In biased DNA its ends may add ten differences by chance.
fn is_another_repeat(chain: &Counts, local: &Counts) -> bool {
    let expected = (1.0 - chain.identity() / 100.0) * local.pairs as f64;
    (local.mismatches + local.gaps) as f64 > 3.0 * expected + 10.0
}
