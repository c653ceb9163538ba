//! The key by which `--rank` compares hits. Ties are broken by [`Arms::rank`].

use super::context::HitInContext;
use super::{energy, evalue, terminator, tm};
use crate::query::{Query, Rank};
use crate::sequence::Batch;
use crate::stem::arms::Arms;

/// Lower is better. Hits tie if their output field shows the same value, and a hit that has no energy or Tm comes last.
#[inline]
pub(crate) fn rank_key(query: &Query, batch: &Batch, arms: &Arms) -> u32 {
    if query.rank == Rank::Arm { 0 } else { measured_key(query, batch, arms) }
}

fn measured_key(query: &Query, batch: &Batch, arms: &Arms) -> u32 {
    let (planes, arms) = arms.on_search_strand(batch);
    let hit = HitInContext { query, planes, arms: &arms };
    let number = match query.rank {
        Rank::Energy => energy::hundredths(hit),
        Rank::Tm => tm::tenths(hit).map(|tenths| -tenths),
        Rank::Terminator => terminator::hundredths(hit).map(|score| -score),
        // Distinct two-digit e-values differ by at least 1%, or 14 units of this key, so truncation never merges them.
        _ => Some((evalue::of(hit).log2() * 1024.0) as i64),
    };
    number.map_or(u32::MAX, |number| number.saturating_add(1 << 31).clamp(0, i64::from(u32::MAX - 1)) as u32)
}
