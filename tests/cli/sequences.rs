//! The sequences written back: GenBank, `--unfold` and `--orient`. `python/tests` has other programs read them.

use crate::dna::{random_dna, reverse_complement};
use crate::shards::assert_shards_add_up;
use crate::support::{ROOT, Scratch, project_file};

/// The header and the letters of each record.
fn fasta(text: &str) -> Vec<(&str, String)> {
    let records = text.split('>').skip(1).map(|record| record.split_once('\n').unwrap());
    records.map(|(header, lines)| (header, lines.replace('\n', ""))).collect()
}

#[test]
fn genbank_has_every_symbol_and_a_feature_for_each_hit() {
    let text = Scratch::new()
        .palfind("-r -l 6 --circular=ring -f genbank", ">a \"ring\" ring\nTTCaa-NNNNNNNNNNccGAA\n>b\n")
        .ok();
    let expected = "\
LOCUS       a                         21 bp    DNA     circular UNK 01-JAN-1980
DEFINITION  \"ring\" ring.
FEATURES             Location/Qualifiers
     repeat_region   join(19..21,1..3)
                     /rpt_type=inverted
                     /label=\"IR_3-0-0\"
                     /note=\"found by palfind; arm=3; spacer=0; mismatches=0\"
ORIGIN
        1 TTCaa-NNNN NNNNNNccGA A
//
LOCUS       b                          0 bp    DNA     linear   UNK 01-JAN-1980
DEFINITION  .
FEATURES             Location/Qualifiers
ORIGIN
//
";
    assert_eq!(text, expected);
}

#[test]
fn genbank_input_keeps_its_lines_however_it_was_pasted() {
    let (scratch, clean) = (Scratch::new(), project_file("test-data/aav_plasmid.gb"));
    let features = "FEATURES             Location/Qualifiers\n     CDS             complement(join(1..9,\n                     20..28))\n                     /note=\"two\n                     lines\"\n";
    let clean = format!(
        "{}{features}{}",
        &clean[..clean.find("FEATURES").or(clean.find("ORIGIN")).unwrap()],
        &clean[clean.find("ORIGIN").unwrap()..]
    );
    let run = |text: &str| scratch.palfind("-r -l 2000 -f genbank", text).ok();
    let body = |text: &str| text[text.find("FEATURES").unwrap()..].to_owned();
    assert_eq!(run(&clean).split_once('\n').unwrap().1, clean.split_once('\n').unwrap().1);
    let indented: String = clean.lines().map(|line| format!("   {line}\r\n")).collect();
    for pasted in [indented, body(&clean), clean.replace("  ", "\u{a0} ")] {
        assert_eq!(body(&run(&pasted)), body(&clean));
    }
}

#[test]
fn genbank_reads_back_as_the_same_records_for_any_threads_shards_or_regions() {
    let scratch = Scratch::new();
    let reads: String =
        (0..3000).map(|number| format!(">r{number}\n{}\n", random_dna(number as usize % 700, number))).collect();
    scratch.write("g.fa", format!("{reads}>long\n{}\n>last\nGGGGGAATTCCCCC\n", random_dna(5_000_000, 1)));
    let (call, hits) = ("-r -l 14 -f genbank g.fa", scratch.palfind("-r -l 14 g.fa", "").ok());
    let genbank = scratch.palfind(&format!("{call} -t 1"), "").ok();
    assert_eq!(genbank.matches("\n     repeat_region ").count(), hits.lines().count());
    scratch.palfind("-r -l 14 -t 3 g.fa -o g.gb.gz", "").ok();
    assert!(
        scratch.palfind("-r -l 14 -f genbank g.gb.gz", "").ok().len() > genbank.len()
            && scratch.palfind("-r -l 14 g.gb.gz", "").ok() == hits
    );
    assert_shards_add_up(&scratch, call, &[3]);
    // A record with several regions is written once, and whole.
    let parts = scratch
        .palfind(
            &format!("{call} --region long:1-2000000 --region long:3000001-5000000 --region last --each-region"),
            "",
        )
        .ok();
    assert!(
        parts.matches("LOCUS").count() == 2 && parts.contains("  4999981 ") && parts.contains("region=long:1-2000000")
    );
    scratch.palfind(&format!("{call} --region last --shard 1/2"), "").fails(2, &["not both"]);
}

#[test]
fn no_hit_is_left_in_unfolded_reads_and_the_rest_is_unchanged() {
    let (scratch, mut rng, mut fastq) = (Scratch::new(), fastrand::Rng::with_seed(3), Vec::new());
    for number in 0..400 {
        let mut letters = random_dna(rng.usize(900..4000), number) + ["", "nnRY-acgt"][rng.usize(..2)];
        for _ in 0..rng.usize(..4) {
            let folded = reverse_complement(
                &letters[letters.len() - rng.usize(800..=letters.len())..]
                    .to_uppercase()
                    .replace(['N', 'R', 'Y', '-'], "A"),
            );
            letters = format!("{letters}{}{folded}", random_dna(rng.usize(..50), number + 1000));
        }
        let quality: String = letters.chars().map(|_| rng.char('!'..='~')).collect();
        fastq.push([
            format!("@r{number}{}", ["", " run=1 ch=2", "\tch:i:2"][rng.usize(..3)]),
            letters,
            "+".to_owned(),
            quality,
        ]);
    }
    scratch.write("in.fq", fastq.concat().join("\n"));
    let rows = scratch.palfind("--preset foldback in.fq --unfold out.fq --summary s.json -t 3", "").ok();
    assert_eq!(rows, scratch.palfind("--preset foldback in.fq", "").ok());
    assert_eq!(scratch.palfind("--preset foldback out.fq", "").ok(), "");
    let (out, mut removed) = (scratch.read("out.fq"), Vec::new());
    let lines: Vec<&str> = out.lines().collect();
    assert_eq!(lines.len(), 4 * fastq.len());
    for (read, [header, letters, _, quality]) in lines.chunks(4).zip(&fastq) {
        let note = read[0].strip_prefix(header).unwrap().trim_start().strip_prefix("unfolded=");
        let ends = note.map(|range| range.split('-').map(|end| end.parse().unwrap()).collect::<Vec<usize>>());
        let kept = ends.map_or(0..letters.len(), |ends| ends[0]..ends[1]);
        assert!([read[1], read[3]] == [&letters[kept.clone()], &quality[kept.clone()]] && kept.len() >= 900);
        removed.extend(note.map(|_| letters.len() - kept.len()));
    }
    let counts =
        format!("\"reads_cut\": {},\n      \"bases_removed\": {}", rows.lines().count(), removed.iter().sum::<usize>());
    assert!(removed.len() > 200 && scratch.read("s.json").contains(&counts));

    scratch.palfind("--preset foldback in.fq --unfold one.fq -t 1", "").ok();
    scratch.palfind("--preset foldback in.fq --unfold out.fa.gz", "").ok();
    assert!(
        scratch.read("one.fq") == out
            && scratch.palfind("-l 14 out.fa.gz", "").ok() == scratch.palfind("-l 14 out.fq", "").ok()
    );
}

#[test]
fn wrapped_fastq_and_modification_tags_in_a_description_are_cut() {
    let scratch = Scratch::new();
    let reads = "@a\tMM:Z:C+mh?,0,2,1;\tML:B:C,1,2,3,4,5,6\tMN:i:13\nCCCGACT\nGCAGTC\n+\n0123456\n789ABC\n@b\tMM:Z:C+m,9;\tch:i:1\nGACTGCAGTCAAA\n+\n0123456789ABC\n";
    let outcome = scratch.palfind("-r --min-arm 5 --unfold out.fq", reads);
    assert!(outcome.stderr.contains("dropped tags") && outcome.ok().lines().count() == 2);
    let expected = "@a\tMM:Z:C+mh?,0,2;\tML:B:C,1,2,3,4\tMN:i:8\tunfolded=0-8\nCCCGACTG\n+\n01234567\n@b\tch:i:1\tunfolded=5-13\nCAGTCAAA\n+\n56789ABC\n";
    assert_eq!(scratch.read("out.fq"), expected);
}

#[test]
fn a_refused_call_or_input_leaves_no_file() {
    let scratch = Scratch::new();
    let aligned = "@SQ\tSN:c\tLN:99\nr\t0\tc\t1\t60\t4M\t*\t0\t0\tACGT\tIIII\n";
    for (call, input, status, phrase) in [
        ("--unfold x.bam", aligned, 1, "is aligned"),
        ("--unfold x.bam", ">a\nAC", 1, "only from unaligned"),
        ("--unfold x.fq", ">a\nAC", 1, "no qualities"),
        ("--unfold x.fq", "@a\nAC\n+\nII\n@b\nAC\n+\nI\n", 1, "length"),
        ("--unfold x.txt", "", 2, ".fa, .fq or .bam"),
        ("--unfold x.fa.xz", "", 2, "only to BGZF"),
        ("--unfold x.fa --circular", "", 2, "--circular"),
        ("--unfold x.fa --region a", "", 2, "--region"),
        ("--orient x.fa --shard 1/2 ecoli.fa", "", 2, "--shard"),
        ("--orient x.gb", "", 2, "FASTA"),
        ("--orient x.fa --unfold x.fa", "", 2, "same file"),
        ("--unfold ecoli.fa ecoli.fa", "", 2, "also an input"),
    ] {
        scratch.palfind(&format!("-r {call}"), input).fails(status, &[phrase]);
        assert_eq!(scratch.path("").read_dir().unwrap().count(), 3, "{call}");
    }
    assert!(scratch.palfind("-r -o x.fastq", ">a\nAC").stderr.contains("--unfold"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_a_closed_pipe_does_not_lose_the_reads() {
    let scratch = Scratch::new();
    scratch
        .bash("ln -s /dev/full x.fa; palfind -r --unfold x.fa -o rows.bed ecoli.fa")
        .fails(1, &["x.fa: cannot write"]);
    assert!(!scratch.path("rows.bed").exists());
    scratch.bash("palfind -r -l 4 -f tsv --unfold y.fa human_x.fa | true; test -s y.fa").ok();
}

#[test]
fn any_rotation_strand_and_ssc_of_a_plastome_orient_to_the_same_sequence() {
    let (scratch, mut rng) = (Scratch::new(), fastrand::Rng::with_seed(4));
    scratch.palfind(&format!("--preset plastid --orient first.fa {ROOT}/test-data/plastome.gb"), "").ok();
    let first = scratch.read("first.fa");
    // A relative, with mutations in both single copies, some masking and an assembly gap.
    let mut relative = fasta(&first)[0].1.clone().into_bytes();
    (0..3000)
        .map(|_| rng.usize(100..84_000))
        .chain((110_600..128_000).step_by(40))
        .for_each(|position| relative[position] = b'A');
    relative[500..900].make_ascii_lowercase();
    relative[5000..5020].fill(b'N');
    let (relative, ssc) = (String::from_utf8(relative).unwrap(), 110_434..128_214);
    let other_strand = |text: &str| -> String {
        text.chars().rev().map(|base| "ACGTacgt".find(base).map_or(base, |index| b"TGCAtgca"[index].into())).collect()
    };
    let mut input = format!(">none\n{}\n{first}", random_dna(3000, 1));
    for number in 0..16 {
        let mut letters = relative.clone();
        if number & 1 != 0 {
            letters.replace_range(ssc.clone(), &other_strand(&relative[ssc.clone()]));
        }
        let letters = if number & 2 != 0 { other_strand(&letters) } else { letters };
        let origin = rng.usize(..letters.len());
        input += &format!(">v{number} mine\n{}{}\n", &letters[origin..], &letters[..origin]);
    }
    let (arm, lsc, small) =
        (random_dna(2000, 2), random_dna(9000, 3) + "AAAA", format!("AAAA{}AAAA", random_dna(1000, 4)));
    input += &format!(">unlike\n{arm}{small}{}AAAA{lsc}\n", reverse_complement(&arm));
    let outcome = scratch.palfind("--preset plastid --orient out.fa", &input);
    assert!(
        outcome.ok().lines().count() >= 18
            && outcome.stderr.contains("1 record with no repeat")
            && outcome.stderr.contains("only rotated 1 record")
    );
    let out = scratch.read("out.fa");
    let records = fasta(&out);
    assert!(
        records[0] == fasta(&input)[0]
            && records[1].1 == fasta(&first)[0].1
            && records[18].1.starts_with(&format!("AAAA{lsc}"))
    );
    for (number, (header, letters)) in records[2..18].iter().enumerate() {
        assert!(*letters == relative && header.starts_with(&format!("v{number} mine (oriented: ")), "{header}");
        assert_eq!(
            [header.contains("SSC reversed"), header.contains("reverse-complemented")],
            [number & 1 != 0, number & 2 != 0]
        );
    }
}
