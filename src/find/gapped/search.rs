//! Takes the steps from words to hits, for a stretch of a record.

use std::collections::BinaryHeap;
use std::ops::Range;

use fearless_simd::dispatch;

use super::chain::{Chainer, LONGEST_LINK};
use super::covered::Covered;
use super::depth::DepthCap;
use super::extend::{Aligner, Bounds};
use super::path::{Direction, Path, Point};
use super::seed_filter::{MinScores, SeedClass, classify, may_reach_identity};
use super::settings::{Record, Settings};
use super::sparse::CollinearSeeds;
use super::{ends, limits};
use crate::base::runtime::Runtime;
use crate::find::kmers::{Area, KmerTable, Match, Sampling};
use crate::sequence::Planes;
use crate::stem::arms::Arms;
use crate::stem::significance::BitScorer;

/// A local that scores less than so many pairs starts no chain, since chance gives many.
const CHAINED_FROM: i64 = 24;

/// Alignments with arms of this length are long. A place may have one for every so many copies allowed.
const LONG_ARM: usize = 2000;
const COPIES_PER_LONG_ARM: usize = 4;

/// Two copies of a transposon align in several ways, so of those from this length it may have several for each copy.
const COUNTED_ARM: usize = 100;
const COUNTED_PER_COPY: usize = 4;

/// Of those from sparse seeds it may have one for every so many.
const COPIES_PER_ROW: usize = 8;

/// Microsatellites would make rows by chance, so a sparse seed may have one partner for every so many allowed.
const COPIES_PER_SPARSE_COPY: usize = 16;

/// A stem as rough as a miRNA's precursor often lacks the usual k. Arms so close have few shorter ones by chance.
const HAIRPIN_K: usize = 5;
const HAIRPIN_SPAN: usize = 140;

/// A seed at a record's ends is followed through a poor stretch as if it had so many pairs already.
const ANCHOR_PAIRS: i64 = 8;

const NOTED_STRETCH: usize = 256;

/// What a search has found.
#[derive(Default)]
pub(crate) struct Findings {
    pub hits: Vec<Arms>,
    /// The positions at which a cap may have cost a hit.
    pub capped: usize,
    /// A seed on each chain that may go on beyond its bounds.
    pub unfinished: Vec<Point>,
}

/// The search of one thread.
pub(crate) struct GappedSearch<'a> {
    aligner: Aligner<'a>,
    runtime: &'a Runtime,
    table: Option<KmerTable>,
    chainer: Chainer,
    scorer: BitScorer,
    aligned: Covered,
    /// Pieces from seeds that chance explains covers only such seeds, so that asking for them changes no other hit.
    weakly_aligned: Covered,
    /// The locals that wait for [`Self::chain_alignments`], each with its merit and the seed that sets its bounds.
    locals: Vec<((SeedClass, i64), Point, Path)>,
    reported: Covered,
    noted: Option<usize>,
    /// At a record's ends, the innermost point at which a hit may start.
    corner: Option<Point>,
    pub findings: Findings,
}

impl<'a> GappedSearch<'a> {
    pub fn new(planes: &'a Planes, settings: &'a Settings, runtime: &'a Runtime) -> Self {
        Self {
            aligner: Aligner::new(planes, settings, runtime),
            runtime,
            table: None,
            chainer: Chainer::new(runtime, settings.pairing.revcomp),
            scorer: BitScorer::default(),
            aligned: Covered::default(),
            weakly_aligned: Covered::default(),
            locals: Vec::new(),
            reported: Covered::default(),
            noted: None,
            corner: None,
            findings: Findings::default(),
        }
    }

    /// Finds the hits that have a seed's right k in `rights`. A long record needs [`Self::search_sparse`] too.
    pub fn search(&mut self, record: &Record, rights: Range<usize>) {
        let settings = self.aligner.settings;
        let sampling = settings.sampling(record);
        let area = record.area(settings, rights.clone(), sampling.k, settings.window());
        self.aligned.clear();
        self.align_seeds(record, sampling, &area, settings.min_scores);
        if let Some(min_scores) = settings.hairpin_min_scores {
            let near = record.area(settings, rights.clone(), HAIRPIN_K, HAIRPIN_SPAN.min(settings.window()));
            self.align_seeds(record, Sampling::every(HAIRPIN_K), &near, min_scores);
        }
        if !record.is_long(settings) {
            self.align_sparse_seeds(record, rights, area.distances.end);
        }
        self.chain_alignments(record);
    }

    fn throng(&self) -> DepthCap {
        DepthCap::new(COUNTED_ARM, self.aligner.settings.max_copies.saturating_mul(COUNTED_PER_COPY))
    }

    fn align_seeds(&mut self, record: &Record, sampling: Sampling, area: &Area, min_scores: MinScores) {
        let (planes, settings, level) = (self.aligner.planes, self.aligner.settings, self.runtime.level);
        let (k, mut depth) = (sampling.k, self.depth());
        let mut throng = self.throng();
        self.weakly_aligned.clear();
        let mut resume = 0;
        self.for_each_batch(sampling, area, settings.max_copies, |searcher, matches| {
            let at = |seed: &Match| Point { left: seed.left, right: seed.right + k };
            // Most seeds fail here, in a loop with no branch on the outcome.
            let mut kept = 0;
            dispatch!(level, simd => for index in 0..matches.len() {
                let seed = matches[index];
                matches[kept] = seed;
                kept += usize::from(
                    seed.exceeds_cap()
                        || (!searcher.aligned.covers(at(&seed), k)
                            && classify(simd, planes, settings.pairing, min_scores, at(&seed), k) != SeedClass::Rejected),
                );
            });
            for seed in &matches[..kept] {
                let right = seed.right;
                if right < resume {
                    continue;
                } else if seed.exceeds_cap() {
                    searcher.findings.capped += sampling.right_stride;
                    continue;
                }
                let class = searcher.judge(at(seed), k, min_scores);
                if class == SeedClass::Rejected {
                    continue;
                } else if let Some(end) = depth.end_from(right).or_else(|| throng.end_from(right)) {
                    searcher.findings.capped += end.min(area.rights.end) - right;
                    resume = end;
                } else if depth.is_stacked(at(seed)) || throng.is_stacked(at(seed)) {
                    searcher.note_cap(right);
                } else {
                    searcher.align(record, at(seed), class, [&mut depth, &mut throng]);
                }
            }
            resume
        });
    }

    /// The same for sparse seeds at any distance, which find only long repeats.
    pub fn search_sparse(&mut self, record: &Record, rights: Range<usize>) {
        self.align_sparse_seeds(record, rights, 0);
        self.chain_alignments(record);
    }

    /// Finds the hits that start and end within `reach` of a record's ends.
    pub fn search_ends(&mut self, record: &Record, reach: usize) {
        let (settings, reach) = (self.aligner.settings, reach.min(record.positions.len()));
        let mut throng = self.throng();
        self.corner = Some(ends::corner(&record.positions, reach));
        self.aligned.clear();
        for seed in ends::seeds(&self.aligner, &record.positions, reach) {
            if self.aligned.covers(seed, 1) || self.runtime.canceller.is_cancelled() {
                continue;
            } else if throng.is_stacked(seed.moved(Direction::Inwards, [1; 2])) {
                self.note_cap(seed.right);
                continue;
            }
            let (bounds, credit) =
                (self.bounds(record, seed, usize::MAX), ANCHOR_PAIRS * i64::from(settings.scores.pair));
            let (local, score) = self.aligner.through(seed, credit, &bounds, &self.aligned);
            self.aligned.add(&local);
            throng.add(&local);
            if self.is_of_use(&local, score) {
                self.locals.push(((SeedClass::Significant, score), seed, local));
            }
        }
        self.chain_alignments(record);
    }

    /// Follows the unfinished chains of a whole record to their ends.
    pub fn finish(&mut self, record: &Record, seeds: &[Point]) {
        let mut depth = self.sparse_depth();
        for &seed in seeds.iter().take_while(|_| !self.runtime.canceller.is_cancelled()) {
            if self.has_finished(seed) {
                continue;
            } else if depth.end(seed.right).is_some() || depth.is_stacked(seed) {
                self.note_cap(seed.right);
            } else {
                let bounds = self.bounds(record, seed, usize::MAX);
                self.aligned.clear();
                let (local, _) = self.aligner.align(seed, &bounds, &mut self.aligned);
                let chain = self.chainer.chain(&mut self.aligner, local, &bounds, &self.reported);
                self.report(&chain, &mut depth);
            }
        }
    }

    /// Whether [`Self::finish`] has followed the chain of a seed.
    pub fn has_finished(&self, seed: Point) -> bool {
        self.reported.covers(seed, 1)
    }

    fn align_sparse_seeds(&mut self, record: &Record, rights: Range<usize>, min_distance: usize) {
        let settings = self.aligner.settings;
        let (sampling, most) = (settings.sparse_sampling, settings.max_copies.div_ceil(COPIES_PER_SPARSE_COPY));
        let mut area = record.area(settings, rights, sampling.k, settings.sparse_window);
        area.distances.start = area.distances.start.max(min_distance);
        let (mut rows, mut depth) = (None, self.sparse_depth());
        self.for_each_batch(sampling, &area, most, |searcher, matches| {
            let k = sampling.k;
            let rows = rows
                .get_or_insert_with(|| CollinearSeeds::new(area.lefts.start, area.distances.end, settings.spacers.end));
            for &Match { left, right } in matches.iter().filter(|seed| !seed.exceeds_cap()) {
                let seed = Point { left, right: right + k };
                if rows.add(seed)
                    && let class = searcher.judge(seed, k, settings.min_scores)
                    && class != SeedClass::Rejected
                {
                    match depth.end_from(right).is_some() || depth.is_stacked(seed) {
                        true => searcher.note_cap(right),
                        false => searcher.align(record, seed, class, [&mut depth]),
                    }
                }
            }
            0
        });
    }

    /// Counts the stretch around a seed that a cap has turned away, once.
    fn note_cap(&mut self, right: usize) {
        let stretch = Some(right / NOTED_STRETCH);
        self.findings.capped += NOTED_STRETCH * usize::from(std::mem::replace(&mut self.noted, stretch) != stretch);
    }

    fn judge(&self, seed: Point, k: usize, min_scores: MinScores) -> SeedClass {
        let Aligner { planes, settings, .. } = self.aligner;
        if self.aligned.covers(seed, k) {
            return SeedClass::Rejected;
        }
        match dispatch!(self.runtime.level, simd => classify(simd, planes, settings.pairing, min_scores, seed, k)) {
            SeedClass::Weak if self.weakly_aligned.covers(seed, k) => SeedClass::Rejected,
            class if may_reach_identity(planes, settings, seed) => class,
            _ => SeedClass::Rejected,
        }
    }

    fn align<const N: usize>(&mut self, record: &Record, seed: Point, class: SeedClass, crowds: [&mut DepthCap; N]) {
        let bounds = self.bounds(record, seed, record.followed(self.aligner.settings));
        let covered = if class == SeedClass::Significant { &mut self.aligned } else { &mut self.weakly_aligned };
        let (mut local, score) = self.aligner.align(seed, &bounds, covered);
        crowds.into_iter().for_each(|depth| depth.add(&local));
        if self.is_of_use(&local, score) {
            local.runs.shrink_to_fit();
            self.locals.push(((class, score), seed, local));
        }
    }

    fn is_of_use(&self, local: &Path, score: i64) -> bool {
        self.starts_chain(score) || local.arm() >= self.aligner.settings.min_arm
    }

    fn starts_chain(&self, score: i64) -> bool {
        score >= CHAINED_FROM * i64::from(self.aligner.settings.scores.pair)
    }

    /// The best local comes first, so that the outcome does not depend on the strand or on the order of the seeds.
    fn chain_alignments(&mut self, record: &Record) {
        let (settings, mut depth) = (self.aligner.settings, self.depth());
        let (followed, mut locals) = (record.followed(settings), std::mem::take(&mut self.locals));
        let key = |number: usize, merit: (SeedClass, i64), local: &Path| (merit, local.outer.distance(), number);
        let mut queue: BinaryHeap<_> =
            locals.iter().enumerate().map(|(number, (merit, _, local))| key(number, *merit, local)).collect();
        while let Some(((class, score), _, number)) = queue.pop().filter(|_| !self.runtime.canceller.is_cancelled()) {
            let seed = locals[number].1;
            let mut path = std::mem::replace(&mut locals[number].2, Path::at(seed));
            if self.reported.longest_on(&path).is_some() {
                for mut part in self.reported.uncovered_parts(&path) {
                    let score = part.trim(settings.scores);
                    if self.is_of_use(&part, score) {
                        queue.push(key(locals.len(), (class, score), &part));
                        locals.push(((class, score), seed, part));
                    }
                }
                continue;
            }
            if self.starts_chain(score) && (depth.end(path.inner.right).is_some() || depth.is_stacked(path.inner)) {
                self.findings.capped += path.arm().min(settings.window());
            } else if self.starts_chain(score) {
                let bounds = self.bounds(record, seed, followed);
                path = self.chainer.chain(&mut self.aligner, path, &bounds, &self.reported);
                if self.chainer.has_given_up() {
                    self.note_cap(path.inner.right);
                }
                let ends = [path.inner, path.outer]
                    .map(|end| end.left.abs_diff(seed.left).max(end.right.abs_diff(seed.right)));
                if ends[0].max(ends[1]) + LONGEST_LINK.min(followed / 2) >= followed {
                    self.findings.unfinished.push(middle_of_longest_segment(&path));
                }
            }
            self.report(&path, &mut depth);
        }
        self.reported.clear();
    }

    fn report(&mut self, chain: &Path, depth: &mut DepthCap) {
        match self.corner {
            Some(corner) => self.findings.hits.extend(ends::core(chain, corner, &self.aligner, &mut self.scorer)),
            None => limits::report(chain, &self.aligner, &mut self.scorer, &mut self.findings.hits),
        }
        self.reported.add(chain);
        depth.add(chain);
    }

    fn depth(&self) -> DepthCap {
        let settings = self.aligner.settings;
        DepthCap::new(LONG_ARM.min(settings.tile_arm), settings.max_copies / COPIES_PER_LONG_ARM)
    }

    /// Every alignment counts here, since those of sparse seeds are meant to be long.
    fn sparse_depth(&self) -> DepthCap {
        DepthCap::new(0, self.aligner.settings.max_copies / COPIES_PER_ROW)
    }

    fn bounds(&self, record: &Record, seed: Point, followed: usize) -> Bounds {
        let bounds = record.bounds();
        let around = |position: usize| {
            bounds.start.max(position.saturating_sub(followed))..bounds.end.min(position.saturating_add(followed))
        };
        let distances = self.aligner.settings.spacers.start..record.positions.len();
        Bounds { lefts: around(seed.left), rights: around(seed.right), distances }
    }

    fn for_each_batch(
        &mut self,
        sampling: Sampling,
        area: &Area,
        most: usize,
        mut visit: impl FnMut(&mut Self, &mut [Match]) -> usize,
    ) {
        let revcomp = self.aligner.settings.pairing.revcomp;
        let mut table = self.table.take().unwrap_or_else(|| KmerTable::new(self.runtime, revcomp));
        table.for_each_batch(self.aligner.planes, sampling, area, most, &mut |matches| {
            if self.runtime.canceller.is_cancelled() { usize::MAX } else { visit(self, matches) }
        });
        self.table = Some(table);
    }
}

/// A point that any other alignment of the same repeat passes too.
fn middle_of_longest_segment(path: &Path) -> Point {
    let Some((anti_diagonal, rights)) = path.segments().max_by_key(|(_, rights)| rights.len()) else {
        return path.outer;
    };
    Point { left: anti_diagonal - rights.end, right: rights.end }.moved(Direction::Inwards, [rights.len() / 2; 2])
}
