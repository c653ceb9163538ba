//! The choice of vector instructions, made once at run time.

use std::ops::Range;
use std::sync::OnceLock;

use fearless_simd::Level;

use crate::message::algorithm_error::{Error, Result};

/// An instruction set that this CPU has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Backend {
    pub name: &'static str,
    pub level: Level,
}

impl Backend {
    /// The back ends of this CPU, slowest first.
    pub fn available() -> Vec<Self> {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let levels = {
            let best = Level::new();
            let portable = best.as_sse4_2().map_or(Level::baseline(), Level::Sse4_2);
            [
                ("portable", Some(portable)),
                ("avx2", best.as_avx2().map(Level::Avx2)),
                ("avx512", best.as_avx512().map(Level::Avx512)),
            ]
        };
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let levels = [("portable", Some(Level::new()))];
        levels.into_iter().filter_map(|(name, level)| Some(Self { name, level: level? })).collect()
    }

    /// The one that `PALFIND_SIMD` names, or else the fastest.
    pub fn selected() -> Result<Self> {
        static CHOICE: OnceLock<std::result::Result<Backend, String>> = OnceLock::new();
        let choice = CHOICE.get_or_init(|| {
            let wanted = std::env::var_os("PALFIND_SIMD").unwrap_or_default();
            let available = Self::available();
            let found = available.iter().rfind(|backend| wanted.is_empty() || wanted == backend.name);
            found.copied().ok_or_else(|| {
                let names: Vec<&str> = available.iter().map(|backend| backend.name).collect();
                format!(
                    "PALFIND_SIMD={wanted:?} is not a back end of this CPU; unset it or use one of: {}",
                    names.join(", ")
                )
            })
        });
        choice.clone().map_err(Error::InvalidQuery)
    }
}

/// A word with its `count` lowest bits set; all of them from 64 on.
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

/// The 64 bits of two words from bit `position % 64` on.
#[inline(always)]
pub(crate) fn funnel(low: u64, high: u64, position: usize) -> u64 {
    ((u128::from(high) << 64 | u128::from(low)) >> (position % 64)) as u64
}

/// Each bit of a byte in the lowest bit of a byte of its own.
#[inline(always)]
pub(crate) fn spread_bits(byte: u8) -> u64 {
    // The product lays shifted copies side by side; only the top bit would collide, and goes apart.
    (u64::from(byte & 0x7f) * 0x0002_0408_1020_4081) & 0x0101_0101_0101_0101 | u64::from(byte >> 7) << 56
}

/// The bits at which `len` set bits in a row begin, for a `len` from 1 to 64.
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
