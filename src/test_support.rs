//! Seeded inputs for the property tests.

use fastrand::Rng;

use crate::base::sizes::Sizes;

/// Runs a check on `cases` seeds, and names the seed if it fails. `PALFIND_TEST_ROUND=N` takes the N-th
/// next set of seeds.
pub fn for_seeds(cases: u64, check: impl Fn(&mut Rng)) {
    struct Seed(u64);
    impl Drop for Seed {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("failed with seed {}", self.0);
            }
        }
    }
    let round = std::env::var("PALFIND_TEST_ROUND").map_or(0, |round| round.parse::<u64>().unwrap());
    for seed in round * cases..(round + 1) * cases {
        let _reporter = Seed(seed);
        check(&mut Rng::with_seed(seed));
    }
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

pub fn random_text(rng: &mut Rng, letters: &[u8], len: usize) -> Vec<u8> {
    (0..len).map(|_| pick(rng, letters)).collect()
}

pub fn complement(letter: u8) -> u8 {
    let index = b"ACGTURYKMBVDHacgtu".iter().position(|&known| known == letter);
    index.map_or(letter, |index| b"TGCAAYRMKVBHDtgcaa"[index])
}

/// Random, periodic and palindromic stretches, with a few changes.
pub fn repetitive_text(rng: &mut Rng, letters: &[u8], len: usize, revcomp: bool) -> Vec<u8> {
    let mut text = Vec::new();
    while text.len() < len {
        let stretch = rng.usize(1..=len);
        match rng.u8(..4) {
            0 => text.extend(random_text(rng, letters, stretch)),
            1 => {
                let period = rng.usize(1..5);
                text.extend(random_text(rng, letters, period).into_iter().cycle().take(stretch));
            }
            2 => text.extend(random_text(rng, &letters[..4.min(letters.len())], stretch)),
            _ => {
                let arm =
                    text.iter().rev().take(stretch).map(|&letter| if revcomp { complement(letter) } else { letter });
                let arm: Vec<u8> = arm.collect();
                let spacer = pick(rng, &[0, 0, 1, 3, 40]);
                text.extend(random_text(rng, letters, spacer));
                text.extend(arm);
            }
        }
    }
    text.truncate(len);
    for _ in 0..rng.usize(..4).min(len) {
        text[rng.usize(..len)] = pick(rng, letters);
    }
    text
}

/// Sizes so small that short texts cross every border. Those that change what is found stay as they are.
pub fn small_sizes(rng: &mut Rng) -> Sizes {
    Sizes {
        sniff_bytes: 64,
        chunk: pick(rng, &[1, 40, 700]),
        boundary_window: 16,
        two_bit_bases: 50,
        gathered: 100,
        block_bits: pick(rng, &[9, 9, 10]),
        batch: pick(rng, &[1, 300, 1 << 20]),
        batch_records: 7,
        waiting_bytes: pick(rng, &[0, 1 << 20]),
        max_kept_words: pick(rng, &[0, 50, usize::MAX]),
        sorted_hits: pick(rng, &[64, 1 << 20]),
        delivered_hits: 5,
        small_cluster: 6,
        sampled_starts: pick(rng, &[1, 12]),
        cluster_margin: 8,
        count_step: 64,
        max_tile: pick(rng, &[37, 64, 500]),
        max_near_depths: pick(rng, &[1, 3, 40]),
        max_followed_pairs: pick(rng, &[1, 6, 70]),
        max_hits_per_tile: pick(rng, &[30, 1 << 20]),
        max_words_per_stem: pick(rng, &[0, 1, 16]),
        max_shared_words: pick(rng, &[0, 20, 1 << 20]),
        min_tile: 8,
        centres_per_filter_run: 1 << 10,
        min_stripe: pick(rng, &[30, 300, usize::MAX]),
        scan_job: pick(rng, &[100, 1 << 14]),
        seed_job: pick(rng, &[90, 1 << 14]),
        seed_cost: pick(rng, &[0.0, 1.0]),
        min_seed_kmer: 2,
        cell: 64,
        max_walked_depths: 2,
        kmer_group: 64,
        shared_tile: 300,
        ..Sizes::default()
    }
}
