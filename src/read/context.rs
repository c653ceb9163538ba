//! The settings and shared state that every reader needs.

use std::sync::Arc;

use super::circles::CircularRecords;
use crate::base::runtime::Runtime;
use crate::message::warning::Warnings;
use crate::query::Query;

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub query: &'a Arc<Query>,
    pub runtime: &'a Runtime,
    pub circles: &'a CircularRecords,
    pub warnings: &'a Warnings,
    /// Called with the number of bytes just read from an input, before decompression.
    pub progress: &'a dyn Fn(u64),
}

impl Context<'_> {
    /// Runs `read` with its warnings discarded and no progress reported, for a preliminary pass over an input.
    pub fn without_warnings<T>(self, read: impl FnOnce(Context) -> T) -> T {
        read(Context { warnings: &Warnings::default(), progress: &|_| (), ..self })
    }
}
