//! A fixed-size piece of a packed sequence.

use std::ops::Range;
use std::sync::OnceLock;

use super::slab::Words;
use crate::simd::low_bits;

/// Positions in a block. Unit tests use small blocks, so that short strings cross many borders.
pub(crate) const BLOCK_LEN: usize = if cfg!(test) { 1 << 9 } else { 1 << 18 };
pub(crate) const BLOCK_WORDS: usize = BLOCK_LEN / 64;

/// Words between two running counts of marks.
const RANK_WORDS: usize = 8;

/// A kind of position that can be counted.
#[derive(Clone, Copy)]
pub(crate) enum Mark {
    Cut,
    Wildcard,
}

impl Mark {
    #[inline(always)]
    pub fn bits(self, [a, c, g, t]: [u64; 4]) -> u64 {
        match self {
            Self::Cut => !(a | c | g | t),
            Self::Wildcard => a & c & g & t,
        }
    }
}

/// Bit planes, one after the other. A full block of A, C, G and T alone is *plain* and has two:
/// "C or T" and "G or T". Any other has four, one for each base that a position may be.
pub(crate) struct Block {
    pub(super) planes: Words,
    /// The length of each plane.
    pub words: usize,
    pub is_plain: bool,
    /// The symbols themselves, for alphabets that four bits cannot hold.
    pub symbols: Vec<u8>,
    /// The positions that are cut.
    cuts: usize,
    ranks: [OnceLock<Vec<u32>>; 2],
}

impl Block {
    #[inline(always)]
    pub fn new([a, c, g, t]: [&[u64]; 4], symbols: Vec<u8>) -> Self {
        let words = a.len();
        let (c, g, t) = (&c[..words], &g[..words], &t[..words]);
        let (mut single, mut cuts) = (u64::MAX, 0);
        for index in 0..words {
            let (a, c, g, t) = (a[index], c[index], g[index], t[index]);
            single &= (a ^ c ^ g ^ t) & !(a & c | g & t);
        }
        let is_plain = single == u64::MAX && words == BLOCK_WORDS && symbols.is_empty();
        let planes = if is_plain {
            let mut planes = Vec::with_capacity(2 * words);
            planes.extend(c.iter().zip(t).map(|(c, t)| c | t));
            planes.extend(g.iter().zip(t).map(|(g, t)| g | t));
            planes
        } else {
            for index in 0..words {
                cuts += Mark::Cut.bits([a[index], c[index], g[index], t[index]]).count_ones() as usize;
            }
            [a, c, g, t].concat()
        };
        Self { planes: Words::Own(planes), words, is_plain, symbols, cuts, ranks: Default::default() }
    }

    #[inline(always)]
    pub fn plane(&self, index: usize) -> &[u64] {
        &self.planes[index * self.words..][..self.words]
    }

    /// The four planes at one word. Past the end everything is cut.
    #[inline(always)]
    pub fn sets(&self, word: usize) -> [u64; 4] {
        if word >= self.words {
            return [0; 4];
        }
        let planes = &self.planes[word..];
        let plane = |index: usize| planes[index * self.words];
        if self.is_plain {
            let (low, high) = (plane(0), plane(1));
            [!low & !high, low & !high, !low & high, low & high]
        } else {
            [plane(0), plane(1), plane(2), plane(3)]
        }
    }

    /// Cuts out wildcards of a block that is not shared yet.
    pub(super) fn cut(&mut self, range: Range<usize>) {
        self.cuts += range.len();
        let Words::Own(planes) = &mut self.planes else {
            unreachable!("blocks move to a slab after their gaps are cut")
        };
        for plane in planes.chunks_exact_mut(self.words) {
            for (word, mask) in word_masks(range.clone()) {
                plane[word] &= !mask;
            }
        }
    }

    /// The marks in a range, in constant time.
    #[inline]
    pub fn count(&self, mark: Mark, range: Range<usize>) -> usize {
        if self.is_plain {
            0
        } else if matches!(mark, Mark::Cut) && (self.cuts == 0 || range.len() == BLOCK_LEN) {
            self.cuts
        } else if range.len() <= 64 * RANK_WORDS {
            self.count_by_words(mark, range)
        } else {
            self.rank(mark, range.end) - self.rank(mark, range.start)
        }
    }

    fn count_by_words(&self, mark: Mark, range: Range<usize>) -> usize {
        word_masks(range).map(|(word, mask)| (mark.bits(self.sets(word)) & mask).count_ones() as usize).sum()
    }

    fn rank(&self, mark: Mark, position: usize) -> usize {
        const STEP: usize = 64 * RANK_WORDS;
        let ranks = self.ranks[mark as usize].get_or_init(|| {
            let mut ranks = vec![0];
            for step in 0..self.words / RANK_WORDS {
                ranks.push(ranks[step] + self.count_by_words(mark, step * STEP..(step + 1) * STEP) as u32);
            }
            ranks
        });
        ranks[position / STEP] as usize + self.count_by_words(mark, position / STEP * STEP..position)
    }
}

/// The words that a range of bits touches, each with the mask of its bits in the range.
#[inline(always)]
pub(super) fn word_masks(range: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
    (range.start / 64..range.end.div_ceil(64))
        .map(move |word| (word, low_bits(range.end - word * 64) & !low_bits(range.start.saturating_sub(word * 64))))
}

/// The blocks that a range of positions touches, each with its part of the range.
#[inline(always)]
pub(super) fn block_parts(range: Range<usize>) -> impl Iterator<Item = (usize, Range<usize>)> {
    let end = if range.is_empty() { 0 } else { range.end.div_ceil(BLOCK_LEN) };
    (range.start / BLOCK_LEN..end).map(move |block| {
        let offset = block * BLOCK_LEN;
        (block, range.start.saturating_sub(offset)..(range.end - offset).min(BLOCK_LEN))
    })
}
