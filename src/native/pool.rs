//! Parallel work on rayon. Work is shared out only if the caller is a thread of a pool, and else done in
//! place, so the global pool is never started by accident: it would not survive a fork of the host.

use std::ops::Range;
use std::sync::Mutex;

use rayon::prelude::*;

use super::lock::ignore_poison;
use super::timer::timed;
use crate::message::error::{ErrorKind, Result, SearchError};
use crate::message::wording::setting;

pub(crate) fn is_in_pool() -> bool {
    rayon::current_thread_index().is_some()
}

/// The threads that share the caller's work.
pub(crate) fn count() -> usize {
    if is_in_pool() { rayon::current_num_threads() } else { 1 }
}

/// Runs `work` on one thread of a new pool. With `lends_thread` that is the caller's, which then stays in
/// the pool for good.
pub(crate) fn in_new_pool<T: Send>(threads: usize, lends_thread: bool, work: impl FnOnce() -> T + Send) -> Result<T> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
    let pool = if lends_thread { builder.use_current_thread() } else { builder }.build().map_err(|error| {
        let remedy = format!("lower {}, or allow more memory", setting("threads"));
        SearchError::new(ErrorKind::Io, format!("cannot start {threads} threads ({error}); {remedy}"))
    })?;
    Ok(pool.install(work))
}

/// Runs `work` on the caller's pool, or else on the global one.
pub(crate) fn in_current_pool<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    rayon::scope(|_| work())
}

/// Queues a job on the caller's pool.
pub(crate) fn spawn(job: Box<dyn FnOnce() + Send>) {
    rayon::spawn_fifo(job);
}

/// Does one queued job, and returns whether there was one.
pub(crate) fn run_queued_job() -> bool {
    rayon::yield_now() == Some(rayon::Yield::Executed)
}

/// Maps items that are each a job's worth of work.
pub(crate) fn map_all<T: Send, U: Send>(items: Vec<T>, map: impl Fn(T) -> U + Sync + Send) -> Vec<U> {
    let slots: Vec<_> = items.into_iter().map(|item| Mutex::new((Some(item), None))).collect();
    for_each_job(slots.len(), &|number| {
        let (item, result) = &mut *ignore_poison(slots[number].lock());
        *result = item.take().map(&map);
    });
    slots.into_iter().filter_map(|slot| ignore_poison(slot.into_inner()).1).collect()
}

/// Not generic, so that rayon's code is compiled only once.
fn for_each_job(count: usize, job: &(dyn Fn(usize) + Sync)) {
    if count > 1 && is_in_pool() {
        (0..count).into_par_iter().with_max_len(1).for_each(|number| timed(|| job(number)));
    } else {
        (0..count).for_each(job);
    }
}

/// Maps numbers that are each little work.
pub(crate) fn map_range<U: Send>(range: Range<usize>, map: impl Fn(usize) -> U + Sync + Send) -> Vec<U> {
    if is_in_pool() { range.into_par_iter().map(map).collect() } else { range.map(map).collect() }
}
