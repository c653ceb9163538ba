//! A query checked and resolved into what the stages of a search need.

use std::ops::Range;

use fearless_simd::Level;

use super::query::{Minimum, Query};
use crate::algorithm::{Algorithm, Rules};
use crate::error::{Error, Result};
use crate::hit::Hit;
use crate::sequence::{Alphabet, Builder, Encoding, Mark, Pairing, Rule, Sequence};
use crate::simd::Backend;

/// Longer than any sequence, and small enough that sums of a few cannot overflow.
const ENDLESS: usize = usize::MAX / 16;

/// The greatest reach of a tile, which its packed hits have room for.
pub(super) const MOST_REACH: usize = 4000;

/// Sizes that change speed and memory, never the hits. Tests shrink them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// Positions in a tile.
    pub tile: usize,
    /// Tiles handle the stems that start below this depth…
    pub near_starts: usize,
    /// …and end below this one.
    pub reach: usize,
    /// Tiles' hits kept until their batch is complete; further tiles are searched twice.
    pub kept_hits: usize,
    /// Far-reaching hits sorted in memory; more go to a temporary file.
    pub sorted_hits: usize,
    /// Words that `auto` compares for one tile's long stems before it turns to another algorithm.
    pub scan_budget: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub query: Query,
    pub encoding: Encoding,
    pub rules: Rules,
    pub level: Level,
    /// No shorter arm passes the filters.
    pub min_arm: usize,
    pub tuning: Tuning,
}

impl Plan {
    pub fn new(query: &Query) -> Result<Self> {
        let max_spacer = query.max_spacer.max(usize::from(!query.revcomp));
        check(query, max_spacer).map_err(Error::InvalidQuery)?;
        let (wildcard, default_gap_len) = match query.alphabet {
            Alphabet::Dna => (crate::sequence::alphabet::ANY, 10),
            Alphabet::Protein => (b'X', 10),
            Alphabet::Text => (query.wildcard.unwrap_or(b'?'), 0),
        };
        let gap_len = match query.gap_len.unwrap_or(default_gap_len) {
            0 => usize::MAX,
            gap_len => gap_len,
        };
        let rule =
            if query.alphabet == Alphabet::Dna { Rule::Overlap } else { Rule::Equal { wildcard: Some(wildcard) } };
        let starts = |parity: usize| {
            (query.min_spacer.min(ENDLESS) + 1 - parity) / 2..(max_spacer.min(ENDLESS) + 2 - parity) / 2
        };
        let rules = Rules {
            pairing: Pairing { rule, revcomp: query.revcomp, wobble: query.wobble },
            max_mismatches: query.mismatches.min(ENDLESS),
            starts: [starts(0), starts(1)],
            trim: query.trim,
        };
        let min_arm = match query.minimum {
            Minimum::Arm(arm) => arm,
            Minimum::Length(length) if query.revcomp => length.div_ceil(2),
            Minimum::Length(length) => length / 2,
        }
        .clamp(1, ENDLESS);
        Ok(Self {
            query: query.clone(),
            encoding: Encoding { alphabet: query.alphabet, wildcard, skip_masked: query.skip_masked, gap_len },
            level: Backend::selected()?.level,
            tuning: Tuning::new(&rules, min_arm, query.algorithm),
            rules,
            min_arm,
        })
    }

    pub fn builder(&self) -> Builder {
        Builder::new(self.encoding, self.level)
    }

    pub fn epsilon(&self) -> f64 {
        self.query.epsilon.unwrap_or(0.1)
    }

    /// Whether the search works on the bit planes, and not on windows of plain text.
    pub fn scans(&self) -> bool {
        matches!(self.query.algorithm, Algorithm::Auto | Algorithm::Scan)
    }

    /// The starts that tiles handle.
    pub fn near_starts(&self) -> Range<usize> {
        let all = self.rules.all_starts();
        all.start..all.end.min(self.tuning.near_starts)
    }

    /// No hit that a tile leaves unfinished has a shorter arm, even when trimmed.
    pub fn unfinished_min_arm(&self) -> usize {
        let untrimmed = self.tuning.reach - self.tuning.near_starts;
        self.min_arm.max(untrimmed.saturating_sub(self.rules.max_mismatches))
    }

    /// Whether a hit passes the filters that look at it alone.
    #[inline]
    pub fn keeps(&self, sequence: &Sequence, hit: &Hit) -> bool {
        let length = 2 * hit.arm + usize::from(!self.query.revcomp && hit.spacer() == 1);
        let long_enough = match self.query.minimum {
            Minimum::Length(least) => length >= least,
            Minimum::Arm(least) => hit.arm >= least,
        };
        long_enough
            && self.query.max_len.is_none_or(|most| length <= most)
            && self.query.max_wildcards.is_none_or(|most| wildcards(sequence, hit) <= most)
    }
}

/// The wildcards in both arms.
pub(crate) fn wildcards(sequence: &Sequence, hit: &Hit) -> usize {
    sequence.count(Mark::Wildcard, hit.left_arm()) + sequence.count(Mark::Wildcard, hit.right_arm())
}

fn check(query: &Query, max_spacer: usize) -> std::result::Result<(), String> {
    let require = |holds: bool, complaint: &str| if holds { Ok(()) } else { Err(complaint.to_owned()) };
    let is = |algorithm: Algorithm| query.algorithm == algorithm;
    require(!query.revcomp || query.alphabet == Alphabet::Dna, "--revcomp needs --alphabet dna")?;
    require(!query.wobble || query.revcomp, "--wobble needs --revcomp")?;
    require(query.wildcard.is_none() || query.alphabet == Alphabet::Text, "--wildcard needs --alphabet text")?;
    require(
        query.min_spacer <= max_spacer,
        &format!("--min-spacer {} is above --max-spacer {}; raise --max-spacer", query.min_spacer, query.max_spacer),
    )?;
    if let Some(max_len) = query.max_len {
        match query.minimum {
            Minimum::Length(least) => {
                require(least <= max_len, &format!("--min-len {least} is above --max-len {max_len}; lower --min-len"))
            }
            Minimum::Arm(least) => {
                require(least <= max_len / 2, &format!("two arms of --min-arm {least} exceed --max-len {max_len}"))
            }
        }?;
    }
    require(
        !(is(Algorithm::Precise) || is(Algorithm::Approx)) || query.min_spacer.max(query.max_spacer) == 0,
        "--algorithm precise and approx take no --min-spacer or --max-spacer; auto, scan, naive, lce and lcew do",
    )?;
    require(query.tradeoff.is_none() || is(Algorithm::Lcew), "--tradeoff needs --algorithm lcew")?;
    require(query.block_size.is_none() || is(Algorithm::Precise), "--block-size needs --algorithm precise")?;
    require(query.epsilon.is_none() || is(Algorithm::Approx), "--epsilon needs --algorithm approx")?;
    require(query.tradeoff != Some(0), "--tradeoff must be at least 1")?;
    require(query.block_size != Some(0), "--block-size must be at least 1")?;
    require(
        query.epsilon.is_none_or(|epsilon| epsilon > 0.0 && epsilon <= 0.5),
        "--epsilon must be above 0 and at most 0.5",
    )
}

impl Tuning {
    fn new(rules: &Rules, min_arm: usize, algorithm: Algorithm) -> Self {
        let near_starts = rules.all_starts().end.min(1024);
        let reach = (near_starts + 256 + 2 * rules.max_mismatches).min(MOST_REACH);
        // Tiles shrink as hits get denser and threads more, so that those in flight stay small.
        let stems = rules.starts.iter().map(|starts| starts.len().min(near_starts)).sum::<usize>() as f64;
        let hits_per_position = stems * chance_of_stem(min_arm, rules.max_mismatches);
        let hits_per_tile = (1 << 18) as f64 / rayon::current_num_threads().clamp(2, 32) as f64;
        let largest = if matches!(algorithm, Algorithm::Auto | Algorithm::Scan) { 1 << 18 } else { 1 << 15 };
        let tile = 1 << ((hits_per_tile / hits_per_position) as usize).clamp(1 << 10, largest).ilog2();
        Self { tile, near_starts, reach, kept_hits: 1 << 21, sorted_hits: 1 << 18, scan_budget: 8 * tile }
    }
}

/// The chance that `arm` pairs of a biased random genome have few enough mismatches.
fn chance_of_stem(arm: usize, max_mismatches: usize) -> f64 {
    const PAIRS: f64 = 0.3;
    if arm > 500 {
        return f64::from(max_mismatches > arm / 2);
    }
    let mut term = PAIRS.powi(arm as i32);
    let mut chance = term;
    for mismatches in 0..max_mismatches.min(arm) {
        term *= (arm - mismatches) as f64 / (mismatches + 1) as f64 * (1.0 - PAIRS) / PAIRS;
        chance += term;
    }
    chance
}
