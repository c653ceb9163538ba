//! The presets for transposons, terminators, primers and fold-backs, and the flags that they stand on.

use serde_json::Value;

use crate::dna::{random_dna, reverse_complement};
use crate::shards::assert_shards_add_up;
use crate::support::{ROOT, Scratch};

/// A stem that needs two wobbles on the minus strand, between two copies of ATA.
const MINUS: &str = ">s\nTTATAGCAGCCTTTTGGCCACATAGG\n";

fn rows(arguments: &str) -> Vec<Value> {
    let text = Scratch::new().palfind(&format!("{arguments} -f jsonl"), "").ok();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn numbers<const N: usize>(row: &Value, names: [&str; N]) -> [u64; N] {
    names.map(|name| row[name].as_u64().unwrap())
}

#[test]
fn terminal_finds_the_ends_of_a_virus_and_of_an_insertion_sequence() {
    let virus = rows(&format!("--preset terminal {ROOT}/test-data/aav2.fa"));
    assert_eq!((virus.len(), numbers(&virus[0], ["start", "end", "arm"])), (1, [0, 4679, 145]));
    let element = |region: &str| {
        rows(&format!("--preset terminal --flank 12 --region ISEc16_locus:{region} {ROOT}/test-data/isec16.fa"))
    };
    for region in ["530-1773", "526-1776"] {
        let [start, end, arm] = numbers(&element(region)[0], ["start", "end", "arm"]);
        assert!(start.abs_diff(529) <= 3 && end.abs_diff(1773) <= 3 && arm >= 35, "{start} {end} {arm}");
    }
    assert_eq!(element("530-1773")[0]["left_flank"], "ATACAGGTAATA");
    assert!(element("530-1500").is_empty());
}

#[test]
fn a_target_site_is_found_though_the_arms_take_it_in_or_stop_short_of_it() {
    let (scratch, arm, middle) = (Scratch::new(), "CAGGGTTCGACGCATTGGCC", random_dna(400, 3));
    let element = |tips: [&str; 2]| format!("{}{arm}{middle}{}{}", tips[0], reverse_complement(arm), tips[1]);
    for (site, tips) in [("TA", ["", ""]), ("TAA", ["", ""]), ("GTCCAGCA", ["", ""]), ("GTCCAGCA", ["AAC", "CAA"])] {
        scratch.write("e.fa", format!(">e\nCCCCCCCCCCCCCCCCCCCC{site}{}{site}ACCACCACCACCACCACCAC\n", element(tips)));
        let (start, end) = (21 + site.len(), 20 + site.len() + element(tips).len());
        for slack in [0, 2] {
            let call =
                format!("--preset terminal --flank 8 -f jsonl --region e:{}-{} e.fa", start - slack, end + slack);
            let row: Value = serde_json::from_str(&scratch.palfind(&call, "").ok()).unwrap();
            assert_eq!(row["tsd"], site, "{row}");
        }
    }
}

#[test]
fn indels_drops_the_ungapped_options_of_a_preset() {
    let stems = "-r --indels --min-arm 12 --min-spacer 3 --max-spacer 100 --no-simple --no-overlap ecoli.fa";
    let found = rows("--preset hairpin --indels ecoli.fa");
    assert!(!found.is_empty() && found == rows(stems));
    for preset in ["cruciform", "terminator", "oligo"] {
        assert!(rows(&format!("--indels --preset {preset} ecoli.fa"))[0]["cigar"].is_string());
    }
}

#[test]
fn terminator_finds_the_threonine_attenuator_without_its_tail() {
    let row = &rows("--preset terminator --flank 8 ecoli.fa")[0];
    assert_eq!(numbers(row, ["start", "end"]), [279, 301]);
    assert_eq!([&row["strand"], &row["left_seq"], &row["right_flank"]], ["+", "GCCCGCAC", "TTTTTTTT"]);
    assert_eq!([&row["energy"], &row["terminator_score"]], [-15.7, 15.7 + 20.0 + 6.0 + 5.0]);
}

#[test]
fn oligo_gives_each_primer_its_most_stable_hairpin() {
    let primers = rows(&format!("--preset oligo {ROOT}/test-data/primers.tsv"));
    let is_stable: Vec<bool> = primers.iter().map(|row| row["energy"].as_f64().unwrap() < -5.0).collect();
    assert_eq!(is_stable, [false, false, false, false, false, true]);
}

#[test]
fn foldback_tells_a_fold_from_a_pair_of_transposons() {
    let (half, copy) = (random_dna(900, 1), random_dna(300, 2));
    let reads =
        format!(">fold\n{half}{}\n>pair\n{copy}{half}{}\n", reverse_complement(&half), reverse_complement(&copy));
    assert_eq!(Scratch::new().palfind("--preset foldback", reads).ok(), "fold\t0\t1800\tIR_900-0-0\t0\t.\n");
}

#[test]
fn every_format_shows_the_strand_and_the_flanks() {
    let formatted = |format: &str| {
        let flags = "-r --wobble --both-strands --min-arm 6 --min-spacer 4 --max-spacer 4 --max-len 12 --flank 4 -f";
        Scratch::new().palfind(&format!("{flags} {format}"), MINUS).ok()
    };
    assert_eq!(formatted("bed"), "s\t5\t21\tIR_6-4-0\t0\t-\n");
    assert_eq!(formatted("bedpe"), "s\t5\t11\ts\t15\t21\tIR_6-4-0\t0\t-\t-\n");
    assert!(formatted("tsv").ends_with("\tGTGGCC\tAAAA\tGGCTGC\t-\tCTAT\tTATA\tTAT\n"));
    assert!(formatted("gff3").contains("\t6\t21\t.\t-\t.\t"));
    assert!(formatted("gff3").contains(";left_flank=CTAT;right_flank=TATA;tsd=TAT\n"));
    assert_eq!(formatted("fasta"), ">s:5-21(-) IR_6-4-0\nctatGTGGCCAAAAGGCTGCtata\n");
    assert!(formatted("paf").ends_with("cg:Z:6=\tts:A:-\n"));
    assert!(
        formatted("pretty")
            .contains("strand -\n  21 GTGGCC 16\n     |::|||\n   6 CGTCGG 11\n  spacer AAAA\n  left flank CTAT\n")
    );
}

#[test]
fn a_flank_of_text_stays_text() {
    let formatted = |format: &str| {
        Scratch::new().palfind(&format!("--alphabet text -l 6 --flank 4 -f {format}"), ">s\n=;%\tabccba,&\n").ok()
    };
    assert!(formatted("gff3").contains(";left_flank=%3D%3B%25%09;right_flank=%2C%26\n"));
    assert!(formatted("tsv").ends_with("\t'=;%\\t\t,&\t\n"));
}

#[test]
fn shards_add_up_under_each() {
    let scratch = Scratch::new();
    scratch
        .write("r.bed", (0..60).map(|n| format!("NC_008253.1\t{}\t{}\n", 480 * n, 480 * n + 470)).collect::<String>());
    for flags in [
        "--preset terminator --flank 30",
        "--preset terminator --best --circular",
        "--preset terminator --no-nested",
        "--preset terminal --ends 40 --min-identity 50 --max-evalue 100 --flank 50 --regions-file r.bed",
        "--preset oligo --both-strands --regions-file r.bed",
    ] {
        assert_shards_add_up(&scratch, &format!("{flags} -f jsonl ecoli.fa"), &[3]);
    }
}

#[test]
fn shuffles_search_both_strands() {
    let summary = Scratch::new().palfind("-r -l 10 --both-strands --shuffles 2 --summary - -o rows ecoli.fa", "").ok();
    let enrichment = serde_json::from_str::<Value>(&summary).unwrap()["files"][0]["enrichment"].as_f64().unwrap();
    assert!((0.5..1.5).contains(&enrichment), "{enrichment}");
}

#[test]
fn what_cannot_work_is_refused_with_the_reason() {
    for (flags, reason) in [
        ("-r --rank energy", "--rank energy needs --energy dna"),
        ("-r --rank terminator", "--rank terminator needs --energy rna"),
        ("-r --energy rna --min-terminator-score 3", "needs --rank terminator"),
        ("--alphabet protein --both-strands", "needs --alphabet dna"),
        ("--alphabet text --rank evalue", "needs --alphabet dna"),
        ("--ends 3 -a precise", "--ends needs spacers"),
    ] {
        Scratch::new().palfind(flags, "ACGT").fails(2, &[reason]);
    }
}
