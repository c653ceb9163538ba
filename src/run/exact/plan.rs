//! A query resolved into what the exact search needs.

use std::ops::{Deref, Range};
use std::sync::Arc;

use crate::base::runtime::Runtime;
use crate::find::ungapped::resolve::ExtensionBudget;
use crate::find::ungapped::seeds::Seeding;
use crate::find::ungapped::{Limits, PairComparer, scan};
use crate::query::Algorithm;
use crate::query::UNLIMITED;
use crate::run::plan::Plan;
use crate::run::work_item::{MinArms, WorkItem};
use crate::sequence::Planes;

/// The greatest depth to which a tile follows a stem. Deeper hits would not fit the fields of a `PackedHit`.
pub(crate) const MAX_HORIZON: usize = 4000;

/// Tiles search the inner depths below 1024, or only those below 64 if seeds can search the rest more cheaply.
const NEAR_DEPTHS: [usize; 2] = [1024, 64];

/// A tile's horizon lies this many pairs beyond its largest inner depth, plus two for each allowed mismatch.
const PAIRS_FOLLOWED_BY_TILE: usize = 256;

/// How the exact search is divided between the tiles (first pass) and the far pass. It does not affect the results.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tiling {
    /// Positions in a tile.
    pub tile: usize,
    /// The same in the later part of a long record, where longer tiles leave no thread idle.
    pub late_tile: usize,
    /// Tiles handle the stems whose inner depth is below this.
    pub near_depths: usize,
    /// A tile leaves a stem that gets this deep to the far pass.
    pub horizon: usize,
    /// A tile with more hits is searched again in parts.
    pub hits_per_tile: usize,
    /// How much direct comparison `auto` spends on one job's long stems before it switches to another algorithm.
    pub budget: ExtensionBudget,
}

#[derive(Clone)]
pub(crate) struct ExactPlan {
    common: Arc<Plan>,
    pub limits: Limits,
    pub tiling: Tiling,
    /// Hits with shorter arms may be skipped.
    pub min_arm: usize,
    pub min_arms: MinArms,
    /// For a circular record, its canonical range: the positions of one full circle.
    pub circle: Option<Range<usize>>,
}

impl Deref for ExactPlan {
    type Target = Plan;

    fn deref(&self) -> &Plan {
        &self.common
    }
}

impl ExactPlan {
    pub fn new(plan: &Arc<Plan>) -> Self {
        let Plan { query, spacers, min_arm, runtime, .. } = &**plan;
        let inner_depths = |parity: usize| (spacers.start + 1 - parity) / 2..(spacers.end + 1 - parity) / 2;
        let limits = Limits {
            pairing: query.pairing(),
            max_mismatches: query.mismatches.min(UNLIMITED),
            inner_depths: [inner_depths(0), inner_depths(1)],
            trim: query.trim.min(UNLIMITED),
            longest_span: usize::MAX,
        };
        let tiling = Tiling::new(&limits, *min_arm, query.algorithm, runtime);
        Self { common: Arc::clone(plan), limits, tiling, min_arm: *min_arm, min_arms: MinArms::default(), circle: None }
    }

    pub fn for_item(&self, item: &WorkItem) -> Self {
        let circle = item.batch.circle().cloned();
        let limits = Limits { longest_span: circle.as_ref().map_or(usize::MAX, Range::len), ..self.limits.clone() };
        Self { limits, circle, min_arm: item.min_arm, min_arms: item.min_arms.clone(), ..self.clone() }
    }

    pub fn comparer<'a>(&'a self, planes: &'a Planes) -> PairComparer<'a> {
        PairComparer { planes, limits: &self.limits, runtime: &self.runtime }
    }

    /// Whether the search works on the bit planes, and not on windows of plain text.
    pub fn uses_scan(&self) -> bool {
        matches!(self.query.algorithm, Algorithm::Auto | Algorithm::Scan)
    }

    /// The inner depths that tiles handle.
    pub fn near_depths(&self) -> Range<usize> {
        let all = self.limits.all_inner_depths();
        all.start..all.end.min(self.tiling.near_depths)
    }

    /// A lower bound on the arm length, after trimming, of any hit that a tile leaves unfinished.
    pub fn unfinished_min_arm(&self) -> usize {
        let untrimmed = self.tiling.horizon - self.tiling.near_depths;
        let trimmed_off = self.limits.max_mismatches.saturating_mul(self.limits.trim.max(1));
        self.min_arm.max(untrimmed.saturating_sub(trimmed_off))
    }
}

impl Tiling {
    fn new(limits: &Limits, min_arm: usize, algorithm: Algorithm, runtime: &Runtime) -> Self {
        let sizes = &runtime.sizes;
        let all = limits.all_inner_depths();
        let seedable = NEAR_DEPTHS[1]..all.end.min(NEAR_DEPTHS[0]);
        // Seeding cannot start until the record has been read, so it is used only if it costs under half of the scan.
        let seeds_are_cheaper = algorithm == Algorithm::Auto
            && !seedable.is_empty()
            && Seeding::new(limits, sizes, &seedable, min_arm)
                .is_some_and(|seeding| 2.0 * seeding.cost < scan::cost(limits, seedable.len(), min_arm));
        let near_depths = all.end.min(NEAR_DEPTHS[usize::from(seeds_are_cheaper)]).min(sizes.max_near_depths);
        let horizon = (near_depths
            + (PAIRS_FOLLOWED_BY_TILE + 2 * limits.max_mismatches).min(sizes.max_followed_pairs))
        .min(MAX_HORIZON);

        // Use smaller tiles with denser hits or more threads, to bound the memory of the tiles in progress.
        let stems = limits.inner_depths.iter().map(|depths| depths.len().min(near_depths)).sum::<usize>() as f64;
        let hits_per_position = stems * stem_probability(min_arm, limits.max_mismatches);
        let target_hits = (1 << 18) / runtime.threads.clamp(2, 32);
        let largest = if matches!(algorithm, Algorithm::Auto | Algorithm::Scan) { 1 << 18 } else { 1 << 15 };
        let ideal_len = (target_hits as f64 / hits_per_position) as usize;
        let tile = 1 << ideal_len.clamp(1 << 10, largest).ilog2();
        // A suffix-array jump costs about as much as comparing 16 words, and a stem with k mismatches takes k + 1
        // jumps.
        let per_stem =
            limits.max_mismatches.saturating_add(1).saturating_mul(16).min(UNLIMITED).min(sizes.max_words_per_stem);
        // The quickest searches spend a noticeable part of a tile on setting it up.
        let is_quick = near_depths <= 1 && limits.max_mismatches <= 2 && ideal_len >= 4 * tile;
        Self {
            tile: sizes.max_tile.min(tile),
            late_tile: sizes.max_tile.min(tile) * if is_quick { 4 } else { 1 },
            near_depths,
            horizon,
            hits_per_tile: sizes.max_hits_per_tile.min(2 * target_hits),
            budget: ExtensionBudget { per_stem, shared: sizes.max_shared_words.min(8 * tile) },
        }
    }
}

/// The probability that `arm` random pairs have at most `max_mismatches`, in a genome of biased composition.
fn stem_probability(arm: usize, max_mismatches: usize) -> f64 {
    const PAIR_PROBABILITY: f64 = 0.3;
    // For long arms the binomial sum would underflow, and the probability is close to 0 or 1 anyway.
    if arm > 500 {
        return f64::from(max_mismatches > arm / 2);
    }
    let mut term = PAIR_PROBABILITY.powi(arm as i32);
    let mut probability = term;
    for mismatches in 0..max_mismatches.min(arm) {
        term *= (arm - mismatches) as f64 / (mismatches + 1) as f64 * (1.0 - PAIR_PROBABILITY) / PAIR_PROBABILITY;
        probability += term;
    }
    probability
}
