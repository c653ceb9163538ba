//! One arm as an extension reads it, 64 symbols at a time.

use super::path::{Direction, Point};
use crate::base::bits::low_bits;
use crate::sequence::{Pairing, Planes, PositionKind};

#[derive(Clone, Copy)]
pub(super) struct ArmReader {
    origin: usize,
    is_right: bool,
    is_backwards: bool,
    /// The number of symbols read so far, and the number that may be read.
    pub loaded: usize,
    usable: usize,
}

impl ArmReader {
    /// `side` is 0 for the left arm and 1 for the right.
    pub fn new(from: Point, direction: Direction, side: usize, usable: usize) -> Self {
        let (origin, is_right) = ([from.left, from.right][side], side == 1);
        Self { origin, is_right, is_backwards: is_right == (direction == Direction::Inwards), loaded: 0, usable }
    }

    /// The planes of the next symbols, which are empty from a cut on. The right arm gives their complements.
    #[inline(always)]
    pub fn next_word(&mut self, planes: &Planes, pairing: Pairing) -> [u64; 4] {
        let sets = match self.is_backwards {
            true => reversed(planes.sets_at(self.origin as isize - (self.loaded + 64) as isize)),
            false => planes.sets_at((self.origin + self.loaded) as isize),
        };
        let cuts = PositionKind::Cut.bits(sets);
        if cuts != 0 {
            self.usable = self.usable.min(self.loaded + cuts.trailing_zeros() as usize);
        }
        let kept = low_bits(self.usable.saturating_sub(self.loaded));
        self.loaded += 64;
        let [a, c, g, t] = if self.is_right { pairing.partner_planes(sets) } else { sets };
        [a & kept, c & kept, g & kept, t & kept]
    }

    /// Compares two arms by the first symbol in which they differ.
    #[inline(always)]
    pub fn sorts_before(mut self, mut other: Self, planes: &Planes, pairing: Pairing) -> bool {
        let (one, other) = (self.next_word(planes, pairing), other.next_word(planes, pairing));
        let differing = (0..4).fold(0, |bits, base| bits | (one[base] ^ other[base]));
        let first = |word: [u64; 4]| word.map(|plane| plane & differing & differing.wrapping_neg());
        first(one) <= first(other)
    }
}

#[inline(always)]
pub(super) fn reversed([a, c, g, t]: [u64; 4]) -> [u64; 4] {
    [a.reverse_bits(), c.reverse_bits(), g.reverse_bits(), t.reverse_bits()]
}
