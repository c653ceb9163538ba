//! Sparse seeds find long repeats that the dense seeds miss: those whose inner end is masked, or that a tile cannot
//! follow to their end. As in minimap2, only several collinear seeds are worth an alignment.

use std::ops::Range;

use super::path::Point;
use crate::find::kmers::Area;

/// Seeds count as collinear within a bin of this many anti-diagonals. With fewer, small gaps separate the seeds of one
/// repeat. With more, unrelated transposons look collinear.
const BIN_WIDTH: usize = 256;

/// The distance in bases from one counted seed to the next. A shorter minimum would count one Alu twice, and a longer
/// maximum would count unrelated transposons. A narrower range loses repeats that have few seeds.
const SEED_SPACING: Range<usize> = 400..10_000;

/// How far beyond the widest spacer a series of seeds may lie, as a multiple of its length. With more, repeats with too
/// wide a spacer are aligned in vain. With less, a repeat with a long masked inner end is lost.
const MAX_UNSEEDED: usize = 10;

/// The occurrence cap of sparse seeds is `--max-seed-copies` divided by this. With less, satellites are slower. With
/// more, a repeat of several copies is lost.
pub(super) const COPIES_PER_SPARSE_PARTNER: usize = 16;

/// The latest collinear seeds in one bin: the right-arm positions of the first and the last, and their number.
#[derive(Clone, Copy, Default)]
struct Bin {
    number: usize,
    first: usize,
    last: usize,
    seeds: usize,
}

pub(super) struct CollinearSeeds {
    bins: Vec<Bin>,
    origin: usize,
    widest_spacer: usize,
}

impl CollinearSeeds {
    pub fn new(area: &Area, widest_spacer: usize) -> Self {
        let bins = ((area.distances.end + 2 * SEED_SPACING.end) / BIN_WIDTH).next_power_of_two().min(1 << 16);
        Self { bins: vec![Bin::default(); bins], origin: area.lefts.start, widest_spacer }
    }

    /// Takes the seeds from left to right. Returns whether this one is at least the third of a series that is long
    /// enough for its repeat to reach inwards to the widest spacer.
    #[inline]
    pub fn add(&mut self, seed: Point) -> bool {
        let (number, mask) = ((seed.anti_diagonal() - 2 * self.origin) / BIN_WIDTH, self.bins.len() - 1);
        let bin = &mut self.bins[number & mask];
        if bin.seeds == 0 || bin.number != number || seed.right - bin.last >= SEED_SPACING.end {
            *bin = Bin { number, first: seed.right, last: seed.right, seeds: 1 };
        } else if seed.right - bin.last >= SEED_SPACING.start {
            (bin.last, bin.seeds) = (seed.right, bin.seeds + 1);
            return bin.seeds >= 3 && seed.distance() <= self.widest_spacer + MAX_UNSEEDED * (seed.right - bin.first);
        }
        false
    }
}
