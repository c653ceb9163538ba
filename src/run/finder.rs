//! What the pipeline asks of a search algorithm.

use std::ops::Range;
use std::sync::Arc;

use super::work_item::{DeliverHits, WorkItem};
use crate::base::cancel::Canceller;
use crate::message::error::Result;
use crate::native::ordered::OrderedJobs;
use crate::sequence::{Planes, SequencePrefix};

/// Finds the hits of a [`WorkItem`] in two passes. The first searches *tiles*: short ranges that the pipeline runs as
/// parallel jobs. The second joins the tiles' results, and finds the hits that are too large for a tile.
pub(crate) trait Finder: Send + Sync + 'static {
    type Tile: Send + 'static;

    /// The tile that starts at `from` and the planes around it, if it can be searched while its batch is still being
    /// read. Called only for a linear batch whose hits are all wanted.
    fn tile_of_growing_batch(&self, _prefix: SequencePrefix, _from: usize) -> Option<(Range<usize>, Planes)> {
        None
    }

    /// The ranges of a work item's tiles, except the early tiles already started, which end at `from`.
    fn tiles(&self, item: &WorkItem, from: usize) -> Vec<Range<usize>>;

    /// Searches one tile. If `may_keep_hits` is false, the tile must store no hits, and the second pass searches it again.
    fn search_tile(&self, source: &Source, range: Range<usize>, may_keep_hits: bool) -> Result<Self::Tile>;

    /// The memory that a tile's hits take, in 64-bit words.
    fn memory_words(tile: &Self::Tile) -> usize;

    /// Delivers the hits that pass [`WorkItem::filter`], sorted and without duplicates. Returns the number of positions
    /// at which a cap on the search may have lost a hit.
    fn join(&self, item: &WorkItem, tiles: Vec<Self::Tile>, deliver: DeliverHits) -> Result<usize>;
}

/// The sequence that a tile reads: the planes of a batch that is still being read, or a complete work item.
pub(crate) enum Source {
    Early(Planes),
    Whole(WorkItem),
}

/// Calls `visit` on each tile in order. Postponed tiles are first passed through `search`, in parallel.
pub(crate) fn for_each_tile_in_order<T: Send + 'static>(
    canceller: &Canceller,
    tiles: Vec<T>,
    is_postponed: fn(&T) -> bool,
    search: impl Fn(T) -> Result<T> + Send + Sync + 'static,
    visit: &mut dyn FnMut(T) -> Result<()>,
) -> Result<()> {
    let (mut tiles, mut running, search) = (tiles.into_iter().peekable(), OrderedJobs::new(2), Arc::new(search));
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
