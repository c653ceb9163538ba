//! Runs the gapped search: in tiles, and over whole records for the arms that are too long for those.
//!
//! Tiles lie on a grid of their record and know nothing of each other, so a shard gets the same hits
//! from them as a whole run.

use std::ops::Range;

use super::exact::merge::{Deliver, for_each_tile};
use super::exact::tile::{Tile, TileHits, divide};
use super::work::Work;
use crate::find::gapped::Settings;
use crate::find::gapped::rivals::{Contest, Entrant};
use crate::find::gapped::seeds::{Record, Seeker};
use crate::message::error::Result;
use crate::native::threads;
use crate::stem::arms::{Arms, Run};

/// Tiles in one job of seeding a whole record.
const TILES_PER_LONG_JOB: usize = 8;

/// The two views of a repeat on a circle are aligned apart, and their ends can differ by this much.
const END_TOLERANCE: usize = 64;

/// How far from a hit's span the seed of a tile's hit that could beat it may lie: its own arms, twice
/// what a tile follows of each of the rival's, and the window between those.
fn margin(settings: &Settings) -> usize {
    5 * settings.tile_arm + 2 * settings.window()
}

/// The records that overlap a range, and are long enough for a hit.
fn records<'a>(work: &'a Work, settings: &'a Settings, range: &Range<usize>) -> impl Iterator<Item = Record> + use<'a> {
    let (batch, end) = (&*work.batch, range.end);
    let overlapping = batch.records[batch.record_at(range.start)..].iter().take_while(move |record| record.start < end);
    let long_enough = overlapping.filter(|record| record.len() >= 2 * settings.min_arm + settings.spacers.start);
    long_enough.map(|record| Record { positions: record.clone(), is_circle: batch.is_circle })
}

fn seeker<'a>(work: &'a Work, settings: &'a Settings) -> Seeker<'a> {
    Seeker::new(&work.batch.sequence, settings, &work.plan.runtime)
}

pub(crate) fn tile_ranges(work: &Work, settings: &Settings) -> Vec<Range<usize>> {
    let needed = work.starts.start.saturating_sub(margin(settings))..work.starts.end + margin(settings);
    let mut ranges: Vec<Range<usize>> = Vec::new();
    for record in records(work, settings, &work.starts) {
        let is_whole = !record.is_long(settings);
        let parts = divide(record.positions, if is_whole { usize::MAX } else { settings.tile });
        for part in parts.filter(|part| is_whole || (part.start < needed.end && needed.start < part.end)) {
            match ranges.last_mut() {
                Some(last) if is_whole && part.end - last.start < work.plan.runtime.sizes.shared_tile => {
                    last.end = part.end
                }
                _ => ranges.push(part),
            }
        }
    }
    ranges
}

pub(crate) fn search_tile(work: &Work, settings: &Settings, range: &Range<usize>) -> TileHits {
    let mut seeker = seeker(work, settings);
    for record in records(work, settings, range) {
        seeker.search(&record, range.start.max(record.positions.start)..range.end.min(record.positions.end));
    }
    TileHits::Aligned { hits: seeker.hits, crowded: seeker.crowded }
}

/// See [`super::merge::finish`].
pub(crate) fn finish(work: &Work, settings: &Settings, tiles: Vec<Tile>, deliver: Deliver) -> Result<usize> {
    let mut contest = Contest::default();
    let enter = |contest: &mut Contest, hits: Vec<Arms>| {
        for arms in hits {
            match work.batch.is_circle {
                true => enter_on_circle(contest, arms, &work.batch.records[0], settings),
                false => contest.enter(Entrant { arms, original: None }),
            }
        }
    };
    for record in records(work, settings, &work.starts).filter(|record| record.is_long(settings)) {
        let jobs = divide(record.positions.clone(), TILES_PER_LONG_JOB * settings.tile).collect();
        let seeds = threads::map_all(jobs, |rights| seeker(work, settings).long_seeds(&record, rights));
        let mut seeker = seeker(work, settings);
        seeker.grow_long(&record, seeds.into_iter().flatten());
        enter(&mut contest, seeker.hits);
    }
    let mut hand_on = |mut winners: Vec<Arms>| {
        winners.retain(|arms| work.wants(arms.hit.start, arms.hit.end));
        work.plan.filters.retain_aligned(work.plan.runtime.level, &work.batch.sequence, &mut winners);
        winners.chunks(work.plan.runtime.sizes.delivered_hits).try_for_each(|chunk| deliver(chunk.to_vec()))
    };
    let mut all_crowded = 0;
    for_each_tile(work, tiles, &mut |tile| {
        let TileHits::Aligned { hits, crowded } = tile.hits else { unreachable!("the gapped search aligns its hits") };
        all_crowded +=
            if tile.range.start < work.starts.end && work.starts.start < tile.range.end { crowded } else { 0 };
        enter(&mut contest, hits);
        // The last tile of a circle has hits that start anywhere before it, and the first at its end.
        let frontier = if work.batch.is_circle { 0 } else { tile.range.end.saturating_sub(margin(settings)) };
        hand_on(contest.winners(frontier))
    })?;
    hand_on(contest.winners(usize::MAX)).map(|()| all_crowded)
}

/// Enters the view of a hit that a circle keeps, with the copies that can meet other hits.
fn enter_on_circle(contest: &mut Contest, found: Arms, home: &Range<usize>, settings: &Settings) {
    let turn = home.len();
    let at_home = |arms: &Arms| arms.moved_to(home.start + (arms.hit.start + turn - home.start) % turn);
    let rest = |arms: &Arms| turn - (arms.hit.end - arms.hit.start);
    let other_view = |arms: &Arms| {
        let runs = arms.alignment.iter().flat_map(|alignment| alignment.runs.iter().rev());
        let runs: Vec<Run> = runs.map(|run| run.swapped()).collect();
        at_home(&Arms::aligned(arms.right().start..arms.left().end + turn, &runs))
    };
    let mut arms = at_home(&found);
    if !crate::measure::is_kept_view(&arms, home, settings.spacers.start) {
        if rest(&arms) + END_TOLERANCE < arms.spacer().len() {
            return;
        }
        arms = other_view(&arms);
    }
    let other = (rest(&arms) < settings.window() + 2 * arms.hit.arm).then(|| other_view(&arms));
    for view in other.iter().chain([&arms]).filter(|view| view.left().end > home.end) {
        contest.enter(Entrant { arms: view.moved_to(view.hit.start - turn), original: Some(arms.clone()) });
    }
    for view in other.iter().chain([&arms]).filter(|view| view.hit.start < home.start + turn / 2) {
        contest.enter(Entrant { arms: view.moved_to(view.hit.start + turn), original: Some(arms.clone()) });
    }
    if let Some(other) = other {
        contest.enter(Entrant { arms: other, original: Some(arms.clone()) });
    }
    contest.enter(Entrant { arms, original: None });
}
