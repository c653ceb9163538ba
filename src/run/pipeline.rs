//! Runs the tiles of a stream of pieces in parallel, and hands each piece on once its tiles are done.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::finder::{Finder, Source};
use super::work_item::{Deliver, WorkItem};
use crate::base::runtime::{ProgressCallback, Runtime};
use crate::message::error::Result;
use crate::native::ordered::Ordered;
use crate::sequence::Prefix;

/// Enough for the tiles of a slab, which become ready all at once.
const TILES_PER_THREAD: usize = 24;

/// Gives the hits of one piece, as [`Finder::join`] does.
pub(crate) type HitStream<'a> = Box<dyn FnOnce(Deliver) -> Result<usize> + 'a>;

/// Takes a piece whose first pass is complete.
pub(crate) type TakeItem<'a> = &'a mut dyn FnMut(&WorkItem, HitStream) -> Result<()>;

pub(crate) struct Pipeline<F: Finder> {
    finder: Arc<F>,
    jobs: Ordered<Result<F::Tile>>,
    spawned: usize,
    collected: usize,
    /// Where the next tile of the growing batch starts.
    next_tile: usize,
    /// Complete pieces: the bytes of each, itself, and the number of tiles spawned when its last one was.
    waiting: VecDeque<(usize, WorkItem, usize)>,
    waiting_bytes: usize,
    /// The results so far of the oldest piece.
    tiles: Vec<F::Tile>,
    /// The words that tiles hold, finished or collected. Jobs consult it when they start.
    kept_words: Arc<AtomicUsize>,
    on_search_progress: Option<ProgressCallback>,
    /// The positions of the pieces so far.
    pushed: u64,
}

/// Searches one piece, with nothing else to overlap it.
pub(crate) fn search<F: Finder>(finder: &Arc<F>, item: &WorkItem, deliver: Deliver) -> Result<()> {
    let mut pipeline = Pipeline::new(finder, None);
    let mut take = |_: &WorkItem, hits: HitStream| hits(deliver).map(drop);
    pipeline.push(item.clone(), &mut take)?;
    pipeline.drain(&mut take)
}

impl<F: Finder> Pipeline<F> {
    pub fn new(finder: &Arc<F>, on_search_progress: Option<ProgressCallback>) -> Self {
        Self {
            finder: Arc::clone(finder),
            jobs: Ordered::new(TILES_PER_THREAD),
            spawned: 0,
            collected: 0,
            next_tile: 0,
            waiting: VecDeque::new(),
            waiting_bytes: 0,
            tiles: Vec::new(),
            kept_words: Arc::default(),
            on_search_progress,
            pushed: 0,
        }
    }

    /// Starts on the beginning of a linear batch that is still being read, and will be owned whole.
    pub fn spawn_early_tiles(&mut self, runtime: &Runtime, prefix: Prefix, take: TakeItem) -> Result<()> {
        while let Some((range, planes)) = self.finder.early_tile(prefix, self.next_tile) {
            self.next_tile = range.end;
            self.spawn(runtime, Source::Early(planes), range, take)?;
            self.report_progress(self.next_tile as u64, self.next_tile as u64);
        }
        Ok(())
    }

    /// Takes a piece of a complete batch.
    pub fn push(&mut self, item: WorkItem, take: TakeItem) -> Result<()> {
        let from = std::mem::take(&mut self.next_tile);
        let tiles = if item.starts.is_empty() { Vec::new() } else { self.finder.tiles(&item, from) };
        let (count, early, len) = (tiles.len() as u64, from as u64, item.starts.len().max(from) as u64);
        for (range, number) in tiles.into_iter().zip(1..) {
            self.spawn(&item.plan.runtime, Source::Whole(item.clone()), range, take)?;
            self.report_progress(early + (len - early) * number / count, len);
        }
        self.pushed += len;
        let plan = Arc::clone(&item.plan);
        self.waiting_bytes += item.batch.bytes();
        self.waiting.push_back((item.batch.bytes(), item, self.spawned));
        self.flush_complete_items(take)?;
        self.limit_memory(&plan.runtime, 0, take)
    }

    /// Both counts are of the latest piece.
    fn report_progress(&self, begun: u64, read: u64) {
        self.on_search_progress.iter().for_each(|ProgressCallback(call)| call(self.pushed + begun, self.pushed + read));
    }

    /// Hands pieces on until those that wait take little memory, apart from the largest. `growing_bytes`
    /// are those of the batch that is being read, which counts among them.
    pub fn limit_memory(&mut self, runtime: &Runtime, growing_bytes: usize, take: TakeItem) -> Result<()> {
        let max_bytes = runtime.sizes.waiting_bytes * (4 + runtime.threads);
        // This runs for every read, and nearly always ends at the first test.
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

    /// Hands on every piece that has been pushed.
    pub fn drain(&mut self, take: TakeItem) -> Result<()> {
        while let Some(tile) = self.jobs.wait() {
            self.collect(tile?, take)?;
        }
        Ok(())
    }

    fn spawn(&mut self, runtime: &Runtime, source: Source, range: Range<usize>, take: TakeItem) -> Result<()> {
        runtime.canceller.check()?;
        while let Some(tile) = self.jobs.next_if_due() {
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
            self.kept_words.fetch_sub(memory_words, Relaxed);
        }
        Ok(())
    }

    fn join(&self, item: &WorkItem, tiles: Vec<F::Tile>, deliver: Deliver) -> Result<usize> {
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
