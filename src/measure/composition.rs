//! The base composition of arms: whether they are microsatellites, or mostly purines or pyrimidines.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use crate::base::bits::low_bits;
use crate::sequence::{Planes, PositionKind, Sequence};

pub(super) const LONGEST_PERIOD: usize = 6;

/// A property of a position.
#[derive(Clone, Copy)]
pub(super) enum BaseProperty {
    /// The symbol equals the one this many positions later.
    Repeats(usize),
    Purine,
    Pyrimidine,
}

/// Prefix sums of each [`BaseProperty`], which count a long arm in constant time. A repeat can have one at every position.
pub(crate) struct RunningCounts<'a> {
    sequence: &'a Sequence,
    /// A prefix sum is stored every `step` positions. They are used only for arms longer than four steps.
    step: usize,
    counts: [OnceLock<Vec<usize>>; LONGEST_PERIOD + 2],
    /// The total length of the long arms that have been counted without the prefix sums.
    counted_directly: AtomicUsize,
}

impl<'a> RunningCounts<'a> {
    pub fn new(sequence: &'a Sequence, step: usize) -> Self {
        Self { sequence, step, counts: Default::default(), counted_directly: AtomicUsize::new(0) }
    }

    /// Building prefix sums takes a pass over the sequence, so they are used only once direct counts have cost as much.
    fn should_use(&self, range: &Range<usize>) -> bool {
        let len = self.sequence.len();
        range.len() > 4 * self.step
            && range.end <= len
            && (self.counted_directly.load(Relaxed) >= len
                || self.counted_directly.fetch_add(range.len(), Relaxed) >= len)
    }
}

/// Counts the positions that have a [`BaseProperty`] in the arms of hits.
#[derive(Clone, Copy)]
pub(super) struct CompositionCounter<'a> {
    pub planes: &'a Planes,
    pub running: Option<&'a RunningCounts<'a>>,
    pub is_dna: bool,
}

impl CompositionCounter<'_> {
    /// Whether the arms are a microsatellite: for some period, at least 3/4 of symbols equal the one a period later.
    #[inline(always)]
    pub fn is_simple(&self, arms: &[Range<usize>; 2]) -> bool {
        let (shorter, total) = (arms[0].len().min(arms[1].len()), arms[0].len() + arms[1].len());
        let is_enough = |same: usize, period: usize| 4 * same >= 3 * (total - 2 * period);
        let periods = LONGEST_PERIOD.min(shorter / 2);
        if self.is_dna && total - shorter <= 64 {
            // Fast path for arms of up to 64 unambiguous bases, as nearly all are: each arm is loaded only once.
            // Without it, `--preset hairpin` takes 1.2 times as long.
            let bases = [self.planes.bases_at(arms[0].start as isize), self.planes.bases_at(arms[1].start as isize)];
            if (0..2).all(|side| !bases[side].unambiguous & low_bits(arms[side].len()) == 0) {
                for period in 1..=periods {
                    let mut same = 0;
                    for (bases, arm) in bases.iter().zip(arms) {
                        let differs = bases.low ^ bases.low >> period | bases.high ^ bases.high >> period;
                        same += (!differs & low_bits(arm.len() - period)).count_ones() as usize;
                    }
                    if is_enough(same, period) {
                        return true;
                    }
                }
                return false;
            }
        }
        (1..=periods).any(|period| {
            is_enough(
                arms.iter().map(|arm| self.count(BaseProperty::Repeats(period), arm.start..arm.end - period)).sum(),
                period,
            )
        })
    }

    #[inline(always)]
    pub fn is_pure(&self, arms: &[Range<usize>; 2], percent: f64) -> bool {
        let needed = percent * (arms[0].len() + arms[1].len()) as f64;
        let count =
            |property: BaseProperty| self.count(property, arms[0].clone()) + self.count(property, arms[1].clone());
        (100 * count(BaseProperty::Purine)) as f64 >= needed || (100 * count(BaseProperty::Pyrimidine)) as f64 >= needed
    }

    fn count(&self, property: BaseProperty, range: Range<usize>) -> usize {
        let Some(running) = self.running.filter(|running| running.should_use(&range)) else {
            return self.count_directly(property, range);
        };
        let (index, ahead) = match property {
            BaseProperty::Repeats(period) => (period - 1, period),
            BaseProperty::Purine => (LONGEST_PERIOD, 0),
            BaseProperty::Pyrimidine => (LONGEST_PERIOD + 1, 0),
        };
        let step = running.step;
        let counts = running.counts[index].get_or_init(|| {
            let mut counts = vec![0];
            for number in 0..running.sequence.len().saturating_sub(ahead) / step {
                counts.push(counts[number] + self.count_directly(property, number * step..(number + 1) * step));
            }
            counts
        });
        let (first, last) = (range.start.div_ceil(step), (range.end / step).min(counts.len() - 1));
        counts[last] - counts[first]
            + self.count_directly(property, range.start..first * step)
            + self.count_directly(property, last * step..range.end)
    }

    fn count_directly(&self, property: BaseProperty, range: Range<usize>) -> usize {
        if let (BaseProperty::Repeats(period), false) = (property, self.is_dna) {
            let symbols = self.planes.symbols(range.start..range.end + period);
            return symbols.iter().zip(&symbols[period..]).filter(|(one, other)| one == other).count();
        }
        let word = |start: usize| {
            let sets @ [a, c, g, t] = self.planes.sets_at(start as isize);
            let bits = match property {
                BaseProperty::Repeats(period) => {
                    let later = self.planes.sets_at((start + period) as isize);
                    !(a ^ later[0] | c ^ later[1] | g ^ later[2] | t ^ later[3])
                }
                BaseProperty::Purine => !(c | t),
                BaseProperty::Pyrimidine => !(a | g),
            };
            (bits & !PositionKind::Cut.bits(sets) & low_bits(range.end - start)).count_ones() as usize
        };
        range.clone().step_by(64).map(word).sum()
    }
}
