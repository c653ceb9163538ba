//! The last stage of a batch: selects among its hits, counts them, and hands them to the caller.

use std::sync::Arc;

use super::choose::selection::{piece_for, select};
use super::piece::{Piece, Search};
use super::pipeline::Hits;
use super::plan::Plan;
use crate::measure::shuffle;
use crate::message::error::Result;
use crate::results::repeat::Found;
use crate::results::report::Report;
use crate::sequence::Batch;
use crate::sort::sorter::{Order, Sorter};
use crate::stem::arms::Arms;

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
    pub fn take(&mut self, piece: &Piece, hits: Hits, search: Search) -> Result<()> {
        let found = |hits: Vec<Arms>, opening: Option<Vec<Arms>>| Found {
            query: Arc::clone(&self.plan.query),
            batch: Arc::clone(&piece.batch),
            hits,
            opening,
        };
        let mut count = 0;
        let mut hand_on = |hits: Vec<Arms>, opening: Option<Vec<Arms>>| {
            count += hits.len() as u64;
            (self.consume)(found(hits, opening))
        };
        let crowded = if piece.batch.is_circle && self.extras.announces_origin {
            let (mut held, mut across) =
                (Sorter::new(Order::Position, piece.plan.runtime.sizes.sorted_hits / 2), Vec::new());
            let crowded = select(piece, hits, search, &mut |hits| {
                across.extend(hits.iter().filter(|arms| arms.hit.end > piece.batch.records[0].end).cloned());
                hits.into_iter().try_for_each(|arms| held.push(arms))
            })?;
            hand_on(Vec::new(), Some(across))?;
            let mut chunk = Vec::new();
            held.for_each(|arms| {
                chunk.push(arms);
                if chunk.len() < piece.plan.runtime.sizes.delivered_hits {
                    Ok(())
                } else {
                    hand_on(std::mem::take(&mut chunk), None)
                }
            })?;
            hand_on(chunk, None).map(|()| crowded)?
        } else {
            hand_on(Vec::new(), Some(Vec::new()))?;
            select(piece, hits, search, &mut |hits| hand_on(hits, None))?
        };
        self.report.inputs[piece.batch.input].hits += count;
        self.report.crowded += crowded as u64;
        self.search_shuffles(&piece.batch, search)
    }

    fn search_shuffles(&mut self, batch: &Batch, search: Search) -> Result<()> {
        for copy in (0..self.extras.shuffles).filter(|_| !batch.owned.is_empty()) {
            let piece = piece_for(
                &self.plan,
                Arc::new(shuffle(self.plan.query.encoding(), &self.plan.runtime, batch, self.extras.seed, copy)?),
                search,
            )?;
            select(&piece, Box::new(|deliver| search(&piece, deliver).map(|()| 0)), search, &mut |hits| {
                self.report.add_shuffled(batch.input, copy, &hits);
                Ok(())
            })?;
        }
        Ok(())
    }
}
