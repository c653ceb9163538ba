//! The kernel that checks sequence lines and strips their line breaks.
//!
//! Two 16-entry table lookups, by the low and the high nibble, classify 64 bytes at once as letters or not. AVX-512
//! then removes the line breaks with its compress instruction. The other back ends store all 64 bytes, and overwrite
//! each line break by copying the bytes that follow it.

use fearless_simd::{Level, dispatch, prelude::*, u8x16, u8x64};

use crate::base::bits::{SetBits, low_bits};
use crate::sequence::Alphabet;

/// Input bytes processed per call, few enough that the stripped copy stays in the L1 cache.
pub(super) const MAX_SLICE_LEN: usize = 1 << 13;

#[inline(always)]
pub(crate) fn is_break(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

#[inline]
pub(crate) fn find_break(bytes: &[u8]) -> Option<usize> {
    memchr::memchr2(b'\n', b'\r', bytes)
}

#[inline(always)]
fn has_byte_compress_instruction<S: Simd>(_: S) -> bool {
    S::u8s::LEN == 64
}

pub(in crate::read) struct LetterScanner {
    alphabet: Alphabet,
    level: Level,
    /// Indexed by a byte's low nibble. Bit `n` is set if the byte with high nibble `n` is a letter of the alphabet.
    table: [u8; 16],
    stripped: Box<[u8]>,
}

impl LetterScanner {
    pub fn new(alphabet: Alphabet, level: Level) -> Self {
        let entry = |low: usize| (0..8).map(|high| u8::from(alphabet.accepts(high << 4 | low as u8)) << high).sum();
        Self { alphabet, level, table: std::array::from_fn(entry), stripped: vec![0; MAX_SLICE_LEN + 128].into() }
    }

    /// Reads letters and line breaks up to any other byte. Returns the number of bytes read, and the letters. With the
    /// text alphabet, where any byte is a letter, it stops after one line.
    #[inline]
    pub fn take_letters<'a>(&'a mut self, bytes: &'a [u8]) -> (usize, &'a [u8]) {
        if self.alphabet == Alphabet::Text {
            return find_break(bytes).map_or((bytes.len(), bytes), |end| (end + 1, &bytes[..end]));
        }
        let (read, written) = dispatch!(self.level, simd => self.strip_line_breaks(simd, bytes));
        (read, &self.stripped[..written])
    }

    /// Whether every byte is a letter.
    #[inline]
    pub fn accepts(&self, bytes: &[u8]) -> bool {
        match bytes.last_chunk::<64>() {
            _ if self.alphabet == Alphabet::Text => true,
            Some(last) => dispatch!(self.level, simd => {
                let mut non_letters = self.non_letters(simd, u8x64::from_slice(simd, last));
                for chunk in bytes.as_chunks::<64>().0 {
                    non_letters |= self.non_letters(simd, u8x64::from_slice(simd, chunk));
                }
                non_letters == 0
            }),
            None => bytes.iter().all(|&byte| self.is_letter(byte)),
        }
    }

    /// Whether `letters` are all in the alphabet and `quality`, which must be equally long, is all printable ASCII.
    #[inline]
    pub fn accepts_read(&self, letters: &[u8], quality: &[u8]) -> bool {
        if letters.len() < 64 || self.alphabet == Alphabet::Text {
            return self.accepts(letters) && quality.iter().all(u8::is_ascii_graphic);
        }
        dispatch!(self.level, simd => {
            let (mut non_letters, mut highest) = (0, u8x64::splat(simd, 0));
            for start in (0..letters.len()).step_by(64).map(|start| start.min(letters.len() - 64)) {
                non_letters |= self.non_letters(simd, u8x64::from_slice(simd, &letters[start..start + 64]));
                highest = highest.max(u8x64::from_slice(simd, &quality[start..start + 64]) - b'!');
            }
            non_letters == 0 && highest.simd_le(b'~' - b'!').all_true()
        })
    }

    #[inline(always)]
    fn is_letter(&self, byte: u8) -> bool {
        u16::from(self.table[usize::from(byte & 15)]) >> (byte >> 4) & 1 != 0
    }

    /// A mask with a bit set for each byte that is not a letter of the alphabet.
    #[inline(always)]
    fn non_letters<S: Simd>(&self, simd: S, bytes: u8x64<S>) -> u64 {
        const HIGH_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0];
        let table = u8x64::block_splat(u8x16::from_slice(simd, &self.table));
        let high_bits = u8x64::block_splat(u8x16::from_slice(simd, &HIGH_BITS));
        let is_letter = table.swizzle_dyn_within_blocks(bytes & 15) & high_bits.swizzle_dyn_within_blocks(bytes >> 4);
        is_letter.simd_eq(0).to_bitmask()
    }

    #[inline(always)]
    fn strip_line_breaks<S: Simd>(&mut self, simd: S, bytes: &[u8]) -> (usize, usize) {
        let (mut read, mut written) = (0, 0);
        while read < MAX_SLICE_LEN
            && let Some(source) = bytes[read..].first_chunk::<128>()
        {
            let vector = u8x64::from_slice(simd, &source[..64]);
            let is_line_end = vector.simd_eq(b'\n') | vector.simd_eq(b'\r');
            let breaks = is_line_end.to_bitmask();
            let stops = self.non_letters(simd, vector) & !breaks;
            let target = &mut self.stripped[written..written + 128];
            if has_byte_compress_instruction(simd) {
                vector.compress(!is_line_end).store_slice(&mut target[..64]);
            } else {
                vector.store_slice(&mut target[..64]);
                for (removed, position) in SetBits(breaks).enumerate() {
                    target[position - removed..][..64].copy_from_slice(&source[position + 1..][..64]);
                }
            }
            if stops != 0 {
                let len = stops.trailing_zeros() as usize;
                return (read + len, written + len - (breaks & low_bits(len)).count_ones() as usize);
            }
            (read, written) = (read + 64, written + 64 - breaks.count_ones() as usize);
        }
        for &byte in &bytes[read..bytes.len().min(MAX_SLICE_LEN)] {
            if self.is_letter(byte) {
                self.stripped[written] = byte;
                written += 1;
            } else if !is_break(byte) {
                break;
            }
            read += 1;
        }
        (read, written)
    }
}
