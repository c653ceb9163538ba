//! Locks without poisoning.

use std::sync::{LockResult, PoisonError};

/// A lock is poisoned only by a panic, which is passed on anyway.
pub(crate) fn ignore_poison<T>(result: LockResult<T>) -> T {
    result.unwrap_or_else(PoisonError::into_inner)
}
