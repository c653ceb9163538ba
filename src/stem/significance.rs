//! How many hits as good as one chance would give.
//!
//! A hit saves *bits* if one arm is written as an edited copy of the other: what its paired bases would cost in
//! DNA like that around them, less what the edits cost. At any one place, chance saves b bits at most once in 2^b.

use std::ops::Range;

use super::arms::{Arms, Column, Run, Standing};
use super::hit::Hit;
use crate::sequence::{Mark, Pairing, Planes};

/// The symbols on each side of an arm that count as its neighbourhood, unless a cut comes first.
pub(crate) const NEIGHBOURHOOD: usize = 100;

/// An e-value is for so many positions.
const POSITIONS: f64 = 1e6;

/// A longer arm with no alignment is judged by the best of four samples that make up this length. A periodic
/// record has such arms at every position, and reading them whole would take quadratic time.
const LONGEST_READ: usize = 4096;
const SAMPLES: usize = 4;

/// The number of each set of bases that is one base, and else `UNSURE`.
const UNSURE: u8 = 4;
const BASES: [u8; 16] = [4, 0, 1, 4, 2, 4, 4, 4, 3, 4, 4, 4, 4, 4, 4, 4];

/// The e-value of so many bits, to two significant digits, in a search with this many spacers.
pub(crate) fn evalue(bits: f64, spacers: usize) -> f64 {
    let exact = (bits_for(1.0, spacers) - bits).exp2().min(1e300);
    if exact < 1e-300 { 0.0 } else { format!("{exact:.1e}").parse().expect("a float reads back") }
}

/// Whether [`evalue`] is at most `most`. Rounding is slow, and only matters near the border.
pub(crate) fn is_at_most(most: f64, bits: f64, spacers: usize) -> bool {
    let spare = bits - bits_for(most.max(1e-300), spacers);
    if spare.abs() < 0.1 { evalue(bits, spacers) <= most } else { spare > 0.0 }
}

impl Standing {
    pub fn of(bits: f64, spacers: usize) -> Self {
        let standings = [(0.01, Self::Significant), (1.0, Self::Likely)];
        standings.into_iter().find(|&(most, _)| is_at_most(most, bits, spacers)).map_or(Self::Chance, |found| found.1)
    }
}

fn bits_for(evalue: f64, spacers: usize) -> f64 {
    (POSITIONS * spacers as f64).log2() - evalue.log2()
}

/// One arm and its neighbourhood, from the outer end inwards.
#[derive(Default)]
struct Side {
    bases: Vec<u8>,
    /// Where in those the arm starts.
    first: usize,
    /// The bits of a base, by the one on its inner side. Both strands read an arm in that direction.
    costs: [[f32; 8]; 8],
}

impl Side {
    fn fit(&mut self, planes: &Planes, arm: Range<usize>, is_right: bool) {
        let cuts = |position: isize| u128::from(Mark::Cut.bits(planes.sets_at(position)));
        let cuts_from = |position: isize| cuts(position) | cuts(position + 64) << 64;
        let before = (cuts_from(arm.start as isize - 128).leading_zeros() as usize).min(NEIGHBOURHOOD).min(arm.start);
        let after = (cuts_from(arm.end as isize).trailing_zeros() as usize).min(NEIGHBOURHOOD);
        self.bases.clear();
        planes.append_symbols(arm.start - before..arm.end + after, &mut self.bases);
        self.bases.iter_mut().for_each(|symbol| *symbol = BASES[usize::from(*symbol & 15)]);
        if is_right {
            self.bases.reverse();
        }
        self.bases.push(UNSURE);
        self.first = if is_right { after } else { before };

        // Each count starts at 1, or a short oligo would pass for an extreme composition.
        let mut counts = [[1u32; 8]; 8];
        self.bases.windows(2).for_each(|two| counts[usize::from(two[1] & 7)][usize::from(two[0] & 7)] += 1);
        counts[usize::from(UNSURE)] = std::array::from_fn(|base| (0..4).map(|inner| counts[inner][base]).sum());
        for (costs, counts) in self.costs.iter_mut().zip(&counts).take(5) {
            let all = counts[..4].iter().map(|&count| count as f32).sum::<f32>();
            (0..4).for_each(|base| costs[base] = (all / counts[base] as f32).log2());
        }
    }
}

/// Counts bits. One serves any number of hits in turn.
#[derive(Default)]
pub(crate) struct Coder {
    sides: [Side; 2],
    /// The symbols of each arm that the runs so far have taken.
    taken: [usize; 2],
}

impl Coder {
    pub fn bits(&mut self, planes: &Planes, pairing: Pairing, arms: &Arms) -> f64 {
        let Hit { start, end, arm, mismatches } = arms.hit;
        if arms.alignment.is_none() && arm > LONGEST_READ {
            let len = LONGEST_READ / SAMPLES;
            let depths = (0..SAMPLES).map(|number| (arm - len) * number / (SAMPLES - 1));
            let samples = depths.map(|depth| Hit { start: start + depth, end: end - depth, arm: len, mismatches });
            let best = samples.map(|hit| self.bits(planes, pairing, &hit.into())).fold(f64::MIN, f64::max);
            return best - (SAMPLES as f64).log2();
        }
        self.fit(planes, [arms.left(), arms.right()]);
        // Plain pairs, wobble pairs, mismatches and gaps.
        let (mut kinds, mut saved, mut gap_lens) = ([0; 4], [0.0; 2], 0.0);
        arms.for_each_run(planes, pairing, |run| {
            let (len, (bits, wobbles)) = (run.len as usize, self.take(run, pairing));
            saved = [saved[0] + bits[0], saved[1] + bits[1]];
            match run.column {
                Column::Pair => (kinds[0], kinds[1]) = (kinds[0] + len - wobbles, kinds[1] + wobbles),
                Column::Mismatch => kinds[2] += len,
                Column::LeftOnly | Column::RightOnly => {
                    (kinds[3], gap_lens) = (kinds[3] + 1, gap_lens + 2.0 + 2.0 * (len as f64).log2());
                }
            }
        });
        let all = kinds.iter().sum::<usize>() as f64;
        let used = kinds.into_iter().filter(|&count| count > 0).map(|count| count as f64);
        saved[0].min(saved[1]) - used.map(|count| count * (all / count).log2()).sum::<f64>() - gap_lens
    }

    /// Starts on two arms, whose runs [`Self::take`] then gets from the outer ends inwards.
    pub fn fit(&mut self, planes: &Planes, [left, right]: [Range<usize>; 2]) {
        self.sides[0].fit(planes, left, false);
        self.sides[1].fit(planes, right, true);
        self.taken = self.sides.each_ref().map(|side| side.first);
    }

    /// The bits that the next run's pairs cost in each arm, and how many are wobbles. An ambiguity code saves none.
    #[inline]
    pub fn take(&mut self, run: Run, pairing: Pairing) -> ([f64; 2], usize) {
        let (from, lens) = (self.taken, run.lens());
        self.taken = [from[0] + lens[0], from[1] + lens[1]];
        let (mut bits, mut wobbles) = ([0.0; 2], 0);
        if run.column == Column::Pair {
            let [left, right] = [0, 1].map(|side| self.sides[side].bases[from[side]..=self.taken[side]].windows(2));
            for (left, right) in left.zip(right).filter(|(left, right)| (left[0] | right[0]) < UNSURE) {
                for (side, two) in [left, right].into_iter().enumerate() {
                    bits[side] += f64::from(self.sides[side].costs[usize::from(two[1] & 7)][usize::from(two[0] & 7)]);
                }
                wobbles += usize::from(pairing.wobble && left[0] + right[0] != 3);
            }
        }
        (bits, wobbles)
    }
}
