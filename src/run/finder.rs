//! What the pipeline asks of a search algorithm.

use std::ops::Range;
use std::sync::Arc;

use super::work_item::{Deliver, WorkItem};
use crate::base::cancel::Canceller;
use crate::message::error::Result;
use crate::native::ordered::Ordered;
use crate::sequence::{Planes, Prefix};

/// Finds the arms in a [`WorkItem`] of sequence, in two passes. The first is a row of *tiles*: jobs that the
/// pipeline runs in parallel. The second joins what those found, and searches whatever no tile can.
pub(crate) trait Finder: Send + Sync + 'static {
    type Tile: Send + 'static;

    /// The tile from a position on and the planes around it, if it can be searched although its batch is
    /// still being read. That batch is linear, and all of it is wanted.
    fn early_tile(&self, _prefix: Prefix, _from: usize) -> Option<(Range<usize>, Planes)> {
        None
    }

    /// The tiles of a piece, but for the early ones, which end at `from`.
    fn tiles(&self, item: &WorkItem, from: usize) -> Vec<Range<usize>>;

    /// Without room, the tile must hold no hits. It is then searched again in the second pass.
    fn search_tile(&self, source: &Source, range: Range<usize>, has_room: bool) -> Result<Self::Tile>;

    /// The words of memory that a tile's hits take.
    fn memory_words(tile: &Self::Tile) -> usize;

    /// Delivers the hits that pass [`WorkItem::filter`], sorted, each once. Returns the positions at which a cap
    /// may have cost a hit.
    fn join(&self, item: &WorkItem, tiles: Vec<Self::Tile>, deliver: Deliver) -> Result<usize>;
}

/// What a tile is searched in.
pub(crate) enum Source {
    Early(Planes),
    Whole(WorkItem),
}

/// Shows `visit` the tiles in order. Those for which `is_postponed` holds are first given to `search`, in parallel.
pub(crate) fn in_order<T: Send + 'static>(
    canceller: &Canceller,
    tiles: Vec<T>,
    is_postponed: fn(&T) -> bool,
    search: impl Fn(T) -> Result<T> + Send + Sync + 'static,
    visit: &mut dyn FnMut(T) -> Result<()>,
) -> Result<()> {
    let (mut tiles, mut running, search) = (tiles.into_iter().peekable(), Ordered::new(2), Arc::new(search));
    while tiles.peek().is_some() || !running.is_empty() {
        canceller.check()?;
        while let Some(tile) = tiles.next_if(|tile| is_postponed(tile) && !running.is_full()) {
            let search = Arc::clone(&search);
            running.spawn(move || search(tile));
        }
        running.wait().transpose()?.or_else(|| tiles.next()).map_or(Ok(()), &mut *visit)?;
    }
    Ok(())
}
