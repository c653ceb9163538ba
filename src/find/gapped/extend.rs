//! Extension: from a seed to the local alignment through it, as far as the band can follow.

use std::ops::Range;

use super::band::{Band, Room};
use super::covered::Covered;
use super::path::{Direction, Path, Point};
use super::scores::Scores;
use super::settings::Settings;
use crate::base::runtime::Runtime;
use crate::sequence::Planes;
use crate::stem::arms::{Arms, Run, Significance};
use crate::stem::significance::BitScorer;

/// The extension bounds: where the arms of a seed may lie.
#[derive(Clone)]
pub(super) struct Bounds {
    pub lefts: Range<usize>,
    pub rights: Range<usize>,
    /// The allowed distance between the arms: from the minimum spacer to the length of the record.
    pub distances: Range<usize>,
}

impl Bounds {
    pub fn room(&self, from: Point, direction: Direction) -> Room {
        match direction {
            Direction::Inwards => Room {
                arms: [self.lefts.end.saturating_sub(from.left), from.right.saturating_sub(self.rights.start)],
                both: from.distance().saturating_sub(self.distances.start),
            },
            Direction::Outwards => Room {
                arms: [from.left - self.lefts.start, self.rights.end - from.right],
                both: self.distances.end - from.distance(),
            },
        }
    }

    /// The part of the bounds that lies beyond the `end` of a path.
    pub fn beyond(&self, end: Point, direction: Direction) -> Self {
        let Self { lefts, rights, distances } = self.clone();
        match direction {
            Direction::Inwards => Self { lefts: end.left..lefts.end, rights: rights.start..end.right, distances },
            Direction::Outwards => Self { lefts: lefts.start..end.left, rights: end.right..rights.end, distances },
        }
    }
}

pub(super) struct Aligner<'a> {
    pub planes: &'a Planes,
    pub settings: &'a Settings,
    pub scores: Scores,
    scorer: BitScorer,
    band: Band,
}

impl<'a> Aligner<'a> {
    pub fn new(planes: &'a Planes, settings: &'a Settings, runtime: &Runtime) -> Self {
        // All minimum identities from 70% share their scores, so that they find the same local alignments.
        let scores = Scores::for_identity(settings.query.min_identity.min(70.0));
        let band = Band::new(runtime, settings.pairing, scores);
        Self { planes, settings, scores, scorer: BitScorer::default(), band }
    }

    /// The hit that `runs` make on the inner side of `outer`, with its bit score. The runs go outwards.
    pub fn scored(&mut self, outer: Point, runs: &[Run]) -> Arms {
        let arms = Arms::aligned(outer.left..outer.right, runs.iter().rev().copied().collect());
        let bits = self.scorer.bits(self.planes, self.settings.pairing, &arms);
        arms.with_score(Some(bits), Significance::of(bits, self.settings.query.search_space()))
    }

    /// For each run of a path, the bits that its pairs save in each arm.
    pub fn savings(&mut self, path: &Path) -> Vec<[f64; 2]> {
        self.scorer.fit(self.planes, path.arm_ranges());
        let mut savings: Vec<_> =
            path.runs.iter().rev().map(|&run| self.scorer.take(run, self.settings.pairing).0).collect();
        savings.reverse();
        savings
    }

    /// The local alignment through a seed, and its score. It is added to `covered`.
    pub fn align(&mut self, seed: Point, bounds: &Bounds, covered: &mut Covered) -> (Path, i64) {
        // The inner end is found first and the alignment starts there, so that all seeds of a repeat give the same one.
        let (inner, score) = self.extend(seed, Direction::Inwards, 0, bounds, covered, None);
        let mut path = Path::at(inner);
        path.outer = self.extend(inner, Direction::Outwards, score, bounds, covered, Some(&mut path.runs)).0;
        let (anti_diagonal, right) = (seed.anti_diagonal(), seed.right - 1);
        if !path.segments().any(|segment| segment.0 == anti_diagonal && segment.1.contains(&right)) {
            // That alignment took a neighbouring diagonal, as it can in a tandem repeat.
            path = self.through(seed, bounds, covered).0;
        }
        covered.add(&path);
        let score = path.trim(self.scores);
        (path, score)
    }

    /// The best alignment that passes through `point`, however poor it is there, and its score.
    pub fn through(&mut self, point: Point, bounds: &Bounds, covered: &Covered) -> (Path, i64) {
        let mut runs = Vec::new();
        let (inner, score) = self.extend(point, Direction::Inwards, 0, bounds, covered, Some(&mut runs));
        runs.reverse();
        let (outer, score) = self.extend(point, Direction::Outwards, score, bounds, covered, Some(&mut runs));
        (Path { inner, outer, runs }, score)
    }

    /// Extends an alignment from its `end`, and returns its new end and `score`. It stops after a leg that ends on a
    /// `covered` column, since the rest has been aligned before.
    fn extend(
        &mut self,
        mut end: Point,
        direction: Direction,
        mut score: i64,
        bounds: &Bounds,
        covered: &Covered,
        mut runs: Option<&mut Vec<Run>>,
    ) -> (Point, i64) {
        while let room = bounds.room(end, direction)
            && !room.arms.contains(&0)
        {
            let (lens, more, goes_on) = self.band.extend(self.planes, end, direction, room, score, runs.as_deref_mut());
            (end, score) = (end.moved(direction, lens), score + more);
            if !goes_on || covered.covers(end, 1) {
                break;
            }
        }
        (end, score)
    }
}
