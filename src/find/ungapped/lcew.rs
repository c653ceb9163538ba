//! Longest common extensions with wildcards, after Bathie, Charalampopoulos and Starikovskaya.
//!
//! Every T-th end of a run of wildcards is *selected*, on both arms; T is the trade-off. A *hop* leads from one
//! selected position to the next. A table holds, for each selected position and each position of the other arm, how far
//! the two match in whole hops. A query jumps over at most T runs before it reaches a selected position, and at most T
//! more after the stored jump: O(T) time in O(nG/T) space, for n symbols and G runs.

use super::convolution::matching;
use super::lce::Lce;
use super::{Extender, Limits, StemExtent};
use crate::message::algorithm_error::{Error, Result};
use crate::native::threads;
use crate::sequence::{Centre, Matching, Text};

/// The largest table that an explicit trade-off may ask for.
const MAX_TABLE_BYTES: usize = 1 << 30;

/// The default trade-off is raised until its table is this small.
const DEFAULT_TABLE_BYTES: usize = 1 << 28;

pub(crate) struct Lcew<'a> {
    lce: Lce<'a>,
    forward: JumpTable,
    backward: JumpTable,
}

impl<'a> Lcew<'a> {
    pub fn new(text: &'a Text, limits: &'a Limits, tradeoff: Option<usize>) -> Result<Self> {
        let matching = text.pairing.matching;
        let ends = [run_ends(&text.forward, matching), run_ends(&text.backward, matching)];
        let runs = ends[0].len().max(ends[1].len());
        let fitting = fitting_tradeoff(text.len(), runs);
        let balanced = (runs as f64 * (text.len() as f64).log2() / limits.max_mismatches.max(1) as f64).sqrt() as usize;
        let tradeoff = tradeoff.unwrap_or(balanced.min(runs).max(fitting));

        let selected = ends.map(|ends| ends.into_iter().step_by(tradeoff).collect::<Vec<usize>>());
        let hops: usize = selected.iter().map(|selected| selected.len().saturating_sub(1)).sum();
        let bytes = hops.saturating_mul(text.len() * size_of::<u32>());
        let refusal =
            || Error::TableTooLarge { tradeoff, bytes, smallest_fitting: fitting.max(tradeoff.saturating_mul(2)) };
        if bytes > MAX_TABLE_BYTES {
            return Err(refusal());
        }
        let [forward, backward] = selected;
        Ok(Self {
            forward: JumpTable::new(&text.forward, &text.backward, matching, forward).ok_or_else(refusal)?,
            backward: JumpTable::new(&text.backward, &text.forward, matching, backward).ok_or_else(refusal)?,
            lce: Lce::new(text, limits)?,
        })
    }

    #[cfg(feature = "internals")]
    pub fn table_bytes(&self) -> usize {
        (self.forward.jumps.len() + self.backward.jumps.len()) * size_of::<u32>()
    }

    fn jump(&self, forward: usize, backward: usize, limit: usize) -> usize {
        match self.forward.stored(forward, backward).max(self.backward.stored(backward, forward)) {
            0 => {
                let limit = limit.min(self.forward.to_selected(forward)).min(self.backward.to_selected(backward));
                self.lce.jump(forward, backward, limit)
            }
            stored => stored.min(limit),
        }
    }
}

impl Extender for Lcew<'_> {
    fn extend(&self, centre: Centre, inner: usize) -> StemExtent {
        self.lce.kangaroo(centre, inner, |forward, backward, limit| self.jump(forward, backward, limit))
    }
}

/// The smallest trade-off that keeps the table of any text with this length and at most this many
/// runs within the default size.
pub(crate) fn fitting_tradeoff(len: usize, runs: usize) -> usize {
    let hops_per_arm = DEFAULT_TABLE_BYTES / (2 * size_of::<u32>() * len.max(1));
    runs.div_ceil(hops_per_arm + 1).max(1)
}

/// The positions that follow a run of wildcards.
fn run_ends(symbols: &[u8], matching: Matching) -> Vec<usize> {
    let is_wildcard = |position: usize| Some(symbols[position]) == matching.wildcard();
    (1..symbols.len()).filter(|&position| is_wildcard(position - 1) && !is_wildcard(position)).collect()
}

/// The stored jumps from the selected positions of one arm.
struct JumpTable {
    selected: Vec<usize>,
    /// For each position, the number of selected positions at or before it. Empty if there is no hop.
    ranks: Vec<u32>,
    /// The jump lengths, indexed by `hop * len + position`, where the position is on the other arm.
    jumps: Vec<u32>,
}

impl JumpTable {
    /// Returns `None` if the table cannot be allocated.
    fn new(own: &[u8], other: &[u8], matching: Matching, selected: Vec<usize>) -> Option<Self> {
        let (len, hops) = (own.len(), selected.len().saturating_sub(1));
        let (mut ranks, mut jumps) = (Vec::new(), Vec::new());
        if hops > 0 {
            jumps.try_reserve_exact(hops * len).ok()?;
            jumps.resize(hops * len, 0);
            threads::map_all(jumps.chunks_mut(len).zip(selected.windows(2)).collect(), |(hop_jumps, hop)| {
                let stretch = &own[hop[0]..hop[1]];
                let matches = matching::matches(other, stretch, matching);
                for (jump, &is_match) in hop_jumps.iter_mut().zip(&matches[stretch.len() - 1..len]) {
                    *jump = u32::from(is_match) * stretch.len() as u32;
                }
            });
            for hop in (1..hops).rev() {
                let (hop_jumps, next_jumps) = jumps[(hop - 1) * len..].split_at_mut(len);
                let onward = &next_jumps[selected[hop] - selected[hop - 1]..len];
                hop_jumps
                    .iter_mut()
                    .zip(onward)
                    .filter(|(jump, _)| **jump > 0)
                    .for_each(|(jump, onward)| *jump += onward);
            }
            for (count, &position) in selected.iter().chain([&len]).enumerate() {
                ranks.resize(position, count as u32);
            }
        }
        Some(Self { selected, ranks, jumps })
    }

    /// The stored jump, or 0 if `own` is not selected.
    #[inline]
    fn stored(&self, own: usize, other: usize) -> usize {
        let hop = self.ranks.get(own).and_then(|&rank| (rank as usize).checked_sub(1));
        let hop = hop.filter(|&hop| self.selected[hop] == own);
        hop.and_then(|hop| self.jumps.get(hop * self.ranks.len() + other)).map_or(0, |&jump| jump as usize)
    }

    /// The distance to the next selected position.
    #[inline]
    fn to_selected(&self, own: usize) -> usize {
        let next = self.ranks.get(own).and_then(|&rank| self.selected.get(rank as usize));
        next.map_or(usize::MAX, |next| next - own)
    }
}
