//! A bit-sliced count of mismatches for each centre of a vector.

use fearless_simd::prelude::*;

pub(super) const ADDER_INPUTS: usize = 16;

/// Starts as far below 2^BITS as mismatches are allowed, so that the carry means "too many".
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

    /// Adds in a tree of full adders, so that only one carry in [`ADDER_INPUTS`] goes through all the bits.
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
