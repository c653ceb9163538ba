//! The palindromic prefixes and suffixes of a factor, from its convolution with its own reverse.

use std::ops::Range;

use super::{Reach, Rules};
use crate::convolution::{capped, counting, matching};
use crate::error::Result;
use crate::sequence::{Centre, Rule, Text};

pub(super) struct Factor {
    range: Range<usize>,
    max_mismatches: usize,
    /// By centre, twice the mismatches out to the factor's nearer end, since each is met from both
    /// sides. Exact up to the limit.
    counts: Vec<u32>,
}

impl Factor {
    /// With `may_cap`, uses the k-convolution where the factor is solid and long enough to gain.
    pub fn new(text: &Text, range: Range<usize>, rules: &Rules, may_cap: bool) -> Result<Self> {
        let forward = &text.forward[range.clone()];
        let backward = &text.backward[text.len() - range.end..text.len() - range.start];
        let (rule, max_mismatches) = (text.pairing.rule, rules.max_mismatches);
        // A base does not pair with itself, so the middle of an odd hairpin adds one to its count,
        // which halving drops but the matching convolution would take for a mismatch.
        let middle_counts = text.pairing.revcomp && !rules.starts[1].is_empty();
        let most = 2 * max_mismatches + 1;
        let counts = if max_mismatches == 0 && !middle_counts {
            matching::matches(forward, backward, rule)
                .into_iter()
                .map(|is_match| if is_match { 0 } else { 2 })
                .collect()
        } else if may_cap && capped::pays(range.len(), most) && is_solid(forward, rule) && is_solid(backward, rule) {
            capped::count(forward, backward, most)?
        } else {
            counting::count(forward, backward, rule)
        };
        Ok(Self { range, max_mismatches, counts })
    }

    /// The stem from a centre inside the factor out to its nearer end, unless it has too many mismatches.
    #[inline]
    pub fn reach(&self, centre: Centre) -> Option<Reach> {
        let local = Centre(centre.0 - 2 * self.range.start);
        let mismatches = self.counts[local.0 - 1] as usize / 2;
        (mismatches <= self.max_mismatches).then(|| Reach { depth: local.room(self.range.len()), mismatches })
    }
}

/// Whether these symbols match only their equals.
fn is_solid(symbols: &[u8], rule: Rule) -> bool {
    match rule {
        Rule::Overlap => symbols.iter().all(|set| set.is_power_of_two()),
        Rule::Equal { wildcard } => wildcard.is_none_or(|wildcard| !symbols.contains(&wildcard)),
    }
}
