//! Packed positions as shared blocks of bit planes, and every way to read them.

use std::ops::Range;
use std::sync::Arc;

use super::block::{Block, BlockSize, PositionKind, single_bases};
use super::fragment::Fragment;
use super::pairing::{Matching, Pairing};
use crate::base::bits::{SetBits, funnel_shift, low_bits, spread_bits, word_masks};

/// A sequence as bit planes. Positions outside the stored blocks read as cut, so callers need no bounds checks.
#[derive(Clone)]
pub(crate) struct Planes {
    pub(super) size: BlockSize,
    pub(super) blocks: Vec<Arc<Block>>,
    /// The index of `blocks[0]` in the whole sequence. It is 0 except in a [`Self::view`] or a circle.
    pub(super) first_block: usize,
    /// The length of a circular sequence, whose positions wrap around instead of reading as cut; 0 if linear.
    pub(super) circle_len: usize,
    /// In a [`Self::view`], the first position that may not have been read from the input yet.
    pub(super) first_unread: usize,
}

/// 64 positions as two bits each, the first in the lowest bit.
#[derive(Clone, Copy)]
pub(crate) struct Bases {
    /// C or T.
    pub low: u64,
    /// G or T.
    pub high: u64,
    /// The positions that are a single unmasked base. `low` and `high` are meaningless elsewhere.
    pub unambiguous: u64,
}

/// The result of comparing 64 positions of a left arm with 64 of a right arm. The innermost pair is the lowest bit.
#[derive(Clone, Copy)]
pub(crate) struct FacingPairs {
    pub mismatches: u64,
    /// The pairs in which either position is cut.
    pub cuts: u64,
}

impl Planes {
    pub(super) fn empty(size: BlockSize) -> Self {
        Self { size, blocks: Vec::new(), first_block: 0, circle_len: 0, first_unread: usize::MAX }
    }

    /// Shares the blocks around a range, so that it can be searched while the rest is being read.
    pub(super) fn view(&self, range: Range<usize>) -> Self {
        let (first_block, first_unread) = (self.size.number(range.start), range.end);
        Self {
            blocks: self.blocks[first_block..range.end.div_ceil(self.size.len())].to_vec(),
            first_block,
            circle_len: 0,
            size: self.size,
            first_unread,
        }
    }

    #[inline(always)]
    fn block(&self, number: usize) -> Option<&Block> {
        self.blocks.get(number.wrapping_sub(self.first_block)).map(Arc::as_ref)
    }

    /// The block that stores a word, and the word's index in it.
    #[inline(always)]
    fn locate_word(&self, word: isize) -> Option<(&Block, usize)> {
        let position = (word as usize).wrapping_mul(64);
        let index = self.size.offset(position) / 64;
        // On a circle the last stored word may be only partly filled, so it is not used.
        let block = self.block(self.size.number(position)).filter(|block| index < block.words)?;
        (self.circle_len == 0 || position < self.canonical_start() + self.circle_len + 64).then_some((block, index))
    }

    #[inline(always)]
    fn canonical_start(&self) -> usize {
        self.first_block * self.size.len()
    }

    /// Maps a position on a circle into the canonical range, where it is stored. Linear positions are unchanged.
    #[inline(always)]
    fn to_canonical(&self, position: isize) -> isize {
        let canonical = self.canonical_start() as isize;
        if self.circle_len == 0 {
            position
        } else {
            canonical + (position - canonical).rem_euclid(self.circle_len as isize)
        }
    }

    #[inline(always)]
    fn word(&self, word: isize) -> [u64; 4] {
        match self.locate_word(word) {
            Some((block, index)) => block.sets(index),
            None if self.circle_len == 0 => [0; 4],
            None => self.wrapped_word(word),
        }
    }

    #[cold]
    fn wrapped_word(&self, word: isize) -> [u64; 4] {
        self.sets_at(self.to_canonical(64 * word))
    }

    /// The four planes of the 64 positions from `position` on.
    #[inline(always)]
    pub fn sets_at(&self, position: isize) -> [u64; 4] {
        let (mut sets, high) = (self.word(position >> 6), self.word((position >> 6) + 1));
        for (low, high) in sets.iter_mut().zip(high) {
            *low = funnel_shift(*low, high, position as usize);
        }
        sets
    }

    /// A mask of the soft positions (`-`, `.`, `*` and masked letters) among the 64 from `position` on.
    #[inline]
    pub fn soft_at(&self, position: isize) -> u64 {
        let position = self.to_canonical(position);
        let word = |word: isize| {
            self.locate_word(word).and_then(|(block, index)| block.soft.get(index)).map_or(0, |&bits| bits)
        };
        funnel_shift(word(position >> 6), word((position >> 6) + 1), position as usize)
    }

    #[inline(always)]
    pub fn bases_at(&self, position: isize) -> Bases {
        let start = position as usize;
        if let Some(block) = self.block(self.size.number(start))
            && let offset = self.size.offset(start)
            && offset < self.size.len() - 64
            && block.is_plain
        {
            let unambiguous = if block.soft.is_empty() { u64::MAX } else { !bits_at(&block.soft, offset) };
            return Bases { low: bits_at(block.plane(0), offset), high: bits_at(block.plane(1), offset), unambiguous };
        }
        let [a, c, g, t] = self.sets_at(position);
        Bases { low: c | t, high: g | t, unambiguous: single_bases([a, c, g, t]) & !self.soft_at(position) }
    }

    /// The two planes of [`Bases`] and the offset of `range` in them, if it and the next 64 positions lie in one block of
    /// unmasked A, C, G and T.
    #[inline(always)]
    pub fn plain_planes(&self, range: Range<usize>) -> Option<([&[u64]; 2], usize)> {
        let (number, offset) = (self.size.number(range.start), self.size.offset(range.start));
        let block = self.block(number).filter(|block| block.is_plain && block.soft.is_empty())?;
        (self.size.number(range.end + 64) == number).then(|| ([block.plane(0), block.plane(1)], offset))
    }

    /// Compares the 64 positions before `left_end`, backwards, with the 64 from `right_start` on.
    #[inline(always)]
    pub fn facing(&self, pairing: Pairing, left_end: usize, right_start: usize) -> FacingPairs {
        debug_assert!(right_start + 64 <= self.first_unread, "what has not been read would pass for a cut");
        let left_start = left_end.wrapping_sub(64);
        if self.size.number(left_start) == self.size.number(right_start + 64)
            && let Some(block) = self.block(self.size.number(left_start))
            && block.is_plain
        {
            let flip = if pairing.revcomp { u64::MAX } else { 0 };
            let (left, right) = (self.size.offset(left_start), self.size.offset(right_start));
            let low = bits_at(block.plane(0), left).reverse_bits() ^ bits_at(block.plane(0), right);
            let high = [bits_at(block.plane(1), left).reverse_bits(), bits_at(block.plane(1), right)];
            // G and T are the two bases with the high bit set, so this finds G-T pairs. G-G and T-T fail on `low`.
            let wobbles = if pairing.wobble { high[0] & high[1] } else { 0 };
            return FacingPairs { mismatches: (low ^ flip) | ((high[0] ^ high[1] ^ flip) & !wobbles), cuts: 0 };
        }
        let [a, c, g, t] = self.sets_at(left_start as isize);
        let left = [a.reverse_bits(), c.reverse_bits(), g.reverse_bits(), t.reverse_bits()];
        let right = pairing.partner_planes(self.sets_at(right_start as isize));
        let mut pairs = left[0] & right[0] | left[1] & right[1] | left[2] & right[2] | left[3] & right[3];
        if pairing.matching != Matching::Overlap {
            pairs = self.confirm_by_symbols(pairs, pairing, left_end, right_start);
        }
        FacingPairs { mismatches: !pairs, cuts: PositionKind::Cut.bits(left) | PositionKind::Cut.bits(right) }
    }

    /// For protein and text the planes hold only a class of each symbol. Keeps the `pairs` whose actual symbols pair.
    fn confirm_by_symbols(&self, pairs: u64, pairing: Pairing, left_end: usize, right_start: usize) -> u64 {
        let symbol = |position: usize| {
            let position = self.to_canonical(position as isize) as usize;
            self.blocks[self.size.number(position) - self.first_block].symbols[self.size.offset(position)]
        };
        SetBits(pairs)
            .map(|bit| {
                u64::from(pairing.pairs(symbol(left_end.wrapping_sub(1 + bit)), symbol(right_start + bit))) << bit
            })
            .sum()
    }

    /// Whether every block that overlaps the `count` words from `first_word` on holds only A, C, G and T.
    pub fn is_plain(&self, first_word: isize, count: usize) -> bool {
        usize::try_from(first_word).is_ok_and(|first| {
            (self.size.number(64 * first)..self.size.number(64 * (first + count) + self.size.len() - 1))
                .all(|number| self.block(number).is_some_and(|block| block.is_plain))
        })
    }

    /// Copies `count` words of each plane. `planes` has four vectors, or may have two if [`Self::is_plain`] holds.
    #[inline(always)]
    pub fn copy_planes(&self, first_word: isize, count: usize, planes: &mut [Vec<u64>]) {
        planes.iter_mut().for_each(Vec::clear);
        let words = first_word..first_word + count as isize;
        if self.circle_len > 0
            && (self.locate_word(words.start).is_none() || self.locate_word(words.end - 1).is_none())
            && planes.len() == 4
        {
            for word in words {
                planes.iter_mut().zip(self.word(word)).for_each(|(plane, bits)| plane.push(bits));
            }
            return;
        }
        let mut copied = 0;
        while copied < count {
            let position = (64 * (first_word + copied as isize)) as usize;
            let from = self.size.offset(position) / 64;
            let to = (from + count - copied).min(self.size.len() / 64);
            copied += to - from;
            let block = self.block(self.size.number(position));
            let expand = planes.len() == 4;
            for (number, plane) in planes.iter_mut().enumerate() {
                match block {
                    Some(block) if block.is_plain && expand => {
                        let flip = |bit: usize| if number & bit == 0 { u64::MAX } else { 0 };
                        let words = block.plane(0)[from..to].iter().zip(&block.plane(1)[from..to]);
                        plane.extend(words.map(|(low, high)| (low ^ flip(1)) & (high ^ flip(2))));
                    }
                    Some(block) => {
                        plane.extend_from_slice(&block.plane(number)[from.min(block.words)..to.min(block.words)]);
                    }
                    None => {}
                }
                plane.resize(copied, 0);
            }
        }
    }

    /// Splits a range at block borders and at a circle's origin. Yields each block and the offsets within it.
    #[inline(always)]
    fn parts(&self, mut range: Range<usize>) -> impl Iterator<Item = (&Block, Range<usize>)> {
        std::iter::from_fn(move || {
            let start = (!range.is_empty()).then(|| self.to_canonical(range.start as isize) as usize)?;
            let to_origin =
                if self.circle_len == 0 { usize::MAX } else { self.canonical_start() + self.circle_len - start };
            let first = self.size.offset(start);
            let len = range.len().min(self.size.len() - first).min(to_origin);
            range.start += len;
            Some((&*self.blocks[self.size.number(start) - self.first_block], first..first + len))
        })
    }

    /// Counts the positions of kind `mark` in a range that lies inside the sequence.
    #[inline]
    pub fn count(&self, mark: PositionKind, range: Range<usize>) -> usize {
        self.parts(range).map(|(block, part)| block.count(mark, part)).sum()
    }

    /// Whether a range that lies inside the sequence has an ambiguity code.
    #[inline(always)]
    pub fn has_codes(&self, range: Range<usize>) -> bool {
        match range.len() {
            len @ ..=64 => PositionKind::Ambiguous.bits(self.sets_at(range.start as isize)) & low_bits(len) != 0,
            _ => self.count(PositionKind::Ambiguous, range) > 0,
        }
    }

    /// Whether a range has a cut, or runs past an end of the sequence.
    #[inline(always)]
    pub fn has_cut(&self, range: Range<usize>) -> bool {
        match range.len() {
            0 => false,
            1 => PositionKind::Cut.bits(self.word((range.start / 64) as isize)) >> (range.start % 64) & 1 != 0,
            _ if self.size.number(range.start) == self.size.number(range.end)
                && self.block(self.size.number(range.start)).is_some_and(|block| block.is_plain) =>
            {
                false
            }
            len => {
                let cuts_from = |position: usize| PositionKind::Cut.bits(self.sets_at(position as isize));
                cuts_from(range.start) & low_bits(len) != 0
                    || (len > 64 && (cuts_from(range.end - 64) != 0 || self.count(PositionKind::Cut, range) > 0))
            }
        }
    }

    /// The symbols of a range that lies inside the sequence. A cut DNA symbol is the empty set.
    pub fn symbols(&self, range: Range<usize>) -> Vec<u8> {
        let mut symbols = Vec::new();
        self.append_symbols(range, &mut symbols);
        symbols
    }

    pub fn append_symbols(&self, range: Range<usize>, symbols: &mut Vec<u8>) {
        symbols.reserve(range.len() + 8);
        for (block, part) in self.parts(range) {
            if !block.symbols.is_empty() {
                symbols.extend_from_slice(&block.symbols[part]);
                continue;
            }
            for (word, mask) in word_masks(part) {
                let [a, c, g, t] = block.sets(word);
                let eight_from = |bit: u32| {
                    let eight = |plane: u64| spread_bits((plane >> bit) as u8);
                    (eight(a) | eight(c) << 1 | eight(g) << 2 | eight(t) << 3).to_le_bytes()
                };
                if mask == u64::MAX {
                    let mut all = [[0; 8]; 8];
                    (0..).step_by(8).zip(&mut all).for_each(|(bit, eight)| *eight = eight_from(bit));
                    symbols.extend_from_slice(all.as_flattened());
                    continue;
                }
                let end = symbols.len() + mask.count_ones() as usize;
                let mut bit = mask.trailing_zeros();
                while symbols.len() < end {
                    symbols.extend_from_slice(&eight_from(bit));
                    bit += 8;
                }
                symbols.truncate(end);
            }
        }
    }

    /// A copy of a range that lies inside the sequence.
    pub fn fragment(&self, range: Range<usize>) -> Fragment {
        let mut fragment = Fragment { len: range.len(), has_four_planes: true, ..Fragment::default() };
        for position in range.clone().step_by(64).map(|position| position as isize) {
            fragment.planes.iter_mut().zip(self.sets_at(position)).for_each(|(plane, bits)| plane.push(bits));
            fragment.soft.push(self.soft_at(position));
        }
        if self.blocks.first().is_some_and(|block| !block.symbols.is_empty()) {
            fragment.symbols = self.symbols(range);
        }
        fragment.clear_past_end();
        fragment
    }

    /// The stretches of a range that have no cut, in order.
    pub fn segments(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let first_where = move |is_cut: bool, from: usize| {
            let found = word_masks(from..range.end).find_map(|(word, mask)| {
                let cuts = PositionKind::Cut.bits(self.word(word as isize));
                Some(word * 64 + SetBits(if is_cut { cuts } else { !cuts } & mask).next()?)
            });
            found.unwrap_or(range.end)
        };
        let mut end = range.start;
        std::iter::from_fn(move || {
            let start = first_where(false, end);
            end = first_where(true, start);
            (start < end).then_some(start..end)
        })
    }

    /// The start of the longest suffix of `range` that has no cut.
    pub fn segment_start(&self, range: Range<usize>) -> usize {
        let (mut low, mut high) = (range.start, range.end);
        while low < high {
            let middle = low.midpoint(high);
            if self.has_cut(middle..high) { low = middle + 1 } else { high = middle }
        }
        low
    }

    /// The end of the longest prefix of `range` that has no cut.
    pub fn segment_end(&self, range: Range<usize>) -> usize {
        let (mut low, mut high) = (range.start, range.end);
        while low < high {
            let middle = low.midpoint(high) + 1;
            if self.has_cut(low..middle) { high = middle - 1 } else { low = middle }
        }
        low
    }
}

/// The 64 bits of a block's plane from an offset on.
#[inline(always)]
fn bits_at(plane: &[u64], offset: usize) -> u64 {
    funnel_shift(plane[offset / 64], plane[offset / 64 + 1], offset)
}
