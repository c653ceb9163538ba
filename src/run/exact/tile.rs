//! The first pass: the hits that end close to their centre, a tile at a time.
//!
//! A tile needs only the sequence around it, so it can be searched while the record is still being read. Stems that
//! reach the tile's depth limit, its *horizon*, are recorded and left to [`super::far`].

use std::ops::Range;
use std::sync::Mutex;

use super::plan::{ExactPlan, MAX_HORIZON};
use super::window;
use crate::find::ungapped::resolve::{ExtensionBudget, StemResolver};
use crate::find::ungapped::{SearchTask, UnfinishedStems, scan};
use crate::message::error::Result;
use crate::native::lock::ignore_poison;
use crate::query::Algorithm;
use crate::run::work_item::WorkItem;
use crate::sequence::{Planes, Sequence};
use crate::stem::hit::Hit;
use crate::stem::significance::NEIGHBOURHOOD;

pub(crate) struct Tile {
    pub range: Range<usize>,
    /// The hits that start in the range, sorted. `None` if they were too many to keep, and are still to be found.
    pub hits: Option<Vec<PackedHit>>,
    pub unfinished: Option<UnfinishedStems>,
}

/// A hit packed into 64 bits so that it sorts like a [`Hit`]: start in the tile, span, arm length and mismatches.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PackedHit(u64);

const FIELD_BITS: u32 = 13;
const _: () = assert!(2 * MAX_HORIZON + 1 < 1 << FIELD_BITS);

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
    /// The positions that are read to scan a tile: its range and a margin on each side.
    pub fn range_read(plan: &ExactPlan, range: &Range<usize>) -> Range<usize> {
        let margin = 2 * plan.tiling.horizon + scan::lookahead(&plan.limits) + NEIGHBOURHOOD;
        range.start.saturating_sub(margin)..range.end + margin
    }

    /// Searches a tile of a complete batch.
    pub fn search(plan: &ExactPlan, sequence: &Sequence, range: Range<usize>) -> Result<Self> {
        let mut task = task(plan, &range);
        task.middles.end = task.middles.end.min(sequence.len());
        if plan.uses_scan() {
            return Ok(Self::scan_task(plan, sequence, range, &task));
        }
        // `approx` convolves windows that reach past the horizon. It gets a wider margin, since a window that
        // the margin cut short would change its result.
        let margin = task.horizon * if plan.query.algorithm == Algorithm::Approx { 4 } else { 1 };
        let around = task.middles.start.saturating_sub(margin)..sequence.len().min(task.middles.end + margin + 1);
        let packed = Mutex::new(Vec::new());
        let take = |hits: &mut Vec<Hit>| {
            let mut packed = ignore_poison(packed.lock());
            pack(plan, sequence, &range, hits, &mut packed);
        };
        let unfinished = window::search(plan, sequence, around, &task, 0, &take)?;
        Ok(Self::sorted(plan, range, ignore_poison(packed.into_inner()), unfinished))
    }

    /// Searches a tile with the bit-parallel scan. `planes` must cover [`Self::range_read`].
    pub fn scan(plan: &ExactPlan, planes: &Planes, range: Range<usize>) -> Self {
        let task = task(plan, &range);
        Self::scan_task(plan, planes, range, &task)
    }

    fn scan_task(plan: &ExactPlan, planes: &Planes, range: Range<usize>, task: &SearchTask) -> Self {
        let mut packed = Vec::new();
        let mut take = |hits: &mut Vec<Hit>| {
            pack(plan, planes, &range, hits, &mut packed);
            !is_overfull(plan, &range, &packed)
        };
        let mut resolver = StemResolver::new(plan.comparer(planes), task, ExtensionBudget::default(), &mut take);
        scan::search(&mut resolver);
        let unfinished = resolver.unfinished;
        if is_overfull(plan, &range, &packed) {
            Self::postpone(plan, planes, range)
        } else {
            Self::sorted(plan, range, packed, unfinished)
        }
    }

    fn sorted(
        plan: &ExactPlan,
        range: Range<usize>,
        mut packed: Vec<PackedHit>,
        unfinished: Option<UnfinishedStems>,
    ) -> Self {
        if is_overfull(plan, &range, &packed) {
            return Self { range, hits: None, unfinished };
        }
        insertion_sort(&mut packed);
        if plan.query.shrinks() {
            packed.dedup();
        }
        packed.shrink_to_fit();
        plan.runtime.progress.add_searched(range.len());
        Self { range, hits: Some(packed), unfinished }
    }

    /// Finds only the unfinished stems, and leaves the hits to a later search, so that they take no memory now.
    pub fn postpone(plan: &ExactPlan, planes: &Planes, range: Range<usize>) -> Self {
        let mut task = task(plan, &range);
        task.min_arm = task.min_arm.max(plan.unfinished_min_arm());
        let mut discard = |_: &mut Vec<Hit>| true;
        let mut resolver = StemResolver::new(plan.comparer(planes), &task, ExtensionBudget::default(), &mut discard);
        scan::search(&mut resolver);
        Self { range, hits: None, unfinished: resolver.unfinished }
    }
}

/// The range of hit starts that the tiles of a work item must cover.
pub(crate) fn tiled_starts(plan: &ExactPlan, item: &WorkItem) -> Range<usize> {
    let margin = if item.wants_covering { 2 * plan.tiling.horizon } else { 0 };
    item.starts.start.saturating_sub(margin)..item.starts.end
}

fn task(plan: &ExactPlan, range: &Range<usize>) -> SearchTask {
    let (horizon, middles) = (plan.tiling.horizon, range.start..range.end + plan.tiling.horizon);
    SearchTask {
        min_arm: plan.min_arm.max(plan.min_arms.around(&middles)),
        middles,
        inner_depths: plan.near_depths(),
        horizon,
    }
}

fn is_overfull(plan: &ExactPlan, range: &Range<usize>, packed: &[PackedHit]) -> bool {
    packed.len() > plan.tiling.hits_per_tile && range.len() > plan.runtime.sizes.min_tile
}

#[inline]
fn pack(plan: &ExactPlan, planes: &Planes, range: &Range<usize>, hits: &mut Vec<Hit>, packed: &mut Vec<PackedHit>) {
    if plan.query.shrinks() {
        plan.filters.shrink(planes, plan.circle.as_ref(), &|_| true, hits);
        hits.retain(|hit| range.contains(&hit.start));
    } else {
        hits.retain(|hit| range.contains(&hit.start));
        plan.filters.open_umis(planes, hits);
        plan.filters.retain(planes, plan.circle.as_ref(), None, hits);
    }
    packed.extend(hits.iter().map(|hit| PackedHit::new(hit, range.start)));
}

/// Sorts nearly sorted hits, and falls back to `sort_unstable` after too many moves. With one spacer length, hits
/// arrive by centre, which is nearly by start. Without it, a search of a human chromosome takes 1.05 times as long.
fn insertion_sort(hits: &mut [PackedHit]) {
    const MOVES_PER_HIT: usize = 4;
    let mut spare_moves = 256;
    for next in 1..hits.len() {
        let (hit, mut index) = (hits[next], next);
        while index > 0 && hits[index - 1] > hit {
            (hits[index], index) = (hits[index - 1], index - 1);
        }
        hits[index] = hit;
        match (spare_moves + MOVES_PER_HIT).checked_sub(next - index) {
            Some(left) => spare_moves = left,
            None => return hits.sort_unstable(),
        }
    }
}
