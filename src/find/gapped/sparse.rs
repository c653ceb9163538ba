//! Sparse seeds.

use std::ops::Range;

use super::path::Point;

/// Sparse seeds are sorted by centre into bins of this width, which the small gaps of a repeat seldom leave.
const BIN_WIDTH: usize = 256;

/// A row has so many seeds in one bin, each this far from the last: further than an Alu is long.
const ROW_SEEDS: usize = 3;
const ROW_STEPS: Range<usize> = 400..10_000;

/// A repeat can only reach in to the widest spacer from a few times its own length beyond it.
const EXCESS_PER_SPAN: usize = 8;

#[derive(Clone, Copy, Default)]
struct Row {
    bin: usize,
    first: usize,
    latest: usize,
    seeds: usize,
}

/// Picks, among sparse seeds from left to right, those of repeats that are long for their distance.
pub(super) struct Rows {
    slots: Vec<Row>,
    origin: usize,
    widest_spacer: usize,
}

impl Rows {
    /// `window` is the greatest distance of a seed, and no seed lies before `origin`.
    pub fn new(origin: usize, window: usize, widest_spacer: usize) -> Self {
        let slots = ((window + 2 * ROW_STEPS.end) / BIN_WIDTH).next_power_of_two().min(1 << 16);
        Self { slots: vec![Row::default(); slots], origin, widest_spacer }
    }

    /// Returns whether the seed ends a row that is long enough.
    #[inline]
    pub fn add(&mut self, seed: Point) -> bool {
        let (bin, mask) = ((seed.centre() - 2 * self.origin) / BIN_WIDTH, self.slots.len() - 1);
        let row = &mut self.slots[bin & mask];
        if row.seeds == 0 || row.bin != bin || seed.right - row.latest >= ROW_STEPS.end {
            *row = Row { bin, first: seed.right, latest: seed.right, seeds: 1 };
        } else if seed.right - row.latest >= ROW_STEPS.start {
            (row.latest, row.seeds) = (seed.right, row.seeds + 1);
            let span = seed.right - row.first;
            let excess = seed.distance().saturating_sub(2 * span + self.widest_spacer);
            return row.seeds >= ROW_SEEDS && EXCESS_PER_SPAN * span >= excess;
        }
        false
    }
}
