//! How a search runs, as opposed to what it looks for.

use fearless_simd::Level;

use super::backend::Backend;
use super::cancel::Canceller;
use super::progress::Progress;
use super::sizes::Sizes;
use crate::message::error::Result;

#[derive(Clone, Debug)]
pub(crate) struct Runtime {
    pub level: Level,
    pub sizes: Sizes,
    pub threads: usize,
    pub canceller: Canceller,
    pub progress: Progress,
}

impl Runtime {
    /// A runtime with one thread and the default sizes.
    pub fn new() -> Result<Self> {
        Ok(Self {
            level: Backend::selected()?.level,
            sizes: Sizes::default(),
            threads: 1,
            canceller: Canceller::default(),
            progress: Progress::default(),
        })
    }
}
