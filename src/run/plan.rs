//! What every stage of a search needs, whichever finder it has.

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
    /// No shorter arm passes the filters.
    pub min_arm: usize,
    pub spacers: Range<usize>,
}

/// From this many mismatches, most centres have a hit that takes long to extend.
const MANY_MISMATCHES: usize = 16;

impl Plan {
    /// Whether a sample of each long record is searched first, so that the rest need only beat its best hit.
    pub fn samples_records(&self) -> bool {
        let Query { selection, rank, mismatches, ends, .. } = *self.query;
        selection == Selection::Longest && rank == Rank::Arm && mismatches >= MANY_MISMATCHES && ends.is_none()
    }

    /// The query has been checked.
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
