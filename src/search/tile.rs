//! The first pass: the hits that end close to their centre, a tile at a time.
//!
//! A tile needs only the sequence around it, so it can be searched while the record is still being
//! read. It notes the stems that reach further and leaves them to [`super::far`].

use std::ops::Range;
use std::sync::Mutex;

use super::plan::{MOST_REACH, Plan};
use super::window::{self, unpoisoned};
use crate::algorithm::{Task, Unfinished, scan};
use crate::error::Result;
use crate::hit::Hit;
use crate::sequence::Sequence;

pub(super) struct Tile {
    pub range: Range<usize>,
    /// The hits that start in the range, sorted; `None` if they are still to be found.
    pub hits: Option<Vec<PackedHit>>,
    pub unfinished: Option<Unfinished>,
}

/// A tile's hit in one word that sorts like the hit: start, span, arm and mismatches.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PackedHit(u64);

const FIELD_BITS: u32 = 13;
const _: () = assert!(2 * MOST_REACH + 1 < 1 << FIELD_BITS);

impl PackedHit {
    #[inline]
    fn new(hit: &Hit, tile_start: usize) -> Self {
        let fields = [hit.start - tile_start, hit.end - hit.start, hit.arm, hit.mismatches];
        Self(fields.iter().fold(0, |word, &field| word << FIELD_BITS | field as u64))
    }

    #[inline]
    pub fn unpack(self, tile_start: usize) -> Hit {
        let field = |number: u32| (self.0 >> (number * FIELD_BITS) & ((1 << FIELD_BITS) - 1)) as usize;
        let start = tile_start + (self.0 >> (3 * FIELD_BITS)) as usize;
        Hit { start, end: start + field(2), arm: field(1), mismatches: field(0) }
    }
}

impl Tile {
    pub fn kept_hits(&self) -> usize {
        self.hits.as_ref().map_or(0, Vec::len)
    }

    /// The part of the sequence that searching a range reads.
    pub fn surroundings(plan: &Plan, range: &Range<usize>) -> Range<usize> {
        let margin = 2 * plan.tuning.reach + scan::lookahead(&plan.rules);
        range.start.saturating_sub(margin)..range.end + margin
    }

    pub fn search(plan: &Plan, sequence: &Sequence, range: Range<usize>) -> Result<Self> {
        let reach = plan.tuning.reach;
        let middles = range.start..sequence.len().min(range.end + reach);
        let task = Task { middles, starts: plan.near_starts(), min_arm: plan.min_arm, reach };
        let packed = Mutex::new(Vec::new());
        let report = |hits: &mut Vec<Hit>| {
            let kept = hits.iter().filter(|hit| range.contains(&hit.start) && plan.keeps(sequence, hit));
            unpoisoned(packed.lock()).extend(kept.map(|hit| PackedHit::new(hit, range.start)));
        };
        let unfinished = if plan.scans() {
            scan::search(sequence, &plan.rules, plan.level, &task, 0, report)
        } else {
            let around = task.middles.start.saturating_sub(reach)..sequence.len().min(task.middles.end + reach + 1);
            window::search(plan, sequence, around, &task, 0, &report)?
        };
        let mut hits = unpoisoned(packed.into_inner());
        hits.sort_unstable();
        hits.shrink_to_fit();
        Ok(Self { range, hits: Some(hits), unfinished })
    }

    /// Finds the unfinished stems alone, which is quick however dense the hits are.
    pub fn survey(plan: &Plan, sequence: &Sequence, range: Range<usize>) -> Self {
        let task = Task {
            middles: range.clone(),
            starts: plan.near_starts(),
            min_arm: plan.unfinished_min_arm(),
            reach: plan.tuning.reach,
        };
        let unfinished = scan::search(sequence, &plan.rules, plan.level, &task, 0, |_| ());
        Self { range, hits: None, unfinished }
    }
}
