//! Runs the search at the ends of records, with indels or without. A tile is a range of record numbers.

use std::ops::Range;
use std::sync::Arc;

use super::exact::ExactPlan;
use super::finder::{Finder, Source, for_each_tile_in_order};
use super::plan::Plan;
use super::work_item::{DeliverHits, WorkItem};
use crate::find::gapped::dedup::Deduplicator;
use crate::find::gapped::search::GappedSearch;
use crate::find::gapped::settings::{Record, Settings};
use crate::find::ungapped::resolve::{ExtensionBudget, StemResolver};
use crate::find::ungapped::{SearchTask, ends};
use crate::message::error::Result;
use crate::stem::arms::Arms;
use crate::stem::hit::Hit;

#[derive(Clone)]
pub(crate) struct EndsPlan {
    reach: usize,
    kind: Kind,
}

#[derive(Clone)]
enum Kind {
    Exact(ExactPlan),
    Gapped(Arc<Settings>),
}

pub(crate) struct Tile {
    records: Range<usize>,
    /// The hits, and the positions that a cap touched. `None` if they are still to be found.
    found: Option<(Vec<Arms>, usize)>,
}

impl EndsPlan {
    pub fn new(plan: &Arc<Plan>, reach: usize) -> Self {
        let kind = match plan.query.indels {
            true => Kind::Gapped(Settings::new(&plan.query, plan.min_arm, &plan.runtime.sizes).into()),
            false => Kind::Exact(ExactPlan::new(plan)),
        };
        Self { reach, kind }
    }

    fn search_exact(&self, plan: &ExactPlan, item: &WorkItem, records: &[Range<usize>]) -> Vec<Arms> {
        let (mut all, mut thinned) = (Vec::new(), plan.runtime.sizes.sorted_hits);
        let mut take = |hits: &mut Vec<Hit>| {
            item.filter_exact(hits, None);
            all.append(hits);
            if all.len() > 2 * thinned {
                item.preselect(&mut all);
                thinned = thinned.max(all.len());
            }
            true
        };
        let inner_depths = plan.limits.all_inner_depths();
        let task = SearchTask { middles: 0..usize::MAX, inner_depths, min_arm: item.min_arm, horizon: usize::MAX };
        let mut resolver =
            StemResolver::new(plan.comparer(&item.batch.sequence), &task, ExtensionBudget::default(), &mut take);
        records.iter().for_each(|record| ends::search(&mut resolver, record, self.reach));
        item.preselect(&mut all);
        all.into_iter().map(Arms::from).collect()
    }

    fn search_gapped(&self, settings: &Settings, item: &WorkItem, records: &[Range<usize>]) -> (Vec<Arms>, usize) {
        let mut searcher = GappedSearch::new(&item.batch.sequence, settings, &item.plan.runtime);
        for positions in records.iter().cloned() {
            searcher.search_ends(&Record { positions, is_circle: false }, self.reach);
        }
        let mut deduplicator = Deduplicator::default();
        searcher.findings.hits.into_iter().for_each(|arms| deduplicator.add(arms, None));
        let mut kept = deduplicator.take_kept(usize::MAX);
        item.filter(&mut kept, None);
        (kept, searcher.findings.capped)
    }
}

impl Finder for EndsPlan {
    type Tile = Tile;

    fn tiles(&self, item: &WorkItem, _: usize) -> Vec<Range<usize>> {
        let (records, first) = (&item.batch.records, item.batch.record_at(item.starts.start));
        let mut tiles: Vec<Range<usize>> = Vec::new();
        for number in (first..records.len()).take_while(|&number| records[number].start < item.starts.end) {
            match tiles.last_mut() {
                Some(last) if records[number].end - records[last.start].start < item.plan.runtime.sizes.shared_tile => {
                    last.end += 1
                }
                _ => tiles.push(number..number + 1),
            }
        }
        tiles
    }

    fn search_tile(&self, source: &Source, numbers: Range<usize>, may_keep_hits: bool) -> Result<Tile> {
        let (Source::Whole(item), true) = (source, may_keep_hits) else {
            return Ok(Tile { records: numbers, found: None });
        };
        let records = &item.batch.records[numbers.clone()];
        let found = match &self.kind {
            Kind::Exact(plan) => (self.search_exact(plan, item, records), 0),
            Kind::Gapped(settings) => self.search_gapped(settings, item, records),
        };
        Ok(Tile { records: numbers, found: Some(found) })
    }

    fn memory_words(tile: &Tile) -> usize {
        tile.found.iter().flat_map(|(hits, _)| hits).map(Arms::memory_words).sum()
    }

    fn join(&self, item: &WorkItem, tiles: Vec<Tile>, deliver: DeliverHits) -> Result<usize> {
        let (finder, source) = (self.clone(), Source::Whole(item.clone()));
        let search = move |tile: Tile| finder.search_tile(&source, tile.records, true);
        let mut all_capped = 0;
        for_each_tile_in_order(
            &item.plan.runtime.canceller,
            tiles,
            |tile| tile.found.is_none(),
            search,
            &mut |tile: Tile| {
                let (hits, capped) = tile.found.unwrap_or_default();
                all_capped += capped;
                hits.chunks(item.plan.runtime.sizes.delivered_hits).try_for_each(|chunk| deliver(chunk.to_vec()))
            },
        )?;
        Ok(all_capped)
    }
}
