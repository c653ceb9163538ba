//! The exact search: arms pair symbol by symbol, with mismatches but no indels.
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
mod strides;
mod suffix_index;

use std::ops::Range;

use crate::base::runtime::Runtime;
use crate::sequence::{Centre, Pairing, Planes, Text};
use crate::stem::hit::Hit;

/// The limits that a stem must meet to be a hit.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
    pub pairing: Pairing,
    pub max_mismatches: usize,
    /// The inner depths that a stem may have, around even and around odd centres.
    pub inner_depths: [Range<usize>; 2],
    /// The number of pairs at each end of an arm that must match.
    pub trim: usize,
    /// The maximum span of a stem, both arms and the spacer: the circle's length, or `usize::MAX` if linear.
    pub longest_span: usize,
}

impl Limits {
    /// The smallest range that covers the allowed inner depths of both even and odd centres.
    pub fn all_inner_depths(&self) -> Range<usize> {
        match &self.inner_depths {
            [only, none] | [none, only] if none.is_empty() => only.clone(),
            [even, odd] => even.start.min(odd.start)..even.end.max(odd.end),
        }
    }

    /// The greatest depth that the sequence start and `longest_span` allow around a centre. Ignores the sequence end.
    #[inline(always)]
    pub fn max_depth(&self, centre: Centre) -> usize {
        centre.middle().min(centre.depth_within(self.longest_span))
    }

    /// Like [`Self::max_depth`], but also limited by the end of `text`.
    #[inline(always)]
    pub fn max_depth_in(&self, centre: Centre, text: &Text) -> usize {
        centre.max_depth_in(text.len()).min(centre.depth_within(self.longest_span))
    }
}

/// Compares pairs of symbols on the bit planes. The planes have no length, because they may be a view of a record that
/// is still being read.
#[derive(Clone, Copy)]
pub(crate) struct PairComparer<'a> {
    pub planes: &'a Planes,
    pub limits: &'a Limits,
    pub runtime: &'a Runtime,
}

/// How far a stem extends: the depth just past its outermost pair, and its number of mismatches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct StemExtent {
    pub depth: usize,
    pub mismatches: usize,
}

impl StemExtent {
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

/// An algorithm that extends stems, with any index that it needs already built for one text and its limits.
pub(crate) trait Extender: Sync {
    /// Grows a stem outwards from depth `inner` until one more mismatch is too many, the text ends, or it
    /// gets as deep as the limits allow.
    fn extend(&self, centre: Centre, inner: usize) -> StemExtent;
}

/// A unit of search: a range of centres and a range of inner depths.
#[derive(Clone, Debug)]
pub(crate) struct SearchTask {
    /// The [`Centre::middle`] of the centres to search.
    pub middles: Range<usize>,
    pub inner_depths: Range<usize>,
    /// Hits with shorter arms are not reported.
    pub min_arm: usize,
    /// A stem that reaches this depth may be recorded as [`UnfinishedStems`] instead of being extended to its end.
    pub horizon: usize,
}

/// A summary of the stems that a task stopped extending, which a later pass must finish.
#[derive(Clone, Copy, Debug)]
pub(crate) struct UnfinishedStems {
    pub count: usize,
    /// The leftmost and the rightmost unfinished stem, each as its centre and inner depth.
    pub first: (Centre, usize),
    pub last: (Centre, usize),
}

impl UnfinishedStems {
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
