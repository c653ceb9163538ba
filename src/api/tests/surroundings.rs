//! Flanks, and the fields of the minus strand, against the letters of the record.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::io::Cursor;

use crate::test_support::{complement, for_seeds, pick, repetitive_text, small_sizes};
use crate::{Alphabet, Energy, Field, Input, Query, Rank, Scratch, SearchError, Searcher, Selection, Topology, Value};

type Row = BTreeMap<&'static str, String>;

fn rows(searcher: &Searcher, input: Input) -> Vec<Row> {
    let mut rows = Vec::new();
    let mut keep = |found: crate::Found| {
        let text = |value: Value| match value {
            Value::Text(text) => String::from_utf8(text.to_vec()).unwrap(),
            Value::Number(number) => number.to_string(),
            other => format!("{other:?}"),
        };
        let row = |repeat: crate::Repeat| {
            let fields = searcher.fields().into_iter();
            fields.map(|field| (field.name(), text(repeat.value(field, &mut Scratch::default())))).collect()
        };
        rows.extend(found.iter().map(row));
        Ok::<(), SearchError>(())
    };
    searcher.run([input], &mut keep).unwrap();
    rows
}

fn reverse_complement(text: &str) -> String {
    text.bytes().rev().map(|letter| char::from(complement(letter))).collect()
}

#[test]
fn flanks_are_the_records_letters_past_cuts_regions_and_the_origin() {
    let (directory, sites) = (tempfile::tempdir().unwrap(), Cell::new(0));
    let path = directory.path().join("genome.fa");
    for_seeds(300, |rng| {
        let (letters, len) = (pick(rng, &[&b"ACGT"[..], b"AT", b"ACGTacgtNNNR-"]), pick(rng, &[20, 300, 1500]));
        let text = String::from_utf8(repetitive_text(rng, letters, len, true)).unwrap();
        let lines: String = text.as_bytes().chunks(50).map(|line| format!("{}\n", line.escape_ascii())).collect();
        std::fs::write(&path, format!(">a\n{lines}>b\n{lines}")).unwrap();
        let index =
            format!("a\t{len}\t3\t{0}\t{1}\nb\t{len}\t{2}\t{0}\t{1}\n", len.min(50), len.min(50) + 1, lines.len() + 6);
        std::fs::write(path.with_added_extension("fai"), if rng.bool() { &index } else { "" }).unwrap();

        let (flank, has_regions, is_circle) =
            (pick(rng, &[0, 1, 4, 70, 2000, usize::MAX]), rng.bool(), rng.u8(..3) == 0);
        let query = Query::new().revcomp(true).min_arm(5).max_spacer(6).gap_len(3).skip_masked(rng.bool());
        let query =
            query.both_strands(rng.bool()).topology(if is_circle { Topology::Circular } else { Topology::Linear });
        let regions: Vec<String> = (0..if has_regions { rng.usize(1..8) } else { 0 })
            .map(|_| {
                let start = rng.usize(1..=len);
                format!("{}:{start}-{}", pick(rng, &["a", "b"]), start + rng.usize(..200))
            })
            .collect();
        let sizes = small_sizes(rng);
        let search = |query: &Query, count: u64| {
            let mut searcher = Searcher::new(query).unwrap().threads(2);
            searcher = regions.iter().fold(searcher, |searcher, region| searcher.region(region).unwrap());
            searcher.runtime.sizes = sizes;
            (1..=count)
                .flat_map(|part| rows(&searcher.clone().shard(part, count).unwrap(), (&path).into()))
                .collect::<Vec<Row>>()
        };
        let query = query.selection(Selection::NoOverlap);
        let (plain, flanked) = (search(&query, 1), search(&query.flank(flank), rng.u64(1..4)));
        assert_eq!(plain.len(), flanked.len());

        let (thrice, is_circle) = (text.to_uppercase().repeat(3), is_circle && !has_regions);
        for (mut row, plain) in flanked.into_iter().zip(plain) {
            let [start, end] = ["start", "end"].map(|name| row[name].parse::<usize>().unwrap());
            let room = if is_circle { [len - (end - start); 2] } else { [start, len - end] };
            let mut flanks =
                [&thrice[len + start - flank.min(room[0])..len + start], &thrice[end..end + flank.min(room[1])]]
                    .map(str::to_owned);
            if row.get("strand").is_some_and(|strand| strand == "-") {
                flanks = [reverse_complement(&flanks[1]), reverse_complement(&flanks[0])];
            }
            let longest = flanks[1].len().min(if is_circle { room[0] / 2 } else { usize::MAX });
            let site = (2..=longest).rev().map(|len| &flanks[1][..len]).find(|site| flanks[0].ends_with(site));
            let site = site.filter(|site| !site.trim_matches(['N', '-']).is_empty()).unwrap_or("");
            let found = ["left_flank", "right_flank", "tsd"].map(|name| row.remove(name).unwrap());
            assert_eq!((found.each_ref().map(String::as_str), row), ([&flanks[0], &flanks[1], site], plain));
            sites.set(sites.get() + usize::from(!site.is_empty()));
        }
    });
    assert!(sites.get() > 100);
}

#[test]
fn a_row_of_the_minus_strand_reads_as_it_would_in_the_reverse_complement() {
    let count = Cell::new(0);
    for_seeds(150, |rng| {
        let (text, query) = super::gapped::random_case(rng);
        let text = String::from_utf8(text).unwrap();
        let query = match rng.bool() {
            true => query,
            false => {
                Query::new().wobble(true).mismatches(2).min_arm(12).max_spacer(9).max_len(60).topology(query.topology)
            }
        };
        let query = query.revcomp(true).energy(Energy::Rna).rank(Rank::Terminator).evalue(true).flank(9);
        let searcher = Searcher::new(&query.selection(Selection::NoOverlap).both_strands(true)).unwrap().threads(1);
        let along = |text: &str, strand: &str| {
            let mut rows = rows(&searcher, Input::reader("", Cursor::new(format!(">a\n{text}"))));
            rows.retain(|row| row["strand"] == strand);
            let is_placed =
                |name: &str| ["start", "end", "positions", "strand"].iter().any(|word| name.ends_with(word));
            rows.iter_mut().for_each(|row| row.retain(|name, _| !is_placed(name)));
            rows.sort();
            rows
        };
        let minus = along(&text, "-");
        assert_eq!(minus, along(&reverse_complement(&text), "+"));
        count.set(count.get() + minus.len());
    });
    assert!(count.get() > 300);
}

#[test]
fn typed_methods_equal_the_fields() {
    let checked = Cell::new(0);
    for_seeds(40, |rng| {
        let text = repetitive_text(rng, b"ACGTACGTACGTN", 400, true);
        let query = Query::new().revcomp(true).min_arm(12).max_spacer(9).both_strands(true).flank(6);
        let query = if rng.bool() { query.indels(true) } else { query.mismatches(2).wobble(true) };
        let (found, _) = Searcher::new(&query.energy(Energy::Rna)).unwrap().search(&text).unwrap();
        for repeat in found.iter().flat_map(|found| found.iter()) {
            for (field, typed) in [
                (Field::LeftSeq, Value::Text(&repeat.left_seq())),
                (Field::SpacerSeq, Value::Text(&repeat.spacer_seq())),
                (Field::RightSeq, Value::Text(&repeat.right_seq())),
                (Field::LeftFlank, Value::Text(&repeat.left_flank())),
                (Field::RightFlank, Value::Text(&repeat.right_flank())),
                (Field::Tsd, Value::Text(&repeat.tsd())),
                (Field::Cigar, Value::Text(repeat.cigar().as_bytes())),
                (Field::Structure, Value::Text(repeat.structure().as_bytes())),
                (Field::Energy, Value::Decimal(repeat.energy())),
                (Field::TerminatorScore, Value::Decimal(repeat.terminator_score())),
                (Field::Evalue, Value::Scientific(repeat.evalue().unwrap())),
            ] {
                assert_eq!(repeat.value(field, &mut Scratch::default()), typed);
            }
            checked.set(checked.get() + 1);
        }
    });
    assert!(checked.get() > 100);

    let query = Query::new().alphabet(Alphabet::Text).min_len(7);
    let (found, _) = Searcher::new(&query).unwrap().search(b"a racecar").unwrap();
    let repeat = found[0].get(0).unwrap();
    assert_eq!((repeat.left_seq(), repeat.left_flank()), (b"rac".to_vec(), Vec::new()));
    assert_eq!((repeat.energy(), repeat.evalue()), (None, None));
}
