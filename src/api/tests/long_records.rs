//! Files whose records are many blocks long: read in chunks, and divided among shards.

use std::io::Write;
use std::path::Path;

use fastrand::Rng;

use super::streaming::{outcome, with_sizes};
use crate::base::backend::Backend;
use crate::test_support::{for_seeds, pick, random_text};
use crate::{Input, Query, SearchError, Topology};

/// FASTA with runs of N around the borders of blocks, and its `.fai`. Some files then get a stray line or letter, which
/// makes the index stale.
fn long_records(rng: &mut Rng) -> (Vec<u8>, String) {
    let (ending, mut bytes, mut fai) = (pick(rng, &["\n", "\n", "\r\n", "\r"]), Vec::new(), String::new());
    for number in 0..rng.usize(1..4) {
        let (letters, mut text) = (pick(rng, &[&b"ACGT"[..], b"ACGT", b"ACGTacgt", b"ACGU"]), Vec::new());
        for _ in 0..rng.usize(1..5) {
            let bases = (text.len() + rng.usize(20..4000)).next_multiple_of(512) - text.len() - rng.usize(..12);
            text.extend(random_text(rng, letters, bases));
            text.extend(vec![pick(rng, b"NNNNnR-T"); pick(rng, &[0, 1, 9, 10, 20, 64, 700, 3000])]);
        }
        let width = pick(rng, &[7, 32, 60, 60, 70, 80, 256]);
        bytes.extend(format!(">r{number}{ending}").bytes());
        fai += &format!("r{number}\t{}\t{}\t{width}\t{}\n", text.len(), bytes.len(), width + ending.len());
        bytes.extend(text.chunks(width).flat_map(|line| [line, ending.as_bytes()].concat()));
    }
    for _ in 0..pick(rng, &[0, 0, 1, 3]) {
        // An edit of the same length leaves all other lines where the index says they are.
        let (place, oddity) =
            (rng.usize(..bytes.len() - 9), pick(rng, &["!", "A", "\n", " ", "\n>other\n", "\n;note\n"]));
        bytes.splice(place..place + pick(rng, &[0, oddity.len()]), oddity.bytes());
    }
    (bytes, fai)
}

#[test]
fn the_chunk_size_changes_no_hit_warning_or_error() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("input");
    for_seeds(400, |rng| {
        let (bytes, ..) = long_records(rng);
        std::fs::write(&path, &bytes).unwrap();
        let mut query = Query::new().revcomp(true).min_arm(6).max_spacer(3).skip_masked(rng.u8(..5) == 0);
        query.gap_len = pick(rng, &[None, None, Some(1), Some(15), Some(600)]);
        let query = match rng.u8(..8) {
            0 => query.min_arm(12).indels(true),
            1 => query.topology(Topology::Circular),
            _ => query,
        };
        let (seed, shard, backend) = (rng.u64(..), rng.u64(1..9), pick(rng, &Backend::available()));
        let [whole, in_chunks] = [1 << 20, pick(rng, &[40, 900])].map(|chunk| {
            let mut searcher = with_sizes(&query, seed, Some(chunk));
            searcher.runtime.level = backend.level;
            let searcher = if shard <= 3 { searcher.shard(shard, 3).unwrap() } else { searcher };
            outcome(&searcher, Input::from(&path))
        });
        assert!(in_chunks == whole, "{query:?} {}", bytes.escape_ascii());
    });
}

/// Writes BGZF in blocks of any size, and returns its index.
fn write_bgzf(rng: &mut Rng, path: &Path, bytes: &[u8]) -> Vec<u8> {
    let (mut writer, mut numbers, size) =
        (noodles::bgzf::io::Writer::new(Vec::new()), vec![0], pick(rng, &[300, 5000]));
    for (number, block) in bytes.chunks(size).enumerate() {
        if number > 0 {
            numbers[0] += 1;
            numbers.extend([writer.get_ref().len(), number * size]);
        }
        writer.write_all(block).and_then(|()| writer.flush()).unwrap();
    }
    std::fs::write(path, writer.finish().unwrap()).unwrap();
    numbers.into_iter().flat_map(|number| (number as u64).to_le_bytes()).collect()
}

#[test]
fn shards_add_up_with_any_index_and_in_bgzf() {
    for_seeds(200, |rng| {
        let directory = tempfile::tempdir().unwrap();
        let (path, (bytes, fai)) = (directory.path().join("input"), long_records(rng));
        let searcher = with_sizes(&Query::new().revcomp(true).min_arm(6), rng.u64(..), Some(pick(rng, &[40, 900])));
        let rows = |number: u64, count: u64| {
            let mut rows = Vec::new();
            let report = searcher.clone().shard(number, count).unwrap().run([Input::from(&path)], |found| {
                rows.extend(found.iter().map(|repeat| (repeat.record().to_vec(), repeat.start(), repeat.end())));
                Ok::<(), SearchError>(())
            });
            report.map(|_| rows).map_err(|error| error.to_string())
        };
        let count = rng.u64(2..6);
        std::fs::write(&path, &bytes).unwrap();
        let whole = rows(1, 1);
        let check = || {
            let shards: Result<Vec<_>, _> = (1..=count).map(|number| rows(number, count)).collect();
            assert!(shards.clone().map(|rows| rows.concat()) == whole, "{fai}{}", bytes.escape_ascii());
            shards
        };
        let plain = check();
        // Each shard also has the same rows, however the file is stored and indexed.
        if rng.bool() {
            let mut gzi = write_bgzf(rng, &path, &bytes);
            assert!(check() == plain);
            let stale = rng.usize(..gzi.len());
            gzi[stale] ^= rng.u8(..2);
            std::fs::write(path.with_extension("gzi"), gzi).unwrap();
            assert!(check() == plain);
        }
        std::fs::write(path.with_extension("fai"), &fai).unwrap();
        assert!(check() == plain);
    });
}

#[test]
fn a_shard_refuses_damaged_and_truncated_bgzf() {
    let directory = tempfile::tempdir().unwrap();
    let (path, rng) = (directory.path().join("input"), &mut Rng::with_seed(1));
    let bytes = [&b">a\n"[..], &random_text(rng, b"ACGT", 40_000)].concat();
    let gzi = write_bgzf(rng, &path, &bytes);
    let (sound, block) = (std::fs::read(&path).unwrap(), u64::from_le_bytes(*gzi[8 + 4 * 16..].first_chunk().unwrap()));
    let error = |bytes: &[u8]| {
        std::fs::write(&path, bytes).unwrap();
        outcome(&with_sizes(&Query::new(), 1, Some(900)).shard(1, 2).unwrap(), Input::from(&path)).unwrap_err()
    };
    let mut damaged = sound.clone();
    damaged[block as usize + 30] ^= 1;
    assert!(error(&damaged).contains("corrupt"), "{}", error(&damaged));
    for len in [20, block as usize, block as usize + 5, block as usize + 30, sound.len() - 1] {
        assert!(error(&sound[..len]).contains("truncated"), "{}", error(&sound[..len]));
    }
}
