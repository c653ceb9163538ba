//! The definition of a hit, and extension one pair at a time.

use std::ops::Range;

use super::{Extender, Limits, StemExtent};
use crate::sequence::{Centre, Text};
use crate::stem::hit::Hit;

pub(crate) struct Naive<'a> {
    pub text: &'a Text,
    pub limits: &'a Limits,
}

impl Naive<'_> {
    /// Grows a stem no deeper than `limit`.
    #[inline]
    pub fn extend_within(&self, centre: Centre, mut extent: StemExtent, limit: usize) -> StemExtent {
        while extent.depth < limit {
            if !self.text.pairs(centre, extent.depth) {
                if extent.mismatches == self.limits.max_mismatches {
                    break;
                }
                extent.mismatches += 1;
            }
            extent.depth += 1;
        }
        extent
    }
}

impl Extender for Naive<'_> {
    fn extend(&self, centre: Centre, inner: usize) -> StemExtent {
        self.extend_within(
            centre,
            StemExtent { depth: inner, mismatches: 0 },
            self.limits.max_depth_in(centre, self.text),
        )
    }
}

/// Reports the hits around a centre that begin within `inner_depths`. That range must start at the inner depth of the
/// smallest allowed spacer.
///
/// Stops at the first stem that gets as deep as `horizon`, and returns its inner depth.
#[inline(always)]
pub(crate) fn hits_around(
    text: &Text,
    extender: &dyn Extender,
    limits: &Limits,
    centre: Centre,
    inner_depths: Range<usize>,
    horizon: usize,
    mut report: impl FnMut(Hit),
) -> Option<usize> {
    let max_depth = limits.max_depth_in(centre, text);
    let is_clean = |depths: Range<usize>| limits.trim == 0 || depths.rev().all(|depth| text.pairs(centre, depth));
    let mut covered = 0;
    let mut previous_pairs = false;
    for inner in inner_depths.start..inner_depths.end.min(max_depth) {
        let pairs = text.pairs(centre, inner);
        let admissible = pairs || (inner == inner_depths.start && limits.trim == 0);
        // If the previous pair matches, this stem is contained in the one that begins there, so it is not maximal.
        if admissible && !previous_pairs {
            let mut extent = extender.extend(centre, inner);
            if extent.depth >= horizon {
                return Some(inner);
            }
            if extent.depth - inner >= limits.trim && is_clean(inner..inner + limits.trim) {
                while !is_clean(extent.depth - limits.trim..extent.depth) {
                    extent.depth -= 1;
                    extent.mismatches -= usize::from(!text.pairs(centre, extent.depth));
                }
                if extent.depth > covered.max(inner) {
                    covered = extent.depth;
                    report(extent.hit(centre, inner));
                }
            }
            if covered == max_depth {
                break;
            }
        }
        previous_pairs = pairs;
    }
    None
}
