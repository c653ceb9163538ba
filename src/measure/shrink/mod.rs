//! Shrinks a hit to its best part by energy, or by its score as a terminator.
//!
//! A part is a range of the hit's columns, counted from the spacer outwards. Its energy is a term for its first column
//! plus a term for its last, so most last columns can be ruled out without trying any first column.

mod pruning;

use std::cmp::Reverse;

use super::energy::{EnergyCalculator, EnergyTerms, lowest_energy};
use super::terminator::{TAIL_BASES, points, tail_points};
use crate::base::bits::low_bits;
use crate::query::{Energy, Query, Rank};
use crate::sequence::Planes;
use crate::stem::hit::Hit;
use pruning::PartPruning;

/// A hit with no more columns than this has so few parts that pruning them would cost more than it saves.
const MAX_UNPRUNED_COLUMNS: usize = 32;

pub(super) struct Shrinker<'a> {
    query: &'a Query,
    model: Energy,
    planes: &'a Planes,
    /// The range of arm lengths that a part may have.
    min_arm: usize,
    max_arm: usize,
    /// The minimum terminator score and the maximum energy, in hundredths of a point and of a kcal/mol.
    score_limit: i64,
    energy_limit: i64,
    buffers: &'a mut Buffers,
}

#[derive(Default)]
pub(super) struct Buffers {
    calculator: EnergyCalculator,
    terms: EnergyTerms,
    pairs: Vec<bool>,
    /// Per column: the number of mismatches before it, and the lowest inner energy term up to and including it.
    mismatches: Vec<usize>,
    lowest: Vec<i64>,
    /// For each possible end column: a lower bound on the cost of the parts that end there, and the column.
    ends: Vec<(i64, Reverse<usize>)>,
}

impl<'a> Shrinker<'a> {
    pub fn new(query: &'a Query, model: Energy, planes: &'a Planes, buffers: &'a mut Buffers) -> Self {
        let max_arm = query.max_len.map_or(usize::MAX, |len| len / 2);
        Self {
            query,
            model,
            planes,
            min_arm: query.shortest_arm(),
            max_arm,
            score_limit: query.min_terminator_score.map_or(i64::MIN, min_hundredths),
            energy_limit: query.max_energy.map_or(i64::MAX, |max_energy| -min_hundredths(-max_energy)),
            buffers,
        }
    }

    /// The best part that meets the limits, the filters on length, energy and score, and `passes`.
    #[inline(always)]
    pub fn best_part(&mut self, hit: &Hit, passes: &mut dyn FnMut(&Hit) -> bool) -> Option<Hit> {
        let max_first = (self.query.max_spacer - hit.spacer()) / 2;
        let columns = hit.arm.min(max_first.saturating_add(self.max_arm));
        if self.no_part_can_pass(hit, columns) { None } else { self.search(hit, max_first, columns, passes) }
    }

    /// Whether a quick bound shows that no part can pass the energy and score filters, as is true of most stems.
    /// Without this test, `--preset terminator` takes 2.6 times as long.
    #[inline(always)]
    fn no_part_can_pass(&self, hit: &Hit, columns: usize) -> bool {
        let before = self.planes.bases_at((hit.start + hit.arm) as isize - 64);
        let after = self.planes.bases_at((hit.end - hit.arm) as isize);
        if columns + TAIL_BASES > 64 || before.unambiguous & after.unambiguous != u64::MAX {
            return false;
        }
        let (adenines, thymines, strong) =
            (!(before.low | before.high), after.low & after.high, after.low ^ after.high);
        let mut no_part_can_pass = true;
        for end in self.min_arm..columns + 1 {
            let energy = lowest_energy(end, (strong & low_bits(end)).count_ones() as usize);
            no_part_can_pass &= !self.passes(energy, points(adenines << end, thymines >> end));
        }
        no_part_can_pass
    }

    #[inline(always)]
    fn passes(&self, energy: i64, points: i64) -> bool {
        (points - energy >= self.score_limit) & (energy <= self.energy_limit)
    }

    #[inline(always)]
    fn points(&self, hit: &Hit, end: usize) -> i64 {
        let trimmed = hit.arm - end;
        if self.query.scores_terminators() {
            tail_points(self.planes, hit.start + trimmed, hit.end - trimmed)
        } else {
            0
        }
    }

    /// The ranking cost of a part with this energy and these tail points; lower is better. `None` if it fails a filter.
    #[inline(always)]
    fn cost(&self, energy: Option<i64>, points: i64) -> Option<i64> {
        let Query { max_energy, min_terminator_score, rank, .. } = *self.query;
        let Some(energy) = energy else { return max_energy.or(min_terminator_score).is_none().then_some(i64::MAX) };
        self.passes(energy, points).then(|| if rank == Rank::Terminator { energy - points } else { energy })
    }

    fn search(
        &mut self,
        hit: &Hit,
        max_first: usize,
        columns: usize,
        passes: &mut dyn FnMut(&Hit) -> bool,
    ) -> Option<Hit> {
        self.prepare_energy_terms(hit, columns);
        let mut ends = std::mem::take(&mut self.buffers.ends);
        let Buffers { terms, mismatches, lowest, .. } = &*self.buffers;
        let end_pairs = self.query.trim.max(1);
        let is_paired_from = |first: usize| mismatches[first + end_pairs] == mismatches[first];
        let term_at = |terms: &[i64], first: usize| terms.get(first).copied().unwrap_or(0);
        let max_first = |end: usize| max_first.min(end - self.min_arm);

        // The most promising ends come first, so that few parts have to be tested against the filters.
        ends.clear();
        ends.extend((self.min_arm..=columns).rev().filter(|end| is_paired_from(end - end_pairs)).filter_map(|end| {
            let bound = self.cost(terms.energy(term_at(lowest, max_first(end)), end), self.points(hit, end))?;
            Some((bound, Reverse(end)))
        }));
        ends.sort();

        let (mut best, mut pruning) = (None, None::<PartPruning>);
        for &(bound, Reverse(end)) in &ends {
            if best.is_some_and(|((cost, arm, _, _), _)| (cost, arm) < (bound, Reverse(end))) {
                break;
            }
            let mut min_first = pruning.as_ref().map_or(0, |pruning| pruning.min_first(end));
            let (points, trimmed) = (self.points(hit, end), hit.arm - end);
            for first in min_first.max(end.saturating_sub(self.max_arm))..=max_first(end) {
                let Some(cost) = self.cost(terms.energy(term_at(&terms.inner, first), end), points) else { continue };
                let mismatches = mismatches[end] - mismatches[first];
                let part = Hit { start: hit.start + trimmed, end: hit.end - trimmed, arm: end - first, mismatches };
                let key = (cost, Reverse(part.arm), mismatches, first);
                if first < min_first || !is_paired_from(first) || best.is_some_and(|(best, _)| best < key) {
                    continue;
                }
                if passes(&part) {
                    best = Some((key, part));
                } else if pruning.is_none() && columns > MAX_UNPRUNED_COLUMNS {
                    min_first = pruning.insert(PartPruning::new(self.query, self.planes, hit, columns)).min_first(end);
                }
            }
        }
        self.buffers.ends = ends;
        best.map(|(_, part)| part)
    }

    fn prepare_energy_terms(&mut self, hit: &Hit, columns: usize) {
        let Buffers { calculator, terms, pairs, mismatches, lowest, .. } = &mut *self.buffers;
        let spacer = hit.start + hit.arm..hit.end - hit.arm;
        pairs.clear();
        for first in (0..columns).step_by(64) {
            let facing = self.planes.facing(self.query.pairing(), spacer.start - first, spacer.end + first);
            pairs.extend((0..(columns - first).min(64)).map(|column| facing.mismatches >> column & 1 == 0));
        }
        mismatches.clear();
        mismatches.push(0);
        pairs
            .iter()
            .enumerate()
            .for_each(|(column, &is_pair)| mismatches.push(mismatches[column] + usize::from(!is_pair)));
        calculator.split_energy(self.model, self.planes, spacer, pairs, terms);
        lowest.clone_from(&terms.inner);
        (1..lowest.len()).for_each(|column| lowest[column] = lowest[column].min(lowest[column - 1]));
    }
}

/// Converts a number to hundredths, rounding up.
fn min_hundredths(number: f64) -> i64 {
    let nearest = (100.0 * number).round().clamp(-1e15, 1e15);
    nearest as i64 + i64::from(nearest / 100.0 < number)
}
