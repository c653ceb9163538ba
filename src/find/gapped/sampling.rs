//! Seeding: chooses the length of the k-mers, and how many of them are sampled.

use crate::find::kmers::{MAX_K, Sampling};

/// The usual k-mer length. Shorter ones are slower and add only insignificant repeats. Longer ones lose rough repeats.
pub(super) const MIN_K: usize = 8;

/// The time to reject a seed, over that to look up a k-mer. A wrong value on either side picks a slower sampling.
const SEED_COST: f64 = 15.0;

/// The probability that two random bases pair in AT-rich DNA. Less picks k-mers so short that they meet the occurrence
/// cap, and more picks needlessly long ones.
const MATCH_CHANCE: f64 = 1.0 / 3.0;

/// The most random partners that a k-mer may expect. More are slower, and fewer lose rough repeats at wide spacers.
const MAX_PARTNERS: f64 = 8.0;

/// The probability with which a cheaper sampling may miss the poorest repeat allowed. Less is slower.
const MAX_MISSES: f64 = 1e-3;

/// The shortest k-mer that has few random partners within `window` bases.
pub(super) fn shortest_k(window: usize) -> usize {
    ((MAX_PARTNERS / window as f64).log(MATCH_CHANCE).ceil() as usize).clamp(MIN_K, MAX_K)
}

/// Sampling every shortest k-mer gives the same seeds for both strands, any origin and all limits. It is therefore the
/// choice, unless a cheaper sampling loses next to nothing.
pub(super) fn choose(arm: usize, identity: f64, window: usize) -> Sampling {
    let shortest = shortest_k(window).min(arm);
    let strides = (0..33).flat_map(|stride| [(stride + 1, stride.max(1)), (stride + 1, 1)]);
    let all = strides.flat_map(|(left_stride, right_stride)| {
        (shortest..=arm.min(MAX_K)).map(move |k| Sampling { k, left_stride, right_stride })
    });
    let cost = |sampling: &Sampling| {
        let seeds = window as f64 * MATCH_CHANCE.powi(sampling.k as i32) / sampling.step() as f64;
        1.0 / sampling.left_stride as f64 + 1.0 / sampling.right_stride as f64 + SEED_COST * seeds
    };
    let safe = all.filter(|&sampling| chance_of_miss(sampling, arm, identity) < MAX_MISSES);
    safe.min_by(|one, other| cost(one).total_cmp(&cost(other))).unwrap_or(Sampling::every(shortest))
}

/// K-mers too long to match at random, which give a repeat of 85% identity about one seed in a kilobase.
pub(super) fn sparse(identity: f64) -> Sampling {
    let (k, step) = if identity < 95.0 { (15, 72) } else { (19, 240) };
    Sampling::for_run(k + step - 1, k)
}

/// The probability that a repeat has no seed, if its runs of pairs have independent, geometric lengths.
fn chance_of_miss(sampling: Sampling, arm: usize, identity: f64) -> f64 {
    let differences = (arm as f64 * (1.0 - identity / 100.0)).floor();
    if sampling.guaranteed_run() as f64 <= ((arm as f64 - differences) / (differences + 1.0)).ceil() {
        return 0.0;
    }
    let (rate, step) = ((differences + 1.0) / (arm + 1) as f64, sampling.step() as f64);
    let run_has_seed = (1.0 - rate).powi(sampling.k as i32) * (1.0 - (1.0 - rate).powf(step)) / (step * rate);
    (1.0 - run_has_seed).powf(differences + 1.0)
}
