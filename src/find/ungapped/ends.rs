//! Finds the stems that reach both ends of a record. Only centres near the record's midpoint can have such a stem.

use std::ops::Range;

use super::resolve::{CandidateCentres, StemResolver};
use crate::sequence::Centre;

/// Reports the hits that start and end within `reach` of the record's ends, and some others for the caller to drop.
pub(crate) fn search(resolver: &mut StemResolver, record: &Range<usize>, reach: usize) {
    let (comparer, min_arm, reach) = (resolver.comparer, resolver.task.min_arm, reach.min(record.len()));
    let middle = record.start + record.end;
    let survivors = (middle - reach..=middle + reach).map(Centre).filter_map(|centre| {
        let room = [centre.middle() - record.start, record.end - centre.right(0)];
        let (min_depth, max_depth) = (room[0].max(room[1]).saturating_sub(reach), room[0].min(room[1]));
        let innermost = comparer.limits.inner_depths[centre.parity()].start.min(min_depth);
        let end = (max_depth + 1).checked_sub(min_arm).filter(|_| min_depth <= max_depth)?;
        let inner_depths = comparer.walk_inwards(centre, innermost..min_depth)..end;
        Some(CandidateCentres {
            first_middle: centre.middle(),
            centres: [[1, 0], [0, 1]][centre.parity()],
            inner_depths,
        })
    });
    for survivors in survivors {
        if !resolver.resolve(&[survivors]) {
            return;
        }
    }
}
