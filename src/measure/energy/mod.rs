//! The nearest-neighbour folding energy of a hit, paired exactly as it was found. No other structure is tried.
//!
//! The structure is one stem, so its energy is a sum over neighbouring pairs: a stack where they touch,
//! a bulge or an inner loop where they do not, and the hairpin loop inside the last.

mod tables;

use std::cell::RefCell;
use std::ops::Range;

use super::context::HitInContext;
use super::forms::{LOOP_END_BASES, LoopModel, MAX_LOADED_LOOP, Offsets, Stability, StemForms};
use super::structure::{Helix, SHORTEST_LOOP, for_each_helix};
use crate::query::Energy;
use crate::sequence::{Pairing, Planes, PositionKind};
use crate::stem::arms::Arms;
use tables::{DNA, PAIRS, Parameters, RNA};

/// The longest hairpin loop that has an energy of its own in either model.
const LONGEST_SPECIAL_LOOP: usize = 6;

/// The index in the energy tables of the pair that two bases form. Bases are A = 0, C = 1, G = 2 and U = 3.
const PAIR_TYPES: [[u8; 4]; 4] = [[0, 0, 0, 4], [0, 0, 0, 0], [0, 1, 0, 2], [5, 0, 3, 0]];

thread_local! {
    /// One calculator per thread, so that its buffer is reused from one hit to the next.
    static CALCULATOR: RefCell<EnergyCalculator> = RefCell::default();
}

/// `None` if the query has no energy model, or the hit has a cut, or it has an ambiguity code without `degenerate`.
pub(crate) fn kcal_per_mol(hit: HitInContext) -> Option<f64> {
    hundredths(hit).map(|hundredths| hundredths as f64 / 100.0)
}

pub(super) fn hundredths(hit @ HitInContext { query, planes, arms }: HitInContext) -> Option<i64> {
    let model = query.energy?;
    CALCULATOR.with_borrow_mut(|calculator| {
        calculator.energy(model, planes, query.pairing(), arms).or_else(|| {
            query.degenerate.then(|| calculator.forms.load_hit(hit))??;
            Some(calculator.forms.most_stable(&EnergyModel::new(model)).unwrap_or_default().enthalpy as i64)
        })
    })
}

/// The energy model, for the search among a stem's forms. Its free energies go into the field of the enthalpy.
pub(super) struct EnergyModel(&'static Parameters);

impl EnergyModel {
    pub fn new(model: Energy) -> Self {
        Self(if model == Energy::Dna { &DNA } else { &RNA })
    }

    #[inline(always)]
    fn score(&self, bases: &[u8], energy: impl FnOnce(HairpinSequence) -> i64) -> Stability {
        Stability { enthalpy: energy(HairpinSequence { bases, parameters: self.0 }) as f64, entropy: 0.0 }
    }
}

impl LoopModel for EnergyModel {
    const LONGEST_SPECIAL_LOOP: usize = LONGEST_SPECIAL_LOOP;

    fn kelvin(&self) -> f64 {
        310.15
    }

    fn hairpin(&self, bases: &[u8], (left, right): Offsets, skipped: usize) -> Stability {
        self.score(bases, |fold| fold.hairpin(left, right, skipped))
    }

    fn between(&self, bases: &[u8], outer: Offsets, inner: Offsets) -> Stability {
        self.score(bases, |fold| fold.loop_between_pairs(outer, inner))
    }

    fn outer_end(&self, bases: &[u8], (left, right): Offsets, ends_hit: bool) -> Stability {
        self.score(bases, |fold| match ends_hit {
            true => fold.terminal_penalty(fold.pair(left, right)),
            false => fold.outer_end_energy(left, right),
        })
    }
}

pub(crate) fn is_at_most(max_energy: f64, hit: HitInContext) -> bool {
    is_surely_below(max_energy, hit) || kcal_per_mol(hit).is_some_and(|energy| energy <= max_energy)
}

/// Whether the arm length and mismatch count alone prove that the energy is at most `max_energy` kcal/mol. A
/// microsatellite has a long stem at every position, and computing all their energies would take quadratic time.
fn is_surely_below(max_energy: f64, HitInContext { query, planes, arms }: HitInContext) -> bool {
    // Upper bounds in kcal/mol, for both models, on a stack without wobble, a mismatch, and the hairpin loop.
    const WEAKEST_STACK_KCAL: f64 = -0.5;
    const MAX_MISMATCH_KCAL: f64 = 10.0;
    const MAX_LOOP_KCAL: f64 = 45.0;
    let (hit, span) = (arms.hit, arms.hit.start..arms.hit.end);
    let bound = WEAKEST_STACK_KCAL * hit.arm as f64 + MAX_MISMATCH_KCAL * hit.mismatches as f64 + MAX_LOOP_KCAL;
    bound <= max_energy && !query.wobble && arms.alignment.is_none() && planes.count(PositionKind::Ambiguous, span) == 0
}

/// A lower bound, in hundredths of a kcal/mol in either model, on the energy of a stem with at most `strong` C-G pairs.
/// Each column gets half of its best possible stack on each side, and the loop gets its lowest cost.
#[inline(always)]
pub(super) fn lowest_energy(columns: usize, strong: usize) -> i64 {
    (350 - 170 * columns as i64 - 175 * strong as i64).min(0)
}

/// Splits the energy of any part of a stem that begins and ends with a pair into a term for each of its two ends.
#[derive(Default)]
pub(super) struct EnergyTerms {
    /// The term for a part's innermost column, indexed from the spacer outwards. It stops at the first ambiguous base.
    pub inner: Vec<i64>,
    outer: Vec<i64>,
    /// The number of innermost columns that stay unpaired, because the spacer alone is too short for a hairpin loop.
    loop_columns: usize,
}

impl EnergyTerms {
    /// The energy of the part of the stem that ends before column `end`, where `inner_term` is `inner[i]` for the part's
    /// innermost column i. `None` if the part holds an ambiguous base.
    #[inline]
    pub fn energy(&self, inner_term: i64, end: usize) -> Option<i64> {
        (end <= self.inner.len()).then(|| if end <= self.loop_columns { 0 } else { inner_term + self.outer[end - 1] })
    }
}

/// Computes folding energies, reusing its buffer from one hit to the next.
#[derive(Default)]
pub(super) struct EnergyCalculator {
    bases: Vec<u8>,
    forms: StemForms,
}

impl EnergyCalculator {
    /// Loads a hit's bases, and returns how many bases of its loop were left out. `None` if the hit has an ambiguous
    /// base or a cut.
    #[inline(always)]
    fn load_bases(
        &mut self,
        planes: &Planes,
        Range { start, end }: Range<usize>,
        spacer: Range<usize>,
    ) -> Option<usize> {
        self.bases.clear();
        // Only a long loop's length and ends affect the energy, so the time per hit does not grow with the spacer.
        let skipped = if spacer.len() > MAX_LOADED_LOOP {
            spacer.start + LOOP_END_BASES..spacer.end - LOOP_END_BASES
        } else {
            end..end
        };
        if !skipped.is_empty()
            && (planes.has_cut(skipped.clone()) || planes.count(PositionKind::Ambiguous, skipped.clone()) > 0)
        {
            return None;
        }
        planes.append_symbols(start..skipped.start, &mut self.bases);
        planes.append_symbols(skipped.end..end, &mut self.bases);
        if !self.bases.iter().fold(true, |all, set| all & (set & set.wrapping_sub(1) == 0) & (*set != 0)) {
            return None;
        }
        self.bases.iter_mut().for_each(|set| *set = (*set >> 1) - (*set >> 3));
        Some(skipped.len())
    }

    /// Fills `terms` for the stem around `spacer`. `pairs` says which columns are paired, from the spacer outwards.
    pub(super) fn split_energy(
        &mut self,
        model: Energy,
        planes: &Planes,
        spacer: Range<usize>,
        pairs: &[bool],
        terms: &mut EnergyTerms,
    ) {
        terms.inner.clear();
        terms.outer.clear();
        terms.loop_columns = SHORTEST_LOOP.saturating_sub(spacer.len()).div_ceil(2);
        let span = |arm: usize| spacer.start - arm..spacer.end + arm;
        let mut arm = pairs.len();
        let Some(skipped) = self.load_bases(planes, span(arm), spacer.clone()).or_else(|| {
            arm = (1..arm).take_while(|&arm| planes.count(PositionKind::Ambiguous, span(arm)) == 0).count();
            self.load_bases(planes, span(arm), spacer.clone())
        }) else {
            return;
        };
        let fold = HairpinSequence { bases: &self.bases, parameters: EnergyModel::new(model).0 };
        let (mut stacked, mut latest) = (0, None);
        for column in (terms.loop_columns..arm).filter(|&column| pairs[column]) {
            let (left, right) = (arm - 1 - column, self.bases.len() - arm + column);
            stacked += latest.replace((left, right)).map_or(0, |inner| fold.loop_between_pairs((left, right), inner));
            // A part that begins further in, at a column that stays unpaired, also closes its loop at this pair.
            terms.inner.resize(column + 1, fold.hairpin(left, right, skipped) - stacked);
            terms.outer.resize(column + 1, stacked + fold.terminal_penalty(fold.pair(left, right)));
        }
        terms.inner.resize(terms.inner.len().max(terms.loop_columns.min(arm)), 0);
    }

    /// In hundredths of a kcal/mol. `None` if the hit holds anything but single bases.
    fn energy(&mut self, model: Energy, planes: &Planes, pairing: Pairing, arms: &Arms) -> Option<i64> {
        let skipped = self.load_bases(planes, arms.hit.start..arms.hit.end, arms.spacer())?;
        let fold = HairpinSequence { bases: &self.bases, parameters: EnergyModel::new(model).0 };
        let (mut energy, mut latest) = (0, None);
        for_each_helix(planes, pairing, arms, self.bases.len(), |Helix { left, right, len }| {
            energy += latest.map_or_else(
                || fold.outer_end_energy(left, right),
                |outer| fold.loop_between_pairs(outer, (left, right)),
            );
            energy += (1..len)
                .map(|step| {
                    fold.stack(fold.pair(left + step - 1, right + 1 - step), fold.pair(right - step, left + step))
                })
                .sum::<i64>();
            latest = Some((left + len - 1, right + 1 - len));
        });
        Some(energy + latest.map_or(0, |(left, right)| fold.hairpin(left, right, skipped)))
    }
}

struct HairpinSequence<'a> {
    bases: &'a [u8],
    parameters: &'a Parameters,
}

impl HairpinSequence<'_> {
    #[inline(always)]
    fn pair(&self, first: usize, second: usize) -> usize {
        PAIR_TYPES[usize::from(self.bases[first] & 3)][usize::from(self.bases[second] & 3)].into()
    }

    /// The entry of a table that is indexed by `pairs` and then by the bases at these offsets.
    #[inline(always)]
    fn table_entry<const BASES: usize>(&self, table: &[i16], pairs: usize, offsets: [usize; BASES]) -> i64 {
        table[offsets.iter().fold(pairs, |index, &offset| 4 * index + usize::from(self.bases[offset]))].into()
    }

    #[inline(always)]
    fn stack(&self, outer: usize, inner: usize) -> i64 {
        self.parameters.stack[PAIRS * outer + inner].into()
    }

    /// The penalty for a helix that ends in a pair other than G with C.
    fn terminal_penalty(&self, pair: usize) -> i64 {
        if pair < 2 { 0 } else { self.parameters.terminal_penalty }
    }

    /// The energy at the outermost pair: its terminal penalty, plus stacking of the hit's unpaired ends, if it has any.
    fn outer_end_energy(&self, left: usize, right: usize) -> i64 {
        let pair = self.pair(left, right);
        let stacking = if left == 0 {
            0
        } else {
            self.table_entry(&self.parameters.outer_mismatch, pair, [left - 1, right + 1]).min(0)
        };
        self.terminal_penalty(pair) + stacking
    }

    /// The energy of the hairpin loop that a pair closes. `skipped` bases of the loop were left out of `bases`.
    fn hairpin(&self, left: usize, right: usize, skipped: usize) -> i64 {
        let (parameters, pair, len) = (self.parameters, self.pair(left, right), right - left - 1 + skipped);
        let mut special = parameters.special_loops.iter().filter(|_| len <= LONGEST_SPECIAL_LOOP);
        match special.find(|(bases, _)| *bases == self.bases[left..=right]) {
            Some(&(_, energy)) => energy,
            None if len == SHORTEST_LOOP => parameters.hairpin.cost(len) + self.terminal_penalty(pair),
            None => {
                parameters.hairpin.cost(len)
                    + self.table_entry(&parameters.hairpin_mismatch, pair, [left + 1, right - 1])
            }
        }
    }

    /// The energy of the stack, bulge or internal loop between two pairs. The tables index the inner pair reversed.
    fn loop_between_pairs(&self, (left, right): (usize, usize), (inner_left, inner_right): (usize, usize)) -> i64 {
        let parameters = self.parameters;
        let (outer, inner) = (self.pair(left, right), self.pair(inner_right, inner_left));
        let sides = (inner_left - left - 1, right - inner_right - 1);
        // The unpaired neighbours of the four paired bases, clockwise.
        let [first, second, third, fourth] = [left + 1, inner_left - 1, inner_right + 1, right - 1];
        let with_mismatches = |table: &[i16]| {
            let asymmetry = (sides.0.abs_diff(sides.1) as i64 * parameters.asymmetry).min(parameters.max_asymmetry);
            let ends =
                self.table_entry(table, outer, [first, fourth]) + self.table_entry(table, inner, [third, second]);
            parameters.inner.cost(sides.0 + sides.1) + asymmetry + ends
        };
        match sides {
            (0, 0) => self.stack(outer, inner),
            (0, 1) | (1, 0) => parameters.bulge.cost(1) + self.stack(outer, inner),
            (0, len) | (len, 0) => {
                parameters.bulge.cost(len) + self.terminal_penalty(outer) + self.terminal_penalty(inner)
            }
            (1, 1) => self.table_entry(&parameters.inner_11, PAIRS * outer + inner, [first, fourth]),
            (1, 2) => self.table_entry(&parameters.inner_12, PAIRS * outer + inner, [first, third, fourth]),
            (2, 1) => self.table_entry(&parameters.inner_12, PAIRS * inner + outer, [third, first, second]),
            (2, 2) => self.table_entry(&parameters.inner_22, PAIRS * outer + inner, [first, second, third, fourth]),
            (1, _) | (_, 1) => with_mismatches(&parameters.inner_mismatch_1n),
            (2, 3) | (3, 2) => with_mismatches(&parameters.inner_mismatch_23),
            _ => with_mismatches(&parameters.inner_mismatch),
        }
    }
}
