//! Buffers that a thread keeps from one job to the next. For a batch of plasmids or reads, getting fresh
//! pages for each job took as long as the search.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};
use std::thread::LocalKey;

pub(super) type Spares<T> = RefCell<Vec<T>>;

/// Holds whatever its last user left in it.
pub(super) struct Recycled<T: Default + 'static> {
    value: T,
    spares: &'static LocalKey<Spares<T>>,
}

impl<T: Default> Recycled<T> {
    pub fn take(spares: &'static LocalKey<Spares<T>>) -> Self {
        Self { value: spares.with_borrow_mut(Vec::pop).unwrap_or_default(), spares }
    }
}

impl<T: Default> Drop for Recycled<T> {
    fn drop(&mut self) {
        self.spares.with_borrow_mut(|spares| spares.push(std::mem::take(&mut self.value)));
    }
}

impl<T: Default> Deref for Recycled<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Default> DerefMut for Recycled<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

/// An empty vector for a job that will grow it often. glibc may serve a small one from another thread's arena,
/// where it then stays as it grows, and both threads wait for one lock.
pub(crate) fn growing<T>() -> Vec<T> {
    const BEYOND_THREAD_CACHE: usize = 1100;
    Vec::with_capacity(BEYOND_THREAD_CACHE.div_ceil(size_of::<T>()))
}
