//! Applies the selection to the hits of a batch, of which a shard owns only some.

use std::sync::Arc;

use super::disjoint::{Disjoint, whole_clusters};
use super::winnower::Winnower;
use crate::message::error::Result;
use crate::query::Selection;
use crate::run::piece::{Deliver, Piece, Search};
use crate::run::pipeline::Hits;
use crate::run::plan::Plan;
use crate::sequence::Batch;
use crate::stem::arms::Arms;

/// The piece that the selection among a batch's owned hits needs.
pub(crate) fn piece_for(plan: &Arc<Plan>, batch: Arc<Batch>, search: Search) -> Result<Piece> {
    let mut piece = Piece::new(plan, batch);
    match plan.query.selection {
        _ if piece.starts.is_empty() => {}
        Selection::NotNested => piece.wants_covering = true,
        Selection::NoOverlap if !piece.batch.is_circle => piece.starts = whole_clusters(&piece, search)?,
        _ => {}
    }
    Ok(piece)
}

/// Gives `deliver` the selected hits that start in the batch's owned positions, sorted. Returns the
/// positions at which seeds were skipped.
pub(crate) fn select(piece: &Piece, hits: Hits, search: Search, deliver: Deliver) -> Result<usize> {
    let (selection, owned) = (piece.plan.query.selection, &piece.batch.owned);
    let mut deliver_owned = |mut hits: Vec<Arms>| {
        hits.truncate(hits.partition_point(|arms| arms.hit.start < owned.end));
        hits.drain(..hits.partition_point(|arms| arms.hit.start < owned.start));
        if selection == Selection::Longest {
            hits = hits
                .into_iter()
                .filter_map(|arms| unless_beaten(piece, search, arms).transpose())
                .collect::<Result<_>>()?;
        }
        if hits.is_empty() { Ok(()) } else { deliver(hits) }
    };
    if selection == Selection::NoOverlap {
        let mut disjoint = Disjoint::new(piece);
        let crowded = hits(&mut |hits| disjoint.push(hits, &mut deliver_owned))?;
        return disjoint.finish(&mut deliver_owned).map(|()| crowded);
    }
    let mut winnower = Winnower::new(selection, &piece.batch);
    let mut winnow = |mut hits: Vec<Arms>, is_last: bool| {
        winnower.winnow(&mut hits, is_last);
        deliver_owned(hits)
    };
    let crowded = hits(&mut |hits| winnow(hits, false))?;
    winnow(Vec::new(), true).map(|()| crowded)
}

/// Keeps a shard's longest hit if the rest of its record has none better. The search for a better
/// one widens step by step, because most shards find one close by and can stop.
fn unless_beaten(piece: &Piece, search: Search, arms: Arms) -> Result<Option<Arms>> {
    let record = &piece.batch.records[piece.batch.record_at(arms.hit.start)];
    let mut searched = piece.starts.start.max(record.start)..piece.starts.end.min(record.end);
    let mut width = piece.starts.len();
    while searched != *record {
        let wider = record.start.max(searched.start.saturating_sub(width))..record.end.min(searched.end + width);
        // An earlier hit wins a tie.
        for (starts, least) in
            [(wider.start..searched.start, arms.hit.arm), (searched.end..wider.end, arms.hit.arm + 1)]
        {
            let mut is_beaten = false;
            search(&Piece { min_arm: least, starts, ..piece.clone() }, &mut |hits| {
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
