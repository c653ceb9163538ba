//! The enthalpy and entropy of each loop of a DNA hairpin, at the query's salt concentrations.

use super::tables::{PARAMETERS, Parameters, stability};
use crate::measure::forms::{LoopModel, NO_BASE, Offsets, Stability};
use crate::measure::structure::SHORTEST_LOOP;
use crate::query::Query;

/// 0 °C in kelvin. A hairpin that melts below it has no Tm.
pub(in crate::measure) const FREEZING_POINT: f64 = 273.15;

#[derive(Clone, Copy)]
pub(in crate::measure) struct MeltingModel {
    parameters: &'static Parameters,
    /// What the salt adds for each pair after the first.
    salt: Stability,
    /// The cost of an A-T or G-T pair at the end of a helix.
    weak_end: Stability,
    pub(super) kelvin: f64,
}

impl MeltingModel {
    pub fn new(query: &Query) -> Self {
        let salt = stability(0.0, 0.368 * (query.sodium_equivalent() / 1000.0).ln());
        Self { parameters: &PARAMETERS, salt, weak_end: stability(2.2, 6.9), kelvin: FREEZING_POINT }
    }

    pub fn at(self, kelvin: f64) -> Self {
        Self { kelvin, ..self }
    }

    /// The ways in which the stem can end: with neither of its neighbours stacked on it, with both, or with one.
    #[inline(always)]
    pub(super) fn outer_ends(&self, bases: &[u8], pair: Offsets) -> [Stability; 4] {
        let ([right, after, left, before], bare) = (outwards(bases, pair), self.end_penalty(bases, pair));
        let with = |after: u8, before: u8| bare + self.parameters.ends.get([right, after, left, before]);
        [bare, with(after, before), with(after, NO_BASE), with(NO_BASE, before)]
    }

    #[inline(always)]
    fn end_penalty(&self, bases: &[u8], (left, right): Offsets) -> Stability {
        const THYMINE: u8 = 3;
        if bases[left] == THYMINE || bases[right] == THYMINE { self.weak_end } else { Stability::default() }
    }
}

/// A pair and its two neighbours on the side of the hairpin loop, as the tables are indexed.
#[inline(always)]
fn inwards(bases: &[u8], (left, right): Offsets) -> [u8; 4] {
    [bases[left], bases[left + 1], bases[right], bases[right - 1]]
}

/// A pair and its two neighbours on the other side.
#[inline(always)]
fn outwards(bases: &[u8], (left, right): Offsets) -> [u8; 4] {
    [bases[right], bases[right + 1], bases[left], bases[left - 1]]
}

impl LoopModel for MeltingModel {
    const LONGEST_SPECIAL_LOOP: usize = 4;

    fn kelvin(&self) -> f64 {
        self.kelvin
    }

    #[inline(always)]
    fn hairpin(&self, bases: &[u8], pair @ (left, right): Offsets, skipped: usize) -> Stability {
        let (parameters, len) = (self.parameters, right - left - 1 + skipped);
        let closing = match len {
            SHORTEST_LOOP => self.end_penalty(bases, pair),
            // The end bases of a loop of four stack on the stem even if they are complementary, though they cannot pair.
            4 if bases[left + 1] + bases[right - 1] == 3 => parameters.stacks.get(inwards(bases, pair)),
            _ => parameters.ends.get(inwards(bases, pair)),
        };
        parameters.hairpins.cost(len) + closing + parameters.special_loop(&bases[left..=right])
    }

    #[inline(always)]
    fn between(&self, bases: &[u8], outer: Offsets, inner: Offsets) -> Stability {
        let Parameters { stacks, ends, bulges, internal_loops, .. } = self.parameters;
        let stacked = || stacks.get([bases[outer.0], bases[inner.0], bases[outer.1], bases[inner.1]]);
        self.salt
            + match (inner.0 - outer.0 - 1, outer.1 - inner.1 - 1) {
                (0, 0) => stacked(),
                (1, 1) => stacks.get(inwards(bases, outer)) + stacks.get(outwards(bases, inner)),
                (0, 1) | (1, 0) => bulges.cost(1) + stacked(),
                (0, len) | (len, 0) => {
                    bulges.cost(len) + self.end_penalty(bases, outer) + self.end_penalty(bases, inner)
                }
                (left, right) => {
                    // The asymmetry costs 0.3 kcal/mol a base at 37 °C, all of it entropy.
                    let asymmetry = stability(0.0, -300.0 / 310.15 * left.abs_diff(right) as f64);
                    let mismatches = ends.get(inwards(bases, outer)) + ends.get(outwards(bases, inner));
                    internal_loops.cost(left + right) + asymmetry + mismatches
                }
            }
    }

    #[inline(always)]
    fn outer_end(&self, bases: &[u8], pair: Offsets, _ends_hit: bool) -> Stability {
        let [bare, stacked @ ..] = self.outer_ends(bases, pair);
        stacked.into_iter().fold(bare, |best, next| best.or_better(next, self.kelvin))
    }
}
