//! Measures the time spent in jobs, from which the benchmark derives the serial fraction of a run.

#[cfg(feature = "internals")]
use std::{cell::Cell, time::Duration, time::Instant};

#[cfg(feature = "internals")]
thread_local! {
    static TIME_IN_JOBS: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

/// The time that this thread has spent in jobs that any thread could have done.
#[cfg(feature = "internals")]
pub fn time_in_jobs() -> Duration {
    TIME_IN_JOBS.get()
}

/// Runs a job and adds its duration to this thread's total. Jobs nested inside it are not counted twice.
#[cfg(feature = "internals")]
pub(crate) fn timed<T>(job: impl FnOnce() -> T) -> T {
    let (before, started) = (time_in_jobs(), Instant::now());
    let result = job();
    TIME_IN_JOBS.set(before + started.elapsed());
    result
}

#[cfg(not(feature = "internals"))]
pub(crate) fn timed<T>(job: impl FnOnce() -> T) -> T {
    job()
}
