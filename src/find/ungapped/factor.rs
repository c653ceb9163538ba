//! The palindromic prefixes and suffixes of a factor, from its convolution with its own reverse.

use std::ops::Range;

use super::convolution::{capped, counting, matching};
use super::{Extent, Limits};
use crate::message::algorithm_error::Result;
use crate::sequence::{Centre, Matching, Text};

pub(super) struct Factor {
    range: Range<usize>,
    max_mismatches: usize,
    /// By centre, twice the mismatches out to the factor's nearer end, since each is met from both
    /// sides. Exact up to the limit.
    counts: Vec<u32>,
}

impl Factor {
    /// With `may_cap`, uses the k-convolution where the factor is solid and long enough to gain.
    pub fn new(text: &Text, range: Range<usize>, limits: &Limits, may_cap: bool) -> Result<Self> {
        let forward = &text.forward[range.clone()];
        let backward = &text.backward[text.len() - range.end..text.len() - range.start];
        let (matching, max_mismatches) = (text.pairing.matching, limits.max_mismatches);
        // A base does not pair with itself, so the middle of an odd hairpin adds one to its count,
        // which halving drops but the matching convolution would take for a mismatch.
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
    pub fn extent(&self, centre: Centre) -> Option<Extent> {
        let local = Centre(centre.0 - 2 * self.range.start);
        let mismatches = self.counts[local.0 - 1] as usize / 2;
        (mismatches <= self.max_mismatches).then(|| Extent { depth: local.room(self.range.len()), mismatches })
    }
}

/// Whether these symbols match only their equals.
fn is_solid(symbols: &[u8], matching: Matching) -> bool {
    match matching {
        Matching::Overlap => symbols.iter().all(|set| set.is_power_of_two()),
        Matching::Equal { wildcard } => wildcard.is_none_or(|wildcard| !symbols.contains(&wildcard)),
    }
}
