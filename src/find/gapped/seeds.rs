//! From the words of a record to hits.
//!
//! Seeds are taken from left to right. A quick look at the words around one rejects most that are
//! chance. The path of any other casts a *shadow*, and no seed in that is grown again. Satellites have
//! quadratically many seeds and paths, so words with too many partners are skipped, and so are the
//! places that too many long paths cover.

use std::ops::Range;

use fearless_simd::dispatch;

use super::cores;
use super::grow::{Fence, Grower};
use super::path::{Path, Point};
use super::sampling::{self, SPARSE_WORDS};
use super::settings::{MANY_SEEDS_FROM, Record, Settings};
use crate::base::bits::run_starts;
use crate::base::runtime::Runtime;
use crate::find::words::{Area, Sampling, WordTable};
use crate::sequence::Planes;
use crate::stem::arms::Arms;

/// The quick look counts the clean runs of this length around a seed, with gaps of up to so many bases,
/// and asks for this part of those that the least alike repeat has: the second if it has seeds to spare.
const LOOK_RUN: usize = 5;
const LOOK_GAP: usize = 3;
const LOOK_PARTS: [f64; 2] = [0.5, 0.8];

/// Paths with arms of this length are long. A place may have one for every so many copies allowed.
const LONG_ARM: usize = 2000;
const COPIES_PER_LONG_PATH: usize = 4;

/// A repeat too long for tiles gets this many seeds in the length that they follow, if it is this alike.
const LONG_SEEDS: f64 = 20.0;
const LONG_IDENTITY: f64 = 80.0;

/// Such seeds are chained by their centre, in this many bins of this width, and only a chain of so many
/// links, each this part of that length from the last, is grown. That leaves out transposons.
const CHAIN_BINS: usize = 1 << 14;
const CHAIN_WIDTH: usize = 256;
const CHAIN_LINKS: usize = 4;
const CHAIN_PART: usize = 16;

/// Microsatellites would chain by chance, so a link may have one partner for every so many allowed.
const COPIES_PER_CHAINED_COPY: usize = 32;

/// The seeds whose left and right word lie in these ranges belong to a path that has been grown.
struct Shadow {
    lefts: Range<usize>,
    rights: Range<usize>,
    is_long: bool,
}

/// The search of one thread.
pub(crate) struct Seeker<'a> {
    planes: &'a Planes,
    settings: &'a Settings,
    runtime: &'a Runtime,
    table: Option<WordTable>,
    grower: Grower<'a>,
    shadows: Vec<Shadow>,
    pub hits: Vec<Arms>,
    /// The positions at which seeds were skipped.
    pub crowded: usize,
}

impl<'a> Seeker<'a> {
    pub fn new(planes: &'a Planes, settings: &'a Settings, runtime: &'a Runtime) -> Self {
        let grower = Grower::new(planes, settings, runtime);
        Self { planes, settings, runtime, table: None, grower, shadows: Vec::new(), hits: Vec::new(), crowded: 0 }
    }

    /// Finds the hits that have a seed's right word in `rights`.
    pub fn search(&mut self, record: &Record, rights: Range<usize>) {
        let settings = self.settings;
        let sampling = settings.sampling(record);
        let word = sampling.word;
        let area = record.area(settings, rights, word, settings.window());
        let followed = if record.is_long(settings) { settings.tile_arm } else { usize::MAX };
        let beside_word = (settings.min_arm - word).saturating_sub(2 * LOOK_RUN).min(2 * (64 - LOOK_RUN - LOOK_GAP));
        let part = LOOK_PARTS[usize::from(settings.min_arm >= MANY_SEEDS_FROM)];
        let least_runs = (part * beside_word as f64 * (settings.min_identity / 100.0).powi(LOOK_RUN as i32)) as u32;
        self.for_each_match(sampling, &area, |seeker, right, lefts| {
            if lefts.len() > settings.most_copies {
                seeker.crowded += sampling.right_stride;
                return right;
            }
            seeker.shadows.retain(|shadow| shadow.rights.end > right);
            for &left in lefts {
                let seed = Point { left, right: right + word };
                if seeker.is_shadowed(seed, word)
                    || dispatch!(seeker.runtime.level, _simd => seeker.runs_around(seed, word)) < least_runs
                {
                    continue;
                }
                if let Some(end) = seeker.end_of_crowd() {
                    seeker.crowded += end.min(area.rights.end) - right;
                    return end;
                }
                seeker.grow(record, seed, followed);
            }
            right
        });
    }

    /// The seeds with their right word in `rights` that may belong to a repeat too long for tiles.
    pub fn long_seeds(&mut self, record: &Record, rights: Range<usize>) -> Vec<Point> {
        let settings = self.settings;
        let sampling =
            sampling::sparse(settings.tile_arm, settings.min_identity.clamp(LONG_IDENTITY, 99.0), LONG_SEEDS);
        let span = settings.tile_arm / CHAIN_PART;
        let area = record.area(settings, rights, sampling.word, settings.window_for(settings.tile_arm));
        let most_copies = settings.most_copies.div_ceil(COPIES_PER_CHAINED_COPY);
        // The bin of centres that each slot stands for, the latest link of its chain, and their number.
        let mut chains = vec![(usize::MAX, 0, 0); CHAIN_BINS];
        let (mut seeds, mut recent): (Vec<Point>, usize) = (Vec::new(), 0);
        self.for_each_match(sampling, &area, |_, right, lefts| {
            for &left in lefts.iter().filter(|_| lefts.len() <= most_copies) {
                let bin = (left + right - 2 * area.lefts.start) / CHAIN_WIDTH;
                let (known_bin, latest, links) = &mut chains[bin % CHAIN_BINS];
                let continues = *known_bin == bin && right - *latest < settings.tile_arm / 3;
                if continues && right - *latest < span {
                    continue;
                }
                (*known_bin, *latest, *links) = (bin, right, if continues { *links + 1 } else { 1 });
                recent += seeds[recent..].partition_point(|seed| seed.right + span < right);
                if *links >= CHAIN_LINKS && seeds.len() - recent < settings.most_copies {
                    seeds.push(Point { left, right: right + sampling.word });
                }
            }
            right
        });
        seeds
    }

    /// Grows the long seeds of a whole record, which are in order.
    pub fn grow_long(&mut self, record: &Record, seeds: impl Iterator<Item = Point>) {
        self.shadows.clear();
        for seed in seeds.take_while(|_| !self.runtime.canceller.is_cancelled()) {
            self.shadows.retain(|shadow| shadow.rights.end + SPARSE_WORDS.end > seed.right);
            if !self.is_shadowed(seed, SPARSE_WORDS.end) && self.end_of_crowd().is_none() {
                self.grow(record, seed, usize::MAX);
            }
        }
    }

    fn for_each_match(
        &mut self,
        sampling: Sampling,
        area: &Area,
        mut visit: impl FnMut(&mut Self, usize, &[usize]) -> usize,
    ) {
        if area.rights.is_empty() || area.distances.is_empty() {
            return;
        }
        let mut table =
            self.table.take().unwrap_or_else(|| WordTable::new(self.runtime, self.settings.pairing.revcomp));
        self.shadows.clear();
        table.for_each_match(self.planes, sampling, area, self.settings.most_copies, &mut |right, lefts| {
            if self.runtime.canceller.is_cancelled() { usize::MAX } else { visit(self, right, lefts) }
        });
        self.table = Some(table);
    }

    #[inline]
    fn is_shadowed(&self, seed: Point, word: usize) -> bool {
        let middle = Point { left: seed.left + word / 2, right: seed.right - 1 - word / 2 };
        self.shadows
            .iter()
            .rev()
            .any(|shadow| shadow.lefts.contains(&middle.left) && shadow.rights.contains(&middle.right))
    }

    /// Where the first of the long paths ends, if there are too many.
    fn end_of_crowd(&self) -> Option<usize> {
        let ends = || self.shadows.iter().filter(|shadow| shadow.is_long).map(|shadow| shadow.rights.end);
        ends().nth(self.settings.most_copies / COPIES_PER_LONG_PATH).and_then(|_| ends().min())
    }

    /// The places on both sides of a seed at which a short clean run begins.
    #[inline(always)]
    fn runs_around(&self, seed: Point, word: usize) -> u32 {
        let flip = if self.settings.pairing.revcomp { u64::MAX } else { 0 };
        let mut count = 0;
        for (forwards, backwards) in [(seed.right, seed.left), (seed.left + word, seed.right - word)] {
            let (one, other) = (self.planes.bases_at(forwards as isize), self.planes.bases_at(backwards as isize - 64));
            let (low, high) = (other.low.reverse_bits() ^ flip, other.high.reverse_bits() ^ flip);
            let mut starts = 0;
            for gap in 0..=LOOK_GAP {
                starts |= run_starts(!(one.low >> gap ^ low | one.high >> gap ^ high), LOOK_RUN);
                starts |= run_starts(!(one.low ^ low >> gap | one.high ^ high >> gap), LOOK_RUN);
            }
            count += (starts << (LOOK_RUN + LOOK_GAP - 1)).count_ones();
        }
        count
    }

    fn grow(&mut self, record: &Record, seed: Point, followed: usize) {
        let bounds = record.bounds();
        let around = |position: usize| {
            bounds.start.max(position.saturating_sub(followed))..bounds.end.min(position.saturating_add(followed))
        };
        let fence =
            Fence { lefts: around(seed.left), rights: around(seed.right), longest_span: record.positions.len() };
        let path = self.grower.grow(seed, &fence);
        cores::report(&path, self.settings, &mut self.hits);
        let Path { inner, outer, .. } = path;
        // No hit fits in so short a span, which is mostly a microsatellite with a path at every centre.
        let (lefts, rights) = match outer.distance() < 2 * self.settings.min_arm {
            true => (outer.left..outer.right, outer.left..outer.right),
            false => (outer.left..inner.left, inner.right..outer.right),
        };
        self.shadows.push(Shadow { lefts, rights, is_long: path.arm() >= LONG_ARM.min(self.settings.tile_arm) });
    }
}
