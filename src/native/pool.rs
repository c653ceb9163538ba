//! Parallel work on rayon. Work runs in parallel only if the caller is a thread of a pool, and otherwise inline. So
//! rayon's global pool is never started by accident: it would not survive a `fork` of the host process.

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

/// The number of threads in the caller's pool, or 1 outside a pool.
pub(crate) fn count() -> usize {
    if is_in_pool() { rayon::current_num_threads() } else { 1 }
}

/// Runs `work` on one thread of a new pool. With `lends_thread`, the calling thread joins the pool and runs `work`;
/// rayon then counts it as a thread of that pool permanently.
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

/// Runs one queued job on the calling thread, and returns whether there was one.
pub(crate) fn run_queued_job() -> bool {
    rayon::yield_now() == Some(rayon::Yield::Executed)
}

/// A parallel map with one job per item, for items that each take much work.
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

/// A parallel map over indexes that each take little work, so rayon groups them into jobs.
pub(crate) fn map_range<U: Send>(range: Range<usize>, map: impl Fn(usize) -> U + Sync + Send) -> Vec<U> {
    if is_in_pool() { range.into_par_iter().map(map).collect() } else { range.map(map).collect() }
}
