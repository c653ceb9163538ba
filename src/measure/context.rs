//! The argument of every function that measures a hit.

use crate::query::Query;
use crate::sequence::Planes;
use crate::stem::arms::Arms;

/// A hit, with the query that found it and the strand that it was found on.
#[derive(Clone, Copy)]
pub(crate) struct HitInContext<'a> {
    pub query: &'a Query,
    pub planes: &'a Planes,
    pub arms: &'a Arms,
}
