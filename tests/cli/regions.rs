use crate::support::Scratch;

const FASTA: &str = ">1\nGAATTCGAAT\nTCGAATTC\n>empty\n>HLA:01\nGGATCC\n";
const FAI: &str = "1\t18\t3\t10\t11\nempty\t0\t30\t0\t0\nHLA:01\t6\t38\t6\t7\n";

/// The same file without an index and with one.
fn both_ways() -> [Scratch; 2] {
    [false, true].map(|is_indexed| {
        let scratch = Scratch::new();
        scratch.write("g.fa", FASTA);
        if is_indexed {
            scratch.write("g.fa.fai", FAI);
        }
        scratch.write(
            "r.bed",
            "\u{feff}track name=x\r\n# note\r\n1\t0\t4\tname\r\n\r\n1 3 6\r\n1\t6\t12\r\n1\t15\t15\r\n",
        );
        scratch
    })
}

#[test]
fn regions_are_searched_as_if_cut_out() {
    for scratch in both_ways() {
        for (arguments, expected) in [
            ("--region 1:7-12", "1 6 12"),
            ("--region 1:1,3", "1 12 18"),
            ("--region 1:-6", "1 0 6"),
            ("--region 1:13-999 --region empty", "1 12 18"),
            ("--region 1:5-12 --region 1:1-8", "1 0 6,1 0 12,1 6 12"),
            ("--region HLA:01 --region {1}:1-6", "1 0 6,HLA:01 0 6"),
            ("--region HLA:01:1-6", "HLA:01 0 6"),
            ("--regions-file r.bed", "1 0 6,1 6 12"),
            ("--regions-file r.bed --longest", "1 0 6,1 6 12"),
        ] {
            let bed = scratch.palfind(&format!("-r -l 6 g.fa {arguments}"), "").ok();
            let rows: Vec<String> =
                bed.lines().map(|line| line.split('\t').collect::<Vec<_>>()[..3].join(" ")).collect();
            assert_eq!(rows.join(","), expected, "{arguments}");
        }
    }
}

#[test]
fn wrong_regions_are_errors() {
    for scratch in both_ways() {
        scratch.palfind("g.fa --region chr1:1-5", "").fails(1, &["g.fa", "'chr1'", "did you mean '1'"]);
        scratch.palfind("g.fa --region 2", "").fails(1, &["'2'", "first is '1'"]);
        scratch.palfind("g.fa --region 1:19-30", "").fails(1, &["past the end", "18"]);
        scratch.palfind("g.fa --regions-file -", "1\t0\t5\n1\tx\n").fails(1, &["line 2", "BED"]);
        scratch.palfind("g.fa --regions-file -", "1\t7\t5\n").fails(1, &["line 1", "after the end"]);
    }
    Scratch::new().palfind("--region a:1-2", ">a\nAC\n>a:1-2\nAC").fails(1, &["braces"]);
}

#[test]
fn an_index_is_used_to_seek() {
    let [streamed, indexed] = both_ways().map(|scratch| {
        scratch.write("g.fa", FASTA.replace("GAATTCGAAT", "!AATTCGAAT"));
        scratch.palfind("-r -l 6 g.fa --region HLA:01", "")
    });
    streamed.fails(1, &["'!'"]);
    assert_eq!(indexed.ok().lines().count(), 1);
}

#[test]
fn an_index_that_does_not_fit_changes_nothing() {
    let [streamed, indexed] = both_ways();
    for (fasta, fai) in [
        (FASTA.replace(">1\n", ">1 longer\n"), FAI),
        (FASTA.replace("GAAT\nTC", "G\nAATTC"), FAI),
        (FASTA.replace("GGATCC", "GGA"), FAI),
        (FASTA.to_owned() + ">1\nCCGAATTCGAATTCGG\n", FAI),
        (FASTA.to_owned(), "no index"),
        (">1\nAAAAAAAAAA CCGAATTCCC CCCCCCCCCC\nAC".to_owned(), "1\t32\t3\t30\t33\n"),
        (">1\n1 CCGAATTCCC\n2 GAATTCCCCC\n".to_owned(), "1\t22\t3\t11\t13\n"),
        (">1\nGAATTCAAAA\n>1\nGGATCCAAAA\n>2\nA\n".to_owned(), "1\t10\t3\t10\t11\n2\t1\t31\t1\t2\n"),
        (">1\u{a0}x\nCCGAATTC\n".to_owned(), "1\u{a0}x\t8\t6\t8\t9\n"),
        (";note\n>1\nCCGAATTC\n".to_owned(), "1\t8\t9\t8\t9\n"),
    ] {
        indexed.write("g.fa.fai", fai);
        let [expected, found] = [&streamed, &indexed].map(|scratch| {
            scratch.write("g.fa", &fasta);
            scratch.palfind("-r -l 6 g.fa --region 1:1-19", "").ok()
        });
        assert!(!expected.is_empty() && found == expected, "{fasta}");
    }
}

#[test]
fn regions_as_r_and_spreadsheets_save_them() {
    let scratch = Scratch::new();
    scratch.write("g.fa", format!(">1\n{0}GAATTC{0}GGATCC\n", "A".repeat(100_000)));
    for (regions, is_skipped) in [
        ("1\t1e+05\t100006.0", false),
        ("\"1\",\"100,000\",100006\r\n,,\r\n", false),
        ("Regions, 2024\n1, 100000, 100006", true),
        ("1;100000,0;1.00006E5;;", false),
        ("My 2024 regions\n\nchrom\tstart\tend\n1\t100000\t100006\tmy gene", true),
        ("\"\",\"chr\",\"start\",\"end\"\n\"1\",\"1\",1e+05,100006", true),
        ("\"chr\" \"start\" \"end\"\n\"7\" \"1\" 1e+05 100006", true),
        ("chr\tstart\tend\n1\t100000\t100006\t7", true),
        ("start,end,chrom\n100000,100006,1", true),
        ("Name;Chromosome name;End;Start\nmy gene;1;100006;100000", true),
        ("#end\tstart\tchrom\n100006\t100000\t1", false),
        ("\"start\" \"end\" \"chr\"\n\"7\" 1e+05 100006 \"1\"", true),
    ] {
        let outcome = scratch.palfind("-r -l 6 g.fa --regions-file -", regions);
        assert_eq!(
            (outcome.ok().as_str(), outcome.stderr.contains("skipped")),
            ("1\t100000\t100006\tIR_3-0-0\t0\t.\n", is_skipped),
            "{regions}"
        );
    }
    for regions in ["1\t1.5\t9", "1,NaN,9\n1,0,9", "1\t1.000\t2.000", "1:1-500", "1\t-5\t9\n1\t0\t9", ">a\nACGT"] {
        scratch.palfind("g.fa --regions-file -", regions).fails(1, &["line 1", "BED"]);
    }
    scratch.palfind("g.fa --regions-file -", "chrom,start,end\n1,NA,\n1,0,9").fails(1, &["line 2"]);
    for region in ["1:100k-101k", "1:0.1M-1.5e5"] {
        assert_eq!(scratch.palfind(&format!("-r -l 6 g.fa --region {region}"), "").ok().lines().count(), 1);
    }
}

#[test]
fn a_name_may_look_like_an_impossible_range_and_clipping_is_told() {
    let scratch = Scratch::new();
    assert!(scratch.palfind("-r -l 6 --region y:0-6", ">y:0-6\nGAATTC").ok().starts_with("y:0-6\t0\t6"));
    let clipped = scratch.palfind("-r -l 6 --circular --region y:4-20", ">y\nTTCCCCGAA");
    assert!(clipped.ok().is_empty() && clipped.stderr.contains("clipped"));
    assert_eq!(scratch.palfind("-l 6 --region y:4", ">y\nTTCCCCGAA").stderr, "");
}

#[test]
fn a_failed_formula_in_a_table_of_regions_is_no_comment() {
    let scratch = Scratch::new();
    scratch.write("r.csv", "start,end,chrom\n0,6,a\n#N/A,12,a\n");
    let outcome = scratch.palfind("-r -l 6 --regions-file r.csv", ">a\nGAATTCGAATTC\n");
    assert!(outcome.stderr.contains("r.csv: line 3"), "{}", outcome.stderr);
}
