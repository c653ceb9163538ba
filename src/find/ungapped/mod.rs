//! The exact search, whose arms face each other symbol by symbol.
//!
//! Around a [`Centre`], pairs are numbered by *depth*, 0 the innermost. A stem covers a range of
//! depths; the lowest is its *inner depth*, which fixes its spacer.

pub(crate) mod approx;
pub(crate) mod auto;
pub mod convolution;
pub(crate) mod ends;
mod factor;
pub(crate) mod lce;
pub(crate) mod lcew;
pub(crate) mod naive;
pub(crate) mod precise;
pub(crate) mod resolve;
pub(crate) mod scan;
pub(crate) mod seeds;
mod suffix_index;

use std::ops::Range;

use crate::base::runtime::Runtime;
use crate::sequence::{Centre, Pairing, Planes, Text};
use crate::stem::hit::Hit;

/// What makes a stem admissible.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
    pub pairing: Pairing,
    pub max_mismatches: usize,
    /// The inner depths that a stem may have, around even and around odd centres.
    pub inner_depths: [Range<usize>; 2],
    /// The pairs at each end of an arm that must be clean.
    pub trim: usize,
    /// The most that a stem may span: the length of a circle.
    pub longest_span: usize,
}

impl Limits {
    /// The inner depths that a stem may have around some centre.
    pub fn all_inner_depths(&self) -> Range<usize> {
        match &self.inner_depths {
            [only, none] | [none, only] if none.is_empty() => only.clone(),
            [even, odd] => even.start.min(odd.start)..even.end.max(odd.end),
        }
    }

    /// No stem around this centre gets deeper, whatever follows it.
    #[inline(always)]
    pub fn max_depth(&self, centre: Centre) -> usize {
        centre.middle().min(centre.depth_within(self.longest_span))
    }

    /// The same within a text.
    #[inline(always)]
    pub fn max_depth_in(&self, centre: Centre, text: &Text) -> usize {
        centre.room(text.len()).min(centre.depth_within(self.longest_span))
    }
}

/// What the searches on bit planes work with. The planes have no length: they may be a view of a
/// record that is still being read.
#[derive(Clone, Copy)]
pub(crate) struct Comparer<'a> {
    pub planes: &'a Planes,
    pub limits: &'a Limits,
    pub runtime: &'a Runtime,
}

/// How far a stem goes: its first depth not covered, and its mismatches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Extent {
    pub depth: usize,
    pub mismatches: usize,
}

impl Extent {
    #[inline(always)]
    pub fn hit(self, centre: Centre, inner: usize) -> Hit {
        Hit {
            start: centre.left(self.depth),
            end: centre.right(self.depth),
            arm: self.depth - inner,
            mismatches: self.mismatches,
        }
    }
}

/// An algorithm that has been prepared for one text and its limits.
pub(crate) trait Extender: Sync {
    /// Grows a stem outwards from depth `inner` until one more mismatch is too many, the text ends, or it
    /// gets as deep as the limits allow.
    fn extend(&self, centre: Centre, inner: usize) -> Extent;
}

/// A part of a search.
#[derive(Clone, Debug)]
pub(crate) struct Task {
    /// The [`Centre::middle`] of the centres to search.
    pub middles: Range<usize>,
    pub inner_depths: Range<usize>,
    /// Shorter hits are of no interest.
    pub min_arm: usize,
    /// Stems that get this deep may be left unfinished.
    pub horizon: usize,
}

/// The stems that a task left unfinished.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unfinished {
    pub count: usize,
    /// The leftmost and the rightmost, as centre and inner depth.
    pub first: (Centre, usize),
    pub last: (Centre, usize),
}

impl Unfinished {
    pub fn one(centre: Centre, inner: usize) -> Self {
        Self { count: 1, first: (centre, inner), last: (centre, inner) }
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
