//! The bit-parallel search. In real sequence almost every centre fails within a few pairs, so
//! [`filter`] tries a vector of centres at once and [`resolve`] extends the few that survive.

mod counter;
mod filter;
mod resolve;
mod walker;

use fearless_simd::{Level, dispatch};

use super::{Reach, Rules, Task, Unfinished};
use crate::hit::Hit;
use crate::sequence::{Centre, Sequence};
use filter::Filter;
use resolve::Resolver;

/// Centres filtered in one go: their planes stay in the first-level cache.
const CHUNK: usize = 1 << 14;

/// How far beyond a task's centres and starts the filter may look.
pub(crate) fn lookahead(rules: &Rules) -> usize {
    filter::window_len(rules.max_mismatches, usize::MAX) + 128
}

/// Reports a task's hits, in no order. Stems are followed beyond the task's reach for `budget` words
/// in all; those left unfinished are returned.
pub(crate) fn search(
    sequence: &Sequence,
    rules: &Rules,
    level: Level,
    task: &Task,
    budget: usize,
    mut report: impl FnMut(&mut Vec<Hit>),
) -> Option<Unfinished> {
    let mut filter = Filter::new(rules, level, task);
    let mut resolver = Resolver::new(sequence, rules, task, budget);
    for first in (task.middles.start / 64 * 64..task.middles.end).step_by(CHUNK) {
        let middles = first..task.middles.end.min(first + CHUNK);
        let room = middles.end.min(sequence.len().saturating_sub(first));
        let last_start = task.starts.end.min((room + 1).saturating_sub(task.min_arm));
        for start in (task.starts.start..last_start).step_by(filter.band) {
            let survivors = filter.run(sequence, middles.clone(), start..last_start.min(start + filter.band));
            for survivors in survivors.chunks(64) {
                dispatch!(level, _simd => resolver.resolve(survivors));
                report(&mut resolver.hits);
                resolver.hits.clear();
            }
        }
    }
    resolver.unfinished
}

/// Follows one stem to its end.
pub(crate) fn extend(sequence: &Sequence, rules: &Rules, level: Level, centre: Centre, start: usize) -> Reach {
    let task = Task { middles: 0..0, starts: 0..0, min_arm: 0, reach: usize::MAX };
    let mut resolver = Resolver::new(sequence, rules, &task, 0);
    dispatch!(level, _simd => resolver.extend(centre, start, resolver.facing(centre, start), 64)).unwrap_or_default()
}
