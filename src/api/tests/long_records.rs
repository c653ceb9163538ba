//! Files whose records are many blocks long: built by workers, and divided among shards.

use fastrand::Rng;

use super::streaming::{outcome, with_sizes};
use crate::base::backend::Backend;
use crate::test_support::{for_seeds, pick, random_text};
use crate::{Input, Query, Topology};

/// Records of many blocks, with runs of N around the borders of those, and now and then a line or a letter out of the
/// ordinary. Their index knows nothing of those.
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
        // Those that replace as many bytes leave all other lines where they were.
        let (place, oddity) =
            (rng.usize(..bytes.len() - 9), pick(rng, &["!", "A", "\n", " ", "\n>other\n", "\n;note\n"]));
        bytes.splice(place..place + pick(rng, &[0, oddity.len()]), oddity.bytes());
    }
    (bytes, fai)
}

#[test]
fn blocks_built_by_workers_change_no_hit_warning_or_error() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("input");
    for_seeds(400, |rng| {
        let (bytes, _) = long_records(rng);
        std::fs::write(&path, &bytes).unwrap();
        let mut query = Query::new().revcomp(true).min_arm(6).max_spacer(3).skip_masked(rng.u8(..5) == 0);
        query.gap_len = pick(rng, &[None, None, Some(1), Some(15), Some(600)]);
        let query = match rng.u8(..8) {
            0 => query.min_arm(12).indels(true),
            1 => query.topology(Topology::Circular),
            _ => query,
        };
        let (seed, shard, backend) = (rng.u64(..), rng.u64(1..9), pick(rng, &Backend::available()));
        let [whole, in_blocks] = [1 << 20, pick(rng, &[40, 900])].map(|chunk| {
            let mut searcher = with_sizes(&query, seed, Some(chunk));
            searcher.runtime.level = backend.level;
            let searcher = if shard <= 3 { searcher.shard(shard, 3).unwrap() } else { searcher };
            outcome(&searcher, Input::from(&path))
        });
        assert!(in_blocks == whole, "{query:?} {}", bytes.escape_ascii());
    });
}
