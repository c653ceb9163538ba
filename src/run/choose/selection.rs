//! Applies the selection to the hits of a batch. A shard may have to search beyond its own part to select rightly.

use std::sync::Arc;

use super::disjoint::{NoOverlapSelector, widen_to_whole_clusters};
use super::selector::Selector;
use crate::message::error::Result;
use crate::query::{Rank, Selection};
use crate::run::pipeline::HitStream;
use crate::run::plan::Plan;
use crate::run::work_item::{DeliverHits, MinArms, Search, WorkItem};
use crate::sequence::Batch;
use crate::sort::hits::{HitSorter, SortBy};
use crate::stem::arms::Arms;

/// A record is sampled only if it is at least this many times as long as a sample.
const SAMPLES_PER_RECORD: usize = 8;

/// Builds a batch's work item, widened to include every hit that can affect which of its owned hits are selected.
pub(crate) fn work_item_for(plan: &Arc<Plan>, batch: Arc<Batch>, search: Search) -> Result<WorkItem> {
    let mut item = WorkItem::new(plan, batch);
    let query = &plan.query;
    match query.selection {
        _ if item.starts.is_empty() => {}
        // A circle is searched whole.
        _ if item.batch.is_circle => {}
        // With these options a shard cannot quickly check the rest of a record for a better hit, so it searches all.
        Selection::Longest
            if query.ends.is_some() || query.rank != Rank::Arm || query.both_strands || query.each_region =>
        {
            item.starts = 0..item.batch.sequence.len()
        }
        Selection::NotNested => item.wants_covering = true,
        Selection::NoOverlap => item.starts = widen_to_whole_clusters(&item, search)?,
        // On the minus strand a hit belongs to the shard that has its end, which is its start on the plus strand.
        _ => item.wants_covering = item.batch.is_minus,
    }
    if plan.samples_records_first() {
        item.min_arms = min_arms(&item, search)?;
    }
    Ok(item)
}

/// Finds the longest arm in a sample of each long record, as a lower bound for `--longest`. Without it, a search of a
/// bacterial genome with 3,000 mismatches takes about 20 times as long.
fn min_arms(item: &WorkItem, search: Search) -> Result<MinArms> {
    let (records, len, mut min_arms) = (&item.batch.records, item.plan.runtime.sizes.sampled_starts, Vec::new());
    for (number, record) in records.iter().enumerate() {
        let starts = record.start.max(item.starts.start)..record.end.min(item.starts.end);
        let mut longest = 0;
        // Try up to three places, since a sample may lie in an assembly gap and have no hit.
        for quarter in [2, 1, 3].into_iter().filter(|_| starts.len() >= SAMPLES_PER_RECORD * len) {
            let start = starts.start + starts.len() / 4 * quarter;
            search(&WorkItem { starts: start..start + len, wants_covering: false, ..item.clone() }, &mut |hits| {
                longest = hits.iter().map(|arms| arms.hit.arm).fold(longest, usize::max);
                Ok(())
            })?;
            if longest > 0 {
                min_arms
                    .push((record.start..if number + 1 == records.len() { usize::MAX } else { record.end }, longest));
                break;
            }
        }
    }
    Ok(MinArms(min_arms.into()))
}

/// Delivers the selected hits that start in the batch's owned positions, sorted. Returns the number of positions at
/// which seeds were skipped.
pub(crate) fn select(item: &WorkItem, hits: HitStream, search: Search, deliver: DeliverHits) -> Result<usize> {
    let (selection, owned) = (item.plan.query.selection, &item.batch.owned);
    let mut deliver_owned = |mut hits: Vec<Arms>| {
        hits.truncate(hits.partition_point(|arms| arms.hit.start < owned.end));
        hits.drain(..hits.partition_point(|arms| arms.hit.start < owned.start));
        if selection == Selection::Longest {
            hits = hits
                .into_iter()
                .filter_map(|arms| keep_if_longest(item, search, arms).transpose())
                .collect::<Result<_>>()?;
        }
        if hits.is_empty() { Ok(()) } else { deliver(hits) }
    };
    match &item.batch.other_strand {
        None => select_on_strand(item, hits, &mut deliver_owned),
        Some(other) => select_on_both_strands(item, other, hits, search, &mut deliver_owned),
    }
}

fn select_on_strand(item: &WorkItem, hits: HitStream, deliver: DeliverHits) -> Result<usize> {
    let query = &item.plan.query;
    if query.selection == Selection::NoOverlap {
        let mut disjoint = NoOverlapSelector::new(item);
        let capped = hits(&mut |hits| disjoint.push(hits, deliver))?;
        return disjoint.finish(deliver).map(|()| capped);
    }
    if let Some(canonical) = item.batch.circle().filter(|_| query.selection == Selection::NotNested) {
        return not_nested_on_circle(item, canonical.len(), hits, deliver);
    }
    let mut selector = Selector::new(query, &item.batch);
    let mut select = |mut hits: Vec<Arms>, is_last: bool| {
        selector.select(&mut hits, is_last);
        deliver(hits)
    };
    let capped = hits(&mut |hits| select(hits, false))?;
    select(Vec::new(), true).map(|()| capped)
}

/// Selects on each strand separately and merges the results. `--longest` then keeps the better of the two strands'
/// hits.
fn select_on_both_strands(
    item: &WorkItem,
    other: &Arc<Batch>,
    hits: HitStream,
    search: Search,
    deliver: DeliverHits,
) -> Result<usize> {
    let sizes = &item.plan.runtime.sizes;
    let mut both = HitSorter::new(SortBy::Position, sizes.sorted_hits / 2);
    // Without `--both-strands`, the other strand is there for the regions that lie on it.
    let mut push = |arms: Arms| {
        let region = || &item.batch.names.regions()[item.batch.record_at(arms.hit.start)];
        if item.plan.query.both_strands || region().is_minus == arms.is_minus { both.push(arms, 0) } else { Ok(()) }
    };
    let capped = select_on_strand(item, hits, &mut |hits| hits.into_iter().try_for_each(&mut push))?;
    let minus = work_item_for(&item.plan, Arc::clone(other), search)?;
    select_on_strand(&minus, Box::new(|deliver| search(&minus, deliver).map(|()| 0)), &mut |hits| {
        hits.iter().try_for_each(|arms| push(arms.mirrored(other)))
    })?;
    let merged: HitStream = Box::new(|deliver| {
        let mut chunk = Vec::new();
        both.for_each(|arms| {
            chunk.push(arms);
            if chunk.len() < sizes.delivered_hits { Ok(()) } else { deliver(std::mem::take(&mut chunk)) }
        })?;
        deliver(chunk).map(|()| capped)
    });
    if item.plan.query.selection == Selection::Longest {
        select_on_strand(item, merged, deliver)
    } else {
        merged(deliver)
    }
}

/// Drops nested hits on a circle. The first hits can be nested in the last, which wraps past the origin, so the hits
/// that pass the linear test are buffered until the furthest end is known.
fn not_nested_on_circle(item: &WorkItem, circle_len: usize, hits: HitStream, deliver: DeliverHits) -> Result<usize> {
    let sizes = &item.plan.runtime.sizes;
    let mut selector = Selector::new(&item.plan.query, &item.batch);
    let (mut held, mut furthest_end) = (HitSorter::new(SortBy::Position, sizes.sorted_hits / 2), 0);
    let mut hold = |mut hits: Vec<Arms>, is_last: bool| {
        selector.select(&mut hits, is_last);
        furthest_end = hits.last().map_or(furthest_end, |arms| arms.hit.end);
        hits.into_iter().try_for_each(|arms| held.push(arms, 0))
    };
    let capped = hits(&mut |hits| hold(hits, false))?;
    hold(Vec::new(), true)?;
    let mut kept = Vec::new();
    held.for_each(|arms| {
        kept.extend((arms.hit.end + circle_len > furthest_end).then_some(arms));
        if kept.len() < sizes.delivered_hits { Ok(()) } else { deliver(std::mem::take(&mut kept)) }
    })?;
    deliver(kept).map(|()| capped)
}

/// Keeps a shard's longest hit if the rest of its record has none better. The search for a better
/// one widens step by step, because most shards find one close by and can stop.
fn keep_if_longest(item: &WorkItem, search: Search, arms: Arms) -> Result<Option<Arms>> {
    let record = &item.batch.records[item.batch.record_at(arms.hit.start)];
    let mut searched = item.starts.start.max(record.start)..item.starts.end.min(record.end);
    let mut width = item.starts.len();
    while searched != *record {
        let wider = record.start.max(searched.start.saturating_sub(width))..record.end.min(searched.end + width);
        // An earlier hit wins a tie.
        for (starts, min_arm) in
            [(wider.start..searched.start, arms.hit.arm), (searched.end..wider.end, arms.hit.arm + 1)]
        {
            let mut is_beaten = false;
            search(&WorkItem { min_arm, starts, ..item.clone() }, &mut |hits| {
                is_beaten |= hits.iter().any(|other| other.hit.arm >= min_arm);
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
