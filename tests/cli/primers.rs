//! Degenerate bases and melting temperatures.

use crate::records::table;
use crate::support::Scratch;

const HAIRPIN: &str = "GCATCGGTCATTTTTGACCGATGC";

fn cells(call: &str, sequence: &str) -> String {
    let rows = Scratch::new().palfind(&format!("{call} -f tsv"), sequence).ok();
    rows.lines().skip(1).collect::<Vec<_>>().join("\n").replace('\t', " ")
}

#[test]
fn a_code_or_a_umi_in_the_loop_hides_no_hairpin() {
    let call = "--preset oligo --fields start,arm,energy";
    assert_eq!(cells(call, "GCATCGGTCATTYTTGACCGATGC"), "0 10 -11.10");
    for len in [8, 12] {
        let umi = format!("GCATCGGTCA{}TGACCGATGC", "N".repeat(len));
        for call in ["--preset oligo", "--preset primer", "-r --degenerate --min-arm 8 --max-spacer 12"] {
            assert_eq!(cells(&format!("{call} --fields start,arm"), &umi), "0 10");
        }
    }
}

#[test]
fn a_stem_needs_one_molecule_in_64() {
    let call = "-r --degenerate --min-arm 10 --min-spacer 4 --max-spacer 4 --fields arm";
    assert_eq!(cells(call, "GCNNNGGTCATTTTTGACCGATGC"), "10");
    assert_eq!(cells(call, "RCNNNGGTCATTTTTGACCGATGC"), "");
}

#[test]
fn the_tm_is_the_sum_of_the_published_terms() {
    // The stacks GC, CG and GC, and a loop of five that begins with A and A.
    let (enthalpy, entropy) = (-9.8 - 10.6 - 9.8 - 4.3, -24.4 - 27.2 - 24.4 - 10.7 - 10.6);
    for (salts, sodium) in [("", 50.0 + 120.0 * 0.9f64.sqrt()), ("--sodium 1000 --magnesium 1 --dntp 2", 1000.0)] {
        let tm = 1000.0 * enthalpy / (entropy + 3.0 * 0.368 * (sodium / 1000.0).ln()) - 273.15;
        let call = format!("--preset primer {salts} --fields structure,tm");
        assert_eq!(cells(&call, "GCGCAAAAAGCGC"), format!("((((.....)))) {tm:.1}"));
    }
}

#[test]
fn every_format_shows_the_tm_and_every_primer_has_a_row() {
    let (scratch, sheet) = (Scratch::new(), format!("bad,{HAIRPIN}\ngood,AAACAAACAAACAAACAAAC\n"));
    let records = scratch.palfind("--preset primer -f records", &sheet).ok();
    let rows = table(&records);
    let tm = &rows[0]["tm"];
    assert!(tm.starts_with('7') && tm.len() == 4 && rows[1]["hits"] == "0" && rows[1]["tm"].is_empty());
    for (format, text) in [("jsonl", "\"tm\":X}"), ("gff3", ";tm=X"), ("pretty", "Tm X °C"), ("genbank", "tm=X")] {
        assert!(scratch.palfind(&format!("--preset primer -f {format}"), &sheet).ok().contains(&text.replace('X', tm)));
    }
    assert_eq!(scratch.palfind(&format!("--preset primer --min-tm {tm}"), &sheet).ok().lines().count(), 1);
    assert_eq!(scratch.palfind(&format!("--preset primer --min-tm {tm}1"), &sheet).ok(), "");
    assert_eq!(cells("-r --min-arm 2 --max-spacer 9 --tm --longest --fields arm,tm", "TACCCCCCCCCTA"), "2 ");
}

#[test]
fn uracil_gets_a_warning_under_the_models_of_dna() {
    let scratch = Scratch::new();
    for oligo in [HAIRPIN.replace('T', "U"), HAIRPIN.replacen('T', "U", 1)] {
        for (call, warns) in
            [("--preset primer", true), ("--preset oligo", true), ("--preset oligo --energy rna", false)]
        {
            assert_eq!(
                scratch.palfind(call, format!(">a\n{oligo}\n")).stderr.contains("--energy rna"),
                warns,
                "{call}"
            );
        }
    }
}

#[test]
fn wrong_settings_are_refused() {
    for (call, cause) in [
        ("--tm", "--revcomp"),
        ("-r --sodium 10", "--tm"),
        ("--preset primer --magnesium -1", "in mM"),
        ("--preset primer --sodium 0 --magnesium 0", "some salt"),
        ("--degenerate --alphabet protein", "--alphabet dna"),
    ] {
        Scratch::new().palfind(call, HAIRPIN).fails(2, &[cause]);
    }
}
