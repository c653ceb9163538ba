//! Locks without poisoning.

use std::sync::{LockResult, PoisonError};

/// Takes a lock's value even if the lock is poisoned. Only a panic poisons a lock, and that panic propagates anyway.
pub(crate) fn ignore_poison<T>(result: LockResult<T>) -> T {
    result.unwrap_or_else(PoisonError::into_inner)
}
