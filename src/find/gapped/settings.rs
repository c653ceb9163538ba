//! The settings of the gapped search, derived from a query, and the records that it searches.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::sampling;
use super::seed_filter::MinScores;
use crate::base::sizes::Sizes;
use crate::find::kmers::{Area, Sampling};
use crate::query::Query;
use crate::sequence::Pairing;

/// Seeds are sought in at least this many of an arm's innermost bases: the length of an Alu. Fewer lose repeats at the
/// widest spacer, and more are slower.
const MIN_SEEDED: usize = 300;

/// The greatest range of distances between the k-mers of a seed, in bases. With more, their numbers overflow 32 bits.
const WIDEST_WINDOW: usize = 1 << 31;

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(super) query: Arc<Query>,
    pub(super) pairing: Pairing,
    pub min_arm: usize,
    pub spacers: Range<usize>,
    pub(super) min_scores: MinScores,
    /// The greatest distance between the k-mers of a sparse seed.
    pub sparse_window: usize,
    /// The occurrence cap: a k-mer with more partners is no seed.
    pub(super) max_copies: usize,
    /// How far from its seed a tile follows an arm. Longer repeats are found by sparse seeds over the whole record.
    pub tile_arm: usize,
    /// The length of one tile of a long record.
    pub tile: usize,
    /// The sampling for each bit length of a record, since a short record narrows the window.
    samplings: Arc<[OnceLock<Sampling>; 64]>,
}

impl Settings {
    pub fn new(query: &Arc<Query>, min_arm: usize, sizes: &Sizes) -> Self {
        let (spacers, has_caps) = (query.spacers(), query.max_seed_copies > 0);
        let tile_arm = (4 * min_arm).clamp(sizes.tile_arm, WIDEST_WINDOW);
        let mut settings = Self {
            query: Arc::clone(query),
            pairing: query.pairing(),
            min_arm,
            min_scores: MinScores::new(query, min_arm),
            sparse_window: (spacers.end + 2 * tile_arm).min(spacers.start + WIDEST_WINDOW),
            spacers,
            max_copies: if has_caps { query.max_seed_copies.min(u32::MAX as usize) } else { u32::MAX as usize },
            tile_arm: if has_caps && query.ends.is_none() { tile_arm } else { usize::MAX / 64 },
            tile: 0,
            samplings: Arc::new([const { OnceLock::new() }; _]),
        };
        // Each tile fills the k-mer table anew, so it is several windows long.
        settings.tile = sizes.max_tile.min(settings.tile_arm.max(settings.window()).saturating_mul(4));
        settings
    }

    /// The greatest distance between the two k-mers of a seed.
    pub fn window(&self) -> usize {
        (self.spacers.end + 2 * self.seeded_len()).min(self.spacers.start + WIDEST_WINDOW)
    }

    /// The length of the part of each arm in which seeds are sought.
    pub(super) fn seeded_len(&self) -> usize {
        (2 * self.min_arm).max(MIN_SEEDED)
    }

    pub(super) fn sampling(&self, record: &Record) -> Sampling {
        let bits = record.positions.len().max(1).ilog2();
        let window = (self.window() - self.spacers.start).min(1 << bits);
        *self.samplings[bits as usize].get_or_init(|| sampling::choose(self.min_arm, self.query.min_identity, window))
    }
}

/// The positions of a record, or the canonical range of a circle.
#[derive(Clone)]
pub(crate) struct Record {
    pub positions: Range<usize>,
    pub is_circle: bool,
}

impl Record {
    /// Whether its arms can be longer than a tile follows them.
    pub fn is_long(&self, settings: &Settings) -> bool {
        self.positions.len() > settings.tile_arm.saturating_mul(4)
    }

    pub(super) fn max_extension(&self, settings: &Settings) -> usize {
        if self.is_long(settings) { settings.tile_arm } else { usize::MAX }
    }

    pub(super) fn bounds(&self) -> Range<usize> {
        let turn = if self.is_circle { self.positions.len() } else { 0 };
        self.positions.start - turn..self.positions.end + turn
    }

    /// Where the partners of the k-mers in `rights` may lie.
    pub(super) fn area(&self, settings: &Settings, rights: Range<usize>, k: usize, window: usize) -> Area {
        // Of the two arcs between the arms, the shorter is the spacer, unless the minimum spacer rules it out.
        let widest = if self.is_circle && settings.spacers.start == 0 { self.positions.len() / 2 } else { usize::MAX };
        let window = window.min(widest.saturating_add(window.saturating_sub(settings.spacers.end)));
        let (bounds, longest) = (self.bounds(), (self.positions.len() + 1).saturating_sub(k));
        Area {
            rights: rights.start..rights.end.min((bounds.end + 1).saturating_sub(k)),
            distances: settings.spacers.start + k..window.min(longest),
            lefts: bounds,
            origin: self.positions.start,
        }
    }
}
