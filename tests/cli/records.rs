//! The table with a row for each record, `--fields` and `--each-region`.

use std::collections::BTreeMap;

use crate::dna::{random_dna, reverse_complement};
use crate::shards::assert_shards_add_up;
use crate::support::{ROOT, Scratch};

type Row = BTreeMap<String, String>;

pub fn table(text: &str) -> Vec<Row> {
    let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned).collect::<Vec<_>>());
    let names = lines.next().unwrap();
    lines
        .inspect(|cells| assert_eq!(cells.len(), names.len()))
        .map(|cells| names.iter().cloned().zip(cells).collect())
        .collect()
}

/// Records of many lengths, some empty and some with assembly gaps.
fn with_records() -> Scratch {
    let (scratch, mut rng) = (Scratch::new(), fastrand::Rng::with_seed(1));
    let record = |number: u64| {
        let letters = random_dna([0, 20, 150, 150, 900, 20_000][rng.usize(..6)], number);
        format!(">r{number}\n{letters}{}{}\n", "N".repeat(12 * rng.usize(..2)), &letters[..letters.len() / 2])
    };
    scratch.write("many.fa", (0..60).map(record).collect::<String>());
    scratch
}

const SEARCHES: [&str; 6] = [
    "-r --min-arm 6 --max-spacer 9",
    "-r --k 1 --min-arm 7 --max-spacer 9 --trim --no-overlap --flank 5",
    "-r --wobble --min-arm 7 --max-spacer 9 --energy rna --rank energy",
    "--min-arm 6 --max-spacer 3 --no-nested --evalue --rank evalue",
    "-r --indels --min-arm 12 --min-identity 90 --max-spacer 50",
    "-r --min-arm 3 --ends 9 --longest",
];

#[test]
fn the_records_table_agrees_with_the_rows_and_its_shards_add_up() {
    let scratch = with_records();
    for search in SEARCHES.into_iter().chain(["-r --min-arm 6 --circular", "-r --wobble --min-arm 7 --both-strands"]) {
        let run = |flags: &str| table(&scratch.palfind(&format!("{search} {flags} many.fa"), "").ok());
        let (records, hits) = (run("-f records"), run("-f tsv"));
        let has_selection = ["--no-", "--longest"].iter().any(|flag| search.contains(flag));
        let best = if has_selection { hits.clone() } else { run("-f tsv --longest") };
        assert!(
            records.iter().map(|row| row["record"].clone()).eq((0..60).map(|number| format!("r{number}")))
                && !hits.is_empty()
        );
        for row in &records {
            let count = hits.iter().filter(|hit| hit["record"] == row["record"]).count();
            let agrees = |hit: &Row| hit.iter().all(|(name, value)| row.get(name).is_none_or(|cell| cell == value));
            assert_eq!((row["hits"].parse(), row["start"].is_empty()), (Ok(count), count == 0));
            assert!(count == 0 || best.iter().any(agrees), "{search} {row:?}");
            let [length, searched] = ["length", "searched"].map(|name| row[name].parse::<usize>().unwrap());
            assert!([0, 12].contains(&(length - searched)));
        }
        assert_shards_add_up(&scratch, &format!("{search} -f records --shuffles 2 many.fa"), &[7]);
    }
}

#[test]
fn a_plastome_has_four_parts_that_add_up() {
    let call = format!(
        "--preset plastid -f records --fields record,length,lsc,irb,ssc,ira {ROOT}/test-data/plastome.gb aav2_itr.fa"
    );
    let text = Scratch::new().palfind(&call, "").ok();
    assert!(
        text.starts_with("record\tlength\tlsc\tirb\tssc\tira\nNC_000932.1\t154478\t84170\t26264\t17780\t26264\n")
            && text.ends_with("\t145\t\t\t\t\n"),
        "{text}"
    );
}

#[test]
fn expected_hits_are_those_of_each_record_alone() {
    let (scratch, call) = (with_records(), "-r --min-arm 5 --shuffles 4 -f records --fields expected_hits");
    let (all, fasta) = (scratch.palfind(&format!("{call} many.fa"), "").ok(), scratch.read("many.fa"));
    for (record, expected) in fasta.split('>').skip(1).zip(all.lines().skip(1)).take(8) {
        assert_eq!(scratch.palfind(call, format!(">{record}")).ok(), format!("expected_hits\n{expected}\n"));
    }
}

#[test]
fn fields_choose_and_order_the_columns() {
    let scratch = Scratch::new();
    let run = |flags: &str| scratch.palfind(&format!("-r -l 6 {flags}"), ">=a\nCCGAATTCCCCC");
    assert_eq!(run("-f tsv --fields end,record --fields left_length").ok(), "end\trecord\tleft_length\n8\t'=a\t3\n");
    assert_eq!(
        run("-f jsonl --fields cigar,record_length --region =a:2-9").ok(),
        "{\"cigar\":\"3=\",\"record_length\":12}\n"
    );
    assert_eq!(run("--fields left_seq,spacer_seq").ok(), "=a\t2\t8\tIR_3-0-0\t0\t.\tGAA\t.\n");
    for (flags, phrase) in [
        ("--fields enrgy", "choose from file, record"),
        ("--fields energy", "needs --energy"),
        ("--fields tsd -f records", "needs --flank"),
        ("--fields hits -f tsv", "needs --format records"),
        ("--fields lsc -f records", "needs --preset plastid"),
        ("--fields region -f tsv", "needs --each-region"),
        ("--fields arm,arm", "twice"),
        ("--fields arm -f gff3", "--fields needs"),
        ("--fields arm -o a.tsv.gz --index", "--index needs"),
        ("--each-region", "--regions-file"),
        ("--each-region --region =a -o a.bed.gz --index", "sorted"),
    ] {
        run(flags).fails(2, &[phrase]);
    }
}

#[test]
fn each_region_equals_searching_the_regions_cut_out() {
    let (scratch, mut rng) = (Scratch::new(), fastrand::Rng::with_seed(2));
    let records = [random_dna(30_000, 1), random_dna(500, 2)];
    let mut regions: Vec<(usize, usize, usize, bool)> = (0..60)
        .map(|number| {
            let (record, start) =
                (usize::from(number % 9 == 0), rng.usize(..490) * if number % 9 == 0 { 1 } else { 60 });
            (record, start, records[record].len().min(start + [0, 30, 400, 5000][rng.usize(..4)]), rng.bool())
        })
        .collect();
    regions.sort_by_key(|&(record, start, end, _)| (record, start, end));
    regions.dedup_by_key(|&mut (record, start, end, _)| (record, start, end));
    let (mut bed, mut cut_out) = (String::new(), String::new());
    for (number, &(record, start, end, is_minus)) in regions.iter().enumerate() {
        bed.insert_str(
            0,
            &format!("c{record}\t{start}\t{end}\tregion {number}\t0\t{}\n", if is_minus { '-' } else { '+' }),
        );
        let letters = &records[record][start..end];
        cut_out += &format!(">{number}\n{}\n", if is_minus { reverse_complement(letters) } else { letters.to_owned() });
    }
    scratch.write("r.bed", bed);
    scratch.write("g.fa", format!(">c0\n{}\n>c1\n{}\n", records[0], records[1]));
    scratch.write("i.fa", scratch.read("g.fa"));
    scratch.write("i.fa.fai", "c0\t30000\t4\t30000\t30001\nc1\t500\t30009\t500\t501\n");
    for search in SEARCHES.into_iter().chain(["-r --wobble --min-arm 5 --max-spacer 9 --longest"]) {
        let mut expected: Vec<_> = table(&scratch.palfind(&format!("{search} -f tsv"), &cut_out).ok())
            .into_iter()
            .map(|hit| {
                let [number, start, end] = ["record", "start", "end"].map(|name| hit[name].parse::<usize>().unwrap());
                let (_, first, last, is_minus) = regions[number];
                let (start, end, strand) =
                    if is_minus { (last - end, last - start, '-') } else { (first + start, first + end, '+') };
                (
                    number,
                    start,
                    end,
                    format!("region {number}\t{start}\t{end}\t{strand}\t{}\t{}\n", hit["left_seq"], hit["right_seq"]),
                )
            })
            .collect();
        expected.sort();
        let call = format!(
            "{search} --each-region --regions-file r.bed -f tsv --fields region,start,end,strand,left_seq,right_seq"
        );
        for input in ["g.fa", "i.fa"] {
            let found = scratch.palfind(&format!("{call} {input}"), "").ok();
            assert_eq!(
                found.split_once('\n').unwrap().1,
                expected.iter().map(|row| &*row.3).collect::<String>(),
                "{search}"
            );
        }
        assert_shards_add_up(&scratch, &format!("{call},record_length g.fa"), &[5]);
        let records = format!("{search} --each-region --regions-file r.bed -f records i.fa");
        assert_eq!(table(&scratch.palfind(&records, "").ok()).len(), regions.len());
        assert_shards_add_up(&scratch, &records, &[5]);
    }
}

#[test]
fn a_region_has_flanks_beyond_its_neighbours() {
    let scratch = Scratch::new();
    scratch.write("r.bed", "s\t3\t9\tplus\t0\t+\ns\t3\t9\tminus\t0\t-\n");
    let found = scratch.palfind(
        "-r -l 6 --flank 4 --each-region --regions-file r.bed --fields region,left_flank,right_flank",
        ">s\nCCAGAATTCCCGT",
    );
    assert_eq!(found.ok(), "s\t3\t9\tIR_3-0-0\t0\t.\tplus\tCCA\tCCGT\ns\t3\t9\tIR_3-0-0\t0\t-\tminus\tACGG\tTGG\n");
}

#[test]
fn regions_come_with_their_names_from_every_kind_of_file() {
    let scratch = Scratch::new();
    let run = |regions: &str, flags: &str| {
        scratch.write("regions", regions);
        scratch.palfind(&format!("-r -l 6 --regions-file regions {flags}"), ">s|1\nCCGAATTCCCCC")
    };
    for (regions, cells) in [
        ("s|1\t1\t9\n", "s|1:2-9\t+"),
        ("s|1 1 9 . 0 -\n", "s|1:2-9\t-"),
        ("s|1\t1\t9\t=SUM(1)\n", "'=SUM(1)\t+"),
        ("##gff-version 3\ns%7C1\tx\tgene\t2\t9\t.\t-\t.\tID=g1;Name=my gene%3B1\n##FASTA\n>s\nAC\n", "my gene;1\t-"),
        ("s|1\tx\tgene\t2\t9\t.\t?\t.\tID=g1\r\n", "g1\t+"),
        ("s|1\tx\tgene\t2\t9\t.\t.\t.\t.\n", "s|1:2-9\t+"),
        ("#!genome-build 1\ns|1\tx\texon\t2\t9\t.\t-\t.\tgene_id \"g=2\"; transcript_id \"t\";\n", "g=2\t-"),
        ("id,strand,seqnames,start,end\nmine,-,s|1,1,9\n", "mine\t-"),
        ("seqnames\tstart\tend\twidth\tstrand\tname\ns|1\t1\t9\t8\t-\tmine\n", "mine\t-"),
    ] {
        assert_eq!(
            run(regions, "--each-region -f tsv --fields region,strand").ok(),
            format!("region\tstrand\n{cells}\n"),
            "{regions}"
        );
        assert_eq!(run(regions, "").ok(), "s|1\t2\t8\tIR_3-0-0\t0\t.\n");
    }
    assert!(run("s|1\t1\t9\ta;b=c\n", "--each-region -f gff3").ok().contains(";region=a%3Bb%3Dc\n"));
    assert!(
        run("s|1\t0\t3\ta\ns|1\t4\t6\tb\ns|1\t5\t9\tc\n", "-f records --fields region")
            .ok()
            .ends_with("\na\ns|1:5-9\n")
    );
    for line in ["s|1\tx\tgene\t9\t2\t.\t+\t.\t.", "s|1\tx\tgene\t0\t2\t.\t+\t.\t.", "s|1\tx\tgene"] {
        run(&format!("##gff-version 3\n{line}\n"), "--each-region -o out.bed").fails(1, &["regions", "line 2"]);
        assert!(!scratch.path("out.bed").exists());
    }

    let partly = run("t\t1\t9\ns|1\t1\t9\nu\t1\t9\n", "--each-region");
    assert!(partly.ok().lines().count() == 1 && partly.stderr.contains("skipped 2 regions"), "{}", partly.stderr);
    run("t\t1\t9\nchrs|1\t1\t9\n", "--each-region").fails(1, &["prefix 'chr'"]);
}

#[test]
fn the_closing_line_tells_when_shuffles_decide_nothing() {
    let scratch = Scratch::new();
    let line = |call: &str, letters: &str| scratch.palfind(&format!("-r --shuffles 10 {call}"), letters).stderr;
    assert!(line("-l 20", &(random_dna(2000, 1) + "GATTACAGGCGCCTGTAATC")).contains("; too few hits to tell)"));
    assert!(line("-l 8", &random_dna(20_000, 1)).contains(", within the spread of the shuffles)"));
    assert!(line("-l 12", &(random_dna(100, 1) + "GATTACAGGCGCCTGTAATC").repeat(100)).contains("; enrichment "));
}

#[test]
fn the_summaries_have_the_share_of_records_with_a_hit() {
    let scratch = Scratch::new();
    scratch.palfind("-r -l 4 --summary s_mqc.json", ">a\nGAATTCAGAATTC\n>b\nAAAA\n>c\n>d\nACGT\n>e\nC").ok();
    assert!(scratch.read("s_mqc.json").contains("\"percent_with_hits\": 40.0"));
}
