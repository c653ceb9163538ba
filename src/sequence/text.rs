//! A stretch of sequence with no cuts, as one byte per symbol: the input of the algorithms of Amir et al.

use std::ops::Range;

use super::pairing::Pairing;

/// A stem's centre of symmetry, stored as `start + end`, so that it can lie on a symbol or between two.
///
/// *Depth* numbers the pairs outwards from 0. An odd centre lies on a symbol, which has no partner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Centre(pub usize);

impl Centre {
    #[inline(always)]
    pub fn new(middle: usize, parity: usize) -> Self {
        Self(2 * middle + parity)
    }

    /// The first position that is not left of the centre.
    #[inline(always)]
    pub fn middle(self) -> usize {
        self.0 / 2
    }

    #[inline(always)]
    pub fn parity(self) -> usize {
        self.0 % 2
    }

    /// The start of the span that the innermost `depth` pairs cover.
    #[inline(always)]
    pub fn left(self, depth: usize) -> usize {
        self.middle() - depth
    }

    /// The end (exclusive) of the span that the innermost `depth` pairs cover.
    #[inline(always)]
    pub fn right(self, depth: usize) -> usize {
        self.0 - self.middle() + depth
    }

    /// The most pairs around this centre that fit in a span of `span` symbols.
    #[inline(always)]
    pub fn depth_within(self, span: usize) -> usize {
        (span - self.parity()) / 2
    }

    /// The most pairs around this centre that fit in a text of `len` symbols.
    #[inline(always)]
    pub fn max_depth_in(self, len: usize) -> usize {
        self.middle().min(len.saturating_sub(self.right(0)))
    }
}

/// A sequence with no cuts. `backward` holds each symbol's partner in reverse order, so both arms are read forwards.
pub(crate) struct Text {
    pub forward: Vec<u8>,
    pub backward: Vec<u8>,
    pub pairing: Pairing,
}

impl Text {
    pub fn new(forward: Vec<u8>, pairing: Pairing) -> Self {
        let backward = forward.iter().rev().map(|&symbol| pairing.partner(symbol)).collect();
        Self { forward, backward, pairing }
    }

    pub fn len(&self) -> usize {
        self.forward.len()
    }

    /// The indexes in `forward` and in `backward` of the pair at a depth.
    #[inline(always)]
    pub fn indexes(&self, centre: Centre, depth: usize) -> (usize, usize) {
        (centre.right(depth), self.len() - centre.middle() + depth)
    }

    pub fn mismatches(&self, centre: Centre, depths: Range<usize>) -> usize {
        let (forward, backward) = self.indexes(centre, depths.start);
        let facing = self.forward[forward..][..depths.len()].iter().zip(&self.backward[backward..]);
        facing.filter(|&(&one, &other)| !self.pairing.matching.matches(one, other)).count()
    }

    #[inline(always)]
    pub fn pairs(&self, centre: Centre, depth: usize) -> bool {
        let (forward, backward) = self.indexes(centre, depth);
        self.pairing.matching.matches(self.forward[forward], self.backward[backward])
    }
}
