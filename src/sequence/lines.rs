//! The kernel that checks and packs FASTA lines of one width in one pass.
//!
//! The width tells where each line break is, so a vector of letters is two loads, one from each side of it. No
//! letter is copied.

use fearless_simd::{Level, dispatch, prelude::*, u8x16, u8x32, u8x64};

/// By the low half of its code: the letter that is one base, and whether it is C or T.
pub(super) const PLAIN_LETTERS: &[u8; 16] = b"\x01A\0CTU\0G\0\0\0\0\0\0\0\0";
const LOW_BITS: [u8; 16] = [0, 0, 0, 128, 128, 128, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

/// Letters in a vector. Narrower lines could put two breaks in one.
const LANES: usize = 32;

/// From n on, the mask of the last n lanes.
static TAIL_MASKS: [u8; 256 + LANES] = {
    let mut masks = [u8::MAX; _];
    *masks.first_chunk_mut().unwrap() = [0; LANES];
    masks
};

/// The breaks recur in the same lanes after a *period* of vectors. A shorter one is taken several times over.
const MIN_PERIOD: usize = 32;

/// Wider lines are not looked for.
const MAX_LINE_WIDTH: usize = 256;

/// Lines of one width and one ending, which some bytes begin with.
#[derive(Clone, Copy)]
pub(super) struct LineLayout {
    /// The letters before the first break: at least one, and at most a line.
    first: usize,
    width: usize,
    /// The first and the last byte of a break, and its length.
    break_bytes: [u8; 2],
    break_len: usize,
}

impl LineLayout {
    /// Text with no break in sight.
    pub(super) const NONE: Self = Self { first: LANES, width: LANES, break_bytes: [0; 2], break_len: 0 };

    /// As the first two breaks suggest.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let line_len = |bytes: &[u8]| memchr::memchr2(b'\n', b'\r', &bytes[..bytes.len().min(MAX_LINE_WIDTH + 1)]);
        let first = line_len(bytes)?;
        let break_len = 1 + usize::from(bytes[first..].starts_with(b"\r\n"));
        let (width, break_bytes) =
            (line_len(&bytes[first + break_len..])?, [bytes[first], bytes[first + break_len - 1]]);
        (1..=width).contains(&first).then_some(Self { first, width, break_bytes, break_len })
    }

    /// Where the letter with this number is.
    pub fn offset(self, letter: u64) -> u64 {
        letter + (letter + (self.width - self.first) as u64) / self.width as u64 * self.break_len as u64
    }

    /// The words that can be packed from so many bytes.
    pub(super) fn words_in(self, len: usize) -> usize {
        let letters = len.saturating_sub(3 + self.break_len) / (self.width + self.break_len) * self.width;
        if self.width < LANES { 0 } else { letters / 64 }
    }

    /// Fills two planes of at most so many words. Fails if any letter is not a single base, apart from its `case_bit`, or if
    /// a break is out of place.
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

/// Passes over up to `max_letters` letters of an assembly gap, 64 bytes at a time. Returns the bytes and the letters.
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
    /// The lanes that lie past a break, and the bytes of that.
    tail_lanes: u8,
    skipped: u8,
}
