//! The kernel that turns letters into bit planes.
//!
//! Two 16-entry lookups give the set of bases of 64 letters at once, and one comparison per plane
//! gathers a bit from each.

use fearless_simd::{Level, dispatch, prelude::*, u8x16, u8x64};

use super::alphabet::{Alphabet, Encoding};

pub(super) struct Packer {
    encoding: Encoding,
    level: Level,
    sets: [u8; 256],
}

impl Packer {
    pub fn new(encoding: Encoding, level: Level) -> Self {
        Self { encoding, level, sets: std::array::from_fn(|byte| encoding.set(byte as u8)) }
    }

    /// Writes one word of each plane for each 64 accepted bytes.
    pub fn pack(&self, letters: &[[u8; 64]], planes: [&mut [u64]; 4]) {
        dispatch!(self.level, simd => self.pack_with(simd, letters, planes));
    }

    #[inline(always)]
    fn pack_with<S: Simd>(&self, simd: S, letters: &[[u8; 64]], [a, c, g, t]: [&mut [u64]; 4]) {
        let count = letters.len();
        let (a, c, g, t) = (&mut a[..count], &mut c[..count], &mut g[..count], &mut t[..count]);
        let first_half = u8x64::block_splat(u8x16::from_slice(simd, &self.sets[0x40..0x50]));
        let second_half = u8x64::block_splat(u8x16::from_slice(simd, &self.sets[0x50..0x60]));
        // Letters have bit 6, which the cut marks lack; lower case has bit 5.
        let letter_bits: u8 = if self.encoding.skip_masked { 0x60 } else { 0x40 };
        let is_dna = self.encoding.alphabet == Alphabet::Dna;
        for (word, bytes) in letters.iter().enumerate() {
            let sets = if is_dna {
                let bytes = u8x64::from_slice(simd, bytes);
                let index = bytes & 15;
                let sets = (bytes & 0x10)
                    .simd_eq(0)
                    .select(first_half.swizzle_dyn_within_blocks(index), second_half.swizzle_dyn_within_blocks(index));
                (bytes & letter_bits).simd_eq(0x40).select(sets, u8x64::splat(simd, 0))
            } else {
                u8x64::from_slice(simd, &bytes.map(|byte| self.sets[usize::from(byte)]))
            };
            a[word] = (sets & 1).simd_eq(1).to_bitmask();
            c[word] = (sets & 2).simd_eq(2).to_bitmask();
            g[word] = (sets & 4).simd_eq(4).to_bitmask();
            t[word] = (sets & 8).simd_eq(8).to_bitmask();
        }
    }
}
