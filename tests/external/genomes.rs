use crate::support::{Scratch, back_ends, table};
use crate::with_genomes;

fn assert_row(scratch: &Scratch, row: &[String], command: &str) {
    let [file, arguments, rows, md5] = row else { panic!("{row:?}") };
    let bed = scratch.bash(&format!("{command} {arguments} genomes/{file}")).ok();
    assert_eq!(
        (&bed.lines().count().to_string(), &format!("{:x}", md5::compute(&bed))),
        (rows, md5),
        "{command} {row:?}"
    );
}

#[test]
fn every_known_answer_on_every_back_end_and_thread_count() {
    let scratch = with_genomes();
    for row in table("genomes.tsv") {
        for back_end in back_ends() {
            for (threads, algorithm) in [(1, "scan"), (2, "auto"), (5, "auto")] {
                assert_row(&scratch, &row, &format!("PALFIND_SIMD={back_end} palfind -t {threads} -a {algorithm}"));
            }
        }
    }
}

#[test]
fn the_papers_algorithms_give_the_known_answers_on_a_bacterium_and_on_reads() {
    let scratch = with_genomes();
    for row in table("genomes.tsv").iter().filter(|row| row[0] != "chrX.fa" && !row[1].contains("spacer 100")) {
        for algorithm in &["naive", "lce", "lcew", "precise"][..if row[1].contains("spacer") { 3 } else { 4 }] {
            assert_row(&scratch, row, &format!("palfind -a {algorithm}"));
        }
    }
}

#[test]
fn shards_give_the_known_answers() {
    let scratch = with_genomes();
    for row in table("genomes.tsv").iter().filter(|row| row[0] != "ont.fq") {
        assert_row(
            &scratch,
            row,
            "shards() { for shard in {1..7}; do palfind --shard $shard/7 \"$@\"; done; }; shards",
        );
    }
}

#[test]
fn a_bacterium_has_more_hairpins_than_chance_gives() {
    let summary =
        with_genomes().palfind("--preset hairpin --shuffles 5 --summary - -o /dev/null genomes/ecoli.fa", "").ok();
    assert!(
        serde_json::from_str::<serde_json::Value>(&summary).unwrap()["files"][0]["enrichment"].as_f64().unwrap() > 1.5
    );
}
