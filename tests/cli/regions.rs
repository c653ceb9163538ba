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
fn a_stale_index_is_an_error() {
    let [_, scratch] = both_ways();
    for fasta in [
        FASTA.replace(">1\n", ">1 longer\n"),
        FASTA.replace(">1\n", ">2\n"),
        FASTA.replace("GAAT\nTC", "G\nAATTC"),
        FASTA.replace("GGATCC", "GGATCCA"),
        FASTA.replace("GGATCC", "GGA"),
        FASTA.to_owned() + ">new\nA\n",
    ] {
        scratch.write("g.fa", fasta);
        scratch.palfind("g.fa --region 1:1-8", "").fails(1, &["g.fa.fai", "stale", "samtools faidx"]);
    }
}
