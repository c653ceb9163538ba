//! A query resolved into what the gapped search needs.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::sampling;
use super::scores::Scores;
use super::seed_filter::{MinScores, SIGNIFICANT_SCORE};
use crate::base::sizes::Sizes;
use crate::find::kmers::{Area, Sampling};
use crate::query::Query;
use crate::sequence::Pairing;

/// Seeds are looked for in the innermost pairs of a repeat: twice the shortest arm, and at least an Alu's length.
const MIN_SEEDED: usize = 300;

/// Those that chance explains are looked for down to this gain, which one seed in twenty has.
const WEAK_SCORE: usize = 11;

/// Limits whose least repeat min_scores no more than this admit weak hairpins. Those are looked for down to the second gain.
const HAIRPIN_LIMITS_SCORE: usize = 16;
const HAIRPIN_SCORE: usize = 7;

/// The gain is taken over 64 columns, of which a few may differ at any identity.
const MAX_SEED_SCORE: usize = 50;

/// Pieces are aligned with the scores for this identity, unless less is asked for, so that limits do not change them.
const ALIGNED_IDENTITY: f64 = 75.0;

/// The table of words numbers them in 32 bits.
const WIDEST_WINDOW: usize = 1 << 31;

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub pairing: Pairing,
    pub min_arm: usize,
    pub spacers: Range<usize>,
    /// The places at which chance can try, for an e-value.
    pub(super) search_space: f64,
    /// Whether a filter makes microsatellites useless as seeds.
    pub(super) skips_microsatellites: bool,
    /// Whether `--trim` was given.
    pub(super) trims: bool,
    /// The value of `--ends`.
    pub(super) ends: Option<usize>,
    /// In percent.
    pub min_identity: f64,
    /// Whether hits that chance explains can pass the filters.
    pub(super) keeps_insignificant: bool,
    pub(super) min_scores: MinScores,
    /// For the short words of weak hairpins, if the limits admit those.
    pub(super) hairpin_min_scores: Option<MinScores>,
    /// The sparse seeds, and how far apart their words can be.
    pub(super) sparse_sampling: Sampling,
    pub sparse_window: usize,
    /// A k with more partners is no seed.
    pub(super) max_copies: usize,
    /// How far from its seed a tile follows an arm. Longer repeats are seeded over the whole record.
    pub tile_arm: usize,
    /// The positions of one tile of a long record.
    pub tile: usize,
    pub(super) scores: Scores,
    /// By the bit length of a record, which narrows the window.
    samplings: Arc<[OnceLock<Sampling>; 64]>,
}

impl Settings {
    pub fn new(query: &Query, pairing: Pairing, min_arm: usize, spacers: Range<usize>, sizes: &Sizes) -> Self {
        let min_identity = query.min_identity;
        let max_copies = match query.max_seed_copies {
            0 => u32::MAX as usize,
            copies => copies.min(u32::MAX as usize),
        };
        // A repeat that is very alike has clean runs that a transposon lacks.
        let clean_run = (100.0 / (100.0 - min_identity)) as usize;
        let tile_arm = (4 * min_arm).clamp(sizes.tile_arm, WIDEST_WINDOW);
        let keeps_insignificant = query.max_evalue.is_none_or(|most| most > 1.0);
        let min_score = clean_run.min(min_arm / 4).clamp(SIGNIFICANT_SCORE, MAX_SEED_SCORE).min(min_arm);
        // The less the least repeat allowed min_scores, the more of that it owes to gaps. One can halve a very short repeat.
        let weakest_repeat = (min_arm as f64 * (min_identity / 50.0 - 1.0)) as usize;
        let weak_score = (3 * weakest_repeat / 2)
            .saturating_sub(2 * SIGNIFICANT_SCORE)
            .clamp(WEAK_SCORE, MAX_SEED_SCORE)
            .min(min_arm / 2 + 2);
        let mut settings = Self {
            keeps_insignificant,
            search_space: query.search_space(),
            ends: query.ends,
            skips_microsatellites: query.max_evalue.is_some() || query.no_simple,
            trims: query.trim > 0,
            min_scores: MinScores {
                significant: min_score,
                weak: if keeps_insignificant { weak_score } else { usize::MAX },
            },
            hairpin_min_scores: (keeps_insignificant && weakest_repeat <= HAIRPIN_LIMITS_SCORE).then(|| MinScores {
                significant: usize::MAX,
                weak: weakest_repeat.max(HAIRPIN_SCORE).min(weak_score),
            }),
            sparse_sampling: sampling::sparse(min_identity),
            sparse_window: (spacers.end + 2 * tile_arm).min(spacers.start + WIDEST_WINDOW),
            pairing,
            min_arm,
            spacers,
            min_identity,
            max_copies,
            tile_arm: if query.max_seed_copies == 0 || query.ends.is_some() { usize::MAX / 64 } else { tile_arm },
            tile: 0,
            scores: Scores::for_identity(min_identity.min(ALIGNED_IDENTITY)),
            samplings: Arc::new([const { OnceLock::new() }; _]),
        };
        // Each tile fills its table anew, which this keeps to a fraction of its work.
        settings.tile = sizes.max_tile.min(settings.tile_arm.max(settings.window()).saturating_mul(4));
        settings
    }

    /// How far apart the two words of a seed can be.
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
        *self.samplings[bits as usize].get_or_init(|| sampling::choose(self.min_arm, self.min_identity, window))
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
        self.positions.len() > settings.tile_arm.saturating_mul(4)
    }

    /// How far from its seed a tile follows an arm.
    pub(super) fn max_extension(&self, settings: &Settings) -> usize {
        if self.is_long(settings) { settings.tile_arm } else { usize::MAX }
    }

    pub(super) fn bounds(&self) -> Range<usize> {
        let turn = if self.is_circle { self.positions.len() } else { 0 };
        self.positions.start - turn..self.positions.end + turn
    }

    pub(super) fn area(&self, settings: &Settings, rights: Range<usize>, k: usize, window: usize) -> Area {
        // A circle keeps the view with the shorter spacer, unless the smallest spacer rules that out.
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
