use serde_json::{Value, json};

use crate::support::Scratch;

/// A stem with a mismatch, a wildcard and a wobble.
const FASTA: &str = ">s d\nttCAGANCGCGTCCCCCCCATGCGAACTGtt\n";
const QUERY: &str = "-r --wobble --k 1 --min-arm 10 --min-spacer 7 --max-spacer 7 --trim";

fn formatted(format: &str) -> String {
    Scratch::new().palfind(&format!("{QUERY} -f {format}"), FASTA).ok()
}

#[test]
fn the_bed_family() {
    assert_eq!(formatted("bed"), "s\t2\t29\tIR_10-7-1\t1\t+\n");
    assert_eq!(formatted("bed12"), "s\t2\t29\tIR_10-7-1\t1\t+\t2\t29\t0\t2\t10,10\t0,17\n");
    assert_eq!(formatted("bedpe"), "s\t2\t12\ts\t19\t29\tIR_10-7-1\t1\t+\t+\n");
}

#[test]
fn gff3() {
    let expected = "##gff-version 3\n\
        s\tpalfind\tinverted_repeat\t3\t29\t.\t+\t.\tID=pal1;Name=IR_10-7-1;arm=10;spacer=7;mismatches=1\n\
        s\tpalfind\trepeat_unit\t3\t12\t.\t+\t.\tParent=pal1;side=left\n\
        s\tpalfind\trepeat_unit\t20\t29\t.\t+\t.\tParent=pal1;side=right\n";
    assert_eq!(formatted("gff3"), expected);
}

#[test]
fn tsv_and_jsonl_hold_the_same_fields() {
    let expected = json!({
        "file": "stdin", "record": "s", "start": 2, "end": 29, "left_start": 2, "left_end": 12, "right_start": 19,
        "right_end": 29, "arm": 10, "spacer": 7, "mismatches": 1, "wildcards": 1, "mismatch_positions": [5],
        "left_seq": "CAGANCGCGT", "spacer_seq": "CCCCCCC", "right_seq": "ATGCGAACTG",
    });
    assert_eq!(serde_json::from_str::<Value>(&formatted("jsonl")).unwrap(), expected);
    let header: Vec<&str> = expected.as_object().unwrap().keys().map(String::as_str).collect();
    let row = "stdin\ts\t2\t29\t2\t12\t19\t29\t10\t7\t1\t1\t5\tCAGANCGCGT\tCCCCCCC\tATGCGAACTG";
    assert_eq!(formatted("tsv"), format!("{}\n{row}\n", header.join("\t")));
}

#[test]
fn mismatch_positions_of_a_long_arm() {
    let sequence = format!("C{}G{}", "A".repeat(98), "A".repeat(200));
    let line = Scratch::new().palfind("--k 2 --min-arm 150 -f jsonl", sequence).ok();
    assert_eq!(serde_json::from_str::<Value>(&line).unwrap()["mismatch_positions"], json!([0, 99]));
}

#[test]
fn fasta_keeps_rna_as_rna() {
    assert_eq!(formatted("fasta"), ">s:2-29 IR_10-7-1\nCAGANCGCGTCCCCCCCATGCGAACTG\n");
    let fasta = Scratch::new().palfind("-r -l 6 -f fasta", ">r\ngaauuc\n>d\nGAATUC").ok();
    assert_eq!(fasta, ">r:0-6 IR_3-0-0\nGAAUUC\n>d:0-6 IR_3-0-0\nGAATTC\n");
}

#[test]
fn pretty_marks_each_pair_and_wraps() {
    let expected = "s:3-29  IR_10-7-1  arm 10, spacer 7, 1 mismatch\n   3 CAGANCGCGT 12\n     |||x?|||:|\n  29 GTCAAGCGTA 20\n  spacer CCCCCCC\n\n";
    assert_eq!(formatted("pretty"), expected);
    let long = Scratch::new().palfind("--longest -f pretty", "A".repeat(400)).ok();
    assert!(long.lines().all(|line| line.len() <= 80) && long.matches('|').count() == 200);
}

#[test]
fn the_output_name_chooses_the_format_unless_a_flag_does() {
    let scratch = Scratch::new();
    for (call, format) in
        [("a.gff", "gff3"), ("a.TSV", "tsv"), ("a.fa", "fasta"), ("a.txt", "bed"), ("a.tsv -f bedpe", "bedpe")]
    {
        scratch.palfind(&format!("{QUERY} -o {call}"), FASTA).ok();
        assert_eq!(scratch.read(call.split(' ').next().unwrap()), formatted(format));
    }
}

#[test]
fn names_stay_text() {
    let scratch = Scratch::new();
    let fasta = b">=1+\"<b>&;%\\\x1b\xe9\nGAATTC\n";
    let output = |format: &str| scratch.palfind(&format!("-r -l 6 --plot a.svg -f {format}"), fasta).ok();
    assert!(output("tsv").contains("\t'=1+\"<b>&;%\\\\"));
    assert!(output("gff3").contains("\n%3D1+%22%3Cb%3E%26%3B%25%5C%1B%E9\t"));
    assert_eq!(serde_json::from_str::<Value>(&output("jsonl")).unwrap()["record"], "=1+\"<b>&;%\\\x1bé");
    assert!(!output("pretty").contains('\x1b'));
    let svg = scratch.read("a.svg");
    assert!(svg.contains("&lt;b&gt;&amp;") && !svg.contains('\x1b'));
    let error = scratch.palfind("", b">a\x1b[2J\n!");
    error.fails(1, &["record a\\u{1b}[2J"]);
    let formula = scratch.palfind("--alphabet text -l 6 -f tsv", ">t\n=A\t\tA=").ok();
    assert!(formula.ends_with("\t'=A\\t\t\t\\tA=\n"), "{formula}");
}

#[test]
fn the_summary_counts_each_file() {
    let scratch = Scratch::new();
    let rows = scratch.palfind("--k 1 --summary a.json human_x.fa -", ">a\nAC-GT\n>b\n").ok().lines().count();
    let summary: Value = serde_json::from_str(&scratch.read("a.json")).unwrap();
    assert_eq!((&summary["version"], &summary["parameters"]["k"]), (&json!(env!("CARGO_PKG_VERSION")), &json!(1)));
    let gaps = scratch.read("human_x.fa").split_once('\n').unwrap().1.matches('N').count();
    let expected = json!([
        { "file": "human_x.fa", "records": 1, "records_with_hits": 1, "percent_with_hits": 100.0, "bases": 100_000, "bases_cut": gaps, "hits": rows, "hits_per_mb": rows as f64 * 10.0 },
        { "file": "stdin", "records": 2, "records_with_hits": 0, "percent_with_hits": 0.0, "bases": 5, "bases_cut": 1, "hits": 0, "hits_per_mb": 0.0 },
    ]);
    assert_eq!(summary["files"], expected);
}

#[test]
fn the_plot_shows_the_longest_records_with_or_without_hits() {
    let scratch = Scratch::new();
    let contigs: String = (1..500).map(|number| format!(">c{number}\n{}\n", "GAATTC".repeat(number % 100))).collect();
    scratch.palfind("-r --plot a.svg", contigs).ok();
    let svg = scratch.read("a.svg");
    assert!(
        svg.contains("c99:")
            && svg.contains("c98:")
            && !svg.contains("c97:")
            && svg.contains("Distance between the arms")
    );
    scratch.palfind("--plot a.svg", "").ok();
    assert!(scratch.read("a.svg").contains("0 hits"));
}

#[test]
fn the_plot_has_histograms_from_ten_hits() {
    let scratch = Scratch::new();
    for hits in [9, 10] {
        assert_eq!(scratch.palfind("-r -l 6 --plot a.svg", "GAATTC-".repeat(hits)).ok().lines().count(), hits);
        let svg = scratch.read("a.svg");
        assert_eq!([svg.contains("Length of one arm"), svg.contains("Distance between the arms")], [hits == 10; 2]);
    }
}
