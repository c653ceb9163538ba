//! Runs the tiles of a stream of batches in parallel, and hands each batch on once its tiles are done.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::exact::tile::Tile;
use super::plan::Plan;
use super::work::Work;
use crate::message::error::Result;
use crate::native::ordered::Ordered;
use crate::sequence::Prefix;

/// Enough for the tiles of a slab, which become ready all at once.
const TILES_PER_THREAD: usize = 24;

/// Takes a search whose first pass is complete.
pub(crate) type Finisher<'a> = &'a mut dyn FnMut(Work, Vec<Tile>) -> Result<()>;

pub(crate) struct Pipeline {
    jobs: Ordered<Result<Tile>>,
    spawned: usize,
    collected: usize,
    /// Where the next tile of the growing batch starts.
    next_tile: usize,
    /// Complete batches, each with the number of tiles spawned when its last one was.
    waiting: VecDeque<(Work, usize)>,
    /// The results so far of the oldest batch.
    tiles: Vec<Tile>,
    /// The words that tiles hold, finished or collected. Jobs consult it when they start.
    kept_words: Arc<AtomicUsize>,
}

/// The first pass of one search, with nothing else to overlap it.
pub(crate) fn tiles_of(work: &Work) -> Result<Vec<Tile>> {
    if let [only] = &Tile::ranges(work, 0)[..] {
        return Ok(vec![Tile::search(work, only.clone())?]);
    }
    let (mut pipeline, mut all) = (Pipeline::new(), Vec::new());
    let mut keep = |_, tiles| {
        all = tiles;
        Ok(())
    };
    pipeline.push(work.clone(), &mut keep)?;
    pipeline.finish(&mut keep)?;
    Ok(all)
}

impl Pipeline {
    pub fn new() -> Self {
        Self {
            jobs: Ordered::new(TILES_PER_THREAD),
            spawned: 0,
            collected: 0,
            next_tile: 0,
            waiting: VecDeque::new(),
            tiles: Vec::new(),
            kept_words: Arc::default(),
        }
    }

    /// Starts on the beginning of a linear batch that is still being read, and will be owned whole.
    pub fn grow(&mut self, plan: &Arc<Plan>, prefix: Prefix, finisher: Finisher) -> Result<()> {
        while plan.scans() && plan.gapped.is_none() {
            let range = self.next_tile..self.next_tile + plan.tiling.tile;
            let Some(planes) = prefix.around(Tile::surroundings(plan, &range)) else { break };
            self.next_tile = range.end;
            let own_plan = Arc::clone(plan);
            self.spawn(plan, finisher, move |has_room| {
                Ok(if has_room {
                    Tile::scan(&own_plan, &planes, range)
                } else {
                    Tile::postpone(&own_plan, &planes, range)
                })
            })?;
        }
        Ok(())
    }

    /// Takes a complete batch.
    pub fn push(&mut self, work: Work, finisher: Finisher) -> Result<()> {
        for range in Tile::ranges(&work, std::mem::take(&mut self.next_tile)) {
            let own = work.clone();
            self.spawn(&work.plan, finisher, move |has_room| {
                if has_room {
                    Tile::search(&own, range)
                } else {
                    Ok(Tile::postpone(&own.plan, &own.batch.sequence, range))
                }
            })?;
        }
        self.waiting.push_back((work, self.spawned));
        self.hand_on_complete(finisher)
    }

    pub fn finish(&mut self, finisher: Finisher) -> Result<()> {
        while let Some(tile) = self.jobs.wait() {
            self.collect(tile?, finisher)?;
        }
        Ok(())
    }

    /// `job` is told whether there is room for its hits.
    fn spawn(
        &mut self,
        plan: &Plan,
        finisher: Finisher,
        job: impl FnOnce(bool) -> Result<Tile> + Send + 'static,
    ) -> Result<()> {
        plan.runtime.canceller.check()?;
        while let Some(tile) = self.jobs.due() {
            self.collect(tile?, finisher)?;
        }
        let (most, kept_words) = (plan.runtime.sizes.kept_words, Arc::clone(&self.kept_words));
        self.spawned += 1;
        self.jobs.spawn(move || {
            let tile = job(kept_words.load(Relaxed) <= most)?;
            kept_words.fetch_add(tile.words(), Relaxed);
            Ok(tile)
        });
        Ok(())
    }

    fn collect(&mut self, tile: Tile, finisher: Finisher) -> Result<()> {
        self.collected += 1;
        self.tiles.push(tile);
        self.hand_on_complete(finisher)
    }

    fn hand_on_complete(&mut self, finisher: Finisher) -> Result<()> {
        while self.waiting.front().is_some_and(|(_, last_tile)| *last_tile == self.collected)
            && let Some((work, _)) = self.waiting.pop_front()
        {
            let tiles = std::mem::take(&mut self.tiles);
            let words = tiles.iter().map(Tile::words).sum();
            finisher(work, tiles)?;
            self.kept_words.fetch_sub(words, Relaxed);
        }
        Ok(())
    }
}
