use serde_json::Value;

use crate::compress::compress;
use crate::support::Scratch;

/// Untidy records of many sizes, with palindromes long enough to cross any border.
fn with_genome() -> Scratch {
    let scratch = Scratch::new();
    let ecoli: String = scratch.read("ecoli.fa").lines().skip(1).collect();
    let mirrored = format!(">mirrored\n{ecoli}{}\n", ecoli.chars().rev().collect::<String>());
    let small: String = (0..60)
        .map(|number| format!(">s{number} a > b\r\n{}\r\n>\n{}\n", &ecoli[number * 99..][..200], "AT".repeat(number)))
        .collect();
    scratch.write(
        "g.fa",
        format!(
            "a title\n{}{small}>empty\n{mirrored}\u{feff}>repeat\n{}",
            scratch.read("human_x.fa"),
            "AT".repeat(3000)
        ),
    );
    scratch
}

pub fn assert_shards_add_up(scratch: &Scratch, arguments: &str, counts: &[u64]) {
    let whole = scratch.palfind(arguments, "").ok();
    assert!(!whole.is_empty());
    for count in counts {
        let joined: String = (1..=*count)
            .map(|number| scratch.palfind(&format!("{arguments} --shard {number}/{count}"), "").ok())
            .collect();
        assert!(joined == whole, "{arguments} in {count} shards");
    }
}

#[test]
fn shards_concatenate_to_the_single_run() {
    let scratch = with_genome();
    assert_shards_add_up(&scratch, "--k 1 g.fa", &[1, 2, 3, 4, 5, 7, 16, 61]);
    for arguments in [
        "--k 1 --no-nested g.fa",
        "--k 2 --longest g.fa",
        "--preset hairpin g.fa",
        "--k 1 --no-overlap --circular=mirrored,s7 -f bed12 g.fa",
        "--indels --no-nested g.fa",
        "-r --indels --min-arm 20 -f paf --region X_55001_155000:5000-40000 --region repeat:1-900 g.fa",
        "-r --min-arm 9 --max-spacer 2000 --trim --no-nested g.fa",
        "--k 1 --max-len 30 -f tsv ecoli.fa g.fa aav2_itr.fa",
        "-a approx --epsilon 0.5 --k 1 g.fa",
        "--k 1 --region mirrored:1000-50000 --region repeat --region s3 --region empty g.fa",
    ] {
        assert_shards_add_up(&scratch, arguments, &[2, 3, 11]);
    }
}

#[test]
fn more_shards_than_bytes() {
    let scratch = Scratch::new();
    scratch.write("tiny.fa", ">a\nGAATTC\n>\nGGATCC");
    scratch.write("bare.txt", "GAATTCGAATTC\n");
    assert_shards_add_up(&scratch, "-r -l 4 tiny.fa bare.txt", &[5, 50]);
}

#[test]
fn one_record_is_divided_evenly_and_counted_once() {
    let scratch = Scratch::new();
    let summary = |shard: &str| {
        scratch.palfind(&format!("--k 1 human_x.fa --summary s.json --shard {shard}"), "").ok();
        serde_json::from_str::<Value>(&scratch.read("s.json")).unwrap()["files"][0].take()
    };
    let (whole, shards) = (summary("1/1"), ["1/4", "2/4", "3/4", "4/4"].map(summary));
    for count in ["records", "bases", "bases_cut", "hits"] {
        assert_eq!(shards.iter().map(|shard| shard[count].as_u64().unwrap()).sum::<u64>(), whole[count]);
    }
    assert!(shards.iter().all(|shard| shard["bases"].as_u64().unwrap().abs_diff(25_000) < 10));
}

#[test]
fn input_that_cannot_be_divided_is_refused_with_a_remedy() {
    let scratch = Scratch::new();
    scratch.write("a.gz", compress("gzip", b">a\nGAATTC\n"));
    scratch.write("a.fq", "@a\nGA\n+\nII\n");
    for (input, remedy) in [("-", "save it"), ("a.gz", "bgzip -i"), ("a.fq", "seqkit split2")] {
        scratch.palfind(&format!("--shard 1/2 {input}"), ">a\nGAATTC\n").fails(2, &["--shard", remedy]);
    }
}

#[test]
fn shards_add_up_whatever_index_lies_beside_the_file() {
    let scratch = Scratch::new();
    let letters = [1, 2, 3, 4].map(|seed| crate::dna::random_dna(300_000, seed)).join(&"N".repeat(60_000));
    let mut lines: Vec<&str> = letters.as_bytes().chunks(60).map(|line| str::from_utf8(line).unwrap()).collect();
    lines.insert(3300, "");
    let fasta = format!(">r\n{}\n", lines.join("\n"));
    scratch.write("g.fa", &fasta);
    scratch.write("g.fa.gz", compress("BGZF", fasta.as_bytes()));
    assert_shards_add_up(&scratch, "--k 1 g.fa.gz", &[5]);
    // These are newer than the files, and know nothing of the blank line.
    for index in ["g.fa.fai", "g.fa.gz.fai", "g.fa.gz.gzi"] {
        scratch.write(index, format!("r\t{}\t3\t60\t61\n", letters.len()));
    }
    assert_shards_add_up(&scratch, "--k 1 g.fa", &[5]);
    assert_shards_add_up(&scratch, "--k 1 g.fa.gz", &[5]);
}

#[test]
fn every_form_of_header_keeps_the_shards_in_order() {
    let scratch = Scratch::new();
    let dna = |len: usize, seed: u64| crate::dna::random_dna(len, seed);
    for before in ["\n\u{feff}", "\u{feff}", "\n \t", "\n\u{a0}", "\r\u{feff}\u{feff} ", &format!("\n{:40}", "")] {
        let fasta = format!(">a\n{}{before}>b circ\n{}{before}>c\n{}\n", dna(6000, 1), dna(1000, 2), dna(3000, 3));
        scratch.write("h.fa", fasta);
        for flags in ["--circular=circ", "--circular=a", "--longest", "--no-overlap"] {
            assert_shards_add_up(&scratch, &format!("-r -l 6 {flags} h.fa"), &[2, 5]);
        }
    }
}
