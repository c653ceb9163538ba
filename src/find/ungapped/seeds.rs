//! The exact search for wide spacers and long arms, in time that does not grow with either.
//!
//! With k mismatches, the first a pairs of a stem contain a *clean run* (consecutive matching pairs) of at least (a -
//! k) / (k + 1), and so a *seed*: two k-mers that pair. Each seed is extended both ways, and the [`StemResolver`] checks
//! those that could give a long enough stem. Seeds miss ambiguity codes and wildcards, and are too many in satellites.
//! Stems that touch a *cell* (a short fixed range of positions) with either problem are scanned instead, so no hit is
//! lost.

use std::ops::Range;

use fearless_simd::dispatch;

use super::resolve::{CandidateCentres, Pairs, StemResolver};
use super::{Limits, PairComparer, SearchTask, scan};
use crate::base::sizes::Sizes;
use crate::find::kmers::{Area, KmerTable, MAX_K, Match, Sampling};
use crate::sequence::{Centre, PositionKind};

/// The longest clean run that sampling relies on. Longer runs would only widen the window, and save no time.
const MAX_CLEAN_RUN: usize = 1 << 10;

/// The limit on the distance between a seed's k-mers, since the k-mer table uses 32-bit indexes.
const MAX_WINDOW: usize = 1 << 31;

/// Nanoseconds to insert or look up one k-mer, and to extend one seed.
const KMER_COST: f64 = 3.0;
const SEED_COST: f64 = 25.0;

/// The probability that two random bases pair, in a genome of biased composition.
const PAIR_PROBABILITY: f64 = 0.29;

/// Candidate stems are sorted and resolved once this many have been collected.
const MAX_CANDIDATES: usize = 1 << 14;

/// The k-mer length and sampling with which to seed a task, and their estimated cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seeding {
    sampling: Sampling,
    /// Seeds are looked for only in this many innermost pairs of a stem.
    pairs: usize,
    /// See [`Sizes::cell`].
    cell: usize,
    /// Estimated nanoseconds per sequence position.
    pub cost: f64,
}

impl Seeding {
    /// The cheapest way to seed stems of `min_arm` from these depths, if there is one.
    pub fn new(limits: &Limits, sizes: &Sizes, inner_depths: &Range<usize>, min_arm: usize) -> Option<Self> {
        let parts = limits.max_mismatches + 1;
        let run = (min_arm / parts).min(MAX_CLEAN_RUN);
        let pairs = run * parts;
        let window = 2 * (inner_depths.len() + pairs);
        let with_k = |k: usize| {
            let sampling = Sampling::for_run(run, k);
            let kmers = 1.0 / sampling.left_stride as f64 + 1.0 / sampling.right_stride as f64;
            let seeds = window as f64 * PAIR_PROBABILITY.powi(k as i32) / sampling.step() as f64;
            Self { sampling, pairs, cell: sizes.cell, cost: kmers * KMER_COST + seeds * SEED_COST }
        };
        // Real genomes repeat short k-mers far more often than this estimate assumes, so only k-mers of at least half
        // the run's length are considered.
        let kmers = (run / 2).clamp(sizes.min_seed_kmer, MAX_K)..=run.min(MAX_K);
        let cheapest = kmers.map(with_k).min_by(|one, other| one.cost.total_cmp(&other.cost));
        let mut seeding = cheapest.filter(|_| !limits.pairing.wobble && window < MAX_WINDOW)?;
        // A table that outgrows the cache costs more than looking up every right k-mer, unless those are far sparser.
        // Keeping it small makes a search of a bacterium with any spacer 1.3 times as fast.
        if window / seeding.sampling.left_stride > 1 << 17 && seeding.sampling.step() <= 20 {
            seeding.sampling = Sampling { left_stride: seeding.sampling.step(), right_stride: 1, ..seeding.sampling };
        }
        Some(seeding)
    }

    /// The width, in positions, of the range in which a k-mer's partner can lie.
    pub fn window(&self, task: &SearchTask) -> usize {
        2 * (task.inner_depths.len() + self.pairs)
    }

    /// The positions where a task's seeds can lie. Parallel jobs split this range among them.
    pub fn positions(&self, task: &SearchTask) -> Range<usize> {
        let max_depth = task.inner_depths.end + self.pairs;
        task.middles.start.saturating_sub(max_depth)..task.middles.end + max_depth
    }

    /// Estimated nanoseconds to scan the stems that have one arm in a given cell.
    pub fn cell_cost(&self, limits: &Limits, task: &SearchTask) -> f64 {
        let inner_depths = task.inner_depths.len();
        let middles = inner_depths + self.pairs + self.cell;
        middles as f64 * scan::cost(limits, inner_depths.min(2 * self.cell + self.pairs), task.min_arm)
    }
}

/// Reports the task's hits that have a seed's right k-mer, or an ambiguous symbol, in `positions`.
pub(crate) fn search(resolver: &mut StemResolver, seeding: &Seeding, positions: Range<usize>) {
    let (comparer, task) = (resolver.comparer, resolver.task);
    let (k, cell_len, depths) = (seeding.sampling.k, seeding.cell, &task.inner_depths);
    let area = Area {
        rights: positions.start.max(task.middles.start + depths.start)..positions.end,
        lefts: 0..task.middles.end.saturating_sub(depths.start),
        distances: 2 * depths.start + k..2 * (depths.end + seeding.pairs),
        origin: 0,
    };
    let max_per_cell = (seeding.cell_cost(comparer.limits, task) / SEED_COST) as usize;
    let (mut candidates, mut capped) = (Vec::new(), Vec::new());
    let (mut cell, mut seeds_in_cell, mut resume) = (0, 0, 0);
    let mut table = KmerTable::new(comparer.runtime, comparer.limits.pairing.revcomp);
    table.for_each_batch(comparer.planes, seeding.sampling, &area, max_per_cell, &mut |matches| {
        dispatch!(comparer.runtime.level, _simd => for &seed in &*matches {
            let Match { left, right } = seed;
            if right < resume {
                continue;
            }
            if right / cell_len != cell {
                (cell, seeds_in_cell) = (right / cell_len, 0);
            }
            seeds_in_cell += 1;
            if seed.exceeds_cap() || seeds_in_cell > max_per_cell {
                resume = (cell + 1) * cell_len;
                add_cell(&mut capped, right..resume, cell_len);
            } else {
                candidates.extend(depths_covering_seed(&comparer, task, seeding, Centre(left + right + k), right));
            }
        });
        let keep_going = candidates.len() < MAX_CANDIDATES || resolve(resolver, &mut candidates);
        if keep_going && !comparer.runtime.canceller.is_cancelled() { resume } else { usize::MAX }
    });
    resolve(resolver, &mut candidates);

    let mut ambiguous = Vec::new();
    for start in positions.clone().step_by(cell_len) {
        let cell = start..positions.end.min(start + cell_len);
        if comparer.planes.count(PositionKind::Ambiguous, cell.clone()) > 0 {
            add_cell(&mut ambiguous, cell, cell_len);
        }
    }
    for cells in capped.iter().chain(&ambiguous) {
        scan_right_arms(resolver, seeding.pairs, cells);
    }
    for cells in &ambiguous {
        scan_left_arms(resolver, seeding.pairs, cells);
    }
}

fn add_cell(stretches: &mut Vec<Range<usize>>, cell: Range<usize>, cell_len: usize) {
    match stretches.last_mut() {
        Some(last) if last.end + cell_len > cell.start => last.end = cell.end,
        _ => stretches.push(cell),
    }
}

/// The inner depths from which a long enough stem could cover the seed whose right k-mer is at `right`.
#[inline(always)]
fn depths_covering_seed(
    comparer: &PairComparer,
    task: &SearchTask,
    seeding: &Seeding,
    centre: Centre,
    right: usize,
) -> Option<(Centre, Range<usize>)> {
    let depth = right - centre.right(0);
    let innermost = task.inner_depths.start.max(comparer.limits.inner_depths[centre.parity()].start);
    if depth < innermost || !task.middles.contains(&centre.middle()) {
        return None;
    }
    // Extend only the first seed of a clean run, and only if the run is long enough to be guaranteed a seed.
    let step = seeding.sampling.step();
    let clean = comparer.run_inwards(centre, innermost.max(depth.saturating_sub(step))..depth, Pairs::Clean);
    let run_end = depth - clean + seeding.sampling.guaranteed_run();
    if clean == step || comparer.walk_outwards(centre, depth..run_end, 0).depth < run_end {
        return None;
    }
    let outer = comparer.walk_outwards(centre, run_end..depth + seeding.pairs, comparer.limits.max_mismatches).depth;
    let end = (outer + 1).saturating_sub(seeding.pairs).min(depth - clean + 1).min(task.inner_depths.end);
    let first = comparer.walk_inwards(centre, innermost.max(run_end.saturating_sub(seeding.pairs))..depth - clean);
    (first < end).then_some((centre, first..end))
}

/// Merges overlapping candidates, so that none is tried twice, and resolves them. Returns false to stop the search.
fn resolve(resolver: &mut StemResolver, candidates: &mut Vec<(Centre, Range<usize>)>) -> bool {
    candidates.sort_unstable_by_key(|(centre, depths)| (*centre, depths.start));
    candidates.dedup_by(|(centre, depths), (kept_centre, kept)| {
        let joins = centre == kept_centre && depths.start <= kept.end;
        if joins {
            kept.end = kept.end.max(depths.end);
        }
        joins
    });
    let survivors = candidates.drain(..).map(|(centre, inner_depths)| CandidateCentres {
        first_middle: centre.middle(),
        centres: [1 - centre.parity() as u64, centre.parity() as u64],
        inner_depths,
    });
    resolver.resolve(&survivors.collect::<Vec<_>>())
}

/// Scans the stems whose right arm has one of its first `pairs` symbols in `cells`.
fn scan_right_arms(resolver: &mut StemResolver, pairs: usize, cells: &Range<usize>) {
    let depths = &resolver.task.inner_depths;
    let middles = cells.start.saturating_sub(depths.end + pairs)..cells.end.saturating_sub(depths.start);
    scan_diagonal_strip(resolver, middles, cells.len() + pairs, |middles| {
        cells.start.saturating_sub(middles.end + pairs)..cells.end.saturating_sub(middles.start)
    });
}

/// Scans the stems whose left arm has one of its innermost `pairs` symbols in `cells`.
fn scan_left_arms(resolver: &mut StemResolver, pairs: usize, cells: &Range<usize>) {
    let depths = &resolver.task.inner_depths;
    let middles = cells.start + depths.start..cells.end + depths.end + pairs;
    scan_diagonal_strip(resolver, middles, cells.len() + pairs, |middles| {
        middles.start.saturating_sub(cells.end + pairs)..middles.end.saturating_sub(cells.start)
    });
}

/// Scans a diagonal strip of the (middle, inner depth) plane, `width` depths wide, by covering it with rectangles.
fn scan_diagonal_strip(
    resolver: &mut StemResolver,
    middles: Range<usize>,
    width: usize,
    depths_of: impl Fn(&Range<usize>) -> Range<usize>,
) {
    let (task, cell_len) = (resolver.task, resolver.comparer.runtime.sizes.cell);
    let middles = middles.start.max(task.middles.start)..middles.end.min(task.middles.end);
    let step = (width / 4).next_multiple_of(cell_len).max(cell_len);
    for first in (middles.start / cell_len * cell_len..middles.end).step_by(step) {
        let part = first.max(middles.start)..middles.end.min(first + step);
        if resolver.keep_going && !part.is_empty() {
            let depths = depths_of(&part);
            scan::search_part(
                resolver,
                part,
                depths.start.max(task.inner_depths.start)..depths.end.min(task.inner_depths.end),
            );
        }
    }
}
