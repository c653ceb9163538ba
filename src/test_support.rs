//! Seeded inputs for the property tests.

use fastrand::Rng;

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
