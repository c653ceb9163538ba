//! Searches the tiles of successive work items in parallel, and passes each item on once its tiles are done.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::finder::{Finder, Source};
use super::work_item::{DeliverHits, WorkItem};
use crate::base::progress::Progress;
use crate::base::runtime::Runtime;
use crate::message::error::Result;
use crate::native::ordered::OrderedJobs;
use crate::sequence::SequencePrefix;

/// The length of the job queue per thread. It fits the tiles of a slab of blocks, which become ready all at once.
const TILES_PER_THREAD: usize = 24;

/// Delivers the hits of one work item when called. Returns the same count as [`Finder::join`].
pub(crate) type HitStream<'a> = Box<dyn FnOnce(DeliverHits) -> Result<usize> + 'a>;

/// A callback that receives a work item once all its tiles have been searched.
pub(crate) type TakeItem<'a> = &'a mut dyn FnMut(&WorkItem, HitStream) -> Result<()>;

pub(crate) struct Pipeline<F: Finder> {
    finder: Arc<F>,
    jobs: OrderedJobs<Result<F::Tile>>,
    spawned: usize,
    collected: usize,
    /// Where the next tile starts in the batch that is still being read.
    next_tile: usize,
    /// Work items waiting for their tiles: (bytes of the batch, item, value of `spawned` after its last tile).
    waiting: VecDeque<(usize, WorkItem, usize)>,
    waiting_bytes: usize,
    /// The tiles collected so far for the oldest work item.
    tiles: Vec<F::Tile>,
    /// The 64-bit words of hits in all searched tiles. A job that starts while this is over the limit keeps no hits.
    kept_words: Arc<AtomicUsize>,
    progress: Progress,
    /// The total positions in the work items pushed so far, for progress reports.
    pushed: u64,
}

/// Searches a single work item in a pipeline of its own, and waits for the result.
pub(crate) fn search<F: Finder>(finder: &Arc<F>, item: &WorkItem, deliver: DeliverHits) -> Result<()> {
    let mut pipeline = Pipeline::new(finder, Progress::default());
    let mut take = |_: &WorkItem, hits: HitStream| hits(deliver).map(drop);
    pipeline.push(item.clone(), &mut take)?;
    pipeline.drain(&mut take)
}

impl<F: Finder> Pipeline<F> {
    pub fn new(finder: &Arc<F>, progress: Progress) -> Self {
        Self {
            finder: Arc::clone(finder),
            jobs: OrderedJobs::new(TILES_PER_THREAD),
            spawned: 0,
            collected: 0,
            next_tile: 0,
            waiting: VecDeque::new(),
            waiting_bytes: 0,
            tiles: Vec::new(),
            kept_words: Arc::default(),
            progress,
            pushed: 0,
        }
    }

    /// Starts the tiles that fit in the part of a batch read so far. The batch must be linear and not shared by shards.
    pub fn spawn_early_tiles(&mut self, runtime: &Runtime, prefix: SequencePrefix, take: TakeItem) -> Result<()> {
        while let Some((range, planes)) = self.finder.tile_of_growing_batch(prefix, self.next_tile) {
            self.next_tile = range.end;
            self.progress.set_read(self.pushed + self.next_tile as u64);
            self.spawn(runtime, Source::Early(planes), range, take)?;
        }
        Ok(())
    }

    /// Queues a work item whose batch has been read in full, and starts its remaining tiles.
    pub fn push(&mut self, item: WorkItem, take: TakeItem) -> Result<()> {
        let from = std::mem::take(&mut self.next_tile);
        let tiles = if item.starts.is_empty() { Vec::new() } else { self.finder.tiles(&item, from) };
        self.pushed += item.starts.len().max(from) as u64;
        self.progress.set_read(self.pushed);
        for range in tiles {
            self.spawn(&item.plan.runtime, Source::Whole(item.clone()), range, take)?;
        }
        let plan = Arc::clone(&item.plan);
        self.waiting_bytes += item.batch.bytes();
        self.waiting.push_back((item.batch.bytes(), item, self.spawned));
        self.flush_complete_items(take)?;
        self.limit_memory(&plan.runtime, 0, take)
    }

    /// Finishes waiting work items until their batches, not counting the largest, fit the memory limit. The batch that
    /// is still being read counts as one of them, and takes `growing_bytes`.
    pub fn limit_memory(&mut self, runtime: &Runtime, growing_bytes: usize, take: TakeItem) -> Result<()> {
        let max_bytes = runtime.sizes.waiting_bytes * (4 + runtime.threads);
        // This runs for every sequencing read, so it must be cheap: the loop is almost never entered.
        while self.waiting_bytes + growing_bytes > max_bytes {
            let largest = self.waiting.iter().map(|(bytes, ..)| *bytes).fold(growing_bytes, usize::max);
            if self.waiting_bytes + growing_bytes - largest <= max_bytes {
                break;
            }
            let Some(tile) = self.jobs.wait() else { break };
            self.collect(tile?, take)?;
        }
        Ok(())
    }

    /// Waits for all tiles, and passes every remaining work item to `take`.
    pub fn drain(&mut self, take: TakeItem) -> Result<()> {
        while let Some(tile) = self.jobs.wait() {
            self.collect(tile?, take)?;
        }
        Ok(())
    }

    fn spawn(&mut self, runtime: &Runtime, source: Source, range: Range<usize>, take: TakeItem) -> Result<()> {
        runtime.canceller.check()?;
        while let Some(tile) = self.jobs.next_if_ready_or_full() {
            self.collect(tile?, take)?;
        }
        let (finder, kept_words, max_words) =
            (Arc::clone(&self.finder), Arc::clone(&self.kept_words), runtime.sizes.max_kept_words);
        self.spawned += 1;
        self.jobs.spawn(move || {
            let tile = finder.search_tile(&source, range, kept_words.load(Relaxed) <= max_words)?;
            kept_words.fetch_add(F::memory_words(&tile), Relaxed);
            Ok(tile)
        });
        Ok(())
    }

    fn collect(&mut self, tile: F::Tile, take: TakeItem) -> Result<()> {
        self.collected += 1;
        self.tiles.push(tile);
        self.flush_complete_items(take)
    }

    fn flush_complete_items(&mut self, take: TakeItem) -> Result<()> {
        while self.waiting.front().is_some_and(|(.., last_tile)| *last_tile == self.collected)
            && let Some((bytes, item, _)) = self.waiting.pop_front()
        {
            self.waiting_bytes -= bytes;
            let tiles = std::mem::take(&mut self.tiles);
            let memory_words = tiles.iter().map(F::memory_words).sum();
            take(&item, Box::new(|deliver| self.join(&item, tiles, deliver)))?;
            self.progress.add_finished(item.starts.len());
            self.kept_words.fetch_sub(memory_words, Relaxed);
        }
        Ok(())
    }

    fn join(&self, item: &WorkItem, tiles: Vec<F::Tile>, deliver: DeliverHits) -> Result<usize> {
        if item.starts.is_empty() {
            return Ok(0);
        }
        self.finder.join(item, tiles, &mut |hits| {
            // A finder that is cancelled just stops early, so its hits may be incomplete.
            item.plan.runtime.canceller.check()?;
            if hits.is_empty() { Ok(()) } else { deliver(hits) }
        })
    }
}
