//! What the process's environment says about how to run.

use std::ffi::OsString;
use std::num::NonZero;

/// The value of `PALFIND_SIMD`; empty if it is not set.
pub(crate) fn wanted_backend() -> OsString {
    std::env::var_os("PALFIND_SIMD").unwrap_or_default()
}

/// The threads to start if so many are asked for, where 0 is every CPU granted. Far more threads than
/// there are CPUs would only cost memory.
pub(crate) fn thread_count(asked: usize) -> usize {
    let cpus = std::thread::available_parallelism().map_or(1, NonZero::get);
    let granted = std::env::var("SLURM_CPUS_PER_TASK").ok().and_then(|count| count.trim().parse().ok());
    match asked {
        _ if cfg!(not(feature = "native")) => 1,
        0 => granted.map_or(cpus, |granted: NonZero<usize>| cpus.min(granted.get())),
        asked => asked.min(4 * cpus + 8),
    }
}
