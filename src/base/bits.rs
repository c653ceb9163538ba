//! Bit operations on 64-bit words.

use std::ops::Range;

/// A word with its `count` lowest bits set. All bits are set if `count` is 64 or more.
#[inline(always)]
pub(crate) fn low_bits(count: usize) -> u64 {
    if count >= 64 { u64::MAX } else { (1 << count) - 1 }
}

/// The positions of a word's set bits, lowest first.
pub(crate) struct SetBits(pub u64);

impl Iterator for SetBits {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let word = self.0;
        self.0 &= word.wrapping_sub(1);
        (word != 0).then_some(word.trailing_zeros() as usize)
    }
}

/// The 64 bits that start at bit `position % 64` of the 128-bit number `high:low`.
#[inline(always)]
pub(crate) fn funnel_shift(low: u64, high: u64, position: usize) -> u64 {
    ((u128::from(high) << 64 | u128::from(low)) >> (position % 64)) as u64
}

/// Spreads 8 bits over 8 bytes: bit i of `byte` becomes the lowest bit of byte i.
#[inline(always)]
pub(crate) fn spread_bits(byte: u8) -> u64 {
    // The product holds copies of the byte 7 bits apart. The top bit would overlap the next copy, so is moved alone.
    (u64::from(byte & 0x7f) * 0x0002_0408_1020_4081) & 0x0101_0101_0101_0101 | u64::from(byte >> 7) << 56
}

/// A mask of the positions at which `len` consecutive set bits begin, for a `len` from 1 to 64.
#[inline(always)]
pub(crate) fn run_starts(mut word: u64, len: usize) -> u64 {
    let mut covered = 1;
    while covered < len {
        let step = covered.min(len - covered);
        word &= word >> step;
        covered += step;
    }
    word
}

/// The words that a range of bits touches, each with the mask of its bits in the range.
#[inline(always)]
pub(crate) fn word_masks(range: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
    (range.start / 64..range.end.div_ceil(64))
        .map(move |word| (word, low_bits(range.end - word * 64) & !low_bits(range.start.saturating_sub(word * 64))))
}
