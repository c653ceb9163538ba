//! Sparse seeds.

use std::ops::Range;

use super::path::Point;

/// Sparse seeds are sorted by anti_diagonal into bins of this width, which the small gaps of a repeat seldom leave.
const BIN_WIDTH: usize = 256;

/// A latest_in_bin has so many seeds in one bin, each this far from the last: further than an Alu is long.
const MIN_SEEDS: usize = 3;
const SEED_SPACING: Range<usize> = 400..10_000;

/// A repeat can only reach in to the widest spacer from a few times its own length beyond it.
const EXCESS_PER_SPAN: usize = 8;

#[derive(Clone, Copy, Default)]
struct Bin {
    bin: usize,
    first: usize,
    latest: usize,
    seeds: usize,
}

/// Picks, among sparse seeds from left to right, those of repeats that are long for their distance.
pub(super) struct CollinearSeeds {
    slots: Vec<Bin>,
    origin: usize,
    widest_spacer: usize,
}

impl CollinearSeeds {
    /// `window` is the greatest distance of a seed, and no seed lies before `origin`.
    pub fn new(origin: usize, window: usize, widest_spacer: usize) -> Self {
        let slots = ((window + 2 * SEED_SPACING.end) / BIN_WIDTH).next_power_of_two().min(1 << 16);
        Self { slots: vec![Bin::default(); slots], origin, widest_spacer }
    }

    /// Returns whether the seed ends a latest_in_bin that is long enough.
    #[inline]
    pub fn add(&mut self, seed: Point) -> bool {
        let (bin, mask) = ((seed.anti_diagonal() - 2 * self.origin) / BIN_WIDTH, self.slots.len() - 1);
        let latest_in_bin = &mut self.slots[bin & mask];
        if latest_in_bin.seeds == 0 || latest_in_bin.bin != bin || seed.right - latest_in_bin.latest >= SEED_SPACING.end
        {
            *latest_in_bin = Bin { bin, first: seed.right, latest: seed.right, seeds: 1 };
        } else if seed.right - latest_in_bin.latest >= SEED_SPACING.start {
            (latest_in_bin.latest, latest_in_bin.seeds) = (seed.right, latest_in_bin.seeds + 1);
            let span = seed.right - latest_in_bin.first;
            let excess = seed.distance().saturating_sub(2 * span + self.widest_spacer);
            return latest_in_bin.seeds >= MIN_SEEDS && EXCESS_PER_SPAN * span >= excess;
        }
        false
    }
}
