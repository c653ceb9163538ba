//! Chooses the cheapest exact algorithm for a text that is too repetitive to scan.

use fearless_simd::Level;

use super::lce::Lce;
use super::precise::{self, PAIR_COST, Precise};
use super::suffix_index::{BUILD_COST, QUERY_COST};
use super::{Extender, Limits};
use crate::message::algorithm_error::Result;
use crate::sequence::Text;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    Direct,
    Lce,
    Precise { block_size: usize },
}

pub(crate) fn cheapest<'a>(
    text: &'a Text,
    limits: &'a Limits,
    level: Level,
    long_stems: usize,
) -> Result<Box<dyn Extender + 'a>> {
    Ok(match choose(text, limits.max_mismatches, long_stems) {
        Choice::Direct => Box::new(Precise::without_bounds(text, limits, level)),
        Choice::Lce => Box::new(Lce::new(text, limits)?),
        Choice::Precise { block_size } => Box::new(Precise::new(text, limits, level, Some(block_size))?),
    })
}

/// Picks the algorithm with the lowest estimated time, assuming that every long stem runs to the end of the text.
pub(crate) fn choose(text: &Text, max_mismatches: usize, long_stems: usize) -> Choice {
    let long_stems = long_stems.min(2 * text.len());
    let (len, stems) = (text.len() as f64, long_stems as f64);
    let direct = stems * len / 4.0 * PAIR_COST;
    let jumps = 1.0 + max_mismatches.min(text.len() / 4) as f64 + count_jump_stops(text) as f64 / 2.0;
    let lce = 2.0 * len * BUILD_COST + stems * jumps * QUERY_COST;
    let (block_size, precise) = precise::best_block_size(text, long_stems);
    if direct <= lce.min(precise) {
        Choice::Direct
    } else if lce <= precise {
        Choice::Lce
    } else {
        Choice::Precise { block_size }
    }
}

/// Counts the places where a longest-common-extension jump can stop without a mismatch: runs of wildcards, and
/// occurrences of the rarer of two symbols that pair only through an ambiguity code or wobble.
fn count_jump_stops(text: &Text) -> usize {
    let wildcard = text.pairing.matching.wildcard();
    let mut counts = [0usize; 256];
    let mut previous = None;
    for &symbol in &text.forward {
        counts[usize::from(symbol)] += usize::from(Some(symbol) != wildcard || previous != wildcard);
        previous = Some(symbol);
    }
    let present = || (0..=u8::MAX).zip(counts).filter(|&(_, count)| count > 0);
    let is_ambiguous = |&(symbol, count): &(u8, usize)| {
        present().any(|(other, others)| {
            count <= others && other != text.pairing.image(symbol) && text.pairing.pairs(symbol, other)
        })
    };
    present().filter(is_ambiguous).map(|(_, count)| count).sum()
}
