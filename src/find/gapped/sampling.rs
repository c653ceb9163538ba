//! Chooses the words to compare from the arm, the identity and the window.

use std::ops::Range;

use crate::find::words::{LONGEST_WORD, Sampling};

/// Nanoseconds for each position whatever the sampling, to put a word in the table or look one up, and
/// to reject a seed.
const READING_COST: f64 = 0.3;
const WORD_COST: f64 = 2.0;
const SEED_COST: f64 = 100.0;

/// In a mammal, this share of all pairs of positions lie opposite each other in two transposons, which are
/// this alike. Their seeds take this many nanoseconds to reject.
const TRANSPOSON_PAIRS: f64 = 1.6e-5;
const TRANSPOSON_IDENTITY: f64 = 0.87;
const TRANSPOSON_COST: f64 = 300.0;

/// The chance that two bases of a biased genome pair.
const CHANCE_PAIR: f64 = 0.27;

/// What recall is worth: twice the time may be spent to cut the misses of the hardest repeat allowed
/// from 22% to 6%, or from 6% to none. It is worth more for short arms, most of which are near the limits.
const WEIGHTS_OF_MISSES: [f64; 2] = [3.0, 5.0];
const SHORT_ARM: usize = 100;

/// However wide the window, a sampling that misses more is no saving.
const MOST_MISSES: f64 = 0.3;

const STRIDES: [(usize, usize); 14] = [
    (1, 1),
    (2, 1),
    (3, 1),
    (3, 2),
    (4, 3),
    (5, 4),
    (6, 5),
    (7, 6),
    (9, 8),
    (11, 10),
    (14, 13),
    (18, 17),
    (25, 24),
    (33, 32),
];

/// The best balance of time against the chance to miss the shortest and least alike repeat.
pub(super) fn choose(arm: usize, identity: f64, window: usize, takes_every_word: bool) -> Sampling {
    let badness = |sampling: Sampling| {
        let words = 1.0 / sampling.left_stride as f64 + 1.0 / sampling.right_stride as f64;
        let word = sampling.word as i32;
        let pair_cost =
            CHANCE_PAIR.powi(word) * SEED_COST + TRANSPOSON_PAIRS * TRANSPOSON_IDENTITY.powi(word) * TRANSPOSON_COST;
        let cost = READING_COST + words * WORD_COST + window as f64 * pair_cost / sampling.step() as f64;
        cost.ln() + WEIGHTS_OF_MISSES[usize::from(arm < SHORT_ARM)] * chance_of_miss(sampling, arm, identity).sqrt()
    };
    let words = arm.min(3)..=arm.min(LONGEST_WORD);
    let all =
        words.flat_map(|word| STRIDES.map(|(left_stride, right_stride)| Sampling { word, left_stride, right_stride }));
    let all = all.filter(|sampling| !takes_every_word || sampling.step() == 1);
    let useful = all.filter(|&sampling| {
        (sampling.word <= 3 && sampling.step() == 1) || chance_of_miss(sampling, arm, identity) < MOST_MISSES
    });
    let rated = useful.map(|sampling| (badness(sampling), sampling));
    rated.min_by(|one, other| one.0.total_cmp(&other.0)).expect("the shortest word is always rated").1
}

/// A sparse sampling takes the longest of these words of which this share is clean.
pub(super) const SPARSE_WORDS: Range<usize> = 13..20;
const CLEAN_SHARE: f64 = 0.08;

/// The sparsest sampling that gives such an arm about this many seeds.
pub(super) fn sparse(arm: usize, identity: f64, seeds: f64) -> Sampling {
    let word = (CLEAN_SHARE.log(identity / 100.0) as usize).clamp(SPARSE_WORDS.start, SPARSE_WORDS.end);
    let step = arm as f64 * (identity / 100.0).powi(word as i32) / seeds;
    Sampling::for_run(word + step as usize, word)
}

/// Takes the clean runs between differences to have independent, geometric lengths.
fn chance_of_miss(sampling: Sampling, arm: usize, identity: f64) -> f64 {
    let differences = (arm as f64 * (1.0 - identity / 100.0)).floor();
    if sampling.sure_run() as f64 <= ((arm as f64 - differences) / (differences + 1.0)).ceil() {
        return 0.0;
    }
    let (rate, step) = ((differences + 1.0) / (arm + 1) as f64, sampling.step() as f64);
    let run_has_seed = (1.0 - rate).powi(sampling.word as i32) * (1.0 - (1.0 - rate).powf(step)) / (step * rate);
    (1.0 - run_has_seed).powf(differences + 1.0)
}
