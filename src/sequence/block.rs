//! A block: a fixed number of consecutive positions of a packed sequence.

use std::ops::{Deref, Range};
use std::sync::{Arc, OnceLock};

use super::fragment::{Fragment, four_planes};
use crate::base::bits::word_masks;
use crate::native::pages::Pages;

/// The number of positions in a full block: a power of two, so that a position divides by it quickly.
#[derive(Clone, Copy)]
pub(super) struct BlockSize {
    bits: u32,
    mask: usize,
}

impl BlockSize {
    pub fn new(bits: u32) -> Self {
        Self { bits, mask: (1 << bits) - 1 }
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.mask + 1
    }

    /// The index of the block that holds a position.
    #[inline(always)]
    pub fn number(self, position: usize) -> usize {
        position >> self.bits
    }

    /// A position's offset within its block.
    #[inline(always)]
    pub fn offset(self, position: usize) -> usize {
        position & self.mask
    }

    /// Splits a range at block borders. Yields each block's index and the range of offsets within that block.
    pub fn parts(self, range: Range<usize>) -> impl Iterator<Item = (usize, Range<usize>)> {
        let end = if range.is_empty() { 0 } else { range.end.div_ceil(self.len()) };
        (self.number(range.start)..end).map(move |block| {
            let offset = block * self.len();
            (block, range.start.saturating_sub(offset)..(range.end - offset).min(self.len()))
        })
    }
}

/// `Block::ranks` stores one cumulative count of marked positions per this many 64-bit words.
const WORDS_PER_RANK_ENTRY: usize = 8;

/// A kind of position that can be counted.
#[derive(Clone, Copy)]
pub(crate) enum PositionKind {
    Cut,
    Wildcard,
    /// An ambiguity code or a wildcard: a position that may be more than one base.
    Ambiguous,
}

impl PositionKind {
    #[inline(always)]
    pub fn bits(self, [a, c, g, t]: [u64; 4]) -> u64 {
        match self {
            Self::Cut => !(a | c | g | t),
            Self::Wildcard => a & c & g & t,
            Self::Ambiguous => (a | c | g | t) & !single_bases([a, c, g, t]),
        }
    }
}

/// The bit planes of a block, stored end to end. A full block of only A, C, G and T is *plain* and has two planes: "C
/// or T" and "G or T". Any other block has four, one for each base that a position may be.
pub(crate) struct Block {
    pub(super) planes: PlaneWords,
    /// The length of each plane, in 64-bit words.
    pub words: usize,
    pub is_plain: bool,
    /// One byte per position for protein and text, whose symbols do not fit in four bits. Empty for DNA.
    pub symbols: Vec<u8>,
    /// A bit per position, set for `-`, `.`, `*` and masked letters (see `Encoding::keeps_soft`). Empty if none is set.
    pub soft: Vec<u64>,
    /// The number of cut positions.
    cuts: usize,
    pub has_wildcards: bool,
    ranks: [OnceLock<Vec<u32>>; 3],
}

impl Block {
    #[inline(always)]
    pub(super) fn new(fragment: &mut Fragment, size: BlockSize) -> Self {
        if fragment.len < size.len() {
            fragment.expand_planes();
        }
        let [a, c, g, t] = &fragment.planes;
        let words = a.len();
        let sets = || a.iter().zip(c).zip(g.iter().zip(t)).map(|((&a, &c), (&g, &t))| [a, c, g, t]);
        let is_plain = !fragment.has_four_planes
            || (fragment.len == size.len()
                && fragment.symbols.is_empty()
                && sets().fold(u64::MAX, |all, sets| all & single_bases(sets)) == u64::MAX);
        let (planes, cuts) = match (is_plain, fragment.has_four_planes) {
            (true, false) => ([&a[..], c].concat(), 0),
            (true, true) => (sets().map(|[_, c, _, t]| c | t).chain(sets().map(|[.., g, t]| g | t)).collect(), 0),
            (false, _) => (
                [&a[..], c, g, t].concat(),
                sets().map(|sets| PositionKind::Cut.bits(sets).count_ones() as usize).sum(),
            ),
        };
        let soft = if fragment.soft.iter().any(|&word| word != 0) { fragment.soft.clone() } else { Vec::new() };
        let has_wildcards = !is_plain && sets().fold(0, |any, sets| any | PositionKind::Wildcard.bits(sets)) != 0;
        let symbols = fragment.symbols.clone();
        Self {
            planes: PlaneWords::Owned(planes),
            words,
            is_plain,
            symbols,
            soft,
            cuts,
            has_wildcards,
            ranks: Default::default(),
        }
    }

    /// A DNA block in which every position is cut. Its zeroed pages are never written, so they use almost no memory.
    pub(super) fn all_cut(size: BlockSize) -> Self {
        Self {
            planes: PlaneWords::Owned(vec![0; size.len() / 16]),
            is_plain: false,
            cuts: size.len(),
            ..Self::plain(size.len() / 64)
        }
    }

    /// A block of A, C, G and T whose planes are still to be set.
    pub(super) fn plain(words: usize) -> Self {
        let (planes, symbols, soft, ranks) =
            (PlaneWords::Owned(Vec::new()), Vec::new(), Vec::new(), Default::default());
        Self { planes, words, is_plain: true, symbols, soft, cuts: 0, has_wildcards: false, ranks }
    }

    #[inline(always)]
    pub fn plane(&self, index: usize) -> &[u64] {
        &self.planes[index * self.words..][..self.words]
    }

    /// The A, C, G and T bits of the 64 positions in word number `word`.
    #[inline(always)]
    pub fn sets(&self, word: usize) -> [u64; 4] {
        let planes = &self.planes[word..];
        let plane = |index: usize| planes[index * self.words];
        if self.is_plain { four_planes(plane(0), plane(1)) } else { [plane(0), plane(1), plane(2), plane(3)] }
    }

    /// Turns a range of wildcards into cuts. The block must not have moved to a slab yet.
    pub(super) fn cut(&mut self, range: Range<usize>) {
        self.cuts += range.len();
        let PlaneWords::Owned(planes) = &mut self.planes else {
            unreachable!("blocks move to a slab after their gaps are cut")
        };
        for plane in planes.chunks_exact_mut(self.words).chain(self.soft.chunks_exact_mut(self.words)) {
            let whole = range.start.div_ceil(64)..(range.end / 64).max(range.start.div_ceil(64));
            let edges = [range.start..range.end.min(64 * whole.start), range.end.min(64 * whole.end)..range.end];
            edges
                .into_iter()
                .filter(|edge| !edge.is_empty())
                .flat_map(word_masks)
                .for_each(|(word, mask)| plane[word] &= !mask);
            plane[whole].fill(0);
        }
    }

    /// Counts the positions of kind `mark` in a range, in constant time.
    #[inline]
    pub fn count(&self, mark: PositionKind, range: Range<usize>) -> usize {
        let has_none = match mark {
            PositionKind::Cut => self.cuts == 0,
            PositionKind::Wildcard => !self.has_wildcards,
            PositionKind::Ambiguous => self.is_plain,
        };
        if has_none {
            0
        } else if matches!(mark, PositionKind::Cut) && range.start == 0 && range.end + 64 > 64 * self.words {
            self.cuts - self.count_by_words(mark, range.end..64 * self.words)
        } else if range.len() <= 64 * WORDS_PER_RANK_ENTRY {
            self.count_by_words(mark, range)
        } else {
            self.rank(mark, range.end) - self.rank(mark, range.start)
        }
    }

    fn count_by_words(&self, mark: PositionKind, range: Range<usize>) -> usize {
        word_masks(range).map(|(word, mask)| (mark.bits(self.sets(word)) & mask).count_ones() as usize).sum()
    }

    fn rank(&self, mark: PositionKind, position: usize) -> usize {
        const POSITIONS_PER_RANK_ENTRY: usize = 64 * WORDS_PER_RANK_ENTRY;
        let ranks = self.ranks[mark as usize].get_or_init(|| {
            let mut ranks = vec![0];
            for step in 0..self.words / WORDS_PER_RANK_ENTRY {
                ranks.push(
                    ranks[step]
                        + self.count_by_words(
                            mark,
                            step * POSITIONS_PER_RANK_ENTRY..(step + 1) * POSITIONS_PER_RANK_ENTRY,
                        ) as u32,
                );
            }
            ranks
        });
        ranks[position / POSITIONS_PER_RANK_ENTRY] as usize
            + self.count_by_words(mark, position / POSITIONS_PER_RANK_ENTRY * POSITIONS_PER_RANK_ENTRY..position)
    }
}

/// A mask of the positions that are exactly one base.
#[inline(always)]
pub(super) fn single_bases([a, c, g, t]: [u64; 4]) -> u64 {
    (a ^ c ^ g ^ t) & !(a & c | g & t)
}

/// The storage of a block's planes: its own allocation, or a byte range of a slab that several blocks share.
pub(super) enum PlaneWords {
    Owned(Vec<u64>),
    InSlab(Arc<Pages>, Range<usize>),
}

impl Deref for PlaneWords {
    type Target = [u64];

    #[inline(always)]
    fn deref(&self) -> &[u64] {
        match self {
            Self::Owned(words) => words,
            Self::InSlab(slab, bytes) => bytemuck::cast_slice(&slab[bytes.clone()]),
        }
    }
}
