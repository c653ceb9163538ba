//! A bit-sliced count of mismatches for each centre of a vector.

use fearless_simd::prelude::*;

/// The number of mismatch vectors that [`Counter::add_many`] adds in one call.
pub(super) const ADDER_INPUTS: usize = 16;

/// Each count starts at 2^BITS - 1 - `max_mismatches`, so it overflows into `exceeded` at one mismatch too many.
#[derive(Clone, Copy)]
pub(super) struct Counter<S: Simd, const BITS: usize> {
    bits: [S::u64s; BITS],
    pub exceeded: S::u64s,
}

impl<S: Simd, const BITS: usize> Counter<S, BITS> {
    #[inline(always)]
    pub fn new(simd: S, max_mismatches: usize) -> Self {
        let zero = S::u64s::splat(simd, 0);
        let mut bits = [zero; BITS];
        for (index, bit) in bits.iter_mut().enumerate() {
            *bit = S::u64s::splat(simd, (max_mismatches as u64 >> index & 1).wrapping_sub(1));
        }
        Self { bits, exceeded: zero }
    }

    #[inline(always)]
    pub fn add(&mut self, mismatches: S::u64s) {
        self.add_from(0, mismatches);
    }

    #[inline(always)]
    fn add_from(&mut self, lowest: usize, mut carry: S::u64s) {
        for bit in &mut self.bits[lowest..] {
            (*bit, carry) = (*bit ^ carry, *bit & carry);
        }
        self.exceeded |= carry;
    }

    /// Adds [`ADDER_INPUTS`] vectors in a tree of full adders, so that only one carry ripples through all the bits.
    /// Without it, a search of a human chromosome takes 1.4 times as long at 40 mismatches, and 5 times at 300.
    #[inline(always)]
    pub fn add_many(&mut self, mut carries: [S::u64s; ADDER_INPUTS]) {
        let levels = BITS.min(ADDER_INPUTS.ilog2() as usize);
        debug_assert_eq!(1 << levels, ADDER_INPUTS);
        for (level, bit) in self.bits[..levels].iter_mut().enumerate() {
            for pair in 0..ADDER_INPUTS >> (level + 1) {
                let (one, other) = (carries[2 * pair], carries[2 * pair + 1]);
                (*bit, carries[pair]) = (*bit ^ one ^ other, one & other | (one ^ other) & *bit);
            }
        }
        self.add_from(levels, carries[0]);
    }

    /// Moves a window on by one pair. The count must never be more than 2^BITS above the limit.
    #[inline(always)]
    pub fn slide(&mut self, entering: S::u64s, leaving: S::u64s) {
        let mut carry = entering ^ leaving;
        for bit in &mut self.bits {
            (*bit, carry) = (*bit ^ carry, (*bit ^ leaving) & carry);
        }
        self.exceeded ^= carry;
    }
}
