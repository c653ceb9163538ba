//! How a search runs, as opposed to what it looks for.

use std::fmt;
use std::sync::Arc;

use fearless_simd::Level;

use super::backend::Backend;
use super::cancel::Canceller;
use super::sizes::Sizes;
use crate::message::error::Result;

#[derive(Clone, Debug)]
pub(crate) struct Runtime {
    pub level: Level,
    pub sizes: Sizes,
    pub threads: usize,
    pub canceller: Canceller,
    pub on_search_progress: Option<ProgressCallback>,
}

/// Called with the number of positions whose search has begun, and the number read so far.
#[derive(Clone)]
pub(crate) struct ProgressCallback(pub Arc<dyn Fn(u64, u64) + Send + Sync>);

impl fmt::Debug for ProgressCallback {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("ProgressCallback")
    }
}

impl Runtime {
    /// A runtime with one thread and the default sizes.
    pub fn new() -> Result<Self> {
        Ok(Self {
            level: Backend::selected()?.level,
            sizes: Sizes::default(),
            threads: 1,
            canceller: Canceller::default(),
            on_search_progress: None,
        })
    }
}
