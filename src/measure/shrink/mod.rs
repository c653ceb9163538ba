//! Shrinks a hit to its best part by energy, by melting temperature, or by its score as a terminator.
//!
//! A part is a range of the hit's columns, counted from the spacer outwards. Each last column has a lower bound on the
//! energy of its parts, so most can be ruled out without trying any first column.

mod energies;
mod pruning;

use std::cmp::Reverse;

use super::context::HitInContext;
use super::degenerate::has_umi;
use super::energy::{EnergyModel, lowest_energy};
use super::forms::LoopModel;
use super::terminator::{TAIL_BASES, points, tail_points};
use super::tm::{self, FREEZING_POINT, MeltingModel, ShortStem};
use crate::base::bits::{SetBits, low_bits};
use crate::query::{Energy, Query, Rank};
use crate::sequence::Planes;
use crate::stem::hit::Hit;
use energies::{FormEnergies, PartEnergies, PlainEnergies};
use pruning::PartPruning;

/// A hit with no more columns than this has so few parts that pruning them would cost more than it saves.
const MAX_UNPRUNED_COLUMNS: usize = 32;

pub(super) struct Shrinker<'a> {
    query: &'a Query,
    planes: &'a Planes,
    /// The range of arm lengths that a part may have.
    min_arm: usize,
    max_arm: usize,
    energy_goal: Goal,
    melting: Option<MeltingModel>,
}

#[derive(Default)]
pub(super) struct Buffers {
    columns: Columns,
    plain: PlainEnergies,
    forms: FormEnergies,
}

#[derive(Default)]
struct Columns {
    pairs: Vec<bool>,
    /// For each column, the number of mismatches before it.
    mismatches: Vec<usize>,
    /// For each possible end column: a lower bound on the cost of the parts that end there, and the column.
    ends: Vec<(i64, Reverse<usize>)>,
}

/// The parts of a hit that meet the limits: they begin at most at `max_first`, and lie within its first `columns`.
#[derive(Clone, Copy)]
struct Parts<'a> {
    hit: &'a Hit,
    max_first: usize,
    columns: usize,
}

/// The filters that a part must pass, in the units of its energy, and what makes one part better than another.
#[derive(Clone, Copy)]
struct Goal {
    max_energy: Option<i64>,
    min_score: Option<i64>,
    ranks_by_score: bool,
}

impl Goal {
    /// A hairpin melts at or above a temperature if its free energy there is at most 0.
    const STABLE: Self = Self { max_energy: Some(0), min_score: None, ranks_by_score: false };

    #[inline(always)]
    fn passes(self, energy: i64, points: i64) -> bool {
        (points - energy >= self.min_score.unwrap_or(i64::MIN)) & (energy <= self.max_energy.unwrap_or(i64::MAX))
    }

    /// The ranking cost of a part with this energy and these tail points; lower is better. `None` if it fails a filter.
    #[inline(always)]
    fn cost(self, energy: Option<i64>, points: i64) -> Option<i64> {
        let Some(energy) = energy else { return self.max_energy.or(self.min_score).is_none().then_some(i64::MAX) };
        self.passes(energy, points).then(|| if self.ranks_by_score { energy - points } else { energy })
    }
}

type Filter<'a> = &'a mut dyn FnMut(&Hit) -> bool;

impl<'a> Shrinker<'a> {
    pub fn new(query: &'a Query, planes: &'a Planes) -> Self {
        let energy_goal = Goal {
            max_energy: query.max_energy.map(|max_energy| -min_hundredths(-max_energy)),
            min_score: query.min_terminator_score.map(min_hundredths),
            ranks_by_score: query.rank == Rank::Terminator,
        };
        // A Tm is rounded before it is compared with the limit.
        let kelvin = FREEZING_POINT + query.min_tm.map_or(0.0, |min_tm| (min_tm - 0.051).max(0.0));
        let melting = query.has_tm().then(|| MeltingModel::new(query).at(kelvin));
        let max_arm = query.max_len.map_or(usize::MAX, |len| len / 2);
        Self { query, planes, min_arm: query.shortest_arm(), max_arm, energy_goal, melting }
    }

    /// The best part that meets the limits, the filters on length, energy and score, and `passes`.
    #[inline(always)]
    pub fn best_part(&self, hit: &Hit, buffers: &mut Buffers, passes: Filter) -> Option<Hit> {
        let max_first = (self.query.max_spacer - hit.spacer()) / 2;
        let parts = Parts { hit, max_first, columns: hit.arm.min(max_first.saturating_add(self.max_arm)) };
        let filters_energy = self.energy_goal.max_energy.or(self.energy_goal.min_score).is_some();
        if filters_energy && self.no_part_can_pass(parts, self.energy_goal) {
            return None;
        }
        if let Some(model) = self.melting.as_ref().filter(|_| self.query.rank == Rank::Tm)
            && let Some(stem) = ShortStem::load(self.planes, self.query.pairing(), hit)
        {
            match self.best_short_part(model, &stem, parts) {
                None if self.query.min_tm.is_some() => return None,
                Some(part) if passes(&part) => return Some(part),
                _ => {}
            }
        }
        self.by_rank(parts, filters_energy, buffers, passes)
    }

    /// The part with the highest Tm, whether or not it passes the filters. `None` if none melts above the model's.
    #[inline(always)]
    fn best_short_part(&self, model: &MeltingModel, stem: &ShortStem, parts: Parts) -> Option<Hit> {
        let (Parts { hit, max_first, .. }, end_pairs) = (parts, self.query.trim.max(1));
        let is_paired_from = |column: usize| (stem.paired >> column).trailing_ones() as usize >= end_pairs;
        let firsts = (hit.arm + 1).saturating_sub(self.min_arm).min(max_first + 1);
        let (mut highest, mut best) = (model.kelvin(), None::<Hit>);
        for first in SetBits(stem.paired & low_bits(firsts)).filter(|&first| is_paired_from(first)) {
            stem.for_each_part(model, first, first + self.min_arm - 1, |last, kelvin| {
                if kelvin >= highest && last - first < self.max_arm && is_paired_from(last + 1 - end_pairs) {
                    let (arm, trimmed) = (last + 1 - first, hit.arm - 1 - last);
                    let mismatches = arm - (stem.paired >> first & low_bits(arm)).count_ones() as usize;
                    if kelvin > highest || best.is_none_or(|best| (arm, best.mismatches) > (best.arm, mismatches)) {
                        best = Some(Hit { start: hit.start + trimmed, end: hit.end - trimmed, arm, mismatches });
                        highest = kelvin;
                    }
                }
            });
        }
        best
    }

    fn by_rank(&self, parts: Parts, filters_energy: bool, buffers: &mut Buffers, passes: Filter) -> Option<Hit> {
        let (query, Parts { hit, max_first, columns }) = (self.query, parts);
        // A long run of N has a long hit at every position, and none of those has a part.
        if query.degenerate
            && (0..columns.min(max_first + 1)).all(|column| has_umi(self.planes, &hit.spacer_range(), column))
        {
            return None;
        }
        self.compare_columns(parts, &mut buffers.columns);
        // If no part passes the filter of the other model, finding that out part by part would take cubic time.
        match (query.rank, query.energy, self.melting) {
            (Rank::Tm, energy, Some(melting)) => {
                if let Some(model) = energy.filter(|_| filters_energy) {
                    self.by_energy(model, parts, buffers, &mut |_| true)?;
                }
                self.by_tm(melting, parts, buffers, passes)
            }
            (_, energy, melting) => {
                if let Some(model) = melting.filter(|_| query.min_tm.is_some()) {
                    self.by_tm(model, parts, buffers, &mut |_| true)?;
                }
                self.by_energy(energy?, parts, buffers, passes)
            }
        }
    }

    fn by_energy(&self, model: Energy, parts: Parts, buffers: &mut Buffers, passes: Filter) -> Option<Hit> {
        let (Buffers { columns, plain, forms }, spacer) = (buffers, parts.hit.spacer_range());
        let span = spacer.start - parts.columns..spacer.end + parts.columns;
        if self.query.degenerate && self.planes.has_codes(span) {
            forms.load(self.query, self.planes, spacer, &columns.pairs);
            forms.prepare(&EnergyModel::new(model), parts.max_first, self.min_arm);
            return self.search(parts, self.energy_goal, forms, columns, passes);
        }
        plain.prepare(model, self.planes, spacer, &columns.pairs);
        self.search(parts, self.energy_goal, plain, columns, passes)
    }

    /// Takes the part that is most stable at the latest Tm, and then that part's own Tm, until none is better.
    fn by_tm(&self, mut model: MeltingModel, parts: Parts, buffers: &mut Buffers, passes: Filter) -> Option<Hit> {
        let (query, planes, Buffers { columns, forms, .. }) = (self.query, self.planes, buffers);
        forms.load(query, planes, parts.hit.spacer_range(), &columns.pairs);
        forms.prepare(&model, parts.max_first, self.min_arm);
        let first_goal = Goal { max_energy: query.min_tm.map(|_| 0), ..Goal::STABLE };
        let mut best = self.search(parts, first_goal, forms, columns, passes)?;
        let kelvin_of = |part: Hit| tm::kelvin(HitInContext { query, planes, arms: &part.into() });
        // A hit of the shortest length allowed is its own only part.
        let mut kelvin = if parts.columns > self.min_arm { kelvin_of(best) } else { None };
        while let Some(latest) = kelvin {
            model = model.at(latest);
            forms.prepare(&model, parts.max_first, self.min_arm);
            // Among parts that melt at the same temperature, this last search picks by the usual order.
            let part = self.search(parts, Goal::STABLE, forms, columns, &mut |part| *part == best || passes(part));
            let Some(part) = part.filter(|part| *part != best) else { break };
            let Some(own) = kelvin_of(part).filter(|&own| own >= latest) else { break };
            (best, kelvin) = (part, (own > latest).then_some(own));
        }
        Some(best)
    }

    /// Whether a quick bound shows that no part can pass the energy and score filters, as is true of most stems.
    /// Without this test, `--preset terminator` takes 2.6 times as long.
    #[inline(always)]
    fn no_part_can_pass(&self, Parts { hit, columns, .. }: Parts, goal: Goal) -> bool {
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
            no_part_can_pass &= !goal.passes(energy, points(adenines << end, thymines >> end));
        }
        no_part_can_pass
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

    fn search(
        &self,
        Parts { hit, max_first, columns }: Parts,
        goal: Goal,
        energies: &mut impl PartEnergies,
        Columns { mismatches, ends, .. }: &mut Columns,
        passes: Filter,
    ) -> Option<Hit> {
        let end_pairs = self.query.trim.max(1);
        let is_paired_from = |first: usize| mismatches[first + end_pairs] == mismatches[first];
        let max_first = |end: usize| max_first.min(end - self.min_arm);

        // The most promising ends come first, so that few parts have to be tested against the filters.
        ends.clear();
        ends.extend((self.min_arm..=columns).rev().filter(|end| is_paired_from(end - end_pairs)).filter_map(|end| {
            let bound = goal.cost(energies.lower_bound(max_first(end), end), self.points(hit, end))?;
            Some((bound, Reverse(end)))
        }));
        ends.sort();

        let (mut best, mut pruning) = (None, None::<PartPruning>);
        for &(bound, Reverse(end)) in &*ends {
            if best.is_some_and(|((cost, arm, _, _), _)| (cost, arm) < (bound, Reverse(end))) {
                break;
            }
            let mut min_first = pruning.as_ref().map_or(0, |pruning| pruning.min_first(end));
            if min_first > max_first(end) {
                continue;
            }
            let (points, trimmed) = (self.points(hit, end), hit.arm - end);
            for first in min_first.max(energies.select_end(end)).max(end.saturating_sub(self.max_arm))..=max_first(end)
            {
                let Some(cost) = goal.cost(energies.energy(first, end), points) else { continue };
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
        best.map(|(_, part)| part)
    }

    fn compare_columns(&self, Parts { hit, columns, .. }: Parts, Columns { pairs, mismatches, .. }: &mut Columns) {
        let spacer = hit.spacer_range();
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
    }
}

/// Converts a number to hundredths, rounding up.
fn min_hundredths(number: f64) -> i64 {
    let nearest = (100.0 * number).round().clamp(-1e15, 1e15);
    nearest as i64 + i64::from(nearest / 100.0 < number)
}
