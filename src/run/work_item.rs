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

/// A callback that receives the next hits of a search.
pub(crate) type DeliverHits<'a> = &'a mut dyn FnMut(Vec<Arms>) -> Result<()>;

/// Runs a further search with the same finder, for a selection or a shuffle.
pub(crate) type Search<'a> = &'a dyn Fn(&WorkItem, DeliverHits) -> Result<()>;

#[derive(Clone)]
pub(crate) struct WorkItem {
    pub plan: Arc<Plan>,
    pub batch: Arc<Batch>,
    /// The search reports the hits that start at these positions.
    pub starts: Range<usize>,
    /// Whether to also report the hits that start before `starts` and extend past `starts.start`.
    pub wants_covering: bool,
    /// Hits with shorter arms may be skipped. This is never below the query's minimum arm length.
    pub min_arm: usize,
    pub min_arms: MinArms,
}

/// Local minimum arm lengths, each for a range of middles, sorted by position. Shorter hits there may be skipped.
#[derive(Clone, Default)]
pub(crate) struct MinArms(pub Arc<[(Range<usize>, usize)]>);

impl MinArms {
    pub fn around(&self, middles: &Range<usize>) -> usize {
        let entry = self.0.get(self.0.partition_point(|(stretch, _)| stretch.end < middles.end));
        entry.filter(|(stretch, _)| stretch.start <= middles.start).map_or(0, |&(_, arm)| arm)
    }
}

impl WorkItem {
    /// A work item for the hits that start in `batch.owned`: the whole batch, or a shard's part of it.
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

    /// Like [`Self::filter`], but may first shrink each ungapped hit to its best part, which can create duplicates.
    pub fn filter_exact(&self, hits: &mut Vec<Hit>, counts: Option<&RunningCounts>) {
        if !self.plan.query.shrinks() {
            self.plan.filters.open_umis(&self.batch.sequence, hits);
            return self.filter(hits, counts);
        }
        self.plan.filters.shrink(&self.batch.sequence, self.batch.circle(), &|part| self.reaches_ends(part), hits);
        hits.retain(|hit| self.wants(hit));
    }

    /// Sorts a subset of the hits, and drops duplicates and the hits that already lose the selection within the subset.
    /// This saves memory in a finder with very many hits.
    pub fn preselect(&self, hits: &mut Vec<Hit>) {
        hits.sort_unstable();
        hits.dedup();
        Selector::new(&self.plan.query, &self.batch).select(hits, true);
    }
}
