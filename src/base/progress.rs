//! Tells a caller how far a search has got.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

/// Does nothing unless it has a callback. Its clones share their counts.
#[derive(Clone, Default)]
pub(crate) struct Progress {
    /// Called with the number of positions that are searched, and the number that are read.
    callback: Option<Arc<dyn Fn(u64, u64) + Send + Sync>>,
    counts: Arc<Mutex<Counts>>,
}

#[derive(Default)]
struct Counts {
    /// How many times each position is searched: once for each strand of the input and of each shuffled copy.
    passes: u64,
    /// The sum over all passes. It is an estimate, which the end of each batch corrects.
    searched: u64,
    finished: u64,
    read: u64,
}

impl Progress {
    pub fn new(callback: impl Fn(u64, u64) + Send + Sync + 'static) -> Self {
        Self { callback: Some(Arc::new(callback)), ..Self::default() }
    }

    /// The same callback, with counts that start from zero.
    pub fn for_run(&self, passes: u64) -> Self {
        Self { callback: self.callback.clone(), counts: Arc::new(Mutex::new(Counts { passes, ..Counts::default() })) }
    }

    pub fn set_read(&self, positions: u64) {
        self.update(|counts| counts.read = positions);
    }

    pub fn add_searched(&self, positions: usize) {
        self.update(|counts| counts.searched += positions as u64);
    }

    /// Counts positions for which every pass has ended.
    pub fn add_finished(&self, positions: usize) {
        self.update(|counts| counts.finished += positions as u64);
    }

    fn update(&self, change: impl FnOnce(&mut Counts)) {
        let Some(callback) = &self.callback else { return };
        // The lock is held during the call, so that the caller sees the counts in order.
        let mut counts = self.counts.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut counts);
        counts.searched = counts.searched.max(counts.finished.saturating_mul(counts.passes));
        callback((counts.searched / counts.passes.max(1)).min(counts.read), counts.read);
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Progress")
    }
}
