//! The rules for whether a symbol of the left arm pairs with the opposite symbol of the right arm.

use super::alphabet::{ANY, complement};

/// How two symbols are compared, after any complementing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Matching {
    /// Symbols are sets of bases, and match when they share one.
    Overlap,
    /// Symbols match themselves and the wildcard.
    Equal { wildcard: Option<u8> },
}

impl Matching {
    #[inline(always)]
    pub fn matches(self, one: u8, other: u8) -> bool {
        match self {
            Self::Overlap => one & other != 0,
            Self::Equal { wildcard } => (one == other) | (Some(one) == wildcard) | (Some(other) == wildcard),
        }
    }

    pub fn wildcard(self) -> Option<u8> {
        match self {
            Self::Overlap => Some(ANY),
            Self::Equal { wildcard } => wildcard,
        }
    }
}

/// The full pairing rule: whether one arm is complemented, whether G-T wobble pairs count, and how symbols match.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pairing {
    pub matching: Matching,
    pub revcomp: bool,
    pub wobble: bool,
}

impl Pairing {
    /// The opposite symbol in a perfect palindrome: the complement with `revcomp`, and else the symbol itself.
    #[inline(always)]
    pub fn image(self, symbol: u8) -> u8 {
        if self.revcomp { complement(symbol) } else { symbol }
    }

    /// What the opposite symbol must match: [`Self::image`], plus T for G and G for T if wobble pairs count.
    #[inline(always)]
    pub fn partner(self, symbol: u8) -> u8 {
        let wobble = if self.wobble { (symbol & 4) << 1 | (symbol & 8) >> 1 } else { 0 };
        self.image(symbol) | wobble
    }

    /// [`Self::partner`] for 64 positions held as bit planes.
    #[inline(always)]
    pub fn partner_planes(self, [a, c, g, t]: [u64; 4]) -> [u64; 4] {
        match (self.revcomp, self.wobble) {
            (false, _) => [a, c, g, t],
            (true, false) => [t, g, c, a],
            (true, true) => [t, g, c | t, a | g],
        }
    }

    #[inline(always)]
    pub fn pairs(self, left: u8, right: u8) -> bool {
        self.matching.matches(self.partner(left), right)
    }
}
