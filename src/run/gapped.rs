//! Runs the gapped search: in tiles, and over whole records for the arms that are too long for those.
//!
//! Tiles lie on a grid of their record and know nothing of each other, so a shard gets the same hits
//! from them as a whole run.

use std::ops::Range;
use std::sync::Arc;

use super::finder::{Finder, Source, for_each_tile_in_order};
use super::plan::Plan;
use super::work_item::{DeliverHits, WorkItem};
use crate::base::ranges::{overlap, split_range};
use crate::find::gapped::LONGEST_LINK;
use crate::find::gapped::dedup::Deduplicator;
use crate::find::gapped::depth::DepthCap;
use crate::find::gapped::search::{Findings, GappedSearch};
use crate::find::gapped::settings::{Record, Settings};
use crate::message::error::Result;
use crate::native::threads;
use crate::sequence::PositionKind;
use crate::stem::arms::Arms;

/// The tiles in one job of sparse seeding. With more, threads idle. With fewer, refilling the k-mer table dominates.
const TILES_PER_LONG_JOB: usize = 8;

/// A repeat on a circle is aligned once for each arc as its spacer, and the two can end this many bases apart. With less,
/// a repeat whose arcs are nearly equal can be lost. More is slower.
const END_TOLERANCE: usize = 64;

/// A shard also searches this far beyond its share, so that it sees every hit that could beat one of its own.
/// The distance covers the arms of both hits and the widest spacer between them.
fn margin(settings: &Settings) -> usize {
    settings.tile_arm.saturating_mul(5).saturating_add(2 * settings.window())
}

/// The records that overlap a range, and are long enough for a hit.
fn records<'a>(
    item: &'a WorkItem,
    settings: &'a Settings,
    range: &Range<usize>,
) -> impl Iterator<Item = Record> + use<'a> {
    let (batch, end) = (&*item.batch, range.end);
    let overlapping = batch.records[batch.record_at(range.start)..].iter().take_while(move |record| record.start < end);
    let long_enough = overlapping.filter(|record| record.len() >= 2 * settings.min_arm + settings.spacers.start);
    long_enough.map(|record| Record { positions: record.clone(), is_circle: batch.is_circle })
}

/// The part of a record around an item's starts, up to the nearest assembly gaps that no arm can cross. Sparse seeding
/// only there makes a shard of human X five times as fast.
fn between_assembly_gaps(item: &WorkItem, record: &Record) -> Range<usize> {
    let (Range { start, end }, starts) = (record.positions.clone(), &item.starts);
    if record.is_circle {
        return start..end;
    }
    let is_gap =
        |&first: &usize| item.batch.sequence.count(PositionKind::Cut, first..first + LONGEST_LINK) == LONGEST_LINK;
    let before = (start..starts.start.saturating_sub(LONGEST_LINK)).rev().step_by(LONGEST_LINK).find(is_gap);
    let after = (starts.end..end.saturating_sub(LONGEST_LINK)).step_by(LONGEST_LINK).find(is_gap);
    before.unwrap_or(start)..after.unwrap_or(end)
}

fn searcher<'a>(item: &'a WorkItem, settings: &'a Settings) -> GappedSearch<'a> {
    GappedSearch::new(&item.batch.sequence, settings, &item.plan.runtime)
}

#[derive(Clone)]
pub(crate) struct GappedPlan(Arc<Settings>);

pub(crate) struct Tile {
    range: Range<usize>,
    /// `None` if there was no memory to keep the tile's hits, so that it must be searched again.
    found: Option<Findings>,
}

impl GappedPlan {
    pub fn new(plan: &Plan) -> Self {
        Self(Arc::new(Settings::new(&plan.query, plan.min_arm, &plan.runtime.sizes)))
    }
}

impl Finder for GappedPlan {
    type Tile = Tile;

    fn tiles(&self, item: &WorkItem, _: usize) -> Vec<Range<usize>> {
        let settings = &*self.0;
        let needed =
            item.starts.start.saturating_sub(margin(settings))..item.starts.end.saturating_add(margin(settings));
        let mut ranges: Vec<Range<usize>> = Vec::new();
        for record in records(item, settings, &item.starts) {
            let is_whole = !record.is_long(settings);
            let parts = split_range(record.positions, if is_whole { usize::MAX } else { settings.tile });
            for part in parts.filter(|part| is_whole || overlap(part, &needed)) {
                match ranges.last_mut() {
                    Some(last) if is_whole && part.end - last.start < item.plan.runtime.sizes.shared_tile => {
                        last.end = part.end
                    }
                    _ => ranges.push(part),
                }
            }
        }
        ranges
    }

    fn search_tile(&self, source: &Source, range: Range<usize>, may_keep_hits: bool) -> Result<Tile> {
        let (Source::Whole(item), true) = (source, may_keep_hits) else { return Ok(Tile { range, found: None }) };
        let mut searcher = searcher(item, &self.0);
        for record in records(item, &self.0, &range) {
            let part = range.start.max(record.positions.start)..range.end.min(record.positions.end);
            searcher.search(&record, part.clone());
            // For a long record, the sparse seeds are the other half of the work.
            item.plan.runtime.progress.add_searched(part.len() / if record.is_long(&self.0) { 2 } else { 1 });
        }
        Ok(Tile { range, found: Some(searcher.findings) })
    }

    fn memory_words(tile: &Tile) -> usize {
        tile.found.iter().flat_map(|found| &found.hits).map(Arms::memory_words).sum()
    }

    fn join(&self, item: &WorkItem, tiles: Vec<Tile>, deliver: DeliverHits) -> Result<usize> {
        let settings = &*self.0;
        let mut deduplicator = Deduplicator::default();
        let add_all = |deduplicator: &mut Deduplicator, hits: Vec<Arms>| {
            for arms in hits {
                match item.batch.is_circle {
                    true => add_on_circle(deduplicator, arms, &item.batch.records[0], settings),
                    false => deduplicator.add(arms, None),
                }
            }
        };
        let (mut finisher, mut all_capped) = (None, 0);
        let is_wanted = |range: &Range<usize>| overlap(range, &item.starts);
        for record in records(item, settings, &item.starts).filter(|record| record.is_long(settings)) {
            let finisher = finisher.get_or_insert_with(|| searcher(item, settings));
            let (contig, mut depth) = (between_assembly_gaps(item, &record), DepthCap::new(settings).halved());
            let needed = contig.start..contig.end + settings.sparse_window;
            let jobs = split_range(record.positions.clone(), settings.tile.saturating_mul(TILES_PER_LONG_JOB));
            let jobs = jobs.filter(|rights| overlap(rights, &needed)).collect();
            let search = |rights: Range<usize>| {
                let mut searcher = searcher(item, settings);
                searcher.search_sparse(&record, rights.clone(), 0);
                item.plan.runtime.progress.add_searched(rights.len() / 2);
                (rights, searcher.findings)
            };
            for (rights, Findings { hits, unfinished, capped }) in threads::map_all(jobs, search) {
                finisher.finish(&record, &unfinished, &mut depth);
                let capped = capped + std::mem::take(&mut finisher.findings.capped);
                all_capped += if is_wanted(&rights) { capped } else { 0 };
                add_all(&mut deduplicator, hits);
            }
            add_all(&mut deduplicator, std::mem::take(&mut finisher.findings.hits));
        }
        let mut deliver_kept = |mut kept: Vec<Arms>| {
            item.filter(&mut kept, None);
            kept.chunks(item.plan.runtime.sizes.delivered_hits).try_for_each(|chunk| deliver(chunk.to_vec()))
        };
        let (finder, source) = (self.clone(), Source::Whole(item.clone()));
        let search = move |tile: Tile| finder.search_tile(&source, tile.range, true);
        for_each_tile_in_order(
            &item.plan.runtime.canceller,
            tiles,
            |tile| tile.found.is_none(),
            search,
            &mut |tile: Tile| {
                let Findings { hits, capped, unfinished } = tile.found.unwrap_or_default();
                let cut_short = unfinished
                    .iter()
                    .filter(|&&seed| !finisher.as_ref().is_some_and(|it| it.has_finished(seed)))
                    .count();
                let capped = capped + settings.tile_arm.saturating_mul(cut_short).min(tile.range.len());
                all_capped += if is_wanted(&tile.range) { capped } else { 0 };
                add_all(&mut deduplicator, hits);
                // On a circle any tile can still make any hit redundant, so nothing is decided before the last.
                let frontier = if item.batch.is_circle { 0 } else { tile.range.end.saturating_sub(margin(settings)) };
                deliver_kept(deduplicator.take_kept(frontier))
            },
        )?;
        deliver_kept(deduplicator.take_kept(usize::MAX)).map(|()| all_capped)
    }
}

/// Adds a hit on a circle, with the shorter arc as its spacer, and those of its copies that can overlap other hits.
fn add_on_circle(deduplicator: &mut Deduplicator, found: Arms, canonical: &Range<usize>, settings: &Settings) {
    let turn = canonical.len();
    let to_canonical = |arms: &Arms| arms.moved_to(canonical.start + (arms.hit.start + turn - canonical.start) % turn);
    let rest = |arms: &Arms| turn - (arms.hit.end - arms.hit.start);
    let other_view = |arms: &Arms| {
        let runs = arms.runs().iter().rev().map(|run| run.swapped()).collect();
        let other = Arms::aligned(arms.right().start..arms.left().end + turn, runs);
        to_canonical(&other.with_score(None, arms.significance()))
    };
    let mut arms = to_canonical(&found);
    if !crate::measure::filters::has_canonical_spacer(&arms, canonical, settings.spacers.start) {
        if rest(&arms) + END_TOLERANCE < arms.spacer().len() {
            return;
        }
        arms = other_view(&arms);
    }
    let other = (rest(&arms) < settings.window() + 2 * arms.hit.arm).then(|| other_view(&arms));
    for view in other.iter().chain([&arms]).filter(|view| view.left().end > canonical.end) {
        deduplicator.add(view.moved_to(view.hit.start - turn), Some(arms.clone()));
    }
    for view in other.iter().chain([&arms]).filter(|view| view.hit.start < canonical.start + turn / 2) {
        deduplicator.add(view.moved_to(view.hit.start + turn), Some(arms.clone()));
    }
    if let Some(other) = other {
        deduplicator.add(other, Some(arms.clone()));
    }
    deduplicator.add(arms, None);
}
