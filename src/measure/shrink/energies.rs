//! The free energies of all parts of one hit. Columns count from the spacer outwards, and a part is `first..end`.

use std::ops::Range;

use crate::measure::degenerate::MIN_SHARE;
use crate::measure::energy::{EnergyCalculator, EnergyTerms};
use crate::measure::forms::{LoopModel, StemForms};
use crate::measure::structure::SHORTEST_LOOP;
use crate::query::{Energy, Query};
use crate::sequence::Planes;

/// Energies are `None` for parts that hold an unknown base.
pub(super) trait PartEnergies {
    /// No part with this `end`, and a `first` of at most `max_first`, has a lower energy.
    fn lower_bound(&self, max_first: usize, end: usize) -> Option<i64>;
    /// Prepares for the parts with this `end`, and returns the smallest `first` that is worth trying.
    fn select_end(&mut self, end: usize) -> usize;
    fn energy(&self, first: usize, end: usize) -> Option<i64>;
}

/// The energies of a stem's one form. Each is a term for the part's first column plus a term for its last.
#[derive(Default)]
pub(super) struct PlainEnergies {
    calculator: EnergyCalculator,
    terms: EnergyTerms,
    /// For each column, the lowest inner term up to and including it.
    lowest: Vec<i64>,
}

impl PlainEnergies {
    /// `pairs` says which columns are paired.
    pub fn prepare(&mut self, model: Energy, planes: &Planes, spacer: Range<usize>, pairs: &[bool]) {
        let Self { calculator, terms, lowest } = self;
        calculator.split_energy(model, planes, spacer, pairs, terms);
        lowest.clone_from(&terms.inner);
        (1..lowest.len()).for_each(|column| lowest[column] = lowest[column].min(lowest[column - 1]));
    }
}

impl PartEnergies for PlainEnergies {
    #[inline(always)]
    fn lower_bound(&self, max_first: usize, end: usize) -> Option<i64> {
        self.terms.energy(self.lowest.get(max_first).copied().unwrap_or(0), end)
    }

    fn select_end(&mut self, _end: usize) -> usize {
        0
    }

    #[inline(always)]
    fn energy(&self, first: usize, end: usize) -> Option<i64> {
        self.terms.energy(self.terms.inner.get(first).copied().unwrap_or(0), end)
    }
}

/// The energies of each part's most stable form, in any model and at any temperature.
#[derive(Default)]
pub(super) struct FormEnergies {
    forms: StemForms,
    kelvin: f64,
    /// The number of columns before the first unknown base.
    known_columns: usize,
    /// The columns that pair. The innermost stay open if the spacer alone is too short for a hairpin loop.
    paired: Vec<usize>,
    /// For each `end`, the lowest energy of its parts.
    bounds: Vec<i64>,
    /// For each `first`, the energy of the part that has the selected end.
    selected: Vec<i64>,
}

impl FormEnergies {
    pub fn load(&mut self, query: &Query, planes: &Planes, spacer: Range<usize>, pairs: &[bool]) {
        let is_known =
            |columns: &usize| query.degenerate || !planes.has_codes(spacer.start - columns..spacer.end + columns);
        let columns = if is_known(&pairs.len()) { pairs.len() } else { (1..).take_while(is_known).count() };
        let loop_columns = SHORTEST_LOOP.saturating_sub(spacer.len()).div_ceil(2);
        self.paired.clear();
        self.paired.extend((loop_columns..columns).filter(|&column| pairs[column]));
        let is_loaded = self.forms.load_columns(planes, query.pairing(), spacer, columns, &self.paired).is_some();
        self.known_columns = if is_loaded { columns } else { 0 };
    }

    pub fn prepare(&mut self, model: &impl LoopModel, max_first: usize, min_arm: usize) {
        let Self { forms, paired, bounds, .. } = self;
        self.kelvin = model.kelvin();
        bounds.clear();
        bounds.resize(self.known_columns + 1, 0);
        if self.known_columns > 0 {
            let max_first = max_first.min(self.known_columns.saturating_sub(min_arm));
            // A part that begins at an open column closes its loop at the next pair.
            let closing_pairs = paired.partition_point(|&column| column < max_first) + 1;
            forms.score_loops(model, closing_pairs, paired.partition_point(|&column| column + 1 < min_arm), true);
            let mut columns = paired.iter();
            forms.for_each_best_end(self.kelvin, |best| {
                columns
                    .next()
                    .into_iter()
                    .for_each(|column| bounds[column + 1] = best.free_energy(model.kelvin()) as i64);
            });
        }
    }
}

impl PartEnergies for FormEnergies {
    #[inline(always)]
    fn lower_bound(&self, _max_first: usize, end: usize) -> Option<i64> {
        self.bounds.get(end).copied()
    }

    fn select_end(&mut self, end: usize) -> usize {
        let Self { forms, kelvin, paired, selected, .. } = self;
        selected.clear();
        selected.resize(end, 0);
        let outermost = paired.binary_search(&(end - 1)).ok().filter(|_| end <= self.known_columns);
        let Some(outermost) = outermost else { return 0 };
        let (mut share, mut min_first) = (1.0, end);
        forms.for_each_part_inwards(outermost, *kelvin, |innermost, stability| {
            share *= forms.share_of_pair(innermost);
            if share >= MIN_SHARE {
                min_first = innermost.checked_sub(1).map_or(0, |inner| paired[inner] + 1);
                selected[min_first..=paired[innermost]].fill(stability.free_energy(*kelvin) as i64);
            }
            share >= MIN_SHARE
        });
        min_first
    }

    #[inline(always)]
    fn energy(&self, first: usize, end: usize) -> Option<i64> {
        (end <= self.known_columns).then(|| self.selected[first])
    }
}
