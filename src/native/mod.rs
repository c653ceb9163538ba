//! What a WebAssembly build lacks: threads, mapped memory, temporary files and the suffix array's C library.
//!
//! Each has a portable fallback with the same results, which is used without the feature `native`.

pub(crate) mod environment;
pub(crate) mod lock;
pub(crate) mod ordered;
pub(crate) mod pages;
#[cfg(feature = "native")]
pub(crate) mod pool;
#[cfg(not(feature = "native"))]
pub(crate) mod serial;
pub(crate) mod storage;
pub(crate) mod suffix_sort;
pub(crate) mod timer;

#[cfg(feature = "native")]
pub(crate) use pool as threads;
#[cfg(not(feature = "native"))]
pub(crate) use serial as threads;
