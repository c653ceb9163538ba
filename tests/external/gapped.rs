use std::ops::Range;

use crate::support::{back_ends, table};
use crate::with_genomes;

type Arms = [Range<usize>; 2];

fn arms_of(bedpe: &str) -> Vec<Arms> {
    let arms = |line: &str| {
        let numbers: Vec<usize> = line.split('\t').take(6).filter_map(|field| field.parse().ok()).collect();
        [numbers[0]..numbers[1], numbers[2]..numbers[3]]
    };
    bedpe.lines().map(arms).collect()
}

/// Whether a hit has this share of both arms.
fn covers(hit: &Arms, known: &Arms, share: f64) -> bool {
    hit.iter().zip(known).all(|(hit, known)| {
        hit.end.min(known.end).saturating_sub(hit.start.max(known.start)) as f64 >= share * known.len() as f64
    })
}

#[test]
fn the_large_palindromes_of_x_are_found_on_every_back_end_and_in_shards() {
    let scratch = with_genomes();
    let bedpe = scratch.palfind("--preset large -f bedpe genomes/chrX.fa", "").ok();
    let hits = arms_of(&bedpe);
    for row in table("x_palindromes.tsv") {
        let ends: Vec<usize> = row.iter().map(|field| field.parse().unwrap()).collect();
        assert!(hits.iter().any(|hit| covers(hit, &[ends[0]..ends[1], ends[2]..ends[3]], 0.995)), "{row:?}");
    }
    for (back_end, shards) in back_ends().into_iter().zip([9, 1, 4]) {
        let call = format!("PALFIND_SIMD={back_end} palfind --preset large -f bedpe genomes/chrX.fa");
        assert_eq!(
            scratch.bash(&format!("for shard in $(seq {shards}); do {call} --shard $shard/{shards}; done")).ok(),
            bedpe
        );
    }
}

/// `--nocapture` prints the counts that the docs give.
#[test]
fn the_hits_of_einverted_are_found() {
    let scratch = with_genomes();
    let (mut all, mut found) = (0, 0);
    for first in [3, 20, 47] {
        let script = format!(
            "seqkit subseq -r {first}000001:{}000000 <genomes/chrX.fa >slice.fa
            einverted slice.fa -gap 12 -threshold 50 -match 3 -mismatch -4 -outfile theirs -outseq /dev/null -auto
            palfind -r --indels --min-arm 100 --min-identity 75 -f bedpe slice.fa",
            first + 2
        );
        let hits = arms_of(&scratch.bash(&script).ok());
        // A line with "matches/columns" and the gap symbols is followed by the arms, the second backwards.
        for entry in scratch.read("theirs").split(": Score ").skip(1) {
            let numbers: Vec<usize> =
                entry.split(|letter: char| !letter.is_ascii_digit()).filter_map(|word| word.parse().ok()).collect();
            let [_, _, _, identity, _, left_start, left_end, right_end, right_start, ..] = numbers[..] else {
                panic!("{entry}")
            };
            let known = [left_start - 1..left_end, right_start - 1..right_end];
            if identity >= 78 && known.iter().all(|arm| arm.len() >= 120) {
                all += 1;
                found += usize::from(hits.iter().any(|hit| covers(hit, &known, 0.5)));
            }
        }
    }
    println!("{found} of {all}");
    assert!(all > 300 && 100 * found >= 95 * all, "{found} of {all}");
}
