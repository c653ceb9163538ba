//! What has been aligned already. An alignment hides nothing but its own columns.

use std::collections::BTreeMap;
use std::ops::Range;

use super::path::{Direction, Path, Point};

/// The seeds that lie on a piece. It may forget some, which are then aligned again.
#[derive(Default)]
pub(super) struct Shadows {
    /// By centre: the round, the centre, and the positions in the right arm.
    slots: Vec<(usize, usize, Range<usize>)>,
    round: usize,
}

const SLOTS: usize = 1 << 10;

impl Shadows {
    pub fn clear(&mut self) {
        self.round += 1;
    }

    pub fn add(&mut self, path: &Path) {
        self.slots.resize(SLOTS, (0, 0, 0..0));
        for (centre, mut rights) in path.stretches() {
            let slot = &mut self.slots[centre % SLOTS];
            if (slot.0, slot.1) == (self.round, centre) {
                rights = rights.start.min(slot.2.start)..rights.end.max(slot.2.end);
            } else if slot.0 == self.round && slot.2.end > rights.end {
                // That one has more seeds to come.
                continue;
            }
            *slot = (self.round, centre, rights);
        }
    }

    #[inline(always)]
    pub fn hide(&self, seed: Point, word: usize) -> bool {
        self.slots.get(seed.centre() % SLOTS).is_some_and(|(round, centre, rights)| {
            (*round, *centre) == (self.round, seed.centre()) && rights.contains(&(seed.right - 1 - word / 2))
        })
    }
}

/// The columns of finished chains: by centre, positions in the right arm and the arm of their chain.
#[derive(Default)]
pub(super) struct Claims(BTreeMap<usize, Vec<(Range<usize>, usize)>>);

impl Claims {
    pub fn add(&mut self, chain: &Path) {
        chain.stretches().for_each(|(centre, rights)| self.0.entry(centre).or_default().push((rights, chain.arm())));
    }

    fn within(&self, centre: usize, rights: Range<usize>) -> impl Iterator<Item = &(Range<usize>, usize)> {
        let all = self.0.get(&centre).into_iter().flatten();
        all.filter(move |(claim, _)| claim.start < rights.end && rights.start < claim.end)
    }

    /// The longest arm among the chains that share a column with a path.
    pub fn longest_on(&self, path: &Path) -> Option<usize> {
        path.stretches().flat_map(|(centre, rights)| self.within(centre, rights)).map(|(_, arm)| *arm).max()
    }

    /// The same for the column on the inner side of a point.
    pub fn longest_at(&self, point: Point) -> Option<usize> {
        self.within(point.centre(), point.right - 1..point.right).map(|(_, arm)| *arm).max()
    }

    /// The parts of a path that no chain has.
    pub fn leftovers(&self, path: &Path) -> Vec<Path> {
        let (mut parts, mut part) = (Vec::new(), Path::at(path.inner));
        for run in &path.runs {
            let end = part.outer.right + run.len as usize;
            while !run.is_gap()
                && let from = part.outer
                && let Some((claim, _)) =
                    self.within(from.centre(), from.right..end).min_by_key(|(claim, _)| claim.start)
                && from.right < end
            {
                part.push(run.column, claim.start.saturating_sub(from.right));
                let after = Path::at(from.moved(Direction::Outwards, [claim.end.min(end) - from.right; 2]));
                parts.extend(Some(std::mem::replace(&mut part, after)).filter(|part| !part.runs.is_empty()));
            }
            part.push(run.column, end - part.outer.right);
        }
        parts.push(part);
        parts
    }
}

/// The right arms of alignments from some length. A satellite has quadratically many, so only some may cover one place.
pub(super) struct Crowd {
    rights: Vec<Range<usize>>,
    least_arm: usize,
    most: usize,
}

impl Crowd {
    pub fn new(least_arm: usize, most: usize) -> Self {
        Self { rights: Vec::new(), least_arm, most }
    }

    pub fn add(&mut self, path: &Path) {
        self.rights.extend((path.arm() >= self.least_arm).then_some(path.inner.right..path.outer.right));
    }

    /// If too many cover a position, where the first of them ends.
    pub fn end(&self, right: usize) -> Option<usize> {
        let ends = || self.rights.iter().filter(|rights| rights.contains(&right)).map(|rights| rights.end);
        ends().nth(self.most).and_then(|_| ends().min())
    }

    /// The same for a caller that goes from left to right.
    pub fn end_from(&mut self, right: usize) -> Option<usize> {
        self.rights.retain(|rights| rights.end > right);
        self.end(right)
    }
}
