use crate::dna::{random_dna, reverse_complement};
use crate::support::{Scratch, back_ends, table};

#[test]
fn every_example_with_every_exact_algorithm() {
    let scratch = Scratch::new();
    for row in table("examples.tsv") {
        let [sequence, arguments, expected] = &row[..] else { panic!("{row:?}") };
        let algorithms = ["auto", "scan", "naive", "lce", "lcew", "precise"];
        for algorithm in &algorithms[..if arguments.contains("spacer") { 5 } else { 6 }] {
            let fasta =
                scratch.palfind(&format!("{arguments} -a {algorithm} -f fasta"), format!(">s\n{sequence}\n")).ok();
            let headers = fasta.lines().filter_map(|line| line.strip_prefix(">s:"));
            let hits: Vec<String> = headers.map(|header| header.replacen(['-', ' '], ",", 2)).collect();
            assert_eq!(
                &if hits.is_empty() { "none".to_owned() } else { hits.join(" ") },
                expected,
                "{algorithm} {row:?}"
            );
        }
    }
}

#[test]
fn real_sequence_gives_the_same_bytes_on_any_back_end_and_thread_count() {
    let scratch = Scratch::new();
    // Long enough for plain blocks, slabs and tiles that are searched while the record is read.
    let ecoli = scratch.read("ecoli.fa");
    scratch.write("long.fa", scratch.read("human_x.fa") + &ecoli.split_once('\n').unwrap().1.repeat(90) + &ecoli);
    for arguments in ["--k 1 --min-len 20", "-r --k 1 --min-arm 10 --max-spacer 12 --trim"] {
        let expected = scratch.palfind(&format!("{arguments} -a naive long.fa"), "").ok();
        assert!(expected.lines().count() > 400);
        for back_end in back_ends() {
            for threads in [1, 2, 5] {
                assert!(scratch.palfind_on(back_end, &format!("{arguments} -t {threads} long.fa")).ok() == expected);
            }
        }
    }
}

#[test]
fn a_palindrome_may_span_a_whole_long_record() {
    let arm = random_dna(1_500_000, 3);
    let fasta = format!(">a\n{arm}{}\n", arm.chars().rev().collect::<String>());
    let bed = Scratch::new().palfind("--min-len 16", fasta).ok();
    assert!(bed.starts_with("a\t0\t3000000\tMR_1500000-0-0\t0\t.\n") && bed.lines().count() > 20);
}

#[test]
fn a_long_minimum_is_not_judged_by_the_part_of_a_record_read_so_far() {
    let (scratch, arm) = (Scratch::new(), random_dna(400_000, 1));
    assert_eq!(
        scratch.palfind("-r --min-arm 400000", format!(">a\n{arm}{}", reverse_complement(&arm))).ok(),
        "a\t0\t800000\tIR_400000-0-0\t0\t.\n"
    );
    assert_eq!(scratch.palfind("--min-len 1000000", "A".repeat(2_000_000)).ok().lines().count(), 2_000_001);
}

#[test]
fn a_microsatellite_with_wide_spacers_ends() {
    let bed = Scratch::new().palfind("-r --min-arm 20 --max-spacer 100000 --longest", "AT".repeat(60_000)).ok();
    assert_eq!(bed, "stdin\t0\t120000\tIR_60000-0-0\t0\t.\n");
}

#[test]
fn long_repeats_are_exact() {
    let scratch = Scratch::new();
    for (unit, flags, label) in
        [("A", "", "MR"), ("AT", "-r", "IR"), ("N", "--gap-len 0", "MR"), ("ANA", "", "MR"), ("ACNCA", "", "MR")]
    {
        let bed = scratch.palfind(&format!("--k 1 --longest {flags}"), unit.repeat(300_000 / unit.len())).ok();
        assert_eq!(bed, format!("stdin\t0\t300000\t{label}_150000-0-0\t0\t.\n"));
    }
}

#[test]
fn more_long_hits_than_fit_in_memory_stay_sorted() {
    let len = 400_000;
    let bed = Scratch::new().palfind("--min-len 2", "A".repeat(len)).ok();
    let intervals = bed
        .lines()
        .map(|line| line.split('\t').skip(1).take(2).map(|field| field.parse().unwrap()).collect::<Vec<usize>>());
    assert!(intervals.eq((2..len).map(|end| vec![0, end]).chain((0..len - 1).map(|start| vec![start, len]))));
}

#[test]
fn the_score_is_capped_and_the_name_is_not() {
    let bed = Scratch::new().palfind("--k 5000 --min-arm 1200", "A".repeat(1200) + &"C".repeat(1200)).ok();
    assert_eq!(bed, "stdin\t0\t2400\tMR_1200-0-1200\t1000\t.\n");
}

#[test]
fn cuts_are_reported_once_with_their_flag() {
    let scratch = Scratch::new();
    let fasta = ">a\nGANNNNNNNNNNNNTC\n>b\nAC-ggT\n";
    let message = scratch.palfind("-l 5 --skip-masked", fasta).stderr;
    assert_eq!(message.lines().count(), 1);
    assert!(
        ["15 bases", "--gap-len", "--skip-masked", "'-'"].iter().all(|phrase| message.contains(phrase)),
        "{message}"
    );
    assert_eq!(scratch.palfind("-q", fasta).stderr, "");
    assert_eq!(scratch.palfind("-l 5", ">a\nGANTC\n").stderr, "");
}
