//! Runs the passes over a stream of batches, in parallel, and delivers their hits in order.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::batch::Batch;
use super::plan::Plan;
use super::query::Selection;
use super::tile::Tile;
use super::{far, merge};
use crate::error::Error;
use crate::hit::Hit;
use crate::ordered::Ordered;
use crate::sequence::Sequence;

/// Where a pipeline's hits go.
pub(crate) trait Consumer {
    /// What the consumer needs to know of a batch.
    type Label;
    type Error: From<Error>;

    /// Takes the next hits of a batch, in its coordinates.
    fn consume(&mut self, label: &Self::Label, hits: Vec<Hit>) -> Result<(), Self::Error>;
}

impl Consumer for Vec<Hit> {
    type Label = ();
    type Error = Error;

    fn consume(&mut self, _: &(), hits: Vec<Hit>) -> Result<(), Error> {
        self.extend(hits);
        Ok(())
    }
}

/// A complete batch whose tiles are under way.
struct Waiting<Label> {
    batch: Batch,
    label: Label,
    /// The number of tiles spawned when its last one was.
    last_tile: usize,
}

pub(crate) struct Pipeline<C: Consumer> {
    plan: Arc<Plan>,
    consumer: C,
    jobs: Ordered<Result<Tile, Error>>,
    spawned: usize,
    collected: usize,
    /// Where the next tile of the growing batch starts.
    next_tile: usize,
    waiting: VecDeque<Waiting<C::Label>>,
    /// The results so far of the oldest batch.
    tiles: Vec<Tile>,
    /// The hits that tiles hold, finished or collected. Jobs consult it when they start.
    kept_hits: Arc<AtomicUsize>,
}

impl<C: Consumer> Pipeline<C> {
    pub fn new(plan: Arc<Plan>, consumer: C) -> Self {
        Self {
            plan,
            consumer,
            // Enough for the tiles of a slab, which become ready all at once.
            jobs: Ordered::new(24),
            spawned: 0,
            collected: 0,
            next_tile: 0,
            waiting: VecDeque::new(),
            tiles: Vec::new(),
            kept_hits: Arc::default(),
        }
    }

    pub fn consumer(&mut self) -> &mut C {
        &mut self.consumer
    }

    /// Starts on the beginning of a batch that is still being read, and will be owned whole.
    pub fn grow(&mut self, settled: &Sequence) -> Result<(), C::Error> {
        while self.plan.scans() {
            let range = self.next_tile..self.next_tile + self.plan.tuning.tile;
            let surroundings = Tile::surroundings(&self.plan, &range);
            if surroundings.end > settled.len() {
                break;
            }
            self.next_tile = range.end;
            self.spawn(settled.view(surroundings), range, true)?;
        }
        Ok(())
    }

    /// Takes a complete batch.
    pub fn push(&mut self, batch: Batch, label: C::Label) -> Result<(), C::Error> {
        let (centres, near) = scope(&self.plan, &batch);
        let untiled = near.start.max(std::mem::take(&mut self.next_tile))..near.end;
        for (part, wants_hits) in [(centres.start..near.start, false), (untiled, true), (near.end..centres.end, false)]
        {
            for start in part.clone().step_by(self.plan.tuning.tile) {
                self.spawn(batch.sequence.clone(), start..part.end.min(start + self.plan.tuning.tile), wants_hits)?;
            }
        }
        self.waiting.push_back(Waiting { batch, label, last_tile: self.spawned });
        self.deliver_complete()
    }

    pub fn finish(mut self) -> Result<C, C::Error> {
        while let Some(tile) = self.jobs.wait() {
            self.collect(tile?)?;
        }
        Ok(self.consumer)
    }

    fn spawn(&mut self, sequence: Sequence, range: Range<usize>, wants_hits: bool) -> Result<(), C::Error> {
        while let Some(tile) = self.jobs.due() {
            self.collect(tile?)?;
        }
        let (plan, kept_hits) = (Arc::clone(&self.plan), Arc::clone(&self.kept_hits));
        self.spawned += 1;
        self.jobs.spawn(move || {
            if !wants_hits {
                return Ok(Tile { hits: Some(Vec::new()), ..Tile::survey(&plan, &sequence, range) });
            }
            if kept_hits.load(Relaxed) > plan.tuning.kept_hits {
                return Ok(Tile::survey(&plan, &sequence, range));
            }
            let tile = Tile::search(&plan, &sequence, range)?;
            kept_hits.fetch_add(tile.kept_hits(), Relaxed);
            Ok(tile)
        });
        Ok(())
    }

    fn collect(&mut self, tile: Tile) -> Result<(), C::Error> {
        self.collected += 1;
        self.tiles.push(tile);
        self.deliver_complete()
    }

    fn deliver_complete(&mut self) -> Result<(), C::Error> {
        while self.waiting.front().is_some_and(|oldest| oldest.last_tile == self.collected)
            && let Some(Waiting { batch, label, .. }) = self.waiting.pop_front()
        {
            let (plan, tiles) = (&self.plan, std::mem::take(&mut self.tiles));
            let unfinished = tiles.iter().filter_map(|tile| tile.unfinished).collect();
            let far = far::search(plan, &batch, scope(plan, &batch).0, unfinished)?;
            self.kept_hits.fetch_sub(tiles.iter().map(Tile::kept_hits).sum(), Relaxed);
            merge::run(plan, &batch, tiles, far, |mut hits| {
                if plan.query.selection == Selection::Longest && !batch.is_whole() {
                    hits = longest_of_whole(plan, &batch, hits)?;
                }
                self.consumer.consume(&label, hits)
            })?;
        }
        Ok(())
    }
}

/// The centres whose hits can matter to a batch's owned positions, and the starts of such hits as
/// tiles find.
fn scope(plan: &Plan, batch: &Batch) -> (Range<usize>, Range<usize>) {
    let (owned, len) = (batch.owned.clone(), batch.sequence.len());
    match plan.query.selection {
        _ if owned.is_empty() => (owned.clone(), owned),
        Selection::NotNested => (0..len, owned.start.saturating_sub(2 * plan.tuning.reach)..owned.end),
        _ => (owned.start..len.min(owned.end.midpoint(len) + 1), owned),
    }
}

/// Keeps those of a shard's longest hits that nothing elsewhere in their record beats. Only arms as
/// long as theirs need looking for.
fn longest_of_whole(plan: &Plan, batch: &Batch, mut hits: Vec<Hit>) -> Result<Vec<Hit>, Error> {
    let min_arm = hits.iter().map(Hit::arm).min().unwrap_or(plan.min_arm);
    let whole = Batch { owned: 0..batch.sequence.len(), ..batch.clone() };
    let longest = search_batch(Plan { min_arm, ..plan.clone() }, whole)?;
    hits.retain(|hit| longest.binary_search(hit).is_ok());
    Ok(hits)
}

/// All the hits of one batch.
pub(super) fn search_batch(plan: Plan, batch: Batch) -> Result<Vec<Hit>, Error> {
    let mut pipeline = Pipeline::new(Arc::new(plan), Vec::new());
    pipeline.push(batch, ())?;
    pipeline.finish()
}
