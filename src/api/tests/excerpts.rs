//! Shards that read only a part of their record.

use std::fs::File;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::SystemTime;

use fastrand::Rng;

use super::long_records::write_bgzf;
use super::random_case;
use super::streaming::{outcome, with_sizes};
use crate::base::backend::Backend;
use crate::test_support::{complement, for_seeds, pick, random_text, repetitive_text};
use crate::{Alphabet, Input, Query, Searcher, Topology};

/// Writes one record, and returns its index.
fn write_record(path: &Path, text: &[u8], width: usize, ending: &str) -> String {
    let header = format!(">r a description{ending}");
    let lines = text.chunks(width).flat_map(|line| [line, ending.as_bytes()].concat());
    std::fs::write(path, header.bytes().chain(lines).collect::<Vec<u8>>()).unwrap();
    format!("r\t{}\t{}\t{width}\t{}\n", text.len(), header.len(), width + ending.len())
}

/// Checks a shard against one that finds no wall, and returns whether it has parsed less.
fn is_shorter_and_alike(searcher: &Searcher, path: &Path) -> bool {
    let [excerpt, whole] = [searcher.runtime.sizes.wall_stride, 1 << 30].map(|wall_stride| {
        let parsed = Arc::new(AtomicU64::new(0));
        let count = Arc::clone(&parsed);
        let mut searcher = searcher.clone().on_progress(move |bytes| _ = count.fetch_add(bytes, Relaxed));
        searcher.runtime.sizes.wall_stride = wall_stride;
        (outcome(&searcher, Input::from(path)).unwrap(), parsed.load(Relaxed))
    });
    // Beyond the excerpt, something may be cut out for a further reason.
    let is_alike = |(line, whole): (&String, &String)| {
        line == whole || line.starts_with("cut out") && line.split([':', ';']).all(|part| whole.contains(part))
    };
    assert!(excerpt.0.len() == whole.0.len() && excerpt.0.iter().zip(&whole.0).all(is_alike), "{searcher:?}");
    excerpt.1 + 100 < whole.1
}

/// Stretches parted by gaps, some of which are the spacer of a long repeat.
fn with_gaps(rng: &mut Rng, revcomp: bool, stretches: usize, longest: usize, gaps: &[usize]) -> Vec<u8> {
    let (letters, mut text) = (pick(rng, &[&b"ACGT"[..], b"ACGT", b"ACGTACGTacgt", b"ACGU"]), Vec::new());
    for _ in 0..stretches {
        let len = rng.usize(1..longest);
        let stretch = repetitive_text(rng, letters, len.min(600), revcomp);
        let stretch = [random_text(rng, letters, len - stretch.len()), stretch].concat();
        text.extend(&stretch);
        text.extend(vec![pick(rng, b"NNNNn"); pick(rng, gaps)]);
        let arm = stretch.iter().rev().map(|&letter| if revcomp { complement(letter) } else { letter });
        text.extend(arm.take(pick(rng, &[0, 50, usize::MAX])));
    }
    text
}

#[test]
fn an_excerpt_changes_no_hit_or_count() {
    let shorter = AtomicU64::new(0);
    for_seeds(300, |rng| {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("input");
        let mut cases = std::iter::repeat_with(|| random_case(rng, 0, true).1);
        let is_quick = |query: &Query| query.mismatches < 4 && query.shortest_arm() > 3 && query.max_spacer < 1000;
        let query = cases.find(|query| query.alphabet == Alphabet::Dna && is_quick(query)).unwrap();
        let query = if rng.bool() { query.topology(Topology::Linear) } else { query };
        let both_strands = query.wobble && rng.bool();
        let query = query.both_strands(both_strands);
        let text = with_gaps(rng, query.revcomp, 8, 1500, &[1, 9, 10, 64, 65, 150, 151, 281, 600, 1300]);
        let fai = write_record(&path, &text, pick(rng, &[7, 60, 70, 1 << 20]), pick(rng, &["\n", "\n", "\r\n"]));
        if rng.u8(..3) == 0 {
            let gzi = write_bgzf(rng, &path, &std::fs::read(&path).unwrap());
            std::fs::write(path.with_extension("gzi"), gzi).unwrap();
        }
        if rng.bool() {
            std::fs::write(path.with_extension("fai"), fai).unwrap();
        }
        let mut searcher = with_sizes(&query, rng.u64(..), Some(pick(rng, &[40, 900])));
        searcher.runtime.level = pick(rng, &Backend::available()).level;
        let searcher = searcher.shuffles(usize::from(rng.u8(..10) == 0)).shard(rng.u64(1..=7), 7).unwrap();
        shorter.fetch_add(is_shorter_and_alike(&searcher, &path).into(), Relaxed);
    });
    assert!(shorter.into_inner() > 75);
}

#[test]
fn an_excerpt_changes_no_gapped_hit() {
    let shorter = AtomicU64::new(0);
    for_seeds(8, |rng| {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("input");
        write_record(&path, &with_gaps(rng, true, 8, 30_000, &[100, 9000, 44_000, 45_000, 50_000]), 60, "\n");
        let query = Query::new().revcomp(true).indels(true).min_arm(40).max_spacer(pick(rng, &[100, 100, 10_000]));
        let mut searcher = Searcher::new(&query).unwrap().shard(rng.u64(1..=5), 5).unwrap();
        (searcher.runtime.sizes.tile_arm, searcher.runtime.sizes.most_tile) = (1000, 2000);
        searcher.runtime.sizes.wall_stride = 1;
        shorter.fetch_add(is_shorter_and_alike(&searcher, &path).into(), Relaxed);
    });
    assert!(shorter.into_inner() > 2);
}

#[test]
fn an_index_that_misfits_out_of_sight_fails_a_shard_unless_it_is_older_than_its_file() {
    let directory = tempfile::tempdir().unwrap();
    let (path, rng) = (directory.path().join("input"), &mut Rng::with_seed(1));
    let text: Vec<u8> = (0..4).flat_map(|_| [random_text(rng, b"ACGT", 3000), vec![b'N'; 200]].concat()).collect();
    let fai = write_record(&path, &text, 60, "\n");
    let (sound, searcher) = (std::fs::read(&path).unwrap(), with_sizes(&Query::new().min_arm(5), 1, Some(900)));
    let shards = || [1, 2, 3, 4].map(|number| outcome(&searcher.clone().shard(number, 4).unwrap(), Input::from(&path)));
    for oddity in [" ", "\n", "\n>other\n"] {
        let mut bytes = sound.clone();
        bytes[4500..][..oddity.len()].copy_from_slice(oddity.as_bytes());
        std::fs::write(&path, bytes).unwrap();
        std::fs::write(path.with_extension("fai"), &fai).unwrap();
        assert!(shards()[1].as_ref().is_err_and(|error| error.contains("input.fai says; it is stale")));
        File::options()
            .write(true)
            .open(path.with_extension("fai"))
            .unwrap()
            .set_modified(SystemTime::UNIX_EPOCH)
            .unwrap();
        let is_row = |line: &String| !line.starts_with("cut out") && !line.starts_with("Totals");
        let rows = |lines: Vec<String>| lines.into_iter().filter(is_row).collect::<Vec<_>>();
        assert_eq!(rows(shards().map(Result::unwrap).concat()), rows(outcome(&searcher, Input::from(&path)).unwrap()));
    }
}
