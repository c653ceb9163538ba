//! From a seed to a local: the alignment through it, as far as the band can follow.

use std::ops::Range;

use super::band::{Band, Request, Room};
use super::covered::Covered;
use super::path::{Direction, Path, Point, append_runs};
use super::settings::Settings;
use crate::base::runtime::Runtime;
use crate::sequence::Planes;
use crate::stem::arms::Run;

/// Where the arms of a seed may go.
#[derive(Clone)]
pub(super) struct Bounds {
    pub lefts: Range<usize>,
    pub rights: Range<usize>,
    /// From the least spacer to the length of a circle.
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

    /// The part that lies beyond the end of a path.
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
    band: Band,
}

impl<'a> Aligner<'a> {
    pub fn new(planes: &'a Planes, settings: &'a Settings, runtime: &Runtime) -> Self {
        Self { planes, settings, band: Band::new(runtime, settings.pairing, settings.scores) }
    }

    /// The local of a seed and its score. It is added to those that are covered.
    pub fn align(&mut self, seed: Point, bounds: &Bounds, covered: &mut Covered) -> (Path, i64) {
        // The inner end is found first and the local aligned from there, so that all its seeds give the same one.
        let (inner, credit) = self.extend(seed, Direction::Inwards, 0, bounds, covered, None);
        let mut path = Path::at(inner);
        path.outer = self.extend(inner, Direction::Outwards, credit, bounds, covered, Some(&mut path.runs)).0;
        if !path
            .segments()
            .any(|(anti_diagonal, rights)| anti_diagonal == seed.anti_diagonal() && rights.contains(&(seed.right - 1)))
        {
            // That is a neighbour's local, as in a tandem repeat.
            path = self.through(seed, bounds, covered).0;
        }
        covered.add(&path);
        let score = path.trim(self.settings.scores);
        (path, score)
    }

    /// The best path that passes a point, however poor it is there, and its score.
    pub fn through(&mut self, point: Point, bounds: &Bounds, covered: &Covered) -> (Path, i64) {
        let (mut runs, mut outwards) = (Vec::new(), Vec::new());
        let (inner, score) = self.extend(point, Direction::Inwards, 0, bounds, covered, Some(&mut runs));
        let (outer, more) = self.extend(point, Direction::Outwards, score, bounds, covered, Some(&mut outwards));
        runs.reverse();
        append_runs(&mut runs, outwards.into_iter());
        (Path { inner, outer, runs }, score + more)
    }

    fn extend(
        &mut self,
        from: Point,
        direction: Direction,
        credit: i64,
        bounds: &Bounds,
        covered: &Covered,
        runs: Option<&mut Vec<Run>>,
    ) -> (Point, i64) {
        let request = Request { from, direction, room: bounds.room(from, direction), credit, covered };
        if request.room.arms.contains(&0) {
            return (from, 0);
        }
        let extension = self.band.extend(self.planes, &request, runs);
        (from.moved(direction, extension.lens), extension.score)
    }
}
