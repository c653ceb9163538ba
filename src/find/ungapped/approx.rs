//! Algorithm 2 of Amir et al.: approximates the radius at every centre within a factor of 1 + ε.
//!
//! After a short naive extension, windows around evenly spaced anchors grow by a factor of 1 + ε/2 each round. A
//! convolution shows which stems reach the edge of their nearest anchor's window, and only their centres stay *active*.
//! A window with no active centre is skipped. Rounds continue until no centre is active, which keeps the error bound
//! for any length of text.

use std::ops::Range;

use super::factor::Factor;
use super::naive::Naive;
use super::{Extender, Limits, StemExtent};
use crate::message::algorithm_error::Result;
use crate::native::threads;
use crate::sequence::{Centre, Text};

pub(crate) struct Approx<'a> {
    naive: Naive<'a>,
    trim: bool,
    first_centre: usize,
    extents: Vec<StemExtent>,
}

/// The centres to approximate, and where their text lies.
pub(crate) struct ApproxScope {
    pub centres: Range<usize>,
    /// The text's offset in its segment. Anchors are placed relative to the segment's start, so that the result does
    /// not depend on how the segment is tiled.
    pub offset: usize,
    /// A stem that reaches this depth is not extended in further rounds.
    pub horizon: usize,
}

impl<'a> Approx<'a> {
    pub fn new(text: &'a Text, limits: &'a Limits, epsilon: f64, scope: ApproxScope) -> Result<Self> {
        let growth = epsilon / 2.0;
        let first_width = ((1.0 / growth).ceil().min(f64::from(1u32 << 30)) as usize).next_power_of_two();
        let naive = Naive { text, limits };
        let target_depth = |centre: Centre| limits.max_depth_in(centre, text).min(scope.horizon);

        let mut extents = vec![StemExtent::default(); scope.centres.len()];
        let mut active: Vec<Centre> = Vec::new();
        for (centre, extent) in scope.centres.clone().map(Centre).zip(&mut extents) {
            if !limits.inner_depths[centre.parity()].is_empty() {
                *extent = naive.extend_within(centre, *extent, first_width.min(target_depth(centre)));
                if extent.depth == first_width && extent.depth < target_depth(centre) {
                    active.push(centre);
                }
            }
        }

        let index = |centre: Centre| centre.0 - scope.centres.start;
        let mut exact_width = first_width as f64;
        while !active.is_empty() {
            exact_width *= 1.0 + growth;
            let width = exact_width as usize;
            // The spacing of the anchors doubles whenever the width doubles.
            let spacing = 1 << (width.ilog2() - 1);
            let anchor = |centre: &Centre| (centre.middle() + scope.offset + spacing / 2) / spacing * spacing;
            let windows: Vec<&[Centre]> = active.chunk_by(|one, other| anchor(one) == anchor(other)).collect();
            let reached_edge: Vec<Vec<(Centre, StemExtent)>> = threads::map_range(0..windows.len(), |number| {
                let centres = windows[number];
                let anchor = anchor(&centres[0]);
                let window =
                    anchor.saturating_sub(width + scope.offset)..(anchor + width - scope.offset).min(text.len());
                let factor = Factor::new(text, window, limits, true)?;
                Ok(centres.iter().filter_map(|&centre| Some((centre, factor.extent(centre)?))).collect())
            })
            .into_iter()
            .collect::<Result<_>>()?;
            active.clear();
            for (centre, extent) in reached_edge.into_iter().flatten() {
                let best = &mut extents[index(centre)];
                if extent.depth > best.depth {
                    *best = extent;
                }
                if extent.depth < target_depth(centre) {
                    active.push(centre);
                }
            }
        }
        Ok(Self { naive, trim: limits.trim > 0, first_centre: scope.centres.start, extents })
    }
}

impl Extender for Approx<'_> {
    fn extend(&self, centre: Centre, _inner: usize) -> StemExtent {
        let mut extent = self.extents[centre.0 - self.first_centre];
        // Trimming inwards from a mismatch could break the error bound, so first look for a match further out.
        let room = centre.max_depth_in(self.naive.text.len());
        while self.trim && extent.depth > 0 && !self.naive.text.pairs(centre, extent.depth - 1) {
            let further = self.naive.extend_within(centre, extent, room.min(extent.depth + 1));
            if further == extent {
                break;
            }
            extent = further;
        }
        let max_depth = self.naive.limits.max_depth(centre);
        if extent.depth > max_depth {
            // Shorten a stem that would span more than one full circle.
            let too_deep =
                if extent.mismatches > 0 { self.naive.text.mismatches(centre, max_depth..extent.depth) } else { 0 };
            extent = StemExtent { depth: max_depth, mismatches: extent.mismatches - too_deep };
        }
        extent
    }
}
