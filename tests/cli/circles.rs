use crate::dna::{random_dna, reverse_complement};
use crate::support::{Scratch, project_file};

/// A hairpin whose right arm crosses the origin, 20..44 of 34, and a record with nothing.
const FASTA: &str = ">c circular=true\nTGACCGATGCCCCCCCCCCCGCATCGGTCATTTT\n>other\nAAAA\n";
const QUERY: &str = "-r --min-arm 8 --max-spacer 30";

fn rows(fasta: &str, arguments: &str) -> String {
    Scratch::new().palfind(&format!("{QUERY} {arguments}"), fasta).ok().replace('\t', " ")
}

#[test]
fn bed_stays_inside_the_record_and_other_formats_pass_its_end() {
    let formatted = |format: &str| rows(FASTA, &format!("--circular=c -f {format}"));
    assert_eq!(formatted("bed"), "c 0 10 IR_10-4-0 0 .\nc 20 34 IR_10-4-0 0 .\n");
    assert_eq!(formatted("bed12"), "c 0 10 IR_10-4-0 0 . 0 10 0 1 10 0\nc 20 30 IR_10-4-0 0 . 20 30 0 1 10 0\n");
    assert_eq!(formatted("bedpe"), "c 20 30 c 0 10 IR_10-4-0 0 . .\n");
    assert_eq!(formatted("fasta"), ">c:20-44 IR_10-4-0\nGCATCGGTCATTTTTGACCGATGC\n");
    assert!(formatted("gff3").starts_with(
        "##gff-version 3\nc palfind region 1 34 . . . Is_circular=true\nc palfind inverted_repeat 21 44 "
    ));
    let opened_in_an_arm = rows(">c\nCCGATGCCCCCCCCCCCGCATCGGTCATTTTTGA", "--circular -f bed12");
    assert_eq!(opened_in_an_arm, "c 0 7 IR_10-4-0 0 . 0 7 0 1 7 0\nc 17 34 IR_10-4-0 0 . 17 34 0 2 10,3 0,14\n");
}

#[test]
fn split_rows_stand_at_their_sorted_place() {
    for format in ["bed", "bed12"] {
        let bed = Scratch::new()
            .palfind(&format!("-r --k 1 --min-arm 5 --max-spacer 60 --circular -f {format} aav2_itr.fa"), "")
            .ok();
        let intervals: Vec<Vec<usize>> = bed
            .lines()
            .map(|line| line.split('\t').skip(1).take(2).map(|field| field.parse().unwrap()).collect())
            .collect();
        assert!(
            intervals.len() > 100
                && intervals.is_sorted()
                && intervals.iter().all(|ends| ends[0] < ends[1] && ends[1] <= 145)
        );
    }
}

#[test]
fn words_of_a_header_choose_the_circles() {
    let (circle, line) = (rows(FASTA, "--circular"), rows(FASTA, ""));
    assert_ne!(circle, line);
    for (flag, expected) in [
        ("--circular=circular=true", &circle),
        ("--circular=other,c", &circle),
        ("--circular=other", &line),
        ("--circular --circular=other", &circle),
        ("--circular=other --circular", &circle),
        ("--circular=c --circular=other", &circle),
        ("--linear", &line),
    ] {
        assert_eq!(&rows(FASTA, flag), expected, "{flag}");
    }
    assert_eq!(
        rows("@c x y\nTGACCGATGCCCCCCCCCCCGCATCGGTCATTTT\n+\nIIIIIIIIIIIIIIIIIIIIIIIIIIIIIIIIII\n", "--circular=y"),
        circle
    );
    assert!(
        Scratch::new()
            .palfind("--circular=c,circ", FASTA)
            .stderr
            .contains("no header has 1 word of --circular ('circ')")
    );
}

#[test]
fn a_plastome_has_one_large_repeat_wherever_it_is_opened() {
    let scratch = Scratch::new();
    scratch.write("plastome.gb", project_file("test-data/plastome.gb"));
    assert_eq!(
        scratch.palfind("--preset plastid --plot a.svg plastome.gb", "").ok(),
        "NC_000932.1\t84170\t154478\tIR_26264-17780-0\t0\t.\n"
    );
    assert!(scratch.read("a.svg").contains("circular, 154,478 bases"));
    let letters = scratch
        .read("plastome.gb")
        .split_once("\nORIGIN")
        .unwrap()
        .1
        .replace(|letter: char| !letter.is_alphabetic(), "");
    for origin in [90_000, 120_000, 140_000] {
        let bedpe =
            scratch.palfind("--preset plastid -f bedpe", format!("{}{}", &letters[origin..], &letters[..origin])).ok();
        let start = 84_170 + letters.len() - origin;
        assert!(
            bedpe.starts_with(&format!("stdin\t{start}\t"))
                && bedpe.ends_with("IR_26264-17780-0\t0\t.\t.\n")
                && bedpe.lines().count() == 1
        );
    }
}

#[test]
fn paf_is_cut_where_an_arm_crosses_the_origin() {
    let scratch = Scratch::new();
    assert_eq!(
        scratch.palfind("-r -l 6 --circular -f paf", ">a\nATTCAAAAAGA\n").ok().replace('\t', " "),
        "a 11 2 4 - a 11 9 11 2 2 255 NM:i:0 de:f:0.0000 cg:Z:2=\n\
         a 11 1 2 - a 11 0 1 1 1 255 NM:i:0 de:f:0.0000 cg:Z:1=\n"
    );
    let arm = random_dna(60, 1);
    let circle = format!("{arm}AAAAA{}AAAAAAAAAAAA", reverse_complement(&format!("{}{}", &arm[..30], &arm[33..])));
    for origin in 0..circle.len() {
        let letters = format!("{}{}", &circle[origin..], &circle[..origin]);
        let (paf, mut pairs) = (scratch.palfind("-r --indels --circular -f paf", &letters).ok(), 0);
        for row in paf.lines().map(|line| line.split('\t').collect::<Vec<&str>>()) {
            let number = |column: usize| row[column].parse::<usize>().unwrap();
            let (query, target) = (reverse_complement(&letters[number(2)..number(3)]), &letters[number(7)..number(8)]);
            let (mut query, mut target) = (query.chars(), target.chars());
            for run in row[14][5..].split_inclusive(['=', 'X', 'D', 'I']) {
                let (len, column) = run.split_at(run.len() - 1);
                for _ in 0..len.parse().unwrap() {
                    let one = (column != "D").then(|| query.next().unwrap());
                    assert_eq!(one == (column != "I").then(|| target.next().unwrap()), column == "=");
                }
            }
            assert_eq!((query.next(), target.next()), (None, None));
            pairs += number(9);
        }
        assert_eq!(pairs, 57, "{paf}");
    }
}
