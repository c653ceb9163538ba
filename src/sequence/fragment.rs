//! A growable run of packed positions, which can be appended to another at any bit offset.
//!
//! The builder fills each block as a fragment. Shuffles, reverse complements and circles are assembled from fragments.

use std::ops::Range;

use fearless_simd::{Level, dispatch, prelude::*, u8x64};

use super::alphabet::{Alphabet, Encoding};
use crate::base::bits::{funnel_shift, low_bits, word_masks};

/// Any number of positions as bit planes. Bits past `len` are zero in every plane.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fragment {
    pub(super) len: usize,
    /// If false, only the first two planes are in use, and encode A, C, G and T as "C or T" and "G or T".
    pub(super) has_four_planes: bool,
    pub(super) planes: [Vec<u64>; 4],
    /// One byte per position for protein and text, whose symbols do not fit in four bits. Empty for DNA.
    pub(super) symbols: Vec<u8>,
    /// A bit per position, set for `-`, `.`, `*` and masked letters. Empty without [`super::Encoding::keeps_soft`].
    pub(super) soft: Vec<u64>,
}

impl Fragment {
    pub fn len(&self) -> usize {
        self.len
    }

    pub(super) fn clear(&mut self) {
        self.planes.iter_mut().chain([&mut self.soft]).for_each(Vec::clear);
        self.symbols.clear();
        (self.len, self.has_four_planes) = (0, false);
    }

    pub fn append(&mut self, other: &Self, range: Range<usize>, level: Level) {
        if self.has_four_planes && !other.has_four_planes {
            let mut expanded = Self::default();
            expanded.append(other, range.clone(), level);
            expanded.expand_planes();
            return self.append(&expanded, 0..range.len(), level);
        }
        if other.has_four_planes {
            self.expand_planes();
        }
        for (plane, source) in self.planes.iter_mut().zip(&other.planes).take(if other.has_four_planes { 4 } else { 2 })
        {
            dispatch!(level, _simd => append_bits(plane, self.len, source, range.clone()));
        }
        if !other.soft.is_empty() {
            append_bits(&mut self.soft, self.len, &other.soft, range.clone());
        }
        if !other.symbols.is_empty() {
            self.symbols.extend_from_slice(&other.symbols[range.clone()]);
        }
        self.len += range.len();
        if !self.soft.is_empty() {
            self.soft.resize(self.len.div_ceil(64), 0);
        }
    }

    /// Resizes the fragment to two planes of `words` words each, and returns them for the caller to overwrite.
    #[inline(always)]
    pub(super) fn resize_plain(&mut self, words: usize) -> [&mut [u64]; 2] {
        if self.has_four_planes || !self.soft.is_empty() {
            self.clear();
        }
        self.len = 64 * words;
        let [low, high, ..] = &mut self.planes;
        low.resize(words, 0);
        high.resize(words, 0);
        [low, high]
    }

    /// Replaces the contents with `len` wildcards.
    pub(super) fn fill_with_wildcards(&mut self, len: usize) {
        self.clear();
        (self.len, self.has_four_planes) = (len, true);
        self.planes.iter_mut().for_each(|plane| plane.resize(len.div_ceil(64), u64::MAX));
        self.clear_past_end();
    }

    /// Whether the fragment is a whole number of 64-bit words of unmasked N.
    pub(super) fn is_all_wildcards(&self) -> bool {
        let all_equal = |words: &[u64], bits: u64| words.iter().fold(0, |any, word| any | word ^ bits) == 0;
        self.has_four_planes
            && self.symbols.is_empty()
            && self.planes.iter().all(|plane| all_equal(plane, u64::MAX))
            && all_equal(&self.soft, 0)
    }

    /// Marks a range of positions as cut, by clearing them in every plane.
    pub fn cut(&mut self, range: Range<usize>) {
        self.expand_planes();
        for (word, mask) in word_masks(range) {
            self.planes.iter_mut().for_each(|plane| plane[word] &= !mask);
        }
    }

    /// Replaces the symbols, and keeps the cut and soft positions where they are. The fragment must have four planes.
    pub fn with_symbols(mut self, symbols: &[u8], encoding: Encoding, level: Level) -> Self {
        let is_dna = encoding.alphabet == Alphabet::Dna;
        let class = |symbol: u8| Encoding { skip_masked: false, ..encoding }.set(symbol);
        dispatch!(level, simd => for (word, symbols) in symbols.chunks(64).enumerate() {
            let mut sets = [0; 64];
            match symbols.first_chunk() {
                Some(whole) if is_dna => sets = *whole,
                _ => sets.iter_mut().zip(symbols).for_each(|(set, &symbol)| *set = if is_dna { symbol } else { class(symbol) }),
            }
            let (sets, uncut) = (u8x64::from_slice(simd, &sets), self.planes.iter().fold(0, |any, plane| any | plane[word]));
            for (base, plane) in self.planes.iter_mut().enumerate() {
                plane[word] = (sets & (1u8 << base)).simd_ne(0).to_bitmask() & uncut;
            }
        });
        if !is_dna {
            symbols.clone_into(&mut self.symbols);
        }
        self
    }

    /// Converts the two-plane encoding to one plane per base. Does nothing if there are four planes already.
    pub(super) fn expand_planes(&mut self) {
        if !std::mem::replace(&mut self.has_four_planes, true) {
            let [a, c, g, t] = &mut self.planes;
            g.resize(a.len(), 0);
            t.resize(a.len(), 0);
            for ((a, c), (g, t)) in a.iter_mut().zip(c).zip(g.iter_mut().zip(t)) {
                [*a, *c, *g, *t] = four_planes(*a, *c);
            }
            self.clear_past_end();
        }
    }

    pub(super) fn clear_past_end(&mut self) {
        for last in self.planes.iter_mut().chain([&mut self.soft]).filter_map(|plane| plane.last_mut()) {
            *last &= low_bits(self.len.wrapping_sub(1) % 64 + 1);
        }
    }
}

/// Appends a range of `source` to a plane that holds `len` bits.
#[inline(always)]
fn append_bits(plane: &mut Vec<u64>, len: usize, source: &[u64], range: Range<usize>) {
    if len == 64 * plane.len() && (range.start | range.end).is_multiple_of(64) {
        return plane.extend_from_slice(&source[range.start / 64..range.end / 64]);
    }
    plane.resize((len + range.len()).div_ceil(64), 0);
    copy_bits(plane, len, source, range);
}

/// Copies a range of `source` into `plane` from bit `len` on. `plane` must already have its final length, and the bits
/// from `len` to the end of that word must be zero.
#[inline(always)]
fn copy_bits(plane: &mut [u64], len: usize, source: &[u64], mut range: Range<usize>) {
    let take = |from: usize, count: usize| {
        funnel_shift(source[from / 64], source.get(from / 64 + 1).copied().unwrap_or(0), from) & low_bits(count)
    };
    let filling = (len.next_multiple_of(64) - len).min(range.len());
    if filling > 0 {
        plane[len / 64] |= take(range.start, filling) << (len % 64);
        range.start += filling;
    }
    if let Some((last, whole)) = plane[len.div_ceil(64)..].split_last_mut() {
        let (first, shift) = (range.start / 64, range.start % 64);
        // `high` is shifted in two steps so that no shift is by 64. That needs no branch, so the loop is vectorised.
        for (word, (low, high)) in whole.iter_mut().zip(source[first..].iter().zip(&source[first + 1..])) {
            *word = low >> shift | high << 1 << (63 - shift);
        }
        *last = take(range.start + 64 * whole.len(), range.len() - 64 * whole.len());
    }
}

/// The planes of A, C, G and T from the two of a plain block.
#[inline(always)]
pub(super) fn four_planes(low: u64, high: u64) -> [u64; 4] {
    [!low & !high, low & !high, !low & high, low & high]
}
