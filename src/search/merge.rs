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

/// Hits handed on at a time.
const CHUNK: usize = 1 << 12;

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
    let mut keep = |selected: Option<Hit>| match selected {
        Some(hit) if hit.start >= batch.owned.start => {
            chunk.push(hit);
            if chunk.len() < CHUNK { Ok(()) } else { deliver(std::mem::replace(&mut chunk, Vec::with_capacity(CHUNK))) }
        }
        _ => Ok(()),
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
        for hit in hits.into_iter().flatten().map(|hit| hit.unpack(tile.range.start)) {
            while let Some(earlier) = far.next_up_to(Some(&hit))? {
                keep(selector.push(earlier))?;
            }
            keep(selector.push(hit))?;
        }
    }
    while let Some(hit) = far.next_up_to(None)? {
        keep(selector.push(hit))?;
    }
    keep(selector.finish())?;
    if chunk.is_empty() { Ok(()) } else { deliver(chunk) }
}
