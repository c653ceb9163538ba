//! Merges the hits of the tiles with those of the later pass, in order.

use super::far;
use super::tile::{Tile, TileHits, divide};
use crate::message::error::Result;
use crate::native::ordered::Ordered;
use crate::run::work::Work;
use crate::run::{gapped, pipeline};
use crate::stem::arms::Arms;
use crate::stem::hit::Hit;

/// A tile with too many hits is searched again in this many parts.
const PARTS: usize = 8;

/// Takes the next hits of a search.
pub(crate) type Deliver<'a> = &'a mut dyn FnMut(Vec<Arms>) -> Result<()>;

/// Runs a whole search. See [`finish`].
pub(crate) fn search(work: &Work, deliver: Deliver) -> Result<usize> {
    finish(work, pipeline::tiles_of(work)?, deliver)
}

/// Gives `deliver` the wanted hits that pass the filters, sorted, each once. Returns the positions at
/// which seeds were skipped.
pub(crate) fn finish(work: &Work, tiles: Vec<Tile>, deliver: Deliver) -> Result<usize> {
    if work.starts.is_empty() {
        return Ok(0);
    }
    let mut checked = |hits: Vec<Arms>| {
        work.plan.runtime.canceller.check()?;
        if hits.is_empty() { Ok(()) } else { deliver(hits) }
    };
    match &work.plan.gapped {
        Some(settings) => gapped::finish(work, settings, tiles, &mut checked),
        None => finish_exact(work, tiles, &mut checked).map(|()| 0),
    }
}

fn finish_exact(work: &Work, tiles: Vec<Tile>, deliver: Deliver) -> Result<()> {
    let mut far = far::search(work, tiles.iter().filter_map(|tile| tile.unfinished).collect())?;
    let (mut chunk, most): (Vec<Arms>, usize) = (Vec::new(), work.plan.runtime.sizes.delivered_hits);
    let mut latest = None;
    let mut push = |chunk: &mut Vec<Arms>, hit: Hit, deliver: Deliver| {
        // The far pass may find a hit again.
        if latest.replace(hit) != Some(hit) && work.wants(hit.start, hit.end) {
            chunk.push(hit.into());
        }
        if chunk.len() < most { Ok(()) } else { deliver(std::mem::replace(chunk, Vec::with_capacity(most))) }
    };
    for_each_tile(work, tiles, &mut |tile| {
        let TileHits::Packed(hits) = tile.hits else { unreachable!("the exact search packs its hits") };
        let (start, starts) = (tile.range.start, &work.starts);
        // Nearly every tile is wanted whole, and has no hit of the far pass among its own.
        if starts.start <= start
            && tile.range.end <= starts.end
            && far.peek().is_none_or(|[far_start, ..]| far_start >= tile.range.end)
        {
            for hits in hits.chunks(most) {
                chunk.extend(hits.iter().map(|hit| Arms::from(hit.unpack(start))));
                if chunk.len() >= most / 2 {
                    deliver(std::mem::take(&mut chunk))?;
                }
            }
            return Ok(());
        }
        for hit in hits.into_iter().map(|hit| hit.unpack(tile.range.start)) {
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

/// Shows `visit` the tiles in order, searching the postponed ones on the way.
pub(crate) fn for_each_tile(work: &Work, tiles: Vec<Tile>, visit: &mut dyn FnMut(Tile) -> Result<()>) -> Result<()> {
    let is_postponed = |tile: &Tile| matches!(tile.hits, TileHits::Postponed);
    let postponed: Vec<_> = tiles.iter().filter(|tile| is_postponed(tile)).map(|tile| tile.range.clone()).collect();
    let mut postponed = postponed.into_iter().peekable();
    let mut searches = Ordered::new(2);
    for mut tile in tiles {
        work.plan.runtime.canceller.check()?;
        while let Some(range) = postponed.next_if(|_| !searches.is_full()) {
            let work = work.clone();
            searches.spawn(move || Tile::search(&work, range));
        }
        if is_postponed(&tile) {
            tile = searches.wait().expect("each postponed tile is spawned before its turn")?;
        }
        if is_postponed(&tile) {
            let parts = divide(tile.range.clone(), tile.range.len().div_ceil(PARTS));
            for_each_tile(
                work,
                parts.map(|range| Tile { range, hits: TileHits::Postponed, unfinished: None }).collect(),
                visit,
            )?;
        } else {
            visit(tile)?;
        }
    }
    Ok(())
}
