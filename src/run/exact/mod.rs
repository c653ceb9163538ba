//! Runs the exact search. A hit can start anywhere left of its centre, so none can be reported before its record is
//! fully read. During reading, [`tile`] finds the hits that end near their centre. Then [`far`] finds the rest, and
//! [`merge`] joins the two in order.

mod far;
mod merge;
mod plan;
mod radii;
mod tile;
mod window;

use std::ops::Range;

use super::finder::{Finder, Source};
use super::work_item::{DeliverHits, WorkItem};
use crate::base::ranges::split_range;
use crate::message::error::Result;
use crate::sequence::{Planes, SequencePrefix};
pub(crate) use plan::ExactPlan;
pub(crate) use radii::radii;
use tile::{Tile, tiled_starts};

impl Finder for ExactPlan {
    type Tile = Tile;

    fn tile_of_growing_batch(&self, prefix: SequencePrefix, from: usize) -> Option<(Range<usize>, Planes)> {
        let is_late = from / self.tiling.late_tile >= 4 * self.runtime.threads;
        let len = if is_late { self.tiling.late_tile } else { self.tiling.tile };
        let range = (self.uses_scan() && !self.samples_records_first()).then_some(from..from + len)?;
        prefix.around(Tile::range_read(self, &range)).map(|planes| (range, planes))
    }

    fn tiles(&self, item: &WorkItem, from: usize) -> Vec<Range<usize>> {
        let tiled = tiled_starts(self, item);
        split_range(tiled.start.max(from)..tiled.end, self.tiling.tile).collect()
    }

    fn search_tile(&self, source: &Source, range: Range<usize>, may_keep_hits: bool) -> Result<Tile> {
        match source {
            Source::Early(planes) if may_keep_hits => Ok(Tile::scan(self, planes, range)),
            Source::Early(planes) => Ok(Tile::postpone(self, planes, range)),
            Source::Whole(item) if may_keep_hits => Tile::search(&self.for_item(item), &item.batch.sequence, range),
            Source::Whole(item) => Ok(Tile::postpone(&self.for_item(item), &item.batch.sequence, range)),
        }
    }

    fn memory_words(tile: &Tile) -> usize {
        tile.hits.as_ref().map_or(0, Vec::len)
    }

    fn join(&self, item: &WorkItem, tiles: Vec<Tile>, deliver: DeliverHits) -> Result<usize> {
        merge::merge(&self.for_item(item), item, tiles, deliver).map(|()| 0)
    }
}
