//! Finds the palindromic prefixes and suffixes of a *factor* (a substring) by convolving it with its own reverse.

use std::ops::Range;

use super::convolution::{capped, counting, matching};
use super::{Limits, StemExtent};
use crate::message::algorithm_error::Result;
use crate::sequence::{Centre, Matching, Text};

pub(super) struct Factor {
    range: Range<usize>,
    max_mismatches: usize,
    /// For each centre, twice the number of mismatches out to the factor's nearer end, since the convolution counts
    /// each pair from both sides. Counts above the mismatch limit may be capped.
    counts: Vec<u32>,
}

impl Factor {
    /// With `may_cap`, uses the capped k-convolution if the factor is long enough and has no ambiguous symbols.
    pub fn new(text: &Text, range: Range<usize>, limits: &Limits, may_cap: bool) -> Result<Self> {
        let forward = &text.forward[range.clone()];
        let backward = &text.backward[text.len() - range.end..text.len() - range.start];
        let (matching, max_mismatches) = (text.pairing.matching, limits.max_mismatches);
        // A base does not pair with itself, so the central base of an odd hairpin adds one to the count. Halving the
        // count removes that, but the matching convolution would report it as a mismatch.
        let middle_counts = text.pairing.revcomp && !limits.inner_depths[1].is_empty();
        let max_count = 2 * max_mismatches + 1;
        let counts = if max_mismatches == 0 && !middle_counts {
            matching::matches(forward, backward, matching)
                .into_iter()
                .map(|is_match| if is_match { 0 } else { 2 })
                .collect()
        } else if may_cap
            && capped::is_worthwhile(range.len(), max_count)
            && is_solid(forward, matching)
            && is_solid(backward, matching)
        {
            capped::count(forward, backward, max_count)?
        } else {
            counting::count(forward, backward, matching)
        };
        Ok(Self { range, max_mismatches, counts })
    }

    /// The stem from a centre inside the factor out to its nearer end, unless it has too many mismatches.
    #[inline]
    pub fn extent(&self, centre: Centre) -> Option<StemExtent> {
        let local = Centre(centre.0 - 2 * self.range.start);
        let mismatches = self.counts[local.0 - 1] as usize / 2;
        (mismatches <= self.max_mismatches)
            .then(|| StemExtent { depth: local.max_depth_in(self.range.len()), mismatches })
    }
}

/// Whether there are no wildcards or ambiguity codes, so that symbols match only if they are equal.
fn is_solid(symbols: &[u8], matching: Matching) -> bool {
    match matching {
        Matching::Overlap => symbols.iter().all(|set| set.is_power_of_two()),
        Matching::Equal { wildcard } => wildcard.is_none_or(|wildcard| !symbols.contains(&wildcard)),
    }
}
