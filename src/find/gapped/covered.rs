//! What has been aligned already. An alignment hides nothing but its own columns.

use std::ops::Range;

use super::path::{Direction, Path, Point};

/// The seeds that lie on a piece. It may forget some, which are then aligned again.
#[derive(Default)]
pub(super) struct Shadows {
    /// By anti_diagonal: the round, the anti_diagonal, and the positions in the right arm.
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
        for (anti_diagonal, mut rights) in path.stretches() {
            let slot = &mut self.slots[anti_diagonal % SLOTS];
            if (slot.0, slot.1) == (self.round, anti_diagonal) {
                rights = rights.start.min(slot.2.start)..rights.end.max(slot.2.end);
            } else if slot.0 == self.round && slot.2.end > rights.end {
                // That one has more seeds to come.
                continue;
            }
            *slot = (self.round, anti_diagonal, rights);
        }
    }

    #[inline(always)]
    pub fn hide(&self, seed: Point, k: usize) -> bool {
        self.slots.get(seed.anti_diagonal() % SLOTS).is_some_and(|(round, anti_diagonal, rights)| {
            (*round, *anti_diagonal) == (self.round, seed.anti_diagonal()) && rights.contains(&(seed.right - 1 - k / 2))
        })
    }
}

/// A stretch without gaps of a finished chain.
struct Claim {
    anti_diagonal: usize,
    rights: Range<usize>,
    /// Of its chain.
    arm: usize,
    /// The one before it in its slot.
    previous: usize,
}

/// The columns of finished chains, by anti_diagonal.
#[derive(Default)]
pub(super) struct Claims {
    all: Vec<Claim>,
    /// The latest in each slot.
    slots: Vec<usize>,
}

impl Claims {
    pub fn add(&mut self, chain: &Path) {
        let mut first = self.all.len();
        self.all.extend(chain.stretches().map(|(anti_diagonal, rights)| Claim {
            anti_diagonal,
            rights,
            arm: chain.arm(),
            previous: 0,
        }));
        if self.slots.len() < self.all.len() {
            (self.slots, first) = (vec![usize::MAX; (2 * self.all.len()).next_power_of_two()], 0);
        }
        let mask = self.slots.len().saturating_sub(1);
        for (number, claim) in self.all.iter_mut().enumerate().skip(first) {
            claim.previous = std::mem::replace(&mut self.slots[claim.anti_diagonal & mask], number);
        }
    }

    fn within(&self, anti_diagonal: usize, rights: Range<usize>) -> impl Iterator<Item = &Claim> {
        let latest =
            self.slots.get(anti_diagonal & self.slots.len().wrapping_sub(1)).and_then(|&number| self.all.get(number));
        std::iter::successors(latest, |claim| self.all.get(claim.previous)).filter(move |claim| {
            claim.anti_diagonal == anti_diagonal && claim.rights.start < rights.end && rights.start < claim.rights.end
        })
    }

    /// The longest arm among the chains that share a column with a path.
    pub fn longest_on(&self, path: &Path) -> Option<usize> {
        path.stretches()
            .flat_map(|(anti_diagonal, rights)| self.within(anti_diagonal, rights))
            .map(|claim| claim.arm)
            .max()
    }

    /// The same for the column on the inner side of a point.
    pub fn longest_at(&self, point: Point) -> Option<usize> {
        self.within(point.anti_diagonal(), point.right - 1..point.right).map(|claim| claim.arm).max()
    }

    /// The parts of a path that no chain has.
    pub fn leftovers(&self, path: &Path) -> Vec<Path> {
        let (mut parts, mut part) = (Vec::new(), Path::at(path.inner));
        for run in &path.runs {
            let end = part.outer.right + run.len as usize;
            while !run.is_gap()
                && let from = part.outer
                && let Some(Claim { rights: claim, .. }) =
                    self.within(from.anti_diagonal(), from.right..end).min_by_key(|claim| claim.rights.start)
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
