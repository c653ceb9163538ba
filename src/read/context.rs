//! What every reader needs.

use std::sync::Arc;

use super::circles::Circles;
use crate::base::runtime::Runtime;
use crate::message::warning::Warnings;
use crate::query::Query;

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub query: &'a Arc<Query>,
    pub runtime: &'a Runtime,
    pub per_line: bool,
    pub circles: &'a Circles,
    pub warnings: &'a Warnings,
    /// Told of the bytes taken from the inputs.
    pub progress: &'a dyn Fn(u64),
}

impl Context<'_> {
    /// Runs a reading that is only a look ahead, and so warns of nothing and makes no progress.
    pub fn without_warnings<T>(self, read: impl FnOnce(Context) -> T) -> T {
        read(Context { warnings: &Warnings::default(), progress: &|_| (), ..self })
    }
}
