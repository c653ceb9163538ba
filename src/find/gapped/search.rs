//! Runs the steps of the gapped search in order, for one range of a record.

use std::collections::BinaryHeap;
use std::ops::Range;

use fearless_simd::dispatch;

use super::chain::{Chainer, LONGEST_LINK};
use super::covered::Covered;
use super::depth::{DepthCap, MAX_WEIGHT};
use super::extend::{Aligner, Bounds};
use super::path::{Direction, Path, Point};
use super::seed_filter::{MinScores, SeedClass, classify, may_reach_identity};
use super::settings::{Record, Settings};
use super::sparse::{COPIES_PER_SPARSE_PARTNER, CollinearSeeds};
use super::{ends, limits, sampling, trim};
use crate::base::runtime::Runtime;
use crate::find::kmers::{Area, KmerTable, Match, Sampling};
use crate::sequence::Planes;
use crate::stem::arms::{Arms, Counts};

/// A local alignment starts a chain if it scores as much as this many pairs. With fewer, random alignments are chained,
/// which is slow. With more, a short repeat is split at an insertion.
const MIN_CHAINED_PAIRS: i64 = 24;

/// The k-mer length for rough hairpins, and the greatest distance in bases at which it is used. With a longer k-mer or a
/// shorter distance, miRNA precursors are lost. The opposite is slower.
const HAIRPIN_K: usize = 5;
const HAIRPIN_SPAN: usize = 140;

#[derive(Default)]
pub(crate) struct Findings {
    pub hits: Vec<Arms>,
    /// The number of positions at which a cap may have cost a hit.
    pub capped: usize,
    /// A point on each chain that may go on beyond its extension bounds.
    pub unfinished: Vec<Point>,
}

/// The state of one thread's search.
pub(crate) struct GappedSearch<'a> {
    aligner: Aligner<'a>,
    runtime: &'a Runtime,
    table: Option<KmerTable>,
    chainer: Chainer,
    /// The alignments from weak and from significant seeds. The first hide only weak seeds, so that asking for
    /// insignificant hits changes no other hit.
    aligned: [Covered; 2],
    /// The local alignments that wait to be chained, each with its seed's class, its score and its seed.
    locals: Vec<((SeedClass, i64), Point, Path)>,
    reported: Covered,
    /// The latest range of right-arm positions at which a cap held.
    capped: Range<usize>,
    pub findings: Findings,
}

impl<'a> GappedSearch<'a> {
    pub fn new(planes: &'a Planes, settings: &'a Settings, runtime: &'a Runtime) -> Self {
        Self {
            aligner: Aligner::new(planes, settings, runtime),
            runtime,
            table: None,
            chainer: Chainer::new(runtime, settings.pairing.revcomp),
            aligned: Default::default(),
            locals: Vec::new(),
            reported: Covered::default(),
            capped: 0..0,
            findings: Findings::default(),
        }
    }

    /// Finds the hits that have a seed's right k-mer in `rights`. A long record needs [`Self::search_sparse`] too.
    pub fn search(&mut self, record: &Record, rights: Range<usize>) {
        let settings = self.aligner.settings;
        let sampling = settings.sampling(record);
        let area = record.area(settings, rights.clone(), sampling.k, settings.window());
        self.align_seeds(record, sampling, &area, settings.min_scores, None);
        if let Some(min_scores) = MinScores::for_hairpins(&settings.query, settings.min_arm) {
            let near = record.area(settings, rights.clone(), HAIRPIN_K, HAIRPIN_SPAN.min(settings.window()));
            self.align_seeds(record, Sampling::every(HAIRPIN_K), &near, min_scores, None);
        }
        self.search_sparse(record, if record.is_long(settings) { 0..0 } else { rights }, area.distances.end);
    }

    /// Finds the long repeats that have sparse seeds in `rights`, at least `min_distance` apart.
    pub fn search_sparse(&mut self, record: &Record, rights: Range<usize>, min_distance: usize) {
        let settings = self.aligner.settings;
        let sampling = sampling::sparse(settings.query.min_identity);
        let mut area = record.area(settings, rights, sampling.k, settings.sparse_window);
        area.distances.start = area.distances.start.max(min_distance);
        if !area.rights.is_empty() && !area.distances.is_empty() {
            let collinear = CollinearSeeds::new(&area, settings.spacers.end);
            self.align_seeds(record, sampling, &area, settings.min_scores, Some(collinear));
        }
        self.chain_alignments(record);
    }

    /// Finds the hits that start and end within `reach` of a record's ends.
    pub fn search_ends(&mut self, record: &Record, reach: usize) {
        let (settings, Range { start, end }) = (self.aligner.settings, record.positions.clone());
        if reach >= ends::SEEDED_REACH {
            let seeded = reach.saturating_add(settings.seeded_len()).min(end - start);
            let k = sampling::shortest_k(seeded);
            let area =
                Area { lefts: start..start + seeded, ..record.area(settings, end - seeded..end, k, end - start) };
            self.align_seeds(record, Sampling::every(k), &area, settings.min_scores, None);
            return self.chain_alignments(record);
        }
        let mut depth = DepthCap::new(settings);
        for seed in ends::seeds(&self.aligner, &record.positions, reach) {
            if self.is_aligned(seed, 1, SeedClass::Significant) || self.is_capped(&depth, seed) {
                continue;
            }
            let bounds = self.bounds(record, seed, usize::MAX);
            let (local, score) = self.aligner.through(seed, &bounds, &self.aligned[1]);
            self.aligned[1].add(&local);
            depth.add(&local);
            self.keep(SeedClass::Significant, score, seed, local);
        }
        self.chain_alignments(record);
    }

    /// Follows the unfinished chains of a whole record to their ends.
    pub fn finish(&mut self, record: &Record, seeds: &[Point], depth: &mut DepthCap) {
        for &seed in seeds.iter().take_while(|_| !self.runtime.canceller.is_cancelled()) {
            if !self.has_finished(seed) && !self.is_capped(depth, seed) {
                let bounds = self.bounds(record, seed, usize::MAX);
                let (local, _) = self.aligner.align(seed, &bounds, &mut Covered::default());
                let chain = self.chainer.chain(&mut self.aligner, local, &bounds, &self.reported);
                self.report(record, &chain, depth);
            }
        }
    }

    /// Whether [`Self::finish`] has followed the chain through a point.
    pub fn has_finished(&self, point: Point) -> bool {
        self.reported.covers(point, 1)
    }

    /// Extends each seed in `area` that passes the seed filter into a local alignment. Sparse seeds must be `collinear`.
    fn align_seeds(
        &mut self,
        record: &Record,
        sampling: Sampling,
        area: &Area,
        min_scores: MinScores,
        mut collinear: Option<CollinearSeeds>,
    ) {
        let (planes, settings, k) = (self.aligner.planes, self.aligner.settings, sampling.k);
        let (mut depth, mut resume) = (DepthCap::new(settings), 0);
        let max_copies = settings.max_copies.div_ceil(if collinear.is_some() { COPIES_PER_SPARSE_PARTNER } else { 1 });
        let mut table = self.table.take().unwrap_or_else(|| KmerTable::new(self.runtime, settings.pairing.revcomp));
        table.hasher.skips_microsatellites = settings.query.max_evalue.is_some() || settings.query.no_simple;
        table.for_each_batch(planes, sampling, area, max_copies, &mut |matches: &mut [Match]| {
            dispatch!(self.runtime.level, simd => for found in matches {
                let seed = Point { left: found.left, right: found.right + k };
                if found.right < resume {
                    continue;
                } else if found.exceeds_cap() && collinear.is_none() {
                    self.note_cap(found.right..seed.right.max(found.right + sampling.right_stride));
                } else if !found.exceeds_cap()
                    && collinear.as_mut().is_none_or(|collinear| collinear.add(seed))
                    && !self.is_aligned(seed, k, SeedClass::Significant)
                    && let class = classify(simd, planes, settings.pairing, min_scores, seed, k)
                    && class != SeedClass::Rejected
                {
                    resume = self.align_seed(record, seed, k, class, &mut depth);
                }
            });
            if self.runtime.canceller.is_cancelled() { usize::MAX } else { resume }
        });
        self.table = Some(table);
        self.aligned[0].clear();
    }

    /// Returns the position up to which the depth cap makes further seeds useless.
    fn align_seed(&mut self, record: &Record, seed: Point, k: usize, class: SeedClass, depth: &mut DepthCap) -> usize {
        let Aligner { planes, settings, .. } = self.aligner;
        if self.is_aligned(seed, k, class) || !may_reach_identity(planes, &settings.query, seed) {
            return 0;
        }
        depth.advance_to(seed.right);
        if let Some(end) = depth.capped_until(seed) {
            self.note_cap(seed.right - k..end.max(seed.right));
            return end;
        }
        let bounds = self.bounds(record, seed, record.max_extension(settings));
        let aligned = &mut self.aligned[usize::from(class == SeedClass::Significant)];
        let (local, score) = self.aligner.align(seed, &bounds, aligned);
        depth.add(&local);
        self.keep(class, score, seed, local);
        0
    }

    #[inline(always)]
    fn is_aligned(&self, seed: Point, k: usize, class: SeedClass) -> bool {
        self.aligned[usize::from(class == SeedClass::Significant)].covers(seed, k)
    }

    fn is_capped(&mut self, depth: &DepthCap, point: Point) -> bool {
        let is_capped = depth.capped_until(point).is_some();
        if is_capped {
            self.note_cap(point.right..point.right + self.aligner.settings.min_arm);
        }
        is_capped
    }

    /// Counts the positions at which a cap held, joining those that are closer than a window of the seed filter. A stretch
    /// shorter than the minimum arm does not count, since an arm has seeds outside it.
    fn note_cap(&mut self, rights: Range<usize>) {
        let min_arm = self.aligner.settings.min_arm;
        let counted = |range: &Range<usize>| if range.len() >= min_arm { range.len() } else { 0 };
        if !(self.capped.start..=self.capped.end + 64).contains(&rights.start) {
            self.capped = rights.start..rights.start;
        }
        let before = counted(&self.capped);
        self.capped.end = self.capped.end.max(rights.end);
        self.findings.capped += counted(&self.capped) - before;
    }

    /// Keeps a local alignment for chaining, if it can start a chain or be a hit by itself.
    fn keep(&mut self, class: SeedClass, score: i64, seed: Point, mut local: Path) {
        if self.starts_chain(score) || local.arm() >= self.aligner.settings.min_arm {
            local.runs.shrink_to_fit();
            self.locals.push(((class, score), seed, local));
        }
    }

    fn starts_chain(&self, score: i64) -> bool {
        score >= MIN_CHAINED_PAIRS * i64::from(self.aligner.scores.pair)
    }

    /// Chains and reports the local alignments. The best comes first, so that the outcome does not depend on the strand
    /// or on the order of the seeds.
    fn chain_alignments(&mut self, record: &Record) {
        let settings = self.aligner.settings;
        let (max_extension, mut depth) = (record.max_extension(settings), DepthCap::new(settings));
        self.aligned = Default::default();
        let (mut queue, mut queued) = (BinaryHeap::new(), 0);
        while !self.runtime.canceller.is_cancelled() {
            let added = self.locals.iter().enumerate().skip(std::mem::replace(&mut queued, self.locals.len()));
            queue.extend(added.map(|(index, (merit, _, local))| (*merit, local.outer.distance(), index)));
            let Some(((class, score), _, index)) = queue.pop() else { break };
            let seed = self.locals[index].1;
            let mut path = std::mem::replace(&mut self.locals[index].2, Path::at(seed));
            if self.reported.longest_on(&path) > 0 {
                for mut part in self.reported.uncovered_parts(&path) {
                    self.keep(class, part.trim(self.aligner.scores), seed, part);
                }
                continue;
            }
            if self.starts_chain(score) && !self.is_capped(&depth, path.inner) {
                let bounds = self.bounds(record, seed, max_extension);
                path = self.chainer.chain(&mut self.aligner, path, &bounds, &self.reported);
                if self.chainer.has_given_up() {
                    self.note_cap(path.inner.right..path.outer.right);
                }
                let from_seed = |end: Point| end.left.abs_diff(seed.left).max(end.right.abs_diff(seed.right));
                if from_seed(path.inner).max(from_seed(path.outer)) + LONGEST_LINK.min(max_extension / 2)
                    >= max_extension
                {
                    self.findings.unfinished.push(middle_of_longest_segment(&path));
                }
            }
            self.report(record, &path, &mut depth);
        }
        self.locals.clear();
        self.reported.clear();
    }

    fn report(&mut self, record: &Record, chain: &Path, depth: &mut DepthCap) {
        let (settings, aligner, hits) = (self.aligner.settings, &mut self.aligner, &mut self.findings.hits);
        let is_at_ends = |outer: Point| {
            settings.query.ends.is_none_or(|reach| {
                (outer.left - record.positions.start).max(record.positions.end - outer.right) <= reach
            })
        };
        let first = hits.len();
        match settings.query.ends {
            Some(_) => hits.extend(ends::best_hit(chain, is_at_ends, aligner)),
            None => limits::split_into_hits(chain, aligner, hits),
        }
        for hit in hits.split_off(if settings.query.trim > 0 { first } else { hits.len() }) {
            let mut path = Path::of(&hit);
            trim::cut_back(&mut path, aligner.planes);
            let (counts, widest_gap) = (Counts::of(&path.runs), limits::widest_gap(&path.runs).1);
            if is_at_ends(path.outer) && limits::are_met(settings, &counts, path.inner.distance(), widest_gap) {
                hits.push(aligner.scored(path.outer, &path.runs));
            }
        }
        self.reported.add(chain);
        // Short chains are cheap, and too many to search through.
        if chain.arm() >= MAX_WEIGHT.min(self.aligner.settings.tile_arm) {
            depth.add(chain);
        }
    }

    fn bounds(&self, record: &Record, seed: Point, max_extension: usize) -> Bounds {
        let all = record.bounds();
        let around = |position: usize| {
            all.start.max(position.saturating_sub(max_extension))..all.end.min(position.saturating_add(max_extension))
        };
        let distances = self.aligner.settings.spacers.start..record.positions.len();
        Bounds { lefts: around(seed.left), rights: around(seed.right), distances }
    }
}

/// A point that any other alignment of the same repeat passes too.
fn middle_of_longest_segment(path: &Path) -> Point {
    let Some((anti_diagonal, rights)) = path.segments().max_by_key(|(_, rights)| rights.len()) else {
        return path.outer;
    };
    Point { left: anti_diagonal - rights.end, right: rights.end }.moved(Direction::Inwards, [rights.len() / 2; 2])
}
