//! The ways to find how far a stem reaches. They know nothing of files, flags or records.
//!
//! Around a [`Centre`], pairs are numbered by *depth*, 0 the innermost. A stem covers a range of
//! depths; it *starts* at the lowest, which fixes its spacer.

pub(crate) mod approx;
mod factor;
pub(crate) mod lce;
pub(crate) mod lcew;
pub(crate) mod naive;
pub(crate) mod precise;
pub(crate) mod scan;

use std::ops::Range;

use crate::hit::Hit;
use crate::sequence::{Centre, Pairing};

/// How palindromes are found. All but [`Algorithm::Approx`] give the same hits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Algorithm {
    /// Scan, and hand long repeats to whichever exact algorithm is cheapest
    #[default]
    Auto,
    /// Bit-parallel SIMD search; quadratic on long repeats
    Scan,
    /// The definition, pair by pair
    Naive,
    /// Suffix array with kangaroo jumps
    Lce,
    /// Kangaroo jumps with a table that trades memory for time
    Lcew,
    /// Convolutions of growing prefixes, in linear space; no spacers
    Precise,
    /// Convolutions of growing windows; no spacers. Arms may be short by a factor of 1 + epsilon, so
    /// hits just above the length threshold can be missed
    Approx,
}

/// What makes a stem admissible.
#[derive(Clone, Debug)]
pub(crate) struct Rules {
    pub pairing: Pairing,
    pub max_mismatches: usize,
    /// The depths at which a stem may start, around even and around odd centres.
    pub starts: [Range<usize>; 2],
    pub trim: bool,
}

impl Rules {
    /// The depths at which a stem may start around some centre.
    pub fn all_starts(&self) -> Range<usize> {
        match &self.starts {
            [only, none] | [none, only] if none.is_empty() => only.clone(),
            [even, odd] => even.start.min(odd.start)..even.end.max(odd.end),
        }
    }
}

/// How far a stem reaches: its first depth not covered, and its mismatches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reach {
    pub depth: usize,
    pub mismatches: usize,
}

impl Reach {
    #[inline(always)]
    pub fn hit(self, centre: Centre, start: usize) -> Hit {
        Hit {
            start: centre.left(self.depth),
            end: centre.right(self.depth),
            arm: self.depth - start,
            mismatches: self.mismatches,
        }
    }
}

/// An algorithm that has been prepared for one text and one limit on mismatches.
pub(crate) trait Extender: Sync {
    /// Grows a stem outwards from depth `start` until the text ends or one more mismatch is too many.
    fn extend(&self, centre: Centre, start: usize) -> Reach;
}

/// A part of a search.
#[derive(Clone, Debug)]
pub(crate) struct Task {
    /// The [`Centre::middle`] of the centres to search.
    pub middles: Range<usize>,
    /// The depths at which to start stems.
    pub starts: Range<usize>,
    /// Shorter hits are of no interest.
    pub min_arm: usize,
    /// Stems that get this deep may be left unfinished.
    pub reach: usize,
}

/// The stems that a task left unfinished.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unfinished {
    pub count: usize,
    /// The leftmost and the rightmost, as centre and start.
    pub first: (Centre, usize),
    pub last: (Centre, usize),
}

impl Unfinished {
    pub fn one(centre: Centre, start: usize) -> Self {
        Self { count: 1, first: (centre, start), last: (centre, start) }
    }

    pub fn join(one: Option<Self>, other: Option<Self>) -> Option<Self> {
        match (one, other) {
            (Some(one), Some(other)) => Some(Self {
                count: one.count + other.count,
                first: one.first.min(other.first),
                last: one.last.max(other.last),
            }),
            _ => one.or(other),
        }
    }

    pub fn middles(&self) -> Range<usize> {
        self.first.0.middle()..self.last.0.middle() + 1
    }
}
