use serde_json::Value;

use crate::dna::{random_dna, reverse_complement};
use crate::shards::assert_shards_add_up;
use crate::support::Scratch;

/// A mismatch, two bases in the left arm alone, and an assembly gap and a dash in the spacer.
const FASTA: &str = ">s\nCCGACTGGACTCATTCAGGCATACGTGCTAGTCNNNNNNNNNN-GACTAGCACGTATGTGAATGAGTCGAGTCCC\n";

fn formatted(format: &str) -> String {
    Scratch::new().palfind(&format!("-r --indels --min-arm 20 -f {format}"), FASTA).ok()
}

#[test]
fn every_format_shows_the_alignment() {
    assert_eq!(formatted("bed12"), "s\t2\t73\tIR_29-11-2\t2\t.\t2\t73\t0\t2\t31,29\t0,42\n");
    assert!(formatted("tsv").ends_with("right_seq\tgaps\tidentity\tcigar\nstdin\ts\t2\t73\t2\t33\t44\t73\t29\t11\t1\t0\t6\tGACTGGACTCATTCAGGCATACGTGCTAGTC\tNNNNNNNNNN-\tGACTAGCACGTATGTGAATGAGTCGAGTC\t1\t93.33\t4=1X10=2D14=\n"));
    assert_eq!(serde_json::from_str::<Value>(&formatted("jsonl")).unwrap()["identity"], 93.33);
    assert!(formatted("gff3").contains(";arm=29;spacer=11;mismatches=1;gaps=1;identity=93.33\n"));
    assert_eq!(
        formatted("paf"),
        "s\t75\t44\t73\t-\ts\t75\t2\t33\t28\t31\t255\tNM:i:3\tde:f:0.0667\tcg:Z:4=1X10=2D14=\n"
    );
    assert!(formatted("pretty").contains("   3 GACTGGACTCATTCAGGCATACGTGCTAGTC 33\n     ||||x||||||||||  ||||||||||||||\n  73 CTGAGCTGAGTAAGT--GTATGCACGATCAG 45\n"));
}

#[test]
fn paf_gives_a_region_the_length_of_its_record() {
    let paf = Scratch::new().palfind("-r -l 6 -f paf --region a:2-9", ">a\nCCGAATTCCCCC").ok();
    assert_eq!(paf, "a\t12\t5\t8\t-\ta\t12\t2\t5\t3\t3\t255\tNM:i:0\tde:f:0.0000\tcg:Z:3=\n");
}

#[test]
fn masked_letters_start_no_hit_but_arms_run_through_them() {
    let (scratch, arm) = (Scratch::new(), random_dna(200, 1));
    let rows = |upper: usize| {
        let left = format!("{}{}", arm[..200 - upper].to_lowercase(), &arm[200 - upper..]);
        scratch.palfind("-r --indels --skip-masked", format!("{left}{}", reverse_complement(&arm))).ok()
    };
    assert_eq!([rows(0), rows(40)], ["", "stdin\t0\t400\tIR_200-0-0\t0\t.\n"]);
}

#[test]
fn arms_of_megabases_are_one_row_in_any_shards() {
    let (scratch, arm) = (Scratch::new(), random_dna(3_000_000, 2));
    let pieces: Vec<&str> = (0..arm.len()).step_by(3000).map(|start| &arm[start..start + 2998]).collect();
    let other = reverse_complement(&(pieces[..600].concat() + &random_dna(9000, 3) + &pieces[600..].concat()));
    scratch.write("y.fa", format!(">y\n{}{arm}{}{other}\n", random_dna(500_000, 4), random_dna(40_000, 5)));
    let bed = scratch.palfind("--preset large --plot a.svg y.fa", "").ok();
    assert!(bed.starts_with("y\t500000\t6547000\tIR_29999") && bed.lines().count() == 1, "{bed}");
    assert!(scratch.read("a.svg").contains("Identity of the arms: 99%"));
    assert_shards_add_up(&scratch, "-r --indels --max-spacer 50000 --min-arm 1000 y.fa", &[15]);
}

#[test]
fn skipped_seeds_are_told_with_the_flag_that_lifts_the_cap() {
    let (scratch, satellite) = (Scratch::new(), "AT".repeat(400));
    assert!(scratch.palfind("-r --indels", &satellite).stderr.contains("--max-seed-copies 0"));
    let lifted = scratch.palfind("-r --indels --max-seed-copies 0", &satellite);
    assert!(!lifted.ok().is_empty() && !lifted.stderr.contains("--max-seed-copies"));
}

#[test]
fn the_evalue_is_in_every_format_with_fields() {
    let scratch = Scratch::new();
    let text = |format: &str| scratch.palfind(&format!("--preset repeats -f {format} aav2_itr.fa"), "").ok().to_owned();
    let tsv = text("tsv");
    let last: Vec<&str> = tsv.lines().map(|line| line.rsplit('\t').next().unwrap()).collect();
    assert!(last[0] == "evalue" && last[1].parse::<f64>().unwrap() < 1e-6, "{tsv}");
    for (format, before) in [("jsonl", "\"evalue\":"), ("gff3", ";evalue="), ("pretty", "evalue ")] {
        assert!(text(format).contains(&format!("{before}{}", last[1])), "{format}");
    }
}

#[test]
fn rows_that_chance_explains_get_a_warning() {
    let mut rng = fastrand::Rng::with_seed(1);
    let letters: String = (0..200_000).map(|_| char::from(b"AAAATTTTCG"[rng.usize(..10)])).collect();
    let (scratch, call) = (Scratch::new(), "-r --indels --min-identity 75");
    let noisy = scratch.palfind(call, &letters);
    assert!(noisy.ok().lines().count() >= 100 && noisy.stderr.contains("--max-evalue 1"), "{}", noisy.stderr);
    let clean = scratch.palfind(&format!("{call} --max-evalue 1"), &letters);
    assert!(clean.ok().lines().count() <= 2 && clean.stderr.is_empty());
}
