//! The kernel that turns letters into bit planes.
//!
//! Most DNA is only A, C, G and T, whose ASCII codes differ in bits 1 and 2: gathering those bits from 64 letters gives
//! one word of each of two planes. For other letters, two 16-entry lookups give each letter's set of bases, and one
//! comparison per plane gathers a bit from each set.

use fearless_simd::{Level, dispatch, prelude::*, u8x16, u8x64};

use super::alphabet::{Alphabet, Encoding};
use super::fragment::Fragment;
use super::lines::{LineLayout, PLAIN_LETTERS, skip_gap};
use crate::base::runtime::Runtime;

/// The ASCII bits that are set in any letter, in a lower-case letter, and in the letters P to Z.
const LETTER_BIT: u8 = 0x40;
const LOWER_CASE_BIT: u8 = 0x20;
const P_TO_Z_BIT: u8 = 0x10;

/// Wrapped lines are packed at most this many letters at a time, so that they stay in the first-level cache.
const MAX_WRAPPED_LETTERS: usize = 1 << 14;

/// With fewer bytes of text than this, detecting the line width is not worth the time.
const MIN_WRAPPED_BYTES: usize = 256;

/// Packs letters onto the end of a fragment.
pub(super) struct Packer {
    encoding: Encoding,
    level: Level,
    /// Short slices of letters are buffered until there are this many letters, and then packed together.
    gather_len: usize,
    /// Letters not yet packed, and the offsets of the record separators among them.
    gathered: Vec<u8>,
    separators: Vec<usize>,
    scratch: Fragment,
    pub(super) packed: Fragment,
    /// The number of lower-case letters cut out so far.
    pub masked: usize,
}

impl Packer {
    pub fn new(encoding: Encoding, runtime: &Runtime) -> Self {
        let (level, gather_len) = (runtime.level, runtime.sizes.gathered);
        let (scratch, packed) = Default::default();
        Self { encoding, level, gather_len, gathered: Vec::new(), separators: Vec::new(), scratch, packed, masked: 0 }
    }

    /// The number of positions appended so far, packed or still buffered.
    pub fn len(&self) -> usize {
        self.packed.len + self.gathered.len()
    }

    /// Appends bytes that the alphabet accepts.
    #[inline]
    pub fn extend(&mut self, letters: &[u8]) {
        if letters.len() >= self.gather_len {
            self.flush();
            return self.pack(letters);
        }
        self.gathered.extend_from_slice(letters);
        if self.gathered.len() >= self.gather_len {
            self.flush();
        }
    }

    /// Packs up to `max_letters` letters straight from unvalidated FASTA text, if it starts with equal-width lines of
    /// A, C, G and T, or with a run of N. Returns the bytes consumed: 0 means that the caller must parse the text.
    pub fn extend_by_lines(&mut self, bytes: &[u8], max_letters: usize) -> usize {
        // Stopping at a multiple of 64 positions lets the next call append its words without shifting them.
        let max_letters = max_letters.min(MAX_WRAPPED_LETTERS - self.len() % 64);
        if self.encoding.alphabet != Alphabet::Dna || bytes.len() < MIN_WRAPPED_BYTES {
            return 0;
        }
        let layout = LineLayout::of(bytes).unwrap_or(LineLayout::NONE);
        let case_bit = if self.encoding.skip_masked { 0 } else { LOWER_CASE_BIT };
        self.flush();
        if let (read @ 1.., letters) = dispatch!(self.level, simd => skip_gap(simd, bytes, case_bit, max_letters)) {
            self.scratch.fill_with_wildcards(letters);
            self.packed.append(&self.scratch, 0..letters, self.level);
            return read;
        }
        let words = layout.words_in(bytes.len()).min(max_letters.div_ceil(64));
        if !layout.pack(self.level, bytes, case_bit, self.scratch.resize_plain(words)) {
            return 0;
        }
        let letters = self.scratch.len.min(max_letters);
        if self.packed.has_four_planes {
            self.scratch.expand_planes();
        }
        self.packed.append(&self.scratch, 0..letters, self.level);
        if letters == 0 { 0 } else { layout.offset(letters as u64) as usize }
    }

    /// Appends one cut position, which keeps two records apart.
    #[inline]
    pub fn separate(&mut self) {
        self.separators.push(self.gathered.len());
        self.extend(b"-");
    }

    pub(super) fn flush(&mut self) {
        if !self.gathered.is_empty() {
            let mut gathered = std::mem::take(&mut self.gathered);
            self.pack(&gathered);
            gathered.clear();
            self.gathered = gathered;
        }
    }

    fn pack(&mut self, letters: &[u8]) {
        let (encoding, scratch) = (&self.encoding, &mut self.scratch);
        scratch.clear();
        scratch.len = letters.len();
        let (whole, rest) = letters.as_chunks();
        let mut last = [b'A'; 64];
        last[..rest.len()].copy_from_slice(rest);
        let parts = [whole, if rest.is_empty() { &[] } else { std::slice::from_ref(&last) }];
        let may_be_plain = encoding.alphabet == Alphabet::Dna && self.separators.is_empty();
        dispatch!(self.level, simd => {
            if !(may_be_plain && pack_plain(simd, encoding, parts, scratch)) {
                pack_sets(simd, encoding, parts, scratch);
            }
            if encoding.keeps_soft && (scratch.has_four_planes || encoding.skip_masked) {
                for bytes in parts.into_iter().flatten() {
                    // Among valid DNA bytes, only `-`, `.` and `*` lack the letter bit. They have the lower-case bit.
                    let bytes = u8x64::from_slice(simd, bytes);
                    let is_soft = if encoding.skip_masked { (bytes & LOWER_CASE_BIT).simd_ne(0) } else { (bytes & LETTER_BIT).simd_eq(0) };
                    scratch.soft.push(is_soft.to_bitmask());
                }
            }
        });
        if encoding.alphabet != Alphabet::Dna {
            scratch.symbols.extend(letters.iter().map(|&byte| encoding.symbol(byte)));
        }
        if encoding.cuts_masked() {
            self.masked += letters.iter().filter(|byte| byte.is_ascii_lowercase()).count();
        }
        // Separators are written as `-`. Packing cuts that byte, except in the text alphabet, where it is a symbol.
        for position in self.separators.drain(..).filter(|_| encoding.alphabet == Alphabet::Text) {
            scratch.cut(position..position + 1);
        }
        self.packed.append(scratch, 0..letters.len(), self.level);
    }
}

/// The fast path for DNA of only A, C, G and T: fills two planes, or returns false if there is any other letter.
/// With `pack_sets` alone, a search takes 1.1 to 1.2 times as long.
#[inline(always)]
fn pack_plain<S: Simd>(simd: S, encoding: &Encoding, parts: [&[[u8; 64]]; 2], fragment: &mut Fragment) -> bool {
    let plain_letters = u8x64::block_splat(u8x16::from_slice(simd, PLAIN_LETTERS));
    let compared_bits = if encoding.cuts_masked() { u8::MAX } else { !LOWER_CASE_BIT };
    let [low, high, ..] = &mut fragment.planes;
    let mut invalid = u8x64::splat(simd, 0);
    for part in parts {
        let first = low.len();
        low.resize(first + part.len(), 0);
        high.resize(first + part.len(), 0);
        for (bytes, (low, high)) in part.iter().zip(low[first..].iter_mut().zip(&mut high[first..])) {
            let bytes = u8x64::from_slice(simd, bytes);
            invalid |= plain_letters.swizzle_dyn_within_blocks(bytes & 15) ^ (bytes & compared_bits);
            *high = (bytes & 4).simd_eq(4).to_bitmask();
            *low = (bytes & 2).simd_eq(2).to_bitmask() ^ *high;
        }
    }
    invalid.simd_eq(0).all_true()
}

#[inline(always)]
fn pack_sets<S: Simd>(simd: S, encoding: &Encoding, parts: [&[[u8; 64]]; 2], fragment: &mut Fragment) {
    let is_dna = encoding.alphabet == Alphabet::Dna;
    let mut table = [0; 256];
    let needed = if is_dna { usize::from(LETTER_BIT)..usize::from(LETTER_BIT | LOWER_CASE_BIT) } else { 0..256 };
    needed.for_each(|byte| table[byte] = encoding.set(byte as u8));
    let [first_half, second_half] = [LETTER_BIT, LETTER_BIT | P_TO_Z_BIT].map(usize::from);
    let first_half = u8x64::block_splat(u8x16::from_slice(simd, &table[first_half..][..16]));
    let second_half = u8x64::block_splat(u8x16::from_slice(simd, &table[second_half..][..16]));
    let compared_bits = LETTER_BIT | if encoding.cuts_masked() { LOWER_CASE_BIT } else { 0 };

    fragment.has_four_planes = true;
    let words = fragment.len.div_ceil(64);
    let [a, c, g, t] = fragment.planes.each_mut().map(|plane| {
        plane.resize(words, 0);
        &mut plane[..words]
    });
    for (word, bytes) in parts.into_iter().flatten().enumerate() {
        let sets = if is_dna {
            let bytes = u8x64::from_slice(simd, bytes);
            let index = bytes & 15;
            let sets = (bytes & P_TO_Z_BIT)
                .simd_eq(0)
                .select(first_half.swizzle_dyn_within_blocks(index), second_half.swizzle_dyn_within_blocks(index));
            (bytes & compared_bits).simd_eq(LETTER_BIT).select(sets, u8x64::splat(simd, 0))
        } else {
            u8x64::from_slice(simd, &bytes.map(|byte| table[usize::from(byte)]))
        };
        a[word] = (sets & 1).simd_eq(1).to_bitmask();
        c[word] = (sets & 2).simd_eq(2).to_bitmask();
        g[word] = (sets & 4).simd_eq(4).to_bitmask();
        t[word] = (sets & 8).simd_eq(8).to_bitmask();
    }
}
