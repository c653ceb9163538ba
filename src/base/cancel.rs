//! Stopping a search from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::message::error::{ErrorKind, Result, SearchError};

/// Stops the searches of the [`Searcher`](crate::Searcher) that it came from, which then end with
/// [`ErrorKind::Cancelled`]. Clones share one state.
#[derive(Clone, Debug, Default)]
pub struct Canceller {
    own: Arc<AtomicBool>,
    /// The searcher's, in the canceller of one of its scans.
    parent: Option<Arc<AtomicBool>>,
}

impl Canceller {
    /// Returns at once. The threads stop within moments, unless one is blocked in a read.
    pub fn cancel(&self) {
        self.own.store(true, Relaxed);
    }

    /// One that follows this one, and can also be cancelled alone.
    pub(crate) fn child(&self) -> Self {
        Self { own: Arc::default(), parent: Some(Arc::clone(&self.own)) }
    }

    #[inline]
    pub(crate) fn is_cancelled(&self) -> bool {
        self.own.load(Relaxed) || self.parent.as_ref().is_some_and(|parent| parent.load(Relaxed))
    }

    /// Finders just stop early, so this must be asked before any of their hits is handed on.
    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() {
            Err(SearchError::new(ErrorKind::Cancelled, "the search was cancelled"))
        } else {
            Ok(())
        }
    }
}
