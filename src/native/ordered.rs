//! Jobs that run in parallel and whose results are taken in order.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread;

use super::lock::ignore_poison;
use super::threads;
use super::timer::timed;

/// More jobs in flight than this only cost memory: one thread feeds them all.
const MAX_IN_FLIGHT: usize = 256;

/// A queue of results, computed on the caller's pool, or at once if it has none. A job's panic is passed on to the taker.
/// Jobs that have not begun when it is dropped are not done.
pub(crate) struct Ordered<T> {
    results: VecDeque<Slot<T>>,
    jobs_per_thread: usize,
    uses_pool: bool,
}

enum Slot<T> {
    Done(T),
    Pending(Arc<Outcome<T>>),
}

/// A channel would do, but its code takes seconds to compile for all kinds of job.
type Outcome<T> = OnceLock<Mutex<Option<thread::Result<T>>>>;

impl<T: Send + 'static> Ordered<T> {
    pub fn new(jobs_per_thread: usize) -> Self {
        Self { results: VecDeque::new(), jobs_per_thread, uses_pool: true }
    }

    pub fn spawn(&mut self, job: impl FnOnce() -> T + Send + 'static) {
        if !self.uses_pool || !threads::is_in_pool() {
            return self.results.push_back(Slot::Done(job()));
        }
        let outcome = Arc::default();
        let weak_outcome = Arc::downgrade(&outcome);
        self.results.push_back(Slot::Pending(outcome));
        threads::spawn(Box::new(move || {
            if let Some(outcome) = weak_outcome.upgrade() {
                drop(outcome.set(Some(catch_unwind(AssertUnwindSafe(|| timed(job)))).into()));
            }
        }));
    }

    /// Has later jobs done at once, for a caller that is still a thread of a pool that has ended.
    pub fn stop_sharing(&mut self) {
        self.uses_pool = false;
    }

    pub fn is_full(&self) -> bool {
        self.results.len() >= (self.jobs_per_thread * threads::count()).min(MAX_IN_FLIGHT)
    }

    /// The oldest result. The caller runs jobs while it waits, so it counts as one of the threads.
    pub fn wait(&mut self) -> Option<T> {
        let outcome = match self.results.pop_front()? {
            Slot::Done(result) => return Some(result),
            Slot::Pending(outcome) => outcome,
        };
        while outcome.get().is_none() && threads::run_queued_job() {}
        let result = ignore_poison(outcome.wait().lock()).take().expect("each result is taken once");
        Some(result.unwrap_or_else(|panic| resume_unwind(panic)))
    }

    /// The oldest result if it is ready, or if the queue is full and must wait for it.
    pub fn next_if_due(&mut self) -> Option<T> {
        if self.is_full() { self.wait() } else { self.ready() }
    }

    pub fn is_empty(&self) -> bool {
        self.results.is_empty()
    }

    /// The oldest result if it is ready.
    pub fn ready(&mut self) -> Option<T> {
        match self.results.front()? {
            Slot::Pending(outcome) if outcome.get().is_none() => None,
            _ => self.wait(),
        }
    }
}
