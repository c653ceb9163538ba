//! Takes the steps from words to hits, for a stretch of a record.

use std::collections::BinaryHeap;
use std::ops::Range;

use fearless_simd::dispatch;

use super::chain::{Chainer, LONGEST_INSERTION};
use super::covered::{Claims, Shadows};
use super::depth::Crowd;
use super::extend::{Aligner, Fence};
use super::path::{Direction, Path, Point};
use super::seed_filter::{Promise, may_be_alike, promise};
use super::settings::{Gains, Record, Settings};
use super::sparse::Rows;
use super::{ends, limits};
use crate::base::runtime::Runtime;
use crate::find::kmers::{Area, KmerTable, Match, Sampling};
use crate::sequence::Planes;
use crate::stem::arms::Arms;
use crate::stem::significance::BitScorer;

/// A piece that scores less than so many pairs starts no chain, since chance gives many.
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

/// A stem as rough as a miRNA's precursor often lacks the usual word. Arms so close have few shorter ones by chance.
const HAIRPIN_WORD: usize = 5;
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
    /// A seed on each chain that may go on beyond its fence.
    pub unfinished: Vec<Point>,
}

/// The search of one thread.
pub(crate) struct Seeker<'a> {
    aligner: Aligner<'a>,
    runtime: &'a Runtime,
    table: Option<KmerTable>,
    chainer: Chainer,
    scorer: BitScorer,
    shadows: Shadows,
    /// Pieces from seeds that chance explains hide only such seeds, so that asking for them changes no other hit.
    chance_shadows: Shadows,
    /// The pieces that wait for [`Self::chain_pieces`], each with its merit and the seed that sets its fence.
    pieces: Vec<((Promise, i64), Point, Path)>,
    claims: Claims,
    noted: Option<usize>,
    /// At a record's ends, the innermost point at which a hit may start.
    corner: Option<Point>,
    pub findings: Findings,
}

impl<'a> Seeker<'a> {
    pub fn new(planes: &'a Planes, settings: &'a Settings, runtime: &'a Runtime) -> Self {
        Self {
            aligner: Aligner::new(planes, settings, runtime),
            runtime,
            table: None,
            chainer: Chainer::new(runtime, settings.pairing.revcomp),
            scorer: BitScorer::default(),
            shadows: Shadows::default(),
            chance_shadows: Shadows::default(),
            pieces: Vec::new(),
            claims: Claims::default(),
            noted: None,
            corner: None,
            findings: Findings::default(),
        }
    }

    /// Finds the hits that have a seed's right word in `rights`. A long record needs [`Self::search_far`] too.
    pub fn search(&mut self, record: &Record, rights: Range<usize>) {
        let settings = self.aligner.settings;
        let sampling = settings.sampling(record);
        let area = record.area(settings, rights.clone(), sampling.k, settings.window());
        self.shadows.clear();
        self.align_words(record, sampling, &area, settings.gains);
        if let Some(gains) = settings.hairpin_gains {
            let near = record.area(settings, rights.clone(), HAIRPIN_WORD, HAIRPIN_SPAN.min(settings.window()));
            self.align_words(record, Sampling::every(HAIRPIN_WORD), &near, gains);
        }
        if !record.is_long(settings) {
            self.align_rows(record, rights, area.distances.end);
        }
        self.chain_pieces(record);
    }

    fn throng(&self) -> Crowd {
        Crowd::new(COUNTED_ARM, self.aligner.settings.max_copies.saturating_mul(COUNTED_PER_COPY))
    }

    fn align_words(&mut self, record: &Record, sampling: Sampling, area: &Area, gains: Gains) {
        let (planes, settings, level) = (self.aligner.planes, self.aligner.settings, self.runtime.level);
        let (word, mut crowd) = (sampling.k, self.crowd());
        let mut throng = self.throng();
        self.chance_shadows.clear();
        let mut resume = 0;
        self.for_each_batch(sampling, area, settings.max_copies, |seeker, matches| {
            let at = |seed: &Match| Point { left: seed.left, right: seed.right + word };
            // Most seeds fail here, in a loop with no branch on the outcome.
            let mut kept = 0;
            dispatch!(level, simd => for index in 0..matches.len() {
                let seed = matches[index];
                matches[kept] = seed;
                kept += usize::from(
                    seed.exceeds_cap()
                        || (!seeker.shadows.hide(at(&seed), word)
                            && promise(simd, planes, settings.pairing, gains, at(&seed), word) != Promise::Nothing),
                );
            });
            for seed in &matches[..kept] {
                let right = seed.right;
                if right < resume {
                    continue;
                } else if seed.exceeds_cap() {
                    seeker.findings.capped += sampling.right_stride;
                    continue;
                }
                let promise = seeker.judge(at(seed), word, gains);
                if promise == Promise::Nothing {
                    continue;
                } else if let Some(end) = crowd.end_from(right).or_else(|| throng.end_from(right)) {
                    seeker.findings.capped += end.min(area.rights.end) - right;
                    resume = end;
                } else if crowd.is_stacked(at(seed)) || throng.is_stacked(at(seed)) {
                    seeker.note_cap(right);
                } else {
                    seeker.align(record, at(seed), promise, [&mut crowd, &mut throng]);
                }
            }
            resume
        });
    }

    /// The same for sparse seeds at any distance, which find only long repeats.
    pub fn search_far(&mut self, record: &Record, rights: Range<usize>) {
        self.align_rows(record, rights, 0);
        self.chain_pieces(record);
    }

    /// Finds the hits that start and end within `reach` of a record's ends.
    pub fn search_ends(&mut self, record: &Record, reach: usize) {
        let (settings, reach) = (self.aligner.settings, reach.min(record.positions.len()));
        let mut throng = self.throng();
        self.corner = Some(ends::corner(&record.positions, reach));
        self.shadows.clear();
        for seed in ends::seeds(&self.aligner, &record.positions, reach) {
            if self.shadows.hide(seed, 0) || self.runtime.canceller.is_cancelled() {
                continue;
            } else if throng.is_stacked(seed.moved(Direction::Inwards, [1; 2])) {
                self.note_cap(seed.right);
                continue;
            }
            let (fence, credit) =
                (self.fence(record, seed, usize::MAX), ANCHOR_PAIRS * i64::from(settings.scores.pair));
            let (piece, score) = self.aligner.through(seed, credit, &fence, &self.shadows);
            self.shadows.add(&piece);
            throng.add(&piece);
            if self.is_of_use(&piece, score) {
                self.pieces.push(((Promise::Real, score), seed, piece));
            }
        }
        self.chain_pieces(record);
    }

    /// Follows the unfinished chains of a whole record to their ends.
    pub fn finish(&mut self, record: &Record, seeds: &[Point]) {
        let mut crowd = self.sparse_crowd();
        for &seed in seeds.iter().take_while(|_| !self.runtime.canceller.is_cancelled()) {
            if self.has_finished(seed) {
                continue;
            } else if crowd.end(seed.right).is_some() || crowd.is_stacked(seed) {
                self.note_cap(seed.right);
            } else {
                let fence = self.fence(record, seed, usize::MAX);
                self.shadows.clear();
                let (piece, _) = self.aligner.piece(seed, &fence, &mut self.shadows);
                let chain = self.chainer.chain(&mut self.aligner, piece, &fence, &self.claims);
                self.report(&chain, &mut crowd);
            }
        }
    }

    /// Whether [`Self::finish`] has followed the chain of a seed.
    pub fn has_finished(&self, seed: Point) -> bool {
        self.claims.longest_at(seed).is_some()
    }

    fn align_rows(&mut self, record: &Record, rights: Range<usize>, min_distance: usize) {
        let settings = self.aligner.settings;
        let (sampling, most) = (settings.far_sampling, settings.max_copies.div_ceil(COPIES_PER_SPARSE_COPY));
        let mut area = record.area(settings, rights, sampling.k, settings.far_window);
        area.distances.start = area.distances.start.max(min_distance);
        let (mut rows, mut crowd) = (None, self.sparse_crowd());
        self.for_each_batch(sampling, &area, most, |seeker, matches| {
            let word = sampling.k;
            let rows =
                rows.get_or_insert_with(|| Rows::new(area.lefts.start, area.distances.end, settings.spacers.end));
            for &Match { left, right } in matches.iter().filter(|seed| !seed.exceeds_cap()) {
                let seed = Point { left, right: right + word };
                if rows.add(seed)
                    && let promise = seeker.judge(seed, word, settings.gains)
                    && promise != Promise::Nothing
                {
                    match crowd.end_from(right).is_some() || crowd.is_stacked(seed) {
                        true => seeker.note_cap(right),
                        false => seeker.align(record, seed, promise, [&mut crowd]),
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

    fn judge(&self, seed: Point, word: usize, gains: Gains) -> Promise {
        let Aligner { planes, settings, .. } = self.aligner;
        if self.shadows.hide(seed, word) {
            return Promise::Nothing;
        }
        match dispatch!(self.runtime.level, simd => promise(simd, planes, settings.pairing, gains, seed, word)) {
            Promise::NotSignificant if self.chance_shadows.hide(seed, word) => Promise::Nothing,
            promise if may_be_alike(planes, settings, seed) => promise,
            _ => Promise::Nothing,
        }
    }

    fn align<const N: usize>(&mut self, record: &Record, seed: Point, promise: Promise, crowds: [&mut Crowd; N]) {
        let fence = self.fence(record, seed, record.followed(self.aligner.settings));
        let known = if promise == Promise::Real { &mut self.shadows } else { &mut self.chance_shadows };
        let (mut piece, score) = self.aligner.piece(seed, &fence, known);
        crowds.into_iter().for_each(|crowd| crowd.add(&piece));
        if self.is_of_use(&piece, score) {
            piece.runs.shrink_to_fit();
            self.pieces.push(((promise, score), seed, piece));
        }
    }

    fn is_of_use(&self, piece: &Path, score: i64) -> bool {
        self.starts_chain(score) || piece.arm() >= self.aligner.settings.min_arm
    }

    fn starts_chain(&self, score: i64) -> bool {
        score >= CHAINED_FROM * i64::from(self.aligner.settings.scores.pair)
    }

    /// The best piece comes first, so that the outcome does not depend on the strand or on the order of the seeds.
    fn chain_pieces(&mut self, record: &Record) {
        let (settings, mut crowd) = (self.aligner.settings, self.crowd());
        let (followed, mut pieces) = (record.followed(settings), std::mem::take(&mut self.pieces));
        let key = |number: usize, merit: (Promise, i64), piece: &Path| (merit, piece.outer.distance(), number);
        let mut queue: BinaryHeap<_> =
            pieces.iter().enumerate().map(|(number, (merit, _, piece))| key(number, *merit, piece)).collect();
        while let Some(((promise, score), _, number)) = queue.pop().filter(|_| !self.runtime.canceller.is_cancelled()) {
            let seed = pieces[number].1;
            let mut path = std::mem::replace(&mut pieces[number].2, Path::at(seed));
            if self.claims.longest_on(&path).is_some() {
                for mut part in self.claims.leftovers(&path) {
                    let score = part.trim(settings.scores);
                    if self.is_of_use(&part, score) {
                        queue.push(key(pieces.len(), (promise, score), &part));
                        pieces.push(((promise, score), seed, part));
                    }
                }
                continue;
            }
            if self.starts_chain(score) && (crowd.end(path.inner.right).is_some() || crowd.is_stacked(path.inner)) {
                self.findings.capped += path.arm().min(settings.window());
            } else if self.starts_chain(score) {
                let fence = self.fence(record, seed, followed);
                path = self.chainer.chain(&mut self.aligner, path, &fence, &self.claims);
                if self.chainer.has_given_up() {
                    self.note_cap(path.inner.right);
                }
                let ends = [path.inner, path.outer]
                    .map(|end| end.left.abs_diff(seed.left).max(end.right.abs_diff(seed.right)));
                if ends[0].max(ends[1]) + LONGEST_INSERTION.min(followed / 2) >= followed {
                    self.findings.unfinished.push(middle_of_longest_stretch(&path));
                }
            }
            self.report(&path, &mut crowd);
        }
        self.claims = Claims::default();
    }

    fn report(&mut self, chain: &Path, crowd: &mut Crowd) {
        match self.corner {
            Some(corner) => self.findings.hits.extend(ends::core(chain, corner, &self.aligner, &mut self.scorer)),
            None => limits::report(chain, &self.aligner, &mut self.scorer, &mut self.findings.hits),
        }
        self.claims.add(chain);
        crowd.add(chain);
    }

    fn crowd(&self) -> Crowd {
        let settings = self.aligner.settings;
        Crowd::new(LONG_ARM.min(settings.tile_arm), settings.max_copies / COPIES_PER_LONG_ARM)
    }

    /// Every alignment counts here, since those of sparse seeds are meant to be long.
    fn sparse_crowd(&self) -> Crowd {
        Crowd::new(0, self.aligner.settings.max_copies / COPIES_PER_ROW)
    }

    fn fence(&self, record: &Record, seed: Point, followed: usize) -> Fence {
        let bounds = record.bounds();
        let around = |position: usize| {
            bounds.start.max(position.saturating_sub(followed))..bounds.end.min(position.saturating_add(followed))
        };
        let distances = self.aligner.settings.spacers.start..record.positions.len();
        Fence { lefts: around(seed.left), rights: around(seed.right), distances }
    }

    fn for_each_batch(
        &mut self,
        sampling: Sampling,
        area: &Area,
        most: usize,
        mut visit: impl FnMut(&mut Self, &mut [Match]) -> usize,
    ) {
        if area.rights.is_empty() || area.distances.is_empty() {
            return;
        }
        let revcomp = self.aligner.settings.pairing.revcomp;
        let mut table = self.table.take().unwrap_or_else(|| KmerTable::new(self.runtime, revcomp));
        table.for_each_batch(self.aligner.planes, sampling, area, most, &mut |matches| {
            if self.runtime.canceller.is_cancelled() { usize::MAX } else { visit(self, matches) }
        });
        self.table = Some(table);
    }
}

/// A point that any other alignment of the same repeat passes too.
fn middle_of_longest_stretch(path: &Path) -> Point {
    let Some((centre, rights)) = path.stretches().max_by_key(|(_, rights)| rights.len()) else { return path.outer };
    Point { left: centre - rights.end, right: rights.end }.moved(Direction::Inwards, [rights.len() / 2; 2])
}
