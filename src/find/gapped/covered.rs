//! The columns that earlier alignments cover, so that no repeat is aligned or reported twice.

use std::ops::Range;

use super::path::{Direction, Path, Point};
use crate::base::ranges::overlap;

/// An ungapped segment of an alignment.
struct Segment {
    anti_diagonal: usize,
    /// Its positions in the right arm.
    rights: Range<usize>,
    /// The arm length of its whole alignment.
    arm: usize,
    /// The index of the previous segment in the same bucket.
    previous: usize,
}

/// A hash table of ungapped segments, keyed by anti-diagonal.
#[derive(Default)]
pub(super) struct Covered {
    segments: Vec<Segment>,
    /// The index of the latest segment in each bucket.
    buckets: Vec<usize>,
}

impl Covered {
    pub fn clear(&mut self) {
        self.segments.clear();
        self.buckets.clear();
    }

    pub fn add(&mut self, path: &Path) {
        let (mut first, arm) = (self.segments.len(), path.arm());
        let segments =
            path.segments().map(|(anti_diagonal, rights)| Segment { anti_diagonal, rights, arm, previous: 0 });
        self.segments.extend(segments);
        if self.buckets.len() < self.segments.len() {
            (self.buckets, first) = (vec![usize::MAX; (2 * self.segments.len()).next_power_of_two()], 0);
        }
        let mask = self.buckets.len().saturating_sub(1);
        for (index, segment) in self.segments.iter_mut().enumerate().skip(first) {
            segment.previous = std::mem::replace(&mut self.buckets[segment.anti_diagonal & mask], index);
        }
    }

    #[inline(always)]
    fn overlapping(&self, anti_diagonal: usize, rights: Range<usize>) -> impl Iterator<Item = &Segment> {
        let bucket = self.buckets.get(anti_diagonal & self.buckets.len().wrapping_sub(1));
        let latest = bucket.and_then(|&index| self.segments.get(index));
        let all = std::iter::successors(latest, |segment| self.segments.get(segment.previous));
        all.filter(move |segment| segment.anti_diagonal == anti_diagonal && overlap(&segment.rights, &rights))
    }

    /// Whether an alignment passes through one of the `k` columns on the inner side of a seed.
    #[inline(always)]
    pub fn covers(&self, seed: Point, k: usize) -> bool {
        self.overlapping(seed.anti_diagonal(), seed.right - k..seed.right).next().is_some()
    }

    /// The longest arm among the alignments that share a column with `path`, or 0 if none does.
    pub fn longest_on(&self, path: &Path) -> usize {
        let shared = path.segments().flat_map(|(anti_diagonal, rights)| self.overlapping(anti_diagonal, rights));
        shared.map(|segment| segment.arm).max().unwrap_or(0)
    }

    /// The same for the column on the inner side of a point.
    pub fn longest_at(&self, point: Point) -> usize {
        let shared = self.overlapping(point.anti_diagonal(), point.right - 1..point.right);
        shared.map(|segment| segment.arm).max().unwrap_or(0)
    }

    /// The parts of `path` that no alignment covers.
    pub fn uncovered_parts(&self, path: &Path) -> Vec<Path> {
        let (mut parts, mut part) = (Vec::new(), Path::at(path.inner));
        for run in &path.runs {
            let end = part.outer.right + run.len as usize;
            while !run.is_gap()
                && let from = part.outer
                && let Some(Segment { rights: covered, .. }) =
                    self.overlapping(from.anti_diagonal(), from.right..end).min_by_key(|segment| segment.rights.start)
                && from.right < end
            {
                part.push(run.column, covered.start.saturating_sub(from.right));
                let after = Path::at(from.moved(Direction::Outwards, [covered.end.min(end) - from.right; 2]));
                parts.extend(Some(std::mem::replace(&mut part, after)).filter(|part| !part.runs.is_empty()));
            }
            part.push(run.column, end - part.outer.right);
        }
        parts.push(part);
        parts
    }
}
