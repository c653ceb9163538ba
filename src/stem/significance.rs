//! Bit scores and e-values. A hit's e-value is the number of equally good hits expected at random.
//!
//! The bit score is the number of bits saved by encoding one arm as an edited copy of the other: the cost of its paired
//! bases under a first-order Markov model of the nearby DNA, less the cost of the edits. At any one place, random
//! sequence scores b bits or more with a probability of at most 2^-b.

use std::ops::Range;

use super::arms::{Arms, Column, Run, Significance};
use super::hit::Hit;
use crate::sequence::{Pairing, Planes, PositionKind};

/// An arm's background model is fitted to the arm and this many symbols on each side, stopping at a cut.
pub(crate) const NEIGHBOURHOOD: usize = 100;

/// A longer ungapped arm is scored by the best of `SAMPLES_PER_LONG_ARM` samples that total this length. A periodic record has such
/// arms at every position, and scoring them whole would take quadratic time.
const MAX_SCORED_ARM: usize = 4096;
const SAMPLES_PER_LONG_ARM: usize = 4;

const AMBIGUOUS: u8 = 4;

/// Maps a set of bases to 0, 1, 2 or 3 for A, C, G or T, and any other set to [`AMBIGUOUS`].
#[inline(always)]
fn base_code(set: u8) -> u8 {
    let is = |bit: u8| u8::from(set == 1 << bit);
    AMBIGUOUS - 4 * is(0) - 3 * is(1) - 2 * is(2) - is(3)
}

/// The e-value of a bit score, to two significant digits. `search_space` is the number of places where a hit could be.
pub(crate) fn evalue(bits: f64, search_space: f64) -> f64 {
    let exact = (bits_for_evalue(1.0, search_space) - bits).exp2().min(1e300);
    if exact < 1e-300 { 0.0 } else { format!("{exact:.1e}").parse().expect("a float reads back") }
}

/// Whether [`evalue`] is at most `max_evalue`. Its rounding is slow, so it is only done near the threshold.
pub(crate) fn is_at_most(max_evalue: f64, bits: f64, search_space: f64) -> bool {
    let excess_bits = bits - bits_for_evalue(max_evalue.max(1e-300), search_space);
    if excess_bits.abs() < 0.1 { evalue(bits, search_space) <= max_evalue } else { excess_bits > 0.0 }
}

impl Significance {
    pub fn of(bits: f64, search_space: f64) -> Self {
        let classes = [(0.01, Self::Significant), (1.0, Self::Marginal)];
        classes
            .into_iter()
            .find(|&(max_evalue, _)| is_at_most(max_evalue, bits, search_space))
            .map_or(Self::NotSignificant, |found| found.1)
    }
}

fn bits_for_evalue(evalue: f64, search_space: f64) -> f64 {
    search_space.log2() - evalue.log2()
}

/// Costs are stored as integer multiples of this fraction of a bit.
const BITS_PER_COST_UNIT: f64 = 1.0 / 65_536.0;

/// One arm with its neighbourhood, from the outer end inwards, and the first-order Markov model fitted to them.
#[derive(Default)]
struct ArmMarkovModel {
    symbols: Vec<u8>,
    /// Each base (bits 0-2) with its inner neighbour (bits 3-5). Conditioning on that neighbour is strand-symmetric.
    contexts: Vec<u8>,
    /// The index in `contexts` at which the arm starts.
    first: usize,
    costs: [[u32; 8]; 8],
}

impl ArmMarkovModel {
    fn fit(&mut self, planes: &Planes, arm: Range<usize>, is_right: bool) {
        let cuts = |position: isize| u128::from(PositionKind::Cut.bits(planes.sets_at(position)));
        let cuts_from = |position: isize| cuts(position) | cuts(position + 64) << 64;
        let before = (cuts_from(arm.start as isize - 128).leading_zeros() as usize).min(NEIGHBOURHOOD).min(arm.start);
        let after = (cuts_from(arm.end as isize).trailing_zeros() as usize).min(NEIGHBOURHOOD);
        self.symbols.clear();
        planes.append_symbols(arm.start - before..arm.end + after, &mut self.symbols);
        if is_right {
            self.symbols.reverse();
        }
        self.symbols.push(0);
        self.symbols.iter_mut().for_each(|symbol| *symbol = base_code(*symbol));
        self.contexts.clear();
        self.contexts.extend(self.symbols.iter().zip(&self.symbols[1..]).map(|(base, inner)| inner << 3 | base));
        self.first = if is_right { after } else { before };

        let mut tally = [0u32; 64];
        self.contexts.iter().for_each(|context| tally[usize::from(context & 63)] += 1);
        // A pseudocount of 1 keeps a short oligo from appearing to have an extreme composition.
        let count = |inner: usize, base: usize| 1 + tally[inner << 3 | base];
        for (inner, costs) in self.costs.iter_mut().enumerate().take(5) {
            let counts: [u32; 4] = std::array::from_fn(|base| match inner {
                0..4 => count(inner, base),
                _ => (0..4).map(|inner| count(inner, base)).sum(),
            });
            // With `f32`, the logarithm's last digit, which differs between systems, would change the rounded cost.
            let all = counts.iter().map(|&count| f64::from(count)).sum::<f64>();
            (0..4).for_each(|base| {
                costs[base] = ((all / f64::from(counts[base])).log2() / BITS_PER_COST_UNIT + 0.5) as u32
            });
        }
    }
}

/// Accumulates the bit score of an alignment, run by run.
#[derive(Default)]
pub(crate) struct BitScore {
    /// The numbers of ordinary pairs, wobble pairs, mismatches and gaps.
    kinds: [usize; 4],
    saved: [f64; 2],
    gap_bits: f64,
}

impl BitScore {
    /// Adds a run, given the bits and the wobble count that [`BitScorer::take`] returned for it.
    #[inline]
    pub fn add(&mut self, run: Run, (bits, wobbles): ([f64; 2], usize)) {
        let (len, kinds) = (run.len as usize, &mut self.kinds);
        self.saved = [self.saved[0] + bits[0], self.saved[1] + bits[1]];
        match run.column {
            Column::Pair => (kinds[0], kinds[1]) = (kinds[0] + len - wobbles, kinds[1] + wobbles),
            Column::Mismatch => kinds[2] += len,
            Column::LeftOnly | Column::RightOnly => {
                (kinds[3], self.gap_bits) = (kinds[3] + 1, self.gap_bits + 2.0 + 2.0 * (len as f64).log2());
            }
        }
    }

    pub fn bits(&self) -> f64 {
        let all = self.kinds.iter().sum::<usize>() as f64;
        let used = self.kinds.into_iter().filter(|&count| count > 0).map(|count| count as f64);
        self.saved[0].min(self.saved[1]) - used.map(|count| count * (all / count).log2()).sum::<f64>() - self.gap_bits
    }
}

/// Computes bit scores. A scorer can be reused for any number of hits, which saves allocations.
#[derive(Default)]
pub(crate) struct BitScorer {
    sides: [ArmMarkovModel; 2],
    /// For each arm, the index in `contexts` at which the next run begins.
    cursors: [usize; 2],
}

impl BitScorer {
    pub fn bits(&mut self, planes: &Planes, pairing: Pairing, arms: &Arms) -> f64 {
        let Hit { start, end, arm, mismatches } = arms.hit;
        if arms.alignment.is_none() && arm > MAX_SCORED_ARM {
            let len = MAX_SCORED_ARM / SAMPLES_PER_LONG_ARM;
            let depths = (0..SAMPLES_PER_LONG_ARM).map(|number| (arm - len) * number / (SAMPLES_PER_LONG_ARM - 1));
            let samples = depths.map(|depth| Hit { start: start + depth, end: end - depth, arm: len, mismatches });
            let best = samples.map(|hit| self.bits(planes, pairing, &hit.into())).fold(f64::MIN, f64::max);
            return best - (SAMPLES_PER_LONG_ARM as f64).log2();
        }
        self.fit(planes, [arms.left(), arms.right()]);
        let mut tally = BitScore::default();
        arms.for_each_run(planes, pairing, |run| tally.add(run, self.take(run, pairing)));
        tally.bits()
    }

    /// An upper bound on the bits of every part of an ungapped hit.
    ///
    /// A part scores at most the cost of one of its arms and that arm's neighbourhood, under the model fitted to them.
    /// That cost only grows as bases are added, so the whole arm's cost bounds every part.
    pub fn max_bits_of_a_part(&mut self, planes: &Planes, arms: &Arms) -> f64 {
        self.fit(planes, [arms.left(), arms.right()]);
        let bound = |side: &ArmMarkovModel| {
            let is_beside_ambiguous = |context: &&u8| **context >> 3 == AMBIGUOUS;
            let others = side.contexts.iter().filter(|context| !is_beside_ambiguous(context));
            let units: u64 =
                others.map(|context| u64::from(side.costs.as_flattened()[usize::from(context & 63)])).sum();
            // Bases whose inner neighbour is ambiguous use a zero-order model, in which none costs more than this log2.
            let beside_ambiguous =
                side.contexts[side.first..][..arms.hit.arm].iter().filter(is_beside_ambiguous).count();
            units as f64 * BITS_PER_COST_UNIT + beside_ambiguous as f64 * (side.contexts.len() as f64 + 16.0).log2()
        };
        // Each cost was rounded, by half a unit at most.
        bound(&self.sides[0]).min(bound(&self.sides[1]))
            + (arms.hit.arm + 2 * NEIGHBOURHOOD) as f64 * BITS_PER_COST_UNIT
    }

    /// Fits a background model to each arm. Then call [`Self::take`] with each run, from the outer ends inwards.
    pub fn fit(&mut self, planes: &Planes, [left, right]: [Range<usize>; 2]) {
        self.sides[0].fit(planes, left, false);
        self.sides[1].fit(planes, right, true);
        self.cursors = self.sides.each_ref().map(|side| side.first);
    }

    /// Consumes the next run. Returns the bits that its pairs save in each arm, and the number of wobble pairs. A pair
    /// with an ambiguity code saves nothing.
    #[inline]
    pub fn take(&mut self, run: Run, pairing: Pairing) -> ([f64; 2], usize) {
        let (from, lens) = (self.cursors, run.lens());
        self.cursors = [from[0] + lens[0], from[1] + lens[1]];
        let (mut units, mut wobbles) = ([0u64; 2], 0);
        if run.column == Column::Pair {
            let (left, right) =
                (&self.sides[0].contexts[from[0]..self.cursors[0]], &self.sides[1].contexts[from[1]..self.cursors[1]]);
            for (&left, &right) in left.iter().zip(right).filter(|&(left, right)| (left | right) & AMBIGUOUS == 0) {
                for (side, context) in [left, right].into_iter().enumerate() {
                    units[side] += u64::from(self.sides[side].costs.as_flattened()[usize::from(context & 63)]);
                }
                wobbles += usize::from(pairing.wobble && (left + right) & 7 != 3);
            }
        }
        (units.map(|units| units as f64 * BITS_PER_COST_UNIT), wobbles)
    }
}
