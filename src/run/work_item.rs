//! The part of a batch that a finder is asked to search.

use std::ops::Range;
use std::sync::Arc;

use super::choose::selector::Selector;
use super::plan::Plan;
use crate::measure::composition::RunningCounts;
use crate::message::error::Result;
use crate::sequence::Batch;
use crate::stem::arms::{Arms, Stem};
use crate::stem::hit::Hit;

/// Takes the next hits of a search.
pub(crate) type Deliver<'a> = &'a mut dyn FnMut(Vec<Arms>) -> Result<()>;

/// Runs a further search with the same finder, for a selection or a shuffle.
pub(crate) type Search<'a> = &'a dyn Fn(&WorkItem, Deliver) -> Result<()>;

#[derive(Clone)]
pub(crate) struct WorkItem {
    pub plan: Arc<Plan>,
    pub batch: Arc<Batch>,
    /// Hits that start here are wanted.
    pub starts: Range<usize>,
    /// Whether hits that start before those positions and end after the first of them are wanted too.
    pub wants_covering: bool,
    /// Shorter arms need not be found. It is at least the query's.
    pub min_arm: usize,
    pub min_arms: MinArms,
}

/// Stretches of middles around which shorter arms than these need not be found either, in order.
#[derive(Clone, Default)]
pub(crate) struct MinArms(pub Arc<[(Range<usize>, usize)]>);

impl MinArms {
    pub fn around(&self, middles: &Range<usize>) -> usize {
        let entry = self.0.get(self.0.partition_point(|(stretch, _)| stretch.end < middles.end));
        entry.filter(|(stretch, _)| stretch.start <= middles.start).map_or(0, |&(_, arm)| arm)
    }
}

impl WorkItem {
    /// The search for the hits that start in the batch's owned positions.
    pub fn new(plan: &Arc<Plan>, batch: Arc<Batch>) -> Self {
        let (starts, min_arm) = (batch.owned.clone(), plan.min_arm);
        Self { plan: Arc::clone(plan), batch, starts, wants_covering: false, min_arm, min_arms: MinArms::default() }
    }

    #[inline]
    pub fn wants(&self, hit: &Hit) -> bool {
        let first = self.starts.start;
        self.starts.contains(&hit.start) || (self.wants_covering && hit.start < first && hit.end > first)
    }

    /// Whether a hit is as near to its record's ends as the query asks.
    fn reaches_ends(&self, hit: &Hit) -> bool {
        self.plan.query.ends.is_none_or(|reach| {
            let record = &self.batch.records[self.batch.record_at(hit.start)];
            (hit.start - record.start).max(record.end - hit.end) <= reach
        })
    }

    /// Drops the hits that are not wanted, or fail a filter.
    pub fn filter(&self, hits: &mut Vec<impl Stem>, counts: Option<&RunningCounts>) {
        hits.retain(|stem| self.wants(stem.hit()) && self.reaches_ends(stem.hit()));
        self.plan.filters.retain(&self.batch.sequence, self.batch.circle(), counts, hits);
    }

    /// The same for exact hits, which may shrink first. Two can shrink to the same part.
    pub fn filter_exact(&self, hits: &mut Vec<Hit>, counts: Option<&RunningCounts>) {
        if !self.plan.query.shrinks() {
            return self.filter(hits, counts);
        }
        self.plan.filters.shrink(&self.batch.sequence, self.batch.circle(), &|part| self.reaches_ends(part), hits);
        hits.retain(|hit| self.wants(hit));
    }

    /// Sorts some of the hits, and drops those that the selection would drop for others among them. A finder
    /// with very many hits holds fewer that way.
    pub fn preselect(&self, hits: &mut Vec<Hit>) {
        hits.sort_unstable();
        hits.dedup();
        Selector::new(&self.plan.query, &self.batch).select(hits, true);
    }
}
