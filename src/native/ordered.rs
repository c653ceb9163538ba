//! Jobs that run in parallel and whose results are taken in order.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread;

use super::lock::ignore_poison;
use super::threads;
use super::timer::timed;

/// The most jobs in flight. One thread submits them all, so a longer queue would only cost memory.
const MAX_IN_FLIGHT: usize = 256;

/// A queue of job results, in the order of submission. Jobs run on the caller's thread pool, or inline if it has none.
/// A job's panic resumes in the thread that takes its result. Dropping the queue skips jobs that have not begun.
pub(crate) struct OrderedJobs<T> {
    results: VecDeque<ResultSlot<T>>,
    jobs_per_thread: usize,
    uses_pool: bool,
}

enum ResultSlot<T> {
    Done(T),
    Pending(Arc<JobOutcome<T>>),
}

/// Where a job leaves its result. A channel would work too, but takes seconds to compile for all the result types.
type JobOutcome<T> = OnceLock<Mutex<Option<thread::Result<T>>>>;

impl<T: Send + 'static> OrderedJobs<T> {
    pub fn new(jobs_per_thread: usize) -> Self {
        Self { results: VecDeque::new(), jobs_per_thread, uses_pool: true }
    }

    pub fn spawn(&mut self, job: impl FnOnce() -> T + Send + 'static) {
        if !self.uses_pool || !threads::is_in_pool() {
            return self.results.push_back(ResultSlot::Done(job()));
        }
        let outcome = Arc::default();
        let weak_outcome = Arc::downgrade(&outcome);
        self.results.push_back(ResultSlot::Pending(outcome));
        threads::spawn(Box::new(move || {
            if let Some(outcome) = weak_outcome.upgrade() {
                drop(outcome.set(Some(catch_unwind(AssertUnwindSafe(|| timed(job)))).into()));
            }
        }));
    }

    /// Runs later jobs inline. For a caller that rayon still counts as a thread of a pool that has shut down.
    pub fn run_jobs_inline(&mut self) {
        self.uses_pool = false;
    }

    pub fn is_full(&self) -> bool {
        self.results.len() >= (self.jobs_per_thread * threads::count()).min(MAX_IN_FLIGHT)
    }

    /// Waits for the oldest result. The caller runs queued jobs meanwhile, so it counts as one of the pool's threads.
    pub fn wait(&mut self) -> Option<T> {
        let outcome = match self.results.pop_front()? {
            ResultSlot::Done(result) => return Some(result),
            ResultSlot::Pending(outcome) => outcome,
        };
        while outcome.get().is_none() && threads::run_queued_job() {}
        let result = ignore_poison(outcome.wait().lock()).take().expect("each result is taken once");
        Some(result.unwrap_or_else(|panic| resume_unwind(panic)))
    }

    /// Returns the oldest result if it is ready. If the queue is full, waits for that result.
    pub fn next_if_ready_or_full(&mut self) -> Option<T> {
        if self.is_full() { self.wait() } else { self.ready() }
    }

    pub fn is_empty(&self) -> bool {
        self.results.is_empty()
    }

    /// The oldest result if it is ready.
    pub fn ready(&mut self) -> Option<T> {
        match self.results.front()? {
            ResultSlot::Pending(outcome) if outcome.get().is_none() => None,
            _ => self.wait(),
        }
    }
}
