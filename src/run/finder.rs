//! What the pipeline asks of a search algorithm.

use std::collections::VecDeque;
use std::ops::Range;

use super::piece::{Deliver, Piece};
use crate::base::cancel::Canceller;
use crate::message::error::Result;
use crate::native::ordered::Ordered;
use crate::sequence::{Planes, Prefix};

/// Finds the arms in a [`Piece`] of sequence, in two passes. The first is a row of *tiles*: jobs that the
/// pipeline runs in parallel. The second joins what those found, and searches whatever no tile can.
pub(crate) trait Finder: Send + Sync + 'static {
    type Tile: Send + 'static;

    /// The tile from a position on and the planes around it, if it can be searched although its batch is
    /// still being read. That batch is linear, and all of it is wanted.
    fn early_tile(&self, _prefix: Prefix, _from: usize) -> Option<(Range<usize>, Planes)> {
        None
    }

    /// The tiles of a piece, but for the early ones, which end at `from`.
    fn tiles(&self, piece: &Piece, from: usize) -> Vec<Range<usize>>;

    /// Without room, the tile must hold no hits. It is then searched again in the second pass.
    fn search_tile(&self, source: &Source, range: Range<usize>, has_room: bool) -> Result<Self::Tile>;

    /// The words of memory that a tile's hits take.
    fn words(tile: &Self::Tile) -> usize;

    /// Delivers the hits that pass [`Piece::sieve`], sorted, each once. Returns the positions at which a cap
    /// may have cost a hit.
    fn join(&self, piece: &Piece, tiles: Vec<Self::Tile>, deliver: Deliver) -> Result<usize>;
}

/// What a tile is searched in.
pub(crate) enum Source {
    Early(Planes),
    Whole(Piece),
}

/// A tile in the second pass.
pub(crate) enum Searched<T> {
    Already(T),
    /// There was no room for its hits in the first pass.
    Later(Box<dyn FnOnce() -> Result<T> + Send>),
}

/// Shows `visit` the tiles in order, searching those that need it in parallel on the way.
pub(crate) fn in_order<T: Send + 'static>(
    canceller: &Canceller,
    tiles: impl Iterator<Item = Searched<T>>,
    visit: &mut dyn FnMut(T) -> Result<()>,
) -> Result<()> {
    let (mut results, mut waiting) = (Vec::new(), VecDeque::new());
    for tile in tiles {
        match tile {
            Searched::Already(tile) => results.push(Some(tile)),
            Searched::Later(job) => {
                results.push(None);
                waiting.push_back(job);
            }
        }
    }
    let mut running = Ordered::new(2);
    for result in results {
        canceller.check()?;
        while !running.is_full()
            && let Some(job) = waiting.pop_front()
        {
            running.spawn(job);
        }
        visit(result.map_or_else(|| running.wait().expect("each job is spawned before its turn"), Ok)?)?;
    }
    Ok(())
}
