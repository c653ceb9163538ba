//! The last stage of a batch: selects among its hits, counts them, and hands them to the caller.

use std::sync::Arc;

use super::choose::selection::{select, work_item_for};
use super::pipeline::HitStream;
use super::plan::Plan;
use super::work_item::{Search, WorkItem};
use crate::measure::shuffle::shuffle;
use crate::message::error::Result;
use crate::results::repeat::Found;
use crate::results::report::Report;
use crate::sequence::Batch;
use crate::stem::arms::Arms;

/// The caller's callback, which receives the next hits of a run.
pub(crate) type HitConsumer<'a> = &'a mut dyn FnMut(Found) -> Result<()>;

pub(super) struct OutputStage<'a> {
    pub plan: Arc<Plan>,
    pub report: Report,
    pub consume: HitConsumer<'a>,
}

impl OutputStage<'_> {
    pub fn take(&mut self, item: &WorkItem, hits: HitStream, search: Search) -> Result<()> {
        let (query, batch) = (&item.plan.query, &item.batch);
        let group = |hits: Vec<Arms>| Found {
            query: Arc::clone(query),
            batch: Arc::clone(batch),
            hits,
            ends_batch: false,
            expected_hits: None,
        };
        let mut next_record = 0;
        let capped = select(item, hits, search, &mut |hits| {
            self.report.add_hits(batch, &hits, &mut next_record);
            (self.consume)(group(hits))
        })?;
        self.report.capped += capped as u64;
        let expected_hits = self.search_shuffles(batch, search)?;
        (self.consume)(Found { ends_batch: true, expected_hits, ..group(Vec::new()) })
    }

    /// Returns each record's mean number of hits in its shuffled copies.
    fn search_shuffles(&mut self, batch: &Batch, search: Search) -> Result<Option<Arc<[f64]>>> {
        let (plan, seed, copies) = (&self.plan, self.report.config.shuffle_seed, self.report.config.shuffles);
        if copies == 0 || batch.owned.is_empty() {
            return Ok(None);
        }
        let mut counts = vec![0u64; batch.records.len()];
        for copy in 0..copies {
            let shuffled = shuffle(plan.query.encoding(), &plan.runtime, batch, seed, copy)?;
            let item = work_item_for(plan, Arc::new(shuffled), search)?;
            select(&item, Box::new(|deliver| search(&item, deliver).map(|()| 0)), search, &mut |hits| {
                hits.iter().for_each(|arms| counts[item.batch.record_at(arms.hit.start)] += 1);
                self.report.add_shuffled(batch.input, copy, &hits);
                Ok(())
            })?;
        }
        Ok(Some(counts.into_iter().map(|count| count as f64 / copies as f64).collect()))
    }
}
