//! One repeat is one row, whatever lies in its arms, around them or beside them.

use std::ops::Range;

use fastrand::Rng;

use super::gapped::{assert_true, dna, ends_within, find, other_arm, planted_in};
use crate::stem::arms::{Arms, Significance};
use crate::test_support::{for_seeds, pick};
use crate::{Preset, Query, Topology};

const COMPOSITIONS: [u8; 4] = [30, 50, 80, 87];

fn inverted() -> Query {
    Query::new().indels(true).revcomp(true)
}

fn assert_one_row(text: &[u8], arms: &[Range<usize>; 2], query: &Query, rng: &mut Rng) {
    let mut hits = find(text, query, rng);
    hits.retain(|hit| hit.significance() == Significance::Significant);
    let found: Vec<_> = hits.iter().map(|hit| [hit.left(), hit.right()]).collect();
    assert!(hits.len() == 1 && ends_within(&hits[0], arms, 50), "{arms:?} {found:?}");
    assert_true(&hits[0], text, query);
}

#[test]
fn insertions_and_cuts_anywhere_leave_one_row_on_lines_and_circles() {
    for_seeds(120, |rng| {
        let (at, len) = (pick(rng, &COMPOSITIONS), pick(rng, &[1000, 5000, 20_000]));
        let left = dna(rng, at, len);
        let right = other_arm(rng, &left, 0.01, true);
        let mut arms = [left, right];
        // The first and the last lie close to an end.
        let places =
            [rng.usize(len - 200..len - 130), rng.usize(len / 2..len - 400), rng.usize(300..len / 2 - 100), 130];
        for place in places {
            let len = rng.usize(1..=len / 10);
            let inserted = match rng.u8(..4) {
                0 => vec![b'N'; len.max(10)],
                1 => vec![b'*'],
                _ => dna(rng, at, len),
            };
            let side = rng.usize(..2);
            let place = if side == 0 { place } else { arms[1].len() - place };
            arms[side].splice(place..place, inserted);
        }
        let flank = pick(rng, &[1200, 150_000]);
        let (mut text, arms) = planted_in(rng, at, arms, 1000, flank);
        let query = inverted().min_arm(pick(rng, &[100, 800])).min_identity(pick(rng, &[75.0, 95.0]));
        assert_one_row(&text, &arms, &query, rng);

        let (by, turn) = (rng.usize(..arms[0].start), text.len());
        text.rotate_right(turn - arms[1].end + by % len);
        let start = arms[0].start + turn - arms[1].end + by % len;
        let moved = arms.clone().map(|arm| arm.start - arms[0].start + start..arm.end - arms[0].start + start);
        assert_one_row(&text, &moved, &query.topology(Topology::Circular), rng);
    });
}

#[test]
fn a_short_end_beyond_an_insertion_is_not_lost_in_biased_dna() {
    for_seeds(100, |rng| {
        let left = dna(rng, 87, 5000);
        let mut right = other_arm(rng, &left, 0.01, true);
        for place in [right.len() - 130, 130] {
            let len = rng.usize(1..=500);
            right.splice(place..place, dna(rng, 87, len));
        }
        let (text, arms) = planted_in(rng, 87, [left, right], 1000, 1200);
        assert_one_row(&text, &arms, &inverted().min_arm(100), rng);
    });
}

#[test]
fn many_insertions_leave_one_row_at_any_length() {
    let cases = [(30_000, 900, 100), (30_000, 300, 250), (300_000, 10_000, 300), (300_000, 20_000, 10_000)];
    for (at, (len, every, inserted)) in [50, 87].into_iter().flat_map(|at| cases.map(|case| (at, case))) {
        let rng = &mut Rng::with_seed(every as u64);
        let left = dna(rng, at, len);
        let copy = other_arm(rng, &left, 0.0, true);
        let mut right: Vec<u8> = copy.chunks(every).flat_map(|part| [part, &dna(rng, at, inserted)].concat()).collect();
        right.truncate(right.len() - inserted);
        let (text, arms) = planted_in(rng, at, [left, right], 500, 1000);
        assert_one_row(&text, &arms, &Preset::Large.query(), rng);
        assert_one_row(&text, &arms, &inverted().min_arm(1000), rng);
    }
}

#[test]
fn a_masked_inner_end_does_not_hide_a_repeat() {
    for_seeds(20, |rng| {
        let (at, masked) = (pick(rng, &COMPOSITIONS), pick(rng, &[600, 5000]));
        let mut left = dna(rng, at, 20_000);
        left[20_000 - masked..].make_ascii_lowercase();
        let right = other_arm(rng, &left, 0.0, true);
        let (text, arms) = planted_in(rng, at, [left, right], 1800, 1000);
        assert_one_row(&text, &arms, &inverted().skip_masked(true), rng);
    });
}

#[test]
fn an_alignment_hides_only_its_own_path() {
    for_seeds(20, |rng| {
        let at = pick(rng, &COMPOSITIONS);
        let (mut left, small) = (dna(rng, at, 10_000), dna(rng, at, 300));
        let mut right = other_arm(rng, &left, 0.08, true);
        left.splice(3000..3000, small.clone());
        right.splice(3000..3000, other_arm(rng, &small, 0.0, true));
        let (text, [left, right]) = planted_in(rng, at, [left, right], 500, 1000);
        let wanted = [left, right].map(|arm| arm.start + 3000..arm.start + 3300);
        let hits = find(&text, &inverted().min_identity(98.0).min_arm(200).max_spacer(50_000), rng);
        assert!(hits.iter().any(|hit: &Arms| ends_within(hit, &wanted, 30)));
    });
}

#[test]
fn shards_between_assembly_gaps_add_up() {
    for_seeds(4, |rng| {
        let [long, far] = [30_000, 9000].map(|len| dna(rng, 50, len));
        let [long_copy, far_copy] = [&long, &far].map(|arm| other_arm(rng, arm, 0.01, true));
        let (gap, mut plain) = (vec![b'N'; 50_000], |len| dna(rng, 50, len));
        let text = [plain(9000), far, gap.clone(), long, plain(500), long_copy, gap, far_copy, plain(70_000)].concat();
        let query = Query::new().revcomp(true).indels(true).min_arm(300).max_spacer(200_000);
        let query = query.selection(pick(rng, &[crate::Selection::All, crate::Selection::NotNested]));
        let mut runtime = super::usual();
        (runtime.sizes.tile_arm, runtime.sizes.max_tile) = (1000, 4000);
        let whole = super::run(&query, &runtime, &[&text], (0, 1), rng);
        let parts: Vec<_> = (0..7).flat_map(|part| super::run(&query, &runtime, &[&text], (part, 7), rng)).collect();
        assert!(!whole.is_empty() && parts == whole);
    });
}

#[test]
fn stretches_that_differ_in_both_arms_leave_one_row() {
    for_seeds(60, |rng| {
        let (at, len) = (pick(rng, &COMPOSITIONS), pick(rng, &[10_000, 40_000]));
        let left = dna(rng, at, len);
        let mut right = other_arm(rng, &left, 0.002, true);
        for place in [rng.usize(500..len / 3), rng.usize(len / 2..len * 4 / 5)].into_iter().take(rng.usize(1..=2)) {
            let differing = pick(rng, &[30, 500, len / 10]);
            right.splice(place..place + differing, dna(rng, at, differing));
        }
        let (text, arms) = planted_in(rng, at, [left, right], 1000, 1200);
        assert_one_row(&text, &arms, &Preset::Large.query(), rng);
    });
}

#[test]
fn trim_drops_a_short_end_beyond_a_long_gap_but_crosses_a_run_of_n() {
    for_seeds(40, |rng| {
        let (mut left, is_cut) = (dna(rng, 63, 5000), rng.bool());
        let right = other_arm(rng, &left, 0.0, true);
        left.splice(60..60, if is_cut { vec![b'N'; 300] } else { dna(rng, 63, 300) });
        let (text, [left, right]) = planted_in(rng, 63, [left, right], 1000, 1200);
        assert_one_row(&text, &[left.clone(), right.clone()], &inverted(), rng);
        let trimmed = if is_cut { [left, right] } else { [left.start + 360..left.end, right.start..right.end - 60] };
        assert_one_row(&text, &trimmed, &inverted().trim(true), rng);
    });
}

#[test]
fn a_noisy_fold_is_flagged_and_a_noisy_tandem_repeat_is_not() {
    for_seeds(20, |rng| {
        let half = dna(rng, 50, 3000);
        let fold = [half.clone(), other_arm(rng, &half, 0.24, true)].concat();
        assert_eq!(find(&fold, &Preset::Foldback.query(), rng).len(), 1);
        let tandem = other_arm(rng, &b"TACGTATATACG".repeat(400), 0.03, true);
        assert_eq!(find(&tandem, &Preset::Foldback.query(), rng), []);
        assert_eq!(find(&tandem, &Preset::Foldback.query().no_tandem(false), rng).len(), 1);
    });
}
