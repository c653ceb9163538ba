//! When two facing symbols pair.

use super::alphabet::{ANY, complement};

/// When a symbol matches the partner of the one that it faces.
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

/// A matching, and what is done to one arm before it applies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pairing {
    pub matching: Matching,
    pub revcomp: bool,
    pub wobble: bool,
}

impl Pairing {
    /// The symbol that stands opposite in a perfect palindrome.
    #[inline(always)]
    pub fn image(self, symbol: u8) -> u8 {
        if self.revcomp { complement(symbol) } else { symbol }
    }

    /// What a facing symbol must match: the image, widened by wobble.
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
