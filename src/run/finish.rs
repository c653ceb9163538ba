//! The last stage of a batch: selects among its hits, counts them, and hands them to the caller.

use std::sync::Arc;

use super::choose::disjoint::{Disjoint, whole_clusters};
use super::choose::winnower::Winnower;
use super::exact::merge::{self, Deliver};
use super::exact::tile::Tile;
use super::pipeline;
use super::plan::Plan;
use super::work::{Batch, Work};
use crate::measure::shuffle;
use crate::message::error::Result;
use crate::query::Selection;
use crate::results::repeat::Found;
use crate::results::report::Report;
use crate::sort::sorter::{Order, Sorter};
use crate::stem::arms::Arms;

/// The search that the selection among a batch's owned hits needs.
pub(crate) fn work_for(plan: &Arc<Plan>, batch: Arc<Batch>) -> Result<Work> {
    let mut work = Work::new(plan, batch);
    match plan.query.selection {
        _ if work.starts.is_empty() => {}
        Selection::NotNested => work.wants_covering = true,
        Selection::NoOverlap if !work.batch.is_circle => work.starts = whole_clusters(&work)?,
        _ => {}
    }
    Ok(work)
}

/// Gives `deliver` the selected hits that start in the batch's owned positions, sorted. Returns the
/// positions at which seeds were skipped.
pub(crate) fn select(work: &Work, tiles: Vec<Tile>, deliver: Deliver) -> Result<usize> {
    let (selection, owned) = (work.plan.query.selection, &work.batch.owned);
    let mut deliver_owned = |mut hits: Vec<Arms>| {
        hits.truncate(hits.partition_point(|arms| arms.hit.start < owned.end));
        hits.drain(..hits.partition_point(|arms| arms.hit.start < owned.start));
        if selection == Selection::Longest {
            hits = hits.into_iter().filter_map(|arms| unless_beaten(work, arms).transpose()).collect::<Result<_>>()?;
        }
        if hits.is_empty() { Ok(()) } else { deliver(hits) }
    };
    if selection == Selection::NoOverlap {
        let mut disjoint = Disjoint::new(work);
        let crowded = merge::finish(work, tiles, &mut |hits| disjoint.push(hits, &mut deliver_owned))?;
        return disjoint.finish(&mut deliver_owned).map(|()| crowded);
    }
    let mut winnower = Winnower::new(selection, &work.batch);
    let mut winnow = |mut hits: Vec<Arms>, is_last: bool| {
        winnower.winnow(&mut hits, is_last);
        deliver_owned(hits)
    };
    let crowded = merge::finish(work, tiles, &mut |hits| winnow(hits, false))?;
    winnow(Vec::new(), true).map(|()| crowded)
}

/// Keeps a shard's longest hit if the rest of its record has none better. That is looked for in ever
/// wider stretches, since most shards' hits are soon beaten.
fn unless_beaten(work: &Work, arms: Arms) -> Result<Option<Arms>> {
    let record = &work.batch.records[work.batch.record_at(arms.hit.start)];
    let mut searched = work.starts.start.max(record.start)..work.starts.end.min(record.end);
    let mut width = work.starts.len();
    while searched != *record {
        let wider = record.start.max(searched.start.saturating_sub(width))..record.end.min(searched.end + width);
        // An earlier hit wins a tie.
        for (starts, least) in
            [(wider.start..searched.start, arms.hit.arm), (searched.end..wider.end, arms.hit.arm + 1)]
        {
            let plan = Arc::new(Plan { min_arm: least, ..(*work.plan).clone() });
            let mut is_beaten = false;
            merge::search(&Work { plan, starts, ..work.clone() }, &mut |hits| {
                is_beaten |= hits.iter().any(|rival| rival.hit.arm >= least);
                Ok(())
            })?;
            if is_beaten {
                return Ok(None);
            }
        }
        (searched, width) = (wider, 2 * width);
    }
    Ok(Some(arms))
}

/// What a run wants beyond the hits.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extras {
    pub shuffles: usize,
    pub seed: u64,
    /// BED writes the far part of a hit across a circle's origin first, so it must be told of them ahead.
    pub announces_origin: bool,
    /// PAF states the length of a region's record.
    pub needs_record_lens: bool,
    /// The calling thread joins the pool for good, which spares a process of one run a thread and its heap.
    pub lends_thread: bool,
}

/// Finishes the batches of a run.
pub(crate) struct Outlet<'a> {
    pub plan: Arc<Plan>,
    pub extras: Extras,
    pub report: Report,
    pub consume: &'a mut dyn FnMut(Found) -> Result<()>,
}

impl Outlet<'_> {
    pub fn finish(&mut self, work: Work, tiles: Vec<Tile>) -> Result<()> {
        let found = |hits: Vec<Arms>, opening: Option<Vec<Arms>>| Found {
            plan: Arc::clone(&self.plan),
            batch: Arc::clone(&work.batch),
            hits,
            opening,
        };
        let mut count = 0;
        let mut hand_on = |hits: Vec<Arms>, opening: Option<Vec<Arms>>| {
            count += hits.len() as u64;
            (self.consume)(found(hits, opening))
        };
        let crowded = if work.batch.is_circle && self.extras.announces_origin {
            let (mut held, mut across) =
                (Sorter::new(Order::Position, work.plan.runtime.sizes.sorted_hits / 2), Vec::new());
            let crowded = select(&work, tiles, &mut |hits| {
                across.extend(hits.iter().filter(|arms| arms.hit.end > work.batch.records[0].end).cloned());
                hits.into_iter().try_for_each(|arms| held.push(arms))
            })?;
            hand_on(Vec::new(), Some(across))?;
            let mut chunk = Vec::new();
            held.for_each(|arms| {
                chunk.push(arms);
                if chunk.len() < work.plan.runtime.sizes.delivered_hits {
                    Ok(())
                } else {
                    hand_on(std::mem::take(&mut chunk), None)
                }
            })?;
            hand_on(chunk, None).map(|()| crowded)?
        } else {
            hand_on(Vec::new(), Some(Vec::new()))?;
            select(&work, tiles, &mut |hits| hand_on(hits, None))?
        };
        self.report.inputs[work.batch.input].hits += count;
        self.report.crowded += crowded as u64;
        self.search_shuffles(&work.batch)
    }

    fn search_shuffles(&mut self, batch: &Batch) -> Result<()> {
        for copy in (0..self.extras.shuffles).filter(|_| !batch.owned.is_empty()) {
            let work = work_for(
                &self.plan,
                Arc::new(shuffle(self.plan.encoding, &self.plan.runtime, batch, self.extras.seed, copy)?),
            )?;
            select(&work, pipeline::tiles_of(&work)?, &mut |hits| {
                self.report.add_shuffled(batch.input, copy, &hits);
                Ok(())
            })?;
        }
        Ok(())
    }
}
