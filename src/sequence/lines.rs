//! The kernel that checks and packs plain FASTA lines in one pass.
//!
//! Each 64 bytes give a word of both planes and one of line breaks, and the breaks are squeezed out of the words.
//! No letter is copied.

use fearless_simd::{prelude::*, u8x16, u8x64};

/// By the low half of its code: the byte that is one base or a line break, and the bits of it that must agree.
const PLAIN: &[u8; 16] = b"\x01A\x01CTU\x01G\x01\x01\n\x01\x01\r\x01\x01";
const EITHER_CASE: [u8; 16] = [0, 0xdf, 0, 0xdf, 0xdf, 0xdf, 0, 0xdf, 0, 0, 0xff, 0, 0, 0xff, 0, 0];
const UPPER_CASE: [u8; 16] = [0, 0xff, 0, 0xff, 0xff, 0xff, 0, 0xff, 0, 0, 0xff, 0, 0, 0xff, 0, 0];

/// The most bytes taken at a time, in words.
const GROUPS: usize = 255;

/// Two planes that begin with some bits of earlier letters.
pub(super) struct Lines {
    planes: [[u64; GROUPS + 1]; 2],
    pub len: usize,
}

impl Lines {
    pub fn new() -> Self {
        Self { planes: [[0; _]; 2], len: 0 }
    }

    pub fn plane(&self, index: usize) -> &[u64] {
        &self.planes[index][..self.len.div_ceil(64)]
    }

    /// Packs bytes, 64 at a time, after the `len` bits of `first`, until it meets anything else. Returns the bytes read.
    #[inline(always)]
    pub fn pack<S: Simd>(
        &mut self,
        simd: S,
        bytes: &[u8],
        takes_lower_case: bool,
        first: [u64; 2],
        len: usize,
    ) -> usize {
        let plain = u8x64::block_splat(u8x16::from_slice(simd, PLAIN));
        let compared =
            u8x64::block_splat(u8x16::from_slice(simd, if takes_lower_case { &EITHER_CASE } else { &UPPER_CASE }));
        let (mut pending, mut len, mut read) = (first, len, 0);
        for group in bytes.as_chunks::<64>().0.iter().take(GROUPS) {
            let group = u8x64::from_slice(simd, group);
            let index = group & 15;
            if !(group & compared.swizzle_dyn_within_blocks(index))
                .simd_eq(plain.swizzle_dyn_within_blocks(index))
                .all_true()
            {
                break;
            }
            let high = (group & 4).simd_eq(4).to_bitmask();
            let mut words = [(group & 2).simd_eq(2).to_bitmask() ^ high, high];
            let mut breaks = !(group & 0x40).simd_eq(0x40).to_bitmask();
            let count = 64 - breaks.count_ones() as usize;
            // Nearly every group has one break or none, so the first turn is taken without a look.
            loop {
                let before = breaks.wrapping_sub(1) & !breaks;
                words = [words[0] & before | words[0] >> 1 & !before, words[1] & before | words[1] >> 1 & !before];
                breaks = (breaks & breaks.wrapping_sub(1)) >> 1;
                if breaks == 0 {
                    break;
                }
            }
            let (word, filled) = (len / 64 % (GROUPS + 1), len % 64);
            for plane in 0..2 {
                let joined = pending[plane] | words[plane] << filled;
                self.planes[plane][word] = joined;
                pending[plane] =
                    std::hint::select_unpredictable(filled + count >= 64, words[plane] >> 1 >> (63 - filled), joined);
            }
            (len, read) = (len + count, read + 64);
        }
        for (plane, pending) in self.planes.iter_mut().zip(pending) {
            plane[len / 64] = pending;
        }
        self.len = len;
        read
    }
}
