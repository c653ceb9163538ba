//! Stopping a search from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::message::error::{ErrorKind, Result, SearchError};

/// Stops the searches of the [`Searcher`](crate::Searcher) that it came from. They then end with
/// [`ErrorKind::Cancelled`]. Cancelling a clone cancels the same searches.
#[derive(Clone, Debug, Default)]
pub struct Canceller {
    own: Arc<AtomicBool>,
    /// In the canceller of a single scan, the flag of the searcher that started the scan.
    parent: Option<Arc<AtomicBool>>,
}

impl Canceller {
    /// Asks the searches to stop, and returns at once. Their threads stop soon after, unless one is blocked in a read.
    pub fn cancel(&self) {
        self.own.store(true, Relaxed);
    }

    /// A canceller that is cancelled whenever this one is, and can also be cancelled without affecting this one.
    pub(crate) fn child(&self) -> Self {
        Self { own: Arc::default(), parent: Some(Arc::clone(&self.own)) }
    }

    #[inline]
    pub(crate) fn is_cancelled(&self) -> bool {
        self.own.load(Relaxed) || self.parent.as_ref().is_some_and(|parent| parent.load(Relaxed))
    }

    /// Fails if cancelled. A cancelled finder returns incomplete hits with no error, so call this before using them.
    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() {
            Err(SearchError::new(ErrorKind::Cancelled, "the search was cancelled"))
        } else {
            Ok(())
        }
    }
}
