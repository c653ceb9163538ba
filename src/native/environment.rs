//! What the process's environment says about how to run.

use std::ffi::OsString;
use std::num::NonZero;

/// The value of `PALFIND_SIMD`; empty if it is not set.
pub(crate) fn wanted_backend() -> OsString {
    std::env::var_os("PALFIND_SIMD").unwrap_or_default()
}

/// The number of threads to start. An `asked` of 0 means every CPU that the system and Slurm allow.
pub(crate) fn thread_count(asked: usize) -> usize {
    let cpus = std::thread::available_parallelism().map_or(1, NonZero::get);
    let granted = std::env::var("SLURM_CPUS_PER_TASK").ok().and_then(|count| count.trim().parse().ok());
    let wanted = match asked {
        _ if cfg!(not(feature = "native")) => 1,
        0 => granted.map_or(cpus, |granted: NonZero<usize>| cpus.min(granted.get())),
        // Far more threads than CPUs would only cost memory.
        asked => asked.min(4 * cpus + 8),
    };
    #[cfg(all(target_os = "linux", feature = "native"))]
    let wanted = wanted.min(max_threads_in_address_space());
    wanted
}

/// Some job schedulers limit the address space, as `ulimit -v` does. Returns how many threads fit in a quarter of that
/// limit, which leaves the rest for the sequence.
#[cfg(all(target_os = "linux", feature = "native"))]
fn max_threads_in_address_space() -> usize {
    use rustix::process::{Resource, getrlimit};

    /// glibc reserves a heap of 64 MiB for each further thread, and Rust a stack of 2 MiB.
    const BYTES_PER_THREAD: u64 = 66 << 20;
    let extra_threads = getrlimit(Resource::As).current.map(|limit| limit / 4 / BYTES_PER_THREAD);
    extra_threads.and_then(|extra_threads| usize::try_from(1 + extra_threads).ok()).unwrap_or(usize::MAX)
}
