//! Steps outwards from a vector of neighbouring centres, one depth at a time.
//!
//! Bit i of a vector belongs to the i-th centre, so the symbols that all of them have at one depth are
//! the planes shifted by that depth: leftwards for one arm, rightwards for the other.

use fearless_simd::prelude::*;

/// The planes around a chunk of centres: two where they are plain, and else four.
#[derive(Default)]
pub(super) struct Sides {
    pub left: [Vec<u64>; 4],
    /// The partners of the right arm's symbols.
    pub right: [Vec<u64>; 4],
    /// The words of depth that the planes hold beyond the centres' own.
    pub depth_words: usize,
    /// The words of depth below the first that they hold.
    pub skipped_words: usize,
}

pub(super) struct Walker<'a, S: Simd, const PLANES: usize> {
    simd: S,
    sides: &'a Sides,
    /// The word of the first centre, the word of depth, and the bit of depth.
    word: usize,
    depth_word: usize,
    shift: u32,
    /// The two words that each arm's shifted vector is cut from. The nearer is shifted once already,
    /// so that no shift is by 64.
    left: [[S::u64s; 2]; PLANES],
    right: [[S::u64s; 2]; PLANES],
    /// The right arm of even centres at this depth, which was that of odd centres at the last.
    even_right: [S::u64s; PLANES],
}

impl<'a, S: Simd, const PLANES: usize> Walker<'a, S, PLANES> {
    #[inline(always)]
    pub fn new(simd: S, sides: &'a Sides, word: usize, depth: usize) -> Self {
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
            // Two planes spell one base, and must be equal; four spell a set, and must overlap.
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
