//! The scores of alignment columns.

use crate::stem::arms::{Column, Run};

/// A gap of n symbols costs `gap_open + n * gap_extend`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scores {
    pub pair: i16,
    pub mismatch: i16,
    pub gap_open: i16,
    pub gap_extend: i16,
}

impl Scores {
    /// Sets of scores, in points, from the most lenient to the strictest. More lenient ones run on into random flanks, and
    /// stricter ones cut rough repeats short.
    pub(super) const LEVELS: [Self; 5] =
        [Self::with(8, 16), Self::with(10, 16), Self::with(12, 20), Self::with(16, 24), Self::with(18, 40)];

    const fn with(mismatch: i16, gap_open: i16) -> Self {
        Self { pair: 8, mismatch, gap_open, gap_extend: 8 }
    }

    /// The higher the minimum identity in percent, the less an arm takes in of a flank that is only half alike.
    pub fn for_identity(identity: f64) -> Self {
        Self::LEVELS[[70.0, 85.0, 95.0].partition_point(|&least| least <= identity)]
    }

    pub fn of(self, run: Run) -> f64 {
        let each = [self.pair, -self.mismatch, -self.gap_extend, -self.gap_extend][run.column as usize];
        f64::from(run.len) * f64::from(each) - f64::from(i16::from(run.is_gap()) * self.gap_open)
    }

    /// The score of a run in bits, given what its pairs save in each arm: two bits each, or fewer in biased DNA.
    pub(super) fn in_bits(self, run: Run, [left, right]: [f64; 2]) -> f64 {
        if run.column == Column::Pair {
            left.midpoint(right)
        } else {
            self.of_chained(run) * 2.0 / f64::from(self.pair)
        }
    }

    /// The score of a run in a chain. A long gap was paid for when it was linked, so it costs as much as one of 8 bases.
    pub(super) fn of_chained(self, run: Run) -> f64 {
        self.of(Run { len: if run.is_gap() { run.len.min(8) } else { run.len }, ..run })
    }
}
