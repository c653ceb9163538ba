//! The kernel that validates and packs FASTA lines of equal width in one pass, without copying the letters.
//!
//! The width predicts each line break, so a vector of letters is blended from two loads, one on each side of the break.
//! Without this kernel, searching a chromosome takes 1.1 times as long.

use fearless_simd::{Level, dispatch, prelude::*, u8x16, u8x32, u8x64};

/// Indexed by a byte's low four bits: the letter A, C, G, T or U that has those bits.
pub(super) const PLAIN_LETTERS: &[u8; 16] = b"\x01A\0CTU\0G\0\0\0\0\0\0\0\0";
/// Indexed in the same way: 128 for C, T and U, whose two-bit code has its low bit set.
const LOW_BITS: [u8; 16] = [0, 0, 0, 128, 128, 128, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

/// Letters per vector, and so the minimum line width: narrower lines could put two breaks in one vector.
const LANES: usize = 32;

/// The `LANES` bytes from offset n are a mask of a vector's last n lanes.
static TAIL_MASKS: [u8; 256 + LANES] = {
    let mut masks = [u8::MAX; _];
    *masks.first_chunk_mut().unwrap() = [0; LANES];
    masks
};

/// Line breaks fall in the same lanes again after a *period* of vectors. A short period is repeated to this length.
const MIN_PERIOD: usize = 32;

/// The search for a line break gives up after this many letters.
const MAX_LINE_WIDTH: usize = 256;

/// The layout of text whose lines all have the same width and the same line break.
#[derive(Clone, Copy)]
pub(super) struct LineLayout {
    /// The number of letters before the first line break: from 1 to `width`.
    first: usize,
    width: usize,
    /// The first and last byte of a line break (LF, CR or CRLF), and its length in bytes.
    break_bytes: [u8; 2],
    break_len: usize,
}

impl LineLayout {
    /// The layout of unwrapped text, which has no line breaks.
    pub(super) const NONE: Self = Self { first: LANES, width: LANES, break_bytes: [0; 2], break_len: 0 };

    /// Guesses the layout from the first two line breaks. [`Self::pack`] verifies the guess.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let line_len = |bytes: &[u8]| memchr::memchr2(b'\n', b'\r', &bytes[..bytes.len().min(MAX_LINE_WIDTH + 1)]);
        let first = line_len(bytes)?;
        let break_len = 1 + usize::from(bytes[first..].starts_with(b"\r\n"));
        let (width, break_bytes) =
            (line_len(&bytes[first + break_len..])?, [bytes[first], bytes[first + break_len - 1]]);
        (1..=width).contains(&first).then_some(Self { first, width, break_bytes, break_len })
    }

    /// The byte offset of the letter with this index.
    pub fn offset(self, letter: u64) -> u64 {
        letter + (letter + (self.width - self.first) as u64) / self.width as u64 * self.break_len as u64
    }

    /// How many 64-letter words can be packed from `len` bytes without loading past their end.
    pub(super) fn words_in(self, len: usize) -> usize {
        let letters = len.saturating_sub(3 + self.break_len) / (self.width + self.break_len) * self.width;
        if self.width < LANES { 0 } else { letters / 64 }
    }

    /// Fills both planes from `bytes`. Returns false if a letter is not a single base, or if a line break is not where
    /// the layout predicts. `case_bit` is 0x20 to accept lower case, and else 0.
    pub(super) fn pack(self, level: Level, bytes: &[u8], case_bit: u8, planes: [&mut [u64]; 2]) -> bool {
        let [low, high] = planes;
        let halves = [&mut *low, &mut *high].map(bytemuck::cast_slice_mut);
        let is_valid = dispatch!(level, simd => self.pack_halves(simd, bytes, case_bit, halves));
        low.iter_mut().chain(high).for_each(|word| *word = u64::from_le(*word));
        is_valid
    }

    #[inline(always)]
    fn pack_halves<S: Simd>(self, simd: S, bytes: &[u8], case_bit: u8, [low, high]: [&mut [u32]; 2]) -> bool {
        let Self { first, width, break_bytes, break_len } = self;
        let table = |table: &[u8; 16]| u8x32::block_splat(u8x16::from_slice(simd, table));
        let (plain, low_bits) = (table(PLAIN_LETTERS), table(&LOW_BITS));
        let (mut loads, mut period, mut line_rest) = ([VectorLoad::default(); MAX_LINE_WIDTH], 0, first);
        while period < low.len() && (period < MIN_PERIOD || line_rest != first) {
            let breaks = line_rest <= LANES;
            loads[period] = VectorLoad {
                tail_lanes: LANES.saturating_sub(line_rest) as u8,
                skipped: u8::from(breaks) * break_len as u8,
            };
            (period, line_rest) = (period + 1, line_rest + usize::from(breaks) * width - LANES);
        }
        let (mut rest, mut invalid) = (bytes, u8x32::splat(simd, 0));
        for (low, high) in low.chunks_mut(period.max(1)).zip(high.chunks_mut(period.max(1))) {
            for ((low, high), load) in low.iter_mut().zip(high).zip(&loads) {
                let window = rest.first_chunk::<{ LANES + 3 }>().expect("the words were counted with bytes to spare");
                let is_after_break =
                    (u8x32::from_slice(simd, &TAIL_MASKS[usize::from(load.tail_lanes)..][..LANES]) & 128).simd_eq(128);
                let skipped = usize::from(load.skipped & 3);
                let after = u8x32::from_slice(simd, &window[skipped..][..LANES]);
                let letters = is_after_break.select(after, u8x32::from_slice(simd, &window[..LANES]));
                let index = letters & 15;
                invalid |= letters ^ plain.swizzle_dyn_within_blocks(index);
                *low = ((low_bits.swizzle_dyn_within_blocks(index) & 128).simd_eq(128).to_bitmask() as u32).to_le();
                *high = ((letters & 4).simd_eq(4).to_bitmask() as u32).to_le();
                rest = &rest[LANES + skipped..];
            }
            if !(invalid & !case_bit).simd_eq(0).all_true() {
                return false;
            }
        }
        let consumed = &bytes[..bytes.len() - rest.len()];
        let is_wrong = |at: usize, end: u8| {
            consumed.iter().skip(at).step_by(width + break_len).fold(0, |any, byte| any | byte ^ end) != 0
        };
        !(0..break_len).any(|byte| is_wrong(first + byte, break_bytes[byte]))
    }
}

/// Skips up to `max_letters` Ns of an assembly gap, 64 bytes at a time. Returns the numbers of bytes and of Ns skipped.
/// Without this, searching a chromosome that is half N takes 1.2 times as long.
#[inline(always)]
pub(super) fn skip_gap<S: Simd>(simd: S, bytes: &[u8], case_bit: u8, max_letters: usize) -> (usize, usize) {
    let (mut read, mut letters) = (0, 0);
    for group in bytes.as_chunks::<64>().0 {
        let group = u8x64::from_slice(simd, group);
        let is_wildcard = (group & !case_bit).simd_eq(b'N');
        if letters + 64 > max_letters || !(is_wildcard | group.simd_eq(b'\n') | group.simd_eq(b'\r')).all_true() {
            break;
        }
        (read, letters) = (read + 64, letters + is_wildcard.to_bitmask().count_ones() as usize);
    }
    (read, letters)
}

/// How one vector of letters is loaded.
#[derive(Clone, Copy, Default)]
struct VectorLoad {
    /// The number of lanes after a line break, and the bytes of line break to skip (0 if the vector has none).
    tail_lanes: u8,
    skipped: u8,
}
