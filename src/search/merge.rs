//! The last pass: merges the tiles' hits with the far-reaching ones, in order, and selects.

use std::sync::Arc;

use super::batch::Batch;
use super::plan::Plan;
use super::select::Selector;
use super::sorter::SortedHits;
use super::tile::Tile;
use crate::error::Error;
use crate::hit::Hit;
use crate::ordered::Ordered;

/// Hits handed on at a time: few enough for the allocator to reuse their memory.
const CHUNK: usize = 1 << 10;

/// Gives `deliver` the batch's hits that start in its owned positions, sorted, in chunks.
pub(super) fn run<E: From<Error>>(
    plan: &Arc<Plan>,
    batch: &Batch,
    tiles: Vec<Tile>,
    mut far: SortedHits,
    mut deliver: impl FnMut(Vec<Hit>) -> Result<(), E>,
) -> Result<(), E> {
    let mut selector = Selector::new(plan.query.selection, batch);
    let mut chunk = Vec::new();
    let mut hand_on = |chunk: &mut Vec<Hit>, is_last: bool| {
        if chunk.len() >= CHUNK || is_last {
            let mut hits = std::mem::take(chunk);
            selector.select(&mut hits, is_last);
            hits.drain(..hits.partition_point(|hit| hit.start < batch.owned.start));
            if !hits.is_empty() {
                return deliver(hits);
            }
        }
        Ok(())
    };

    let dropped: Vec<_> = tiles.iter().filter(|tile| tile.hits.is_none()).map(|tile| tile.range.clone()).collect();
    let mut dropped = dropped.into_iter();
    let mut searches = Ordered::new(2);
    for tile in tiles {
        while !searches.is_full()
            && let Some(range) = dropped.next()
        {
            let (plan, sequence) = (Arc::clone(plan), batch.sequence.clone());
            searches.spawn(move || Tile::search(&plan, &sequence, range));
        }
        let hits = match tile.hits {
            None => searches.wait().transpose()?.and_then(|tile| tile.hits),
            kept => kept,
        };
        for packed in hits.unwrap_or_default().chunks(CHUNK) {
            let near = packed.iter().map(|hit| hit.unpack(tile.range.start));
            if far.is_empty() {
                chunk.extend(near);
            } else {
                for hit in near {
                    while let Some(earlier) = far.next_up_to(Some(&hit))? {
                        chunk.push(earlier);
                        hand_on(&mut chunk, false)?;
                    }
                    chunk.push(hit);
                }
            }
            hand_on(&mut chunk, false)?;
        }
    }
    while let Some(hit) = far.next_up_to(None)? {
        chunk.push(hit);
        hand_on(&mut chunk, false)?;
    }
    hand_on(&mut chunk, true)
}
