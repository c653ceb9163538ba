//! A query resolved into what the gapped search needs.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::sampling;
use crate::base::sizes::Sizes;
use crate::find::words::{Area, Sampling};
use crate::query::Query;
use crate::sequence::Pairing;
use crate::stem::arms::{Column, Run};

/// Seeds are looked for in the innermost pairs of a repeat: twice the shortest arm, and at least an Alu's length.
const LEAST_SEEDED: usize = 300;

/// Arms from this length have so many seeds that most may be passed over.
pub(super) const MANY_SEEDS_FROM: usize = 500;

/// The table of words numbers them in 32 bits.
const WIDEST_WINDOW: usize = 1 << 31;

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub pairing: Pairing,
    pub min_arm: usize,
    pub spacers: Range<usize>,
    /// In percent.
    pub min_identity: f64,
    /// A word with more partners is no seed.
    pub(super) most_copies: usize,
    /// How far from its seed a tile follows an arm. Longer repeats are seeded over the whole record.
    pub tile_arm: usize,
    /// The positions of one tile of a long record.
    pub tile: usize,
    pub(super) scores: Scores,
    /// By the bit length of a record, which narrows the window, and its topology.
    samplings: Arc<[OnceLock<Sampling>; 128]>,
}

/// A gap of n symbols costs `gap_open + n * gap_symbol`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scores {
    pub pair: i16,
    pub mismatch: i16,
    pub gap_open: i16,
    pub gap_symbol: i16,
}

impl Scores {
    /// The higher the identity asked for, the less an arm takes in of a flank that is only half alike.
    pub fn for_identity(identity: f64) -> Self {
        let (mismatch, gap_open) = match identity {
            ..70.0 => (4, 8),
            ..85.0 => (5, 8),
            ..95.0 => (6, 10),
            _ => (8, 12),
        };
        Self { pair: 4, mismatch, gap_open, gap_symbol: 4 }
    }

    pub fn of(self, run: Run) -> i64 {
        let len = i64::from(run.len);
        match run.column {
            Column::Pair => len * i64::from(self.pair),
            Column::Mismatch => -len * i64::from(self.mismatch),
            Column::LeftOnly | Column::RightOnly => -i64::from(self.gap_open) - len * i64::from(self.gap_symbol),
        }
    }
}

impl Settings {
    pub fn new(query: &Query, pairing: Pairing, min_arm: usize, spacers: Range<usize>, sizes: &Sizes) -> Self {
        let min_identity = query.min_identity;
        let most_copies = match query.max_seed_copies {
            0 => u32::MAX as usize,
            copies => copies.min(u32::MAX as usize),
        };
        let mut settings = Self {
            pairing,
            min_arm,
            spacers,
            min_identity,
            most_copies,
            tile_arm: (4 * min_arm).clamp(sizes.tile_arm, WIDEST_WINDOW),
            tile: 0,
            scores: Scores::for_identity(min_identity),
            samplings: Arc::new([const { OnceLock::new() }; _]),
        };
        // Each tile fills its table anew, which this keeps to a fraction of its work.
        settings.tile = sizes.most_tile.min(4 * settings.tile_arm.max(settings.window()));
        settings
    }

    /// How far apart the two words of a seed can be.
    pub fn window(&self) -> usize {
        self.window_for((2 * self.min_arm).max(LEAST_SEEDED))
    }

    pub(super) fn window_for(&self, seeded_pairs: usize) -> usize {
        (self.spacers.end + 2 * seeded_pairs).min(self.spacers.start + WIDEST_WINDOW)
    }

    pub(super) fn sampling(&self, record: &Record) -> Sampling {
        let bits = record.positions.len().max(1).ilog2();
        let window = (self.window() - self.spacers.start).min(1 << bits);
        // Which words a stride takes depends on the origin, and a short repeat has few to spare.
        let takes_every_word = record.is_circle && self.min_arm < MANY_SEEDS_FROM;
        let choose = || sampling::choose(self.min_arm, self.min_identity, window, takes_every_word);
        *self.samplings[2 * bits as usize + usize::from(takes_every_word)].get_or_init(choose)
    }
}

/// A record, or the home of a circle.
#[derive(Clone)]
pub(crate) struct Record {
    pub positions: Range<usize>,
    pub is_circle: bool,
}

impl Record {
    /// Whether its arms can be longer than a tile follows them.
    pub fn is_long(&self, settings: &Settings) -> bool {
        self.positions.len() > 4 * settings.tile_arm
    }

    pub(super) fn bounds(&self) -> Range<usize> {
        let turn = if self.is_circle { self.positions.len() } else { 0 };
        self.positions.start - turn..self.positions.end + turn
    }

    pub(super) fn area(&self, settings: &Settings, rights: Range<usize>, word: usize, window: usize) -> Area {
        // A circle keeps the view with the shorter spacer, unless the smallest spacer rules that out.
        let widest = if self.is_circle && settings.spacers.start == 0 { self.positions.len() / 2 } else { usize::MAX };
        let window = window.min(widest.saturating_add(window.saturating_sub(settings.spacers.end)));
        let (bounds, longest) = (self.bounds(), (self.positions.len() + 1).saturating_sub(word));
        Area {
            rights: rights.start..rights.end.min((bounds.end + 1).saturating_sub(word)),
            distances: settings.spacers.start + word..window.min(longest),
            lefts: bounds,
            origin: self.positions.start,
        }
    }
}
