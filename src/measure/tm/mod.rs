//! The melting temperature of a hit as a DNA hairpin, paired exactly as it was found.
//!
//! A hairpin is one molecule, so its Tm is its enthalpy over its entropy, whatever its concentration. Both are sums
//! over its loops, by the nearest-neighbour model of SantaLucia and Hicks (2004). Unlike the energy, the Tm takes in
//! the base on each side of the hit, since those stack on the end of the stem.

mod short;
mod tables;

use std::cell::RefCell;

use super::context::HitInContext;
use super::forms::{LoopModel, NO_BASE, Offsets, Stability, StemForms};
use super::structure::SHORTEST_LOOP;
use crate::query::Query;
pub(super) use short::ShortStem;
use tables::{PARAMETERS, Parameters, stability};

/// 0 °C in kelvin. A hairpin that melts below it has no Tm.
pub(super) const FREEZING_POINT: f64 = 273.15;

thread_local! {
    /// Reused from one hit to the next.
    static FORMS: RefCell<StemForms> = RefCell::default();
}

/// The Tm in degrees Celsius, rounded to one decimal.
pub(crate) fn celsius(hit: HitInContext) -> Option<f64> {
    tenths(hit).map(|tenths| tenths as f64 / 10.0)
}

pub(super) fn tenths(hit: HitInContext) -> Option<i64> {
    kelvin(hit).map(|kelvin| (10.0 * (kelvin - FREEZING_POINT)).round() as i64)
}

/// The highest Tm of any form of the hit. Each step takes the form that is most stable at the latest Tm, and then that
/// form's own Tm, until none is better. This is Dinkelbach's method for the best ratio, and takes two or three steps.
pub(crate) fn kelvin(hit: HitInContext) -> Option<f64> {
    let mut model = MeltingModel::new(hit.query);
    if hit.arms.alignment.is_none()
        && let Some(stem) = ShortStem::load(hit.planes, hit.query.pairing(), &hit.arms.hit)
    {
        let (last, mut whole) = (stem.paired.checked_ilog2()? as usize, 0.0);
        stem.for_each_part(&model, stem.paired.trailing_zeros() as usize, last, |_, kelvin| whole = kelvin);
        return (whole > 0.0).then_some(whole);
    }
    FORMS.with_borrow_mut(|forms| {
        forms.load_hit(hit)?;
        while let Some(Stability { enthalpy, entropy }) = forms.most_stable(&model)
            && entropy < 0.0
            && enthalpy / entropy > model.kelvin
        {
            model.kelvin = enthalpy / entropy;
        }
        (model.kelvin > FREEZING_POINT).then_some(model.kelvin)
    })
}

#[derive(Clone, Copy)]
pub(super) struct MeltingModel {
    parameters: &'static Parameters,
    /// What the salt adds for each pair after the first.
    salt: Stability,
    /// The cost of an A-T or G-T pair at the end of a helix.
    weak_end: Stability,
    kelvin: f64,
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
    fn outer_ends(&self, bases: &[u8], pair: Offsets) -> [Stability; 4] {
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
