//! Steps outwards from a vector of neighbouring centres, one depth at a time.
//!
//! Bit i of a vector belongs to the i-th centre, so the symbols that all of them have at one depth are
//! the planes shifted by that depth: leftwards for one arm, rightwards for the other.

use fearless_simd::prelude::*;

/// Copies of the bit planes left and right of a range of centres: two planes if there is only ACGT, otherwise four.
#[derive(Default)]
pub(super) struct ArmPlanes {
    pub left: [Vec<u64>; 4],
    /// The right side, with each symbol replaced by the symbols that pair with it.
    pub right: [Vec<u64>; 4],
    /// How many 64-bit words each plane holds in addition to those of the centres, to cover the range of depths.
    pub depth_words: usize,
    /// The first loaded depth, divided by 64.
    pub skipped_words: usize,
}

pub(super) struct DepthWalker<'a, S: Simd, const PLANES: usize> {
    simd: S,
    sides: &'a ArmPlanes,
    /// `word` indexes the word with the first centre. The current depth is `depth_word` words plus `shift` bits.
    word: usize,
    depth_word: usize,
    shift: u32,
    /// For each plane, the two adjacent vectors that are shifted together to give an arm's symbols. The one nearer the
    /// centre is stored already shifted by one bit, so that no shift is by 64.
    left: [[S::u64s; 2]; PLANES],
    right: [[S::u64s; 2]; PLANES],
    /// The right symbols of the even centres at this depth. They are those of the odd centres at the previous depth.
    even_right: [S::u64s; PLANES],
}

impl<'a, S: Simd, const PLANES: usize> DepthWalker<'a, S, PLANES> {
    #[inline(always)]
    pub fn new(simd: S, sides: &'a ArmPlanes, word: usize, depth: usize) -> Self {
        let zero = S::u64s::splat(simd, 0);
        let shift = (depth % 64) as u32;
        let mut walker = Self {
            simd,
            sides,
            word,
            depth_word: depth / 64 - sides.skipped_words,
            shift,
            left: [[zero; 2]; PLANES],
            right: [[zero; 2]; PLANES],
            even_right: [zero; PLANES],
        };
        walker.load();
        for plane in 0..PLANES {
            let near = vector(simd, &sides.right[plane], word + walker.depth_word);
            walker.even_right[plane] = near >> shift | walker.right[plane][1] << 1 << (63 - shift);
        }
        walker
    }

    #[inline(always)]
    fn load(&mut self) {
        let (left, right) = (self.word + self.sides.depth_words - self.depth_word, self.word + self.depth_word);
        for plane in 0..PLANES {
            let words = &self.sides.left[plane];
            self.left[plane] = [vector(self.simd, words, left) << 1, vector(self.simd, words, left - 1)];
            let words = &self.sides.right[plane];
            self.right[plane] = [vector(self.simd, words, right) >> 1, vector(self.simd, words, right + 1)];
        }
    }

    /// The mismatches at the next depth, around the even and the odd centres.
    #[inline(always)]
    pub fn step(&mut self) -> [S::u64s; 2] {
        if self.shift == 64 {
            self.shift = 0;
            self.depth_word += 1;
            self.load();
        }
        let (near, far) = (self.shift, 63 - self.shift);
        self.shift += 1;
        let mut found = [S::u64s::splat(self.simd, 0); 2];
        for plane in 0..PLANES {
            let left = self.left[plane][0] << near | self.left[plane][1] >> far;
            let odd_right = self.right[plane][0] >> near | self.right[plane][1] << far;
            let even_right = std::mem::replace(&mut self.even_right[plane], odd_right);
            // Two planes encode a base, so a match is equality. Four encode a set of bases, so a match is overlap.
            found[0] |= if PLANES == 2 { left ^ even_right } else { left & even_right };
            found[1] |= if PLANES == 2 { left ^ odd_right } else { left & odd_right };
        }
        if PLANES == 2 { found } else { [!found[0], !found[1]] }
    }
}

#[inline(always)]
fn vector<S: Simd>(simd: S, words: &[u64], first: usize) -> S::u64s {
    S::u64s::from_slice(simd, &words[first..first + S::u64s::LEN])
}
