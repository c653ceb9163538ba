//! The single-threaded fallback for `pool.rs`, which documents each function. Every job runs inline.

use std::ops::Range;

use crate::message::error::Result;

pub(crate) fn is_in_pool() -> bool {
    false
}

pub(crate) fn count() -> usize {
    1
}

pub(crate) fn in_new_pool<T>(_threads: usize, _lends_thread: bool, work: impl FnOnce() -> T) -> Result<T> {
    Ok(work())
}

pub(crate) fn in_current_pool<T>(work: impl FnOnce() -> T) -> T {
    work()
}

pub(crate) fn spawn(job: Box<dyn FnOnce() + Send>) {
    job();
}

pub(crate) fn run_queued_job() -> bool {
    false
}

pub(crate) fn map_all<T, U>(items: Vec<T>, map: impl Fn(T) -> U) -> Vec<U> {
    items.into_iter().map(map).collect()
}

pub(crate) fn map_range<U>(range: Range<usize>, map: impl Fn(usize) -> U) -> Vec<U> {
    range.map(map).collect()
}
