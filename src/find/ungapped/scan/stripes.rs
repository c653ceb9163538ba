//! Bit planes transposed so that stepping one pair outwards is a plain load, with no bit shift.
//!
//! A *stripe* is 64 SIMD vectors of 64-bit words. Its *bit slice* r holds bit r of every word, so moving all positions
//! by one means taking the next slice. Bit j in lane l of a slice comes from word `j * lanes + l`.

use fearless_simd::prelude::*;

use crate::sequence::Pairing;

pub(super) struct Stripe<S: Simd, const PLANES: usize> {
    /// `left` holds bit slices 63 down to `-reach`. `right` holds slices 0 to `64 + reach`, complemented if need be.
    pub left: Vec<[S::u64s; PLANES]>,
    pub right: Vec<[S::u64s; PLANES]>,
}

impl<S: Simd, const PLANES: usize> Stripe<S, PLANES> {
    pub fn new() -> Self {
        Self { left: Vec::new(), right: Vec::new() }
    }

    /// Transposes `planes`, which hold the stripe's words and `margin` more on each side, to cover `reach` positions.
    #[inline(always)]
    pub fn fill(&mut self, simd: S, planes: &[Vec<u64>; 4], margin: usize, reach: usize, pairing: Pairing) {
        let (lanes, zero) = (S::u64s::LEN, S::u64s::splat(simd, 0));
        self.left.resize(reach + 64, [zero; PLANES]);
        self.right.resize(reach + 65, [zero; PLANES]);
        let (left, right) = (&mut self.left[..], &mut self.right[..]);
        for (plane, words) in planes.iter().enumerate().take(PLANES) {
            transpose(simd, &words[margin..][..64 * lanes], plane, &mut left[..64], &mut right[..64]);
            // Slice r + 64 is slice r of the following words, which lie one lane further on.
            for slice in 64..right.len() {
                let (before, entering) = (right[slice - 64][plane], words[margin + 64 * lanes + slice / 64 - 1]);
                right[slice][plane] =
                    before.shift_elements_left::<1>(before[0] >> 1 | (entering >> (slice % 64)) << 63);
            }
            for back in 1..=reach {
                let (after, entering) = (left[back - 1][plane], words[margin - back.div_ceil(64)]);
                let entering = entering >> (back.wrapping_neg() % 64) & 1;
                left[63 + back][plane] = after.shift_elements_right::<1>(after[lanes - 1] << 1 | entering);
            }
        }
        for slice in right.iter_mut().filter(|_| pairing.revcomp) {
            match &mut slice[..] {
                [low, high] => (*low, *high) = (!*low, !*high),
                [a, c, g, t] if pairing.wobble => (*a, *c, *g, *t) = (*t, *g, *c | *t, *a | *g),
                sets => sets.reverse(),
            }
        }
    }
}

/// Transposes each lane's 64 × 64 bits into one plane of `left` and `right`, in two passes of eight vectors at a time.
#[inline(always)]
fn transpose<S: Simd, const PLANES: usize>(
    simd: S,
    words: &[u64],
    plane: usize,
    left: &mut [[S::u64s; PLANES]],
    right: &mut [[S::u64s; PLANES]],
) {
    let lanes = S::u64s::LEN;
    let mut eight = [S::u64s::splat(simd, 0); 8];
    for first in 0..8 {
        for (step, vector) in eight.iter_mut().enumerate() {
            *vector = S::u64s::from_slice(simd, &words[(first + 8 * step) * lanes..][..lanes]);
        }
        transpose_groups::<S, 8>(&mut eight);
        for (step, &vector) in eight.iter().enumerate() {
            right[first + 8 * step][plane] = vector;
        }
    }
    for (left, right) in left.rchunks_exact_mut(8).zip(right.chunks_exact_mut(8)) {
        for (step, vector) in eight.iter_mut().enumerate() {
            *vector = right[step][plane];
        }
        transpose_groups::<S, 1>(&mut eight);
        for (step, &vector) in eight.iter().enumerate() {
            (left[7 - step][plane], right[step][plane]) = (vector, vector);
        }
    }
}

/// Transposes 64 bit slices back into the words of a plane, in place.
#[inline(always)]
pub(super) fn into_words<S: Simd>(slices: &mut [S::u64s; 64]) {
    let mut eight = [slices[0]; 8];
    for first in 0..8 {
        for (step, vector) in eight.iter_mut().enumerate() {
            *vector = slices[first + 8 * step];
        }
        transpose_groups::<S, 8>(&mut eight);
        for (step, &vector) in eight.iter().enumerate() {
            slices[first + 8 * step] = vector;
        }
    }
    for eight in slices.as_chunks_mut().0 {
        transpose_groups::<S, 1>(eight);
    }
}

/// Transposes the 8 × 8 matrices in eight vectors, where each matrix element is a group of `BITS` bits.
#[inline(always)]
fn transpose_groups<S: Simd, const BITS: u32>(eight: &mut [S::u64s; 8]) {
    for (distance, firsts) in [(4, [0, 1, 2, 3]), (2, [0, 1, 4, 5]), (1, [0, 2, 4, 6])] {
        let shift = BITS * distance as u32;
        let lower_groups = u64::MAX / ((1 << shift) + 1);
        for first in firsts {
            let swapped = (eight[first] >> shift ^ eight[first + distance]) & lower_groups;
            eight[first + distance] ^= swapped;
            eight[first] ^= swapped << shift;
        }
    }
}
