//! Chooses the words to compare.

use crate::find::kmers::{MAX_K, Sampling};

/// Nearly every repeat that chance does not explain has a clean word of this length.
pub(super) const MIN_K: usize = 8;

/// Rejecting a seed costs as much as so many words of the table.
const SEED_COST: f64 = 15.0;

/// The chance that two bases pair: in a mammal with its transposons, and in DNA of over 80% AT.
const MATCH_CHANCE: f64 = 0.3;
const BIASED_MATCH_CHANCE: f64 = 0.38;

/// In such DNA a word has at most this many partners by chance, which is far from the cap.
const MAX_PARTNERS: f64 = 24.0;

/// Words are passed over, or made longer, only if the least repeat allowed is missed less often than this.
const MAX_MISSES: f64 = 1e-3;

/// The shortest k-mer that has few random partners within `window` bases.
pub(super) fn shortest_k(window: usize) -> usize {
    ((MAX_PARTNERS / window as f64).log(BIASED_MATCH_CHANCE).ceil() as usize).clamp(MIN_K, MAX_K)
}

/// Every shortest word gives both readers, any origin and all limits the same seeds. So that is what is taken,
/// unless something cheaper loses next to nothing. A shorter word would only add repeats that chance explains.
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

/// Words too long for chance, which give a repeat about one seed in a thousand pairs if it is 85% alike, and more above.
pub(super) fn sparse(identity: f64) -> Sampling {
    let (k, step) = if identity < 95.0 { (15, 72) } else { (19, 240) };
    Sampling::for_run(k + step - 1, k)
}

/// Takes the clean runs between differences to have independent, geometric lengths.
fn chance_of_miss(sampling: Sampling, arm: usize, identity: f64) -> f64 {
    let differences = (arm as f64 * (1.0 - identity / 100.0)).floor();
    if sampling.guaranteed_run() as f64 <= ((arm as f64 - differences) / (differences + 1.0)).ceil() {
        return 0.0;
    }
    let (rate, step) = ((differences + 1.0) / (arm + 1) as f64, sampling.step() as f64);
    let run_has_seed = (1.0 - rate).powi(sampling.k as i32) * (1.0 - (1.0 - rate).powf(step)) / (step * rate);
    (1.0 - run_has_seed).powf(differences + 1.0)
}
