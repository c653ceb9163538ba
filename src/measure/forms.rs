//! Finds the most stable form of a stem that holds ambiguity codes, without listing its forms.
//!
//! A *form* is one choice of a base for each code. A stem's free energy is a sum over its loops, and each loop depends
//! only on its own few bases and on the pairs that close it. So dynamic programming along the stem, whose state is the
//! two bases of one pair, finds the best form in linear time. A stem with no code has one state for each pair.

use std::ops::{Add, Range};

use super::context::HitInContext;
use super::structure::{Helix, for_each_helix};
use crate::sequence::{Pairing, Planes};

/// Bases are A = 0, C = 1, G = 2 and T = 3. This stands for the missing neighbour of a stem at the end of its record.
pub(super) const NO_BASE: u8 = 4;

/// The most ways in which two symbols can pair: four Watson-Crick pairs and two wobbles.
const MAX_STATES: usize = 6;

/// Of a spacer longer than this, only the `LOOP_END_BASES` bases at each end are loaded.
pub(super) const MAX_LOADED_LOOP: usize = 64;
pub(super) const LOOP_END_BASES: usize = 4;

/// An enthalpy and an entropy, in the model's units. Both are whole numbers, so that their sums are exact.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Stability {
    pub enthalpy: f64,
    pub entropy: f64,
}

impl Stability {
    const IMPOSSIBLE: Self = Self { enthalpy: f64::INFINITY, entropy: 0.0 };

    #[inline(always)]
    pub fn free_energy(self, kelvin: f64) -> f64 {
        self.enthalpy - kelvin * self.entropy
    }

    /// Whichever of the two is more stable at this temperature.
    #[inline(always)]
    pub fn or_better(self, other: Self, kelvin: f64) -> Self {
        if other.free_energy(kelvin) < self.free_energy(kelvin) { other } else { self }
    }
}

impl Add for Stability {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { enthalpy: self.enthalpy + other.enthalpy, entropy: self.entropy + other.entropy }
    }
}

/// The offsets of a pair's left and right base.
pub(super) type Offsets = (usize, usize);

/// A nearest-neighbour model at one temperature. Each method gives the stability of one loop of one form.
pub(super) trait LoopModel {
    /// In a hairpin loop of up to this length, every base can matter. In a longer one, only the first and last do.
    const LONGEST_SPECIAL_LOOP: usize;

    fn kelvin(&self) -> f64;
    /// `skipped` bases from the middle of the loop are not in `bases`.
    fn hairpin(&self, bases: &[u8], pair: Offsets, skipped: usize) -> Stability;
    /// The stack, bulge or internal loop between two pairs.
    fn between(&self, bases: &[u8], outer: Offsets, inner: Offsets) -> Stability;
    /// The open end of the stem. With `ends_hit`, the pair's outer neighbours are no part of the hit.
    fn outer_end(&self, bases: &[u8], pair: Offsets, ends_hit: bool) -> Stability;
}

#[derive(Clone, Copy)]
struct Pair {
    offsets: Offsets,
    /// The index of its first state in `StemForms::states`, and how many it has.
    first_state: usize,
    states: usize,
    /// The index in `StemForms::links` of the first entry for the loop between this pair and the next one inwards.
    first_link: usize,
}

/// One value for each state of a pair.
type PerState = [Stability; MAX_STATES];

/// A stem, and the best stability of each of its loops for each state of the pairs that close it.
#[derive(Default)]
pub(super) struct StemForms {
    /// The stem's symbols as sets of bases, with one neighbour on each side.
    sets: Vec<u8>,
    /// The form that is being tried.
    bases: Vec<u8>,
    /// Whether the stem or one of its two neighbours holds an ambiguity code.
    has_codes: bool,
    skipped: usize,
    /// From the hairpin loop outwards.
    pairs: Vec<Pair>,
    /// The two bases of each state.
    states: Vec<[u8; 2]>,
    /// For each state, the hairpin loop that it would close, and the open end that it would form.
    hairpins: Vec<Stability>,
    ends: Vec<Stability>,
    links: Vec<Stability>,
}

impl StemForms {
    /// Loads a hit with its own pairs. Returns `None` if it has a cut, or a code that the query takes for unknown.
    pub fn load_hit(&mut self, HitInContext { query, planes, arms }: HitInContext) -> Option<()> {
        let span = arms.hit.start..arms.hit.end;
        if !query.degenerate && planes.has_codes(span.clone()) {
            return None;
        }
        self.load_symbols(planes, span, arms.spacer())?;
        for_each_helix(planes, query.pairing(), arms, self.sets.len() - 2, |Helix { left, right, len }| {
            (0..len).for_each(|step| self.push_pair(query.pairing(), (left + 1 + step, right + 1 - step)));
        });
        self.pairs.reverse();
        Some(())
    }

    /// Loads a stem of `columns` facing symbols around `spacer`. `paired` lists the columns that pair, counted from
    /// the spacer outwards.
    pub fn load_columns(
        &mut self,
        planes: &Planes,
        pairing: Pairing,
        spacer: Range<usize>,
        columns: usize,
        paired: &[usize],
    ) -> Option<()> {
        self.load_symbols(planes, spacer.start - columns..spacer.end + columns, spacer)?;
        let innermost_right = self.sets.len() - 1 - columns;
        paired.iter().for_each(|column| self.push_pair(pairing, (columns - column, innermost_right + column)));
        Some(())
    }

    fn load_symbols(&mut self, planes: &Planes, span: Range<usize>, spacer: Range<usize>) -> Option<()> {
        let skipped = match spacer.len() > MAX_LOADED_LOOP {
            true => spacer.start + LOOP_END_BASES..spacer.end - LOOP_END_BASES,
            false => span.end..span.end,
        };
        let set_at = |position: isize| {
            (0..4).zip(planes.sets_at(position)).fold(0, |set, (base, plane)| set | (plane as u8 & 1) << base)
        };
        self.sets.clear();
        self.sets.push(set_at(span.start as isize - 1));
        planes.append_symbols(span.start..skipped.start, &mut self.sets);
        planes.append_symbols(skipped.end..span.end, &mut self.sets);
        if self.sets[1..].contains(&0) || (!skipped.is_empty() && planes.has_cut(skipped.clone())) {
            return None;
        }
        self.sets.push(set_at(span.end as isize));
        self.bases.clear();
        self.bases.extend(self.sets.iter().map(|&set| first_base(set)));
        self.has_codes = self.sets.iter().fold(false, |any, set| any | (set & set.wrapping_sub(1) != 0));
        self.skipped = skipped.len();
        self.pairs.clear();
        self.states.clear();
        Some(())
    }

    #[inline]
    fn push_pair(&mut self, pairing: Pairing, offsets: Offsets) {
        let first_state = self.states.len();
        for left in bases_in(self.sets[offsets.0]) {
            self.states.extend(bases_in(pairing.partner(1 << left) & self.sets[offsets.1]).map(|right| [left, right]));
        }
        self.pairs.push(Pair { offsets, first_state, states: self.states.len() - first_state, first_link: 0 });
    }

    /// The stability of the most stable form of the hit that was loaded. `None` if it has no pair.
    pub fn most_stable(&mut self, model: &impl LoopModel) -> Option<Stability> {
        let outermost = self.pairs.len().checked_sub(1)?;
        self.score_loops(model, 1, outermost, self.pairs[outermost].offsets.0 == 1);
        let mut whole = None;
        self.for_each_part_inwards(outermost, model.kelvin(), |_, stability| {
            whole = Some(stability);
            true
        });
        whole
    }

    /// Scores the loops of all parts of the stem. Only the first `closing_pairs` pairs may close the hairpin loop, and
    /// only those from `first_end` on may be the outermost.
    pub fn score_loops<M: LoopModel>(&mut self, model: &M, closing_pairs: usize, first_end: usize, ends_hit: bool) {
        let (kelvin, skipped) = (model.kelvin(), self.skipped);
        for scores in [&mut self.hairpins, &mut self.ends] {
            scores.clear();
            scores.resize(self.states.len(), Stability::IMPOSSIBLE);
        }
        self.links.clear();
        for index in 0..self.pairs.len() {
            self.pairs[index].first_link = self.links.len();
            let Pair { offsets: pair @ (left, right), first_state, states, .. } = self.pairs[index];
            for state in first_state..first_state + states {
                [self.bases[left], self.bases[right]] = self.states[state];
                if index < closing_pairs {
                    let unpaired = match right - left - 1 <= M::LONGEST_SPECIAL_LOOP {
                        true => [left + 1..right, 0..0],
                        false => [left + 1..left + 2, right - 1..right],
                    };
                    self.hairpins[state] = self.best(&unpaired, kelvin, |bases| model.hairpin(bases, pair, skipped));
                }
                if index >= first_end {
                    let unpaired = [left - 1..left, right + 1..right + 2];
                    self.ends[state] = self.best(&unpaired, kelvin, |bases| model.outer_end(bases, pair, ends_hit));
                }
                let Some(&inner) = self.pairs[..index].last() else { continue };
                // Of an internal loop, only the bases next to its pairs matter. Two stacked pairs have none.
                let ends = |start: usize, end: usize| [start..end.min(start + 1), (start + 1).max(end - 1)..end];
                let sides = [ends(left + 1, inner.offsets.0), ends(inner.offsets.1 + 1, right)];
                let unpaired = if inner.offsets == (left + 1, right - 1) { &[] } else { sides.as_flattened() };
                for inner_state in inner.first_state..inner.first_state + inner.states {
                    [self.bases[inner.offsets.0], self.bases[inner.offsets.1]] = self.states[inner_state];
                    let link = self.best(unpaired, kelvin, |bases| model.between(bases, pair, inner.offsets));
                    self.links.push(link);
                }
            }
        }
    }

    /// The best score of one loop over all choices for the codes in the ranges `unpaired`.
    #[inline(always)]
    fn best(&mut self, unpaired: &[Range<usize>], kelvin: f64, score: impl Fn(&[u8]) -> Stability) -> Stability {
        // No loop has more bases that matter than the longest special loop of any model.
        let (mut codes, mut count) = ([0; 8], 0);
        for range in if self.has_codes { unpaired } else { &[] } {
            for offset in range.clone() {
                let set = self.sets[offset];
                (codes[count], self.bases[offset]) = (offset, first_base(set));
                count += usize::from(set & set.wrapping_sub(1) != 0);
            }
        }
        let mut best = Stability::IMPOSSIBLE;
        loop {
            // `score` is called in one place only, so that it is inlined.
            best = best.or_better(score(&self.bases), kelvin);
            // Count through the forms as an odometer does.
            let has_next = codes[..count].iter().any(|&offset| {
                let later_bases = self.sets[offset] & (0b1110 << self.bases[offset]);
                self.bases[offset] = first_base(if later_bases == 0 { self.sets[offset] } else { later_bases });
                later_bases != 0
            });
            if !has_next {
                return best;
            }
        }
    }

    /// For the parts whose outermost pair is `outermost`, from the shortest on: calls `visit` with the index of the
    /// innermost pair and the stability of the best form, until it returns false.
    #[inline]
    pub fn for_each_part_inwards(
        &self,
        outermost: usize,
        kelvin: f64,
        mut visit: impl FnMut(usize, Stability) -> bool,
    ) {
        let mut outside: PerState = Default::default();
        for (index, pair) in self.pairs[..=outermost].iter().enumerate().rev() {
            let before = outside;
            for (state, value) in outside[..pair.states].iter_mut().enumerate() {
                *value = match self.pairs[..=outermost].get(index + 1) {
                    None => self.ends[pair.first_state + state],
                    Some(outer) => best_of(outer.states, kelvin, |outer_state| {
                        before[outer_state] + self.links[outer.first_link + outer_state * pair.states + state]
                    }),
                };
            }
            if !visit(
                index,
                best_of(pair.states, kelvin, |state| outside[state] + self.hairpins[pair.first_state + state]),
            ) {
                return;
            }
        }
    }

    /// For each pair from the inside out, calls `visit` with the best stability of any part that has it outermost.
    #[inline]
    pub fn for_each_best_end(&self, kelvin: f64, mut visit: impl FnMut(Stability)) {
        let (mut inside, mut inner_states): (PerState, usize) = (Default::default(), 0);
        for pair in &self.pairs {
            let before = inside;
            for (state, value) in inside[..pair.states].iter_mut().enumerate() {
                let longer = best_of(inner_states, kelvin, |inner_state| {
                    before[inner_state] + self.links[pair.first_link + state * inner_states + inner_state]
                });
                *value = longer.or_better(self.hairpins[pair.first_state + state], kelvin);
            }
            inner_states = pair.states;
            visit(best_of(pair.states, kelvin, |state| inside[state] + self.ends[pair.first_state + state]));
        }
    }

    /// The share of the molecules in which the pair with this index can form.
    #[inline]
    pub fn share_of_pair(&self, index: usize) -> f64 {
        let Pair { offsets: (left, right), states, .. } = self.pairs[index];
        states as f64 / f64::from(self.sets[left].count_ones() * self.sets[right].count_ones())
    }
}

#[inline(always)]
fn first_base(set: u8) -> u8 {
    (set | 1 << NO_BASE).trailing_zeros() as u8
}

#[inline(always)]
fn bases_in(set: u8) -> impl Iterator<Item = u8> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as u8)
}

#[inline(always)]
fn best_of(count: usize, kelvin: f64, stability: impl Fn(usize) -> Stability) -> Stability {
    (0..count).map(stability).reduce(|best, next| best.or_better(next, kelvin)).unwrap_or(Stability::IMPOSSIBLE)
}
