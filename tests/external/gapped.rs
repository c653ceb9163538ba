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

/// The share of the known arms that a hit covers.
fn covered(known: &[Arms], hits: &[Arms], share: f64) -> f64 {
    assert!(known.len() >= 20, "{} known", known.len());
    let count = known.iter().filter(|known| hits.iter().any(|hit| covers(hit, known, share))).count();
    println!("{count} of {}", known.len());
    100.0 * count as f64 / known.len() as f64
}

/// `--nocapture` prints the counts that the docs give.
#[test]
fn the_hits_of_einverted_are_found() {
    let (scratch, mut known) = (with_genomes(), [Vec::new(), Vec::new()]);
    let script = "{ echo '>a'; for first in 3 20 47; do
            seqkit subseq -r ${first}000001:$((first + 2))000000 <genomes/chrX.fa | tail -n +2; done; } >slice.fa
        einverted slice.fa -gap 12 -threshold 50 -match 3 -mismatch -4 -outfile theirs -outseq /dev/null -auto";
    scratch.bash(script).ok();
    let letters: Vec<u8> = scratch.read("slice.fa").bytes().skip(3).filter(u8::is_ascii_alphabetic).collect();
    // Few of its words of four differ, as in a microsatellite.
    let is_simple = |arm: &Range<usize>| {
        let words: std::collections::BTreeSet<&[u8]> = letters[arm.clone()].windows(4).collect();
        2 * words.len() < arm.len().min(128)
    };
    // A line with the score, "matches/columns" and the gap symbols is followed by the arms, the second backwards.
    for entry in scratch.read("theirs").split(": Score ").skip(1) {
        let numbers: Vec<usize> =
            entry.split(|letter: char| !letter.is_ascii_digit()).filter_map(|word| word.parse().ok()).collect();
        let [score, _, _, identity, _, left_start, left_end, right_end, right_start, ..] = numbers[..] else {
            panic!("{entry}")
        };
        let arms = [left_start - 1..left_end, right_start - 1..right_end];
        known[0].extend((identity >= 78 && arms.iter().all(|arm| arm.len() >= 120)).then(|| arms.clone()));
        known[1].extend((score >= 90 && !arms.iter().any(is_simple)).then_some(arms));
    }
    for (call, known) in ["-r --indels --min-arm 100 --min-identity 75", "--preset repeats"].into_iter().zip(known) {
        let hits = arms_of(&scratch.palfind(&format!("{call} -f bedpe slice.fa"), "").ok());
        assert!(covered(&known, &hits, 0.5) >= 95.0, "{call}");
    }
}

#[test]
fn a_significant_repeat_does_not_depend_on_how_one_asks() {
    let scratch = with_genomes();
    for (cut, len, [strand, looser]) in [
        ("seqkit subseq -r 20000001:26000000 <genomes/chrX.fa", 6_000_000, [99.5, 99.0]),
        ("seqkit grep -p MAL13 genomes/pf.fa | seqkit subseq -r 1:2800000", 2_800_000, [98.0, 98.0]),
    ] {
        scratch.bash(&format!("{cut} >plus.fa; seqkit seq -rp -t dna plus.fa >minus.fa")).ok();
        let rows = |flags: &str| {
            arms_of(&scratch.palfind(&format!("-r --max-spacer 20000 --no-simple -f bedpe {flags}"), "").ok())
        };
        let hits = rows("--indels plus.fa");
        let turned = |[left, right]: Arms| [len - right.end..len - right.start, len - left.end..len - left.start];
        let other: Vec<Arms> = rows("--indels --max-evalue 0.01 minus.fa").into_iter().map(turned).collect();
        assert!(covered(&other, &hits, 0.8) >= strand, "{cut}");
        let strict = rows("--indels --max-evalue 0.01 plus.fa");
        assert!(covered(&strict, &hits, 0.8) >= 99.5, "{cut}");
        for limits in
            ["--min-arm 30 --min-identity 75 --max-evalue 1", "--min-arm 30", "--min-arm 40 --min-identity 80"]
        {
            assert!(covered(&strict, &rows(&format!("--indels {limits} plus.fa")), 0.8) >= looser, "{cut} {limits}");
        }
        assert!(covered(&rows("--k 2 --min-arm 60 --trim --max-evalue 0.01 plus.fa"), &hits, 0.8) >= 99.5, "{cut}");
    }
}

#[test]
fn shuffled_genomes_give_no_more_rows_than_the_evalue() {
    let scratch = with_genomes();
    for region in ["X:20000001-23000000 genomes/chrX.fa", "MAL14:1-3000000 genomes/pf.fa"] {
        for call in
            ["--preset repeats", "-r --k 1 --min-arm 10 --max-spacer 100", "-r --wobble --min-arm 10 --max-spacer 100"]
        {
            for most in [1.0, 100.0] {
                let flags =
                    format!("{call} --max-evalue {most} --shuffles 1 --summary a.json -o rows --region {region}");
                scratch.palfind(&flags, "").ok();
                let summary: serde_json::Value = serde_json::from_str(&scratch.read("a.json")).unwrap();
                let rows = summary["files"][0]["expected_hits"].as_f64().unwrap();
                println!("{rows} for {flags}");
                assert!(rows <= 3.0 * most + 3.0, "{rows} for {flags}");
            }
        }
    }
}
