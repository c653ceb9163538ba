//! The settings that all stages of a search share, whichever finder is used.

use std::ops::Range;
use std::sync::Arc;

use crate::base::runtime::Runtime;
use crate::measure::filters::Filters;
use crate::query::{Query, Rank, Selection, UNLIMITED};
use crate::results::field::Field;

#[derive(Debug)]
pub(crate) struct Plan {
    pub query: Arc<Query>,
    pub runtime: Runtime,
    pub filters: Filters,
    /// The shortest arm length that can pass the filters.
    pub min_arm: usize,
    pub spacers: Range<usize>,
}

/// With at least this many mismatches allowed, most centres have a hit that is slow to extend.
const MANY_MISMATCHES: usize = 16;

impl Plan {
    /// Whether to search a sample of each long record first, so that arms shorter than its longest can be skipped.
    pub fn samples_records_first(&self) -> bool {
        let Query { selection, rank, mismatches, ends, .. } = *self.query;
        selection == Selection::Longest && rank == Rank::Arm && mismatches >= MANY_MISMATCHES && ends.is_none()
    }

    /// The query must already be validated.
    pub fn new(query: &Query, runtime: Runtime) -> Arc<Self> {
        let query = Arc::new(query.clone());
        Arc::new(Self {
            filters: Filters::new(&query, Field::filters(&query), runtime.level),
            min_arm: query.shortest_arm().min(UNLIMITED),
            spacers: query.spacers(),
            query,
            runtime,
        })
    }
}
