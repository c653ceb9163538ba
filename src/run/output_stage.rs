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
use crate::stem::arms::{Arms, Significance};

/// The caller's callback, which receives the next hits of a run.
pub(crate) type HitConsumer<'a> = &'a mut dyn FnMut(Found) -> Result<()>;

pub(super) struct OutputStage<'a> {
    pub plan: Arc<Plan>,
    pub report: Report,
    pub consume: HitConsumer<'a>,
}

impl OutputStage<'_> {
    pub fn take(&mut self, item: &WorkItem, hits: HitStream, search: Search) -> Result<()> {
        let (query, batch) = (&self.plan.query, &item.batch);
        let mut emit = |hits: Vec<Arms>, ends_batch: bool| {
            self.report.inputs[batch.input].hits += hits.len() as u64;
            if query.indels {
                self.report.not_significant +=
                    hits.iter().filter(|arms| arms.significance() == Significance::NotSignificant).count() as u64;
            }
            (self.consume)(Found { query: Arc::clone(query), batch: Arc::clone(batch), hits, ends_batch })
        };
        let capped = select(item, hits, search, &mut |hits| emit(hits, false))?;
        emit(Vec::new(), true)?;
        self.report.capped += capped as u64;
        self.search_shuffles(batch, search)
    }

    fn search_shuffles(&mut self, batch: &Batch, search: Search) -> Result<()> {
        let (plan, seed) = (&self.plan, self.report.config.shuffle_seed);
        for copy in (0..self.report.config.shuffles).filter(|_| !batch.owned.is_empty()) {
            let shuffled = shuffle(plan.query.encoding(), &plan.runtime, batch, seed, copy)?;
            let item = work_item_for(plan, Arc::new(shuffled), search)?;
            select(&item, Box::new(|deliver| search(&item, deliver).map(|()| 0)), search, &mut |hits| {
                self.report.add_shuffled(batch.input, copy, &hits);
                Ok(())
            })?;
        }
        Ok(())
    }
}
