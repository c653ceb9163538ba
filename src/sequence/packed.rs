//! A sequence as shared blocks of bit planes.

use std::ops::Range;
use std::sync::Arc;

use super::block::{BLOCK_LEN, BLOCK_WORDS, Block, Mark, block_parts, word_masks};
use super::pairing::{Pairing, Rule};
use crate::simd::SetBits;

/// Packed positions. Whatever lies outside them reads as cut, so no caller checks the ends.
#[derive(Clone, Default)]
pub(crate) struct Sequence {
    blocks: Vec<Arc<Block>>,
    /// The number of `blocks[0]`: not 0 in a view.
    first_block: usize,
    len: usize,
}

/// 64 facing pairs, the innermost in the lowest bit.
#[derive(Clone, Copy)]
pub(crate) struct Facing {
    pub mismatches: u64,
    /// Pairs with a side that is cut out.
    pub cuts: u64,
}

impl Sequence {
    pub fn len(&self) -> usize {
        self.len
    }

    pub(super) fn push(&mut self, block: Block, len: usize) {
        self.blocks.push(Arc::new(block));
        self.len = len.min(self.blocks.len() * BLOCK_LEN);
    }

    /// Shares the blocks around a range, so that it can be searched while the rest is being read.
    pub fn view(&self, range: Range<usize>) -> Self {
        let end = range.end.div_ceil(BLOCK_LEN).min(self.blocks.len());
        let first_block = (range.start / BLOCK_LEN).min(end);
        Self { blocks: self.blocks[first_block..end].to_vec(), first_block, len: self.len }
    }

    #[inline(always)]
    fn block(&self, number: usize) -> Option<&Block> {
        self.blocks.get(number.wrapping_sub(self.first_block)).map(Arc::as_ref)
    }

    #[inline(always)]
    fn word(&self, index: isize) -> [u64; 4] {
        let index = index as usize;
        match self.block(index / BLOCK_WORDS) {
            Some(block) => block.sets(index % BLOCK_WORDS),
            None => [0; 4],
        }
    }

    /// The four planes of the 64 positions from `position` on.
    #[inline(always)]
    fn sets_at(&self, position: isize) -> [u64; 4] {
        let (mut sets, high) = (self.word(position >> 6), self.word((position >> 6) + 1));
        for (low, high) in sets.iter_mut().zip(high) {
            *low = funnel(*low, high, position as usize);
        }
        sets
    }

    /// Compares the 64 positions before `left_end`, backwards, with the 64 from `right_start` on.
    #[inline(always)]
    pub fn facing(&self, pairing: Pairing, left_end: usize, right_start: usize) -> Facing {
        let left_start = left_end.wrapping_sub(64);
        if left_start / BLOCK_LEN == (right_start + 64) / BLOCK_LEN
            && let Some(block) = self.block(left_start / BLOCK_LEN)
            && block.is_plain
            && !pairing.wobble
        {
            let flip = if pairing.revcomp { u64::MAX } else { 0 };
            let mut mismatches = 0;
            for plane in [block.plane(0), block.plane(1)] {
                mismatches |= bits_at(plane, left_start).reverse_bits() ^ bits_at(plane, right_start) ^ flip;
            }
            return Facing { mismatches, cuts: 0 };
        }
        let [a, c, g, t] = self.sets_at(left_start as isize);
        let left = [a.reverse_bits(), c.reverse_bits(), g.reverse_bits(), t.reverse_bits()];
        let right = pairing.partner_planes(self.sets_at(right_start as isize));
        let mut pairs = left[0] & right[0] | left[1] & right[1] | left[2] & right[2] | left[3] & right[3];
        if pairing.rule != Rule::Overlap {
            pairs = self.confirm(pairs, pairing, left_end, right_start);
        }
        Facing { mismatches: !pairs, cuts: Mark::Cut.bits(left) | Mark::Cut.bits(right) }
    }

    /// Keeps the pairs of classes that are also pairs of symbols.
    fn confirm(&self, pairs: u64, pairing: Pairing, left_end: usize, right_start: usize) -> u64 {
        let symbol =
            |position: usize| self.blocks[position / BLOCK_LEN - self.first_block].symbols[position % BLOCK_LEN];
        SetBits(pairs)
            .map(|bit| u64::from(pairing.pairs(symbol(left_end - 1 - bit), symbol(right_start + bit))) << bit)
            .sum()
    }

    /// Whether `count` words from `first_word` on hold A, C, G and T alone.
    pub fn is_plain(&self, first_word: isize, count: usize) -> bool {
        usize::try_from(first_word).is_ok_and(|first| {
            (first / BLOCK_WORDS..(first + count).div_ceil(BLOCK_WORDS))
                .all(|number| self.block(number).is_some_and(|block| block.is_plain))
        })
    }

    /// Copies words into two planes, where [`Self::is_plain`] holds, or else into four.
    #[inline(always)]
    pub fn copy_planes(&self, first_word: isize, count: usize, planes: &mut [Vec<u64>]) {
        planes.iter_mut().for_each(Vec::clear);
        let mut copied = 0;
        while copied < count {
            let index = (first_word + copied as isize) as usize;
            let from = index % BLOCK_WORDS;
            let to = (from + count - copied).min(BLOCK_WORDS);
            copied += to - from;
            let block = self.block(index / BLOCK_WORDS);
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

    /// The marks in a range that lies inside the sequence.
    #[inline]
    pub fn count(&self, mark: Mark, range: Range<usize>) -> usize {
        block_parts(range).map(|(number, part)| self.blocks[number - self.first_block].count(mark, part)).sum()
    }

    /// Whether a range that lies inside the sequence has a cut.
    #[inline(always)]
    pub fn has_cut(&self, range: Range<usize>) -> bool {
        match range.len() {
            0 => false,
            1 => Mark::Cut.bits(self.word((range.start / 64) as isize)) >> (range.start % 64) & 1 != 0,
            _ => self.count(Mark::Cut, range) > 0,
        }
    }

    /// The symbols of a range that has no cut.
    pub fn symbols(&self, range: Range<usize>) -> Vec<u8> {
        let mut symbols = Vec::with_capacity(range.len());
        for (number, part) in block_parts(range) {
            let block = &self.blocks[number - self.first_block];
            if !block.symbols.is_empty() {
                symbols.extend_from_slice(&block.symbols[part]);
                continue;
            }
            for (word, mask) in word_masks(part) {
                let [a, c, g, t] = block.sets(word);
                let bits = mask.trailing_zeros()..64 - mask.leading_zeros();
                symbols.extend(
                    bits.map(|bit| {
                        (a >> bit & 1 | (c >> bit & 1) << 1 | (g >> bit & 1) << 2 | (t >> bit & 1) << 3) as u8
                    }),
                );
            }
        }
        symbols
    }

    /// The stretches of a range that have no cut, in order.
    pub fn segments(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let first_where = move |is_cut: bool, from: usize| {
            let found = word_masks(from..range.end).find_map(|(word, mask)| {
                let cuts = Mark::Cut.bits(self.word(word as isize));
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

    /// Where the segment that holds `position` starts.
    pub fn segment_start(&self, position: usize) -> usize {
        let (mut low, mut high) = (0, position);
        while low < high {
            let middle = low.midpoint(high);
            if self.has_cut(middle..high) { low = middle + 1 } else { high = middle }
        }
        low
    }
}

/// The 64 bits of a block's plane from a position of the sequence on.
#[inline(always)]
fn bits_at(plane: &[u64], position: usize) -> u64 {
    let word = position % BLOCK_LEN / 64;
    funnel(plane[word], plane[word + 1], position)
}

/// The 64 bits of two words from bit `position % 64` on.
#[inline(always)]
fn funnel(low: u64, high: u64, position: usize) -> u64 {
    ((u128::from(high) << 64 | u128::from(low)) >> (position % 64)) as u64
}
