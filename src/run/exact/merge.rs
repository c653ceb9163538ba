//! Merges the hits of the tiles with those of the far pass, in order.

use std::ops::Range;
use std::sync::Arc;

use super::far;
use super::plan::ExactPlan;
use super::tile::{PackedHit, Tile};
use crate::base::ranges::split_range;
use crate::message::error::Result;
use crate::run::finder::for_each_tile_in_order;
use crate::run::work_item::{DeliverHits, WorkItem};
use crate::stem::arms::Arms;
use crate::stem::hit::Hit;

/// A tile with too many hits is searched again in this many parts.
const PARTS_PER_OVERFULL_TILE: usize = 8;

pub(super) fn merge(plan: &ExactPlan, item: &WorkItem, tiles: Vec<Tile>, deliver: DeliverHits) -> Result<()> {
    let mut far = far::search(plan, item, tiles.iter().filter_map(|tile| tile.unfinished).collect())?;
    let (mut chunk, chunk_len): (Vec<Arms>, usize) = (Vec::new(), plan.runtime.sizes.delivered_hits);
    let mut latest = None;
    let mut push = |chunk: &mut Vec<Arms>, hit: Hit, deliver: DeliverHits| {
        // Skip duplicates: the far pass may find a hit that was already found.
        if latest.replace(hit) != Some(hit) && item.wants(&hit) {
            chunk.push(hit.into());
        }
        if chunk.len() < chunk_len { Ok(()) } else { deliver(std::mem::replace(chunk, Vec::with_capacity(chunk_len))) }
    };
    for_each_tile(plan, item, tiles, &mut |range, hits| {
        let (start, starts) = (range.start, &item.starts);
        // Fast path for nearly every tile: all its hits are wanted, and no far-pass hit must be merged in. Without it,
        // a search of a human chromosome takes 1.05 times as long.
        if starts.start <= start
            && range.end <= starts.end
            && far.peek().is_none_or(|[far_start, ..]| far_start >= range.end)
        {
            for hits in hits.chunks(chunk_len) {
                chunk.extend(hits.iter().map(|hit| Arms::from(hit.unpack(start))));
                if chunk.len() >= chunk_len / 2 {
                    deliver(std::mem::take(&mut chunk))?;
                }
            }
            return Ok(());
        }
        for hit in hits.into_iter().map(|hit| hit.unpack(range.start)) {
            while let Some(earlier) = far.next_up_to(Some(hit.fields()))? {
                push(&mut chunk, Hit::from_fields(earlier), deliver)?;
            }
            push(&mut chunk, hit, deliver)?;
        }
        Ok(())
    })?;
    while let Some(fields) = far.next_up_to(None)? {
        push(&mut chunk, Hit::from_fields(fields), deliver)?;
    }
    deliver(chunk)
}

/// Calls `visit` with the range and hits of each tile in order. Tiles that kept no hits are searched again first.
fn for_each_tile(
    plan: &ExactPlan,
    item: &WorkItem,
    tiles: Vec<Tile>,
    visit: &mut dyn FnMut(Range<usize>, Vec<PackedHit>) -> Result<()>,
) -> Result<()> {
    let (own_plan, batch) = (plan.clone(), Arc::clone(&item.batch));
    let search = move |tile: Tile| Tile::search(&own_plan, &batch.sequence, tile.range);
    for_each_tile_in_order(
        &plan.runtime.canceller,
        tiles,
        |tile| tile.hits.is_none(),
        search,
        &mut |Tile { range, hits, .. }| match hits {
            Some(hits) => visit(range, hits),
            None => {
                let parts = split_range(range.clone(), range.len().div_ceil(PARTS_PER_OVERFULL_TILE));
                for_each_tile(
                    plan,
                    item,
                    parts.map(|range| Tile { range, hits: None, unfinished: None }).collect(),
                    visit,
                )
            }
        },
    )
}
