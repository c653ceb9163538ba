//! The gapped search promises properties, not one answer. These check each against a plain reading.

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;

use super::{definition, run, shrunk, usual};
use crate::base::backend::Backend;
use crate::base::runtime::Runtime;
use crate::base::sizes::Sizes;
use crate::find::gapped::scores::Scores;
use crate::stem::arms::{Arms, Column};
use crate::stem::hit::Hit;
use crate::test_support::{complement, for_seeds, pick, random_text, repetitive_text};
use crate::{Query, Selection, Topology};

/// A copy for the other arm with this share of differences, a quarter of them indels of one to three bases.
pub(super) fn other_arm(rng: &mut Rng, arm: &[u8], differences: f64, revcomp: bool) -> Vec<u8> {
    let mut places: Vec<usize> = (0..arm.len()).collect();
    rng.shuffle(&mut places);
    let mut copy: Vec<Vec<u8>> = arm.iter().map(|&base| vec![base]).collect();
    for &place in &places[..(differences * arm.len() as f64).round() as usize] {
        let len = rng.usize(1..=3);
        match rng.u8(..8) {
            0 => copy[place].extend(random_text(rng, b"ACGT", len)),
            1 => copy[place..arm.len().min(place + len)].fill(Vec::new()),
            _ => copy[place] = vec![*b"ACGT".iter().filter(|&&base| base != arm[place]).nth(rng.usize(..3)).unwrap()],
        }
    }
    copy.concat().into_iter().rev().map(|base| if revcomp { complement(base) } else { base }).collect()
}

/// Random DNA with this percentage of A and T.
pub(super) fn dna(rng: &mut Rng, at: u8, len: usize) -> Vec<u8> {
    if at == 50 {
        return random_text(rng, b"ACGT", len);
    }
    (0..len).map(|_| if rng.u8(..100) < at { pick(rng, b"AT") } else { pick(rng, b"CG") }).collect()
}

/// Random DNA around one repeat, and its arms.
pub(super) fn planted_in(
    rng: &mut Rng,
    at: u8,
    [left, right]: [Vec<u8>; 2],
    spacer: usize,
    flank: usize,
) -> (Vec<u8>, [Range<usize>; 2]) {
    let arms = [flank..flank + left.len(), flank + left.len() + spacer..flank + left.len() + spacer + right.len()];
    ([dna(rng, at, flank), left, dna(rng, at, spacer), right, dna(rng, at, flank)].concat(), arms)
}

fn planted(rng: &mut Rng, left: Vec<u8>, right: Vec<u8>, spacer: usize, flank: usize) -> (Vec<u8>, [Range<usize>; 2]) {
    planted_in(rng, 50, [left, right], spacer, flank)
}

pub(super) fn find(text: &[u8], query: &Query, rng: &mut Rng) -> Vec<Arms> {
    run(query, &usual(), &[text], (0, 1), rng).into_iter().map(|(_, arms)| arms).collect()
}

pub(super) fn ends_within(arms: &Arms, [left, right]: &[Range<usize>; 2], most: usize) -> bool {
    let ends = |left: &Range<usize>, right: &Range<usize>| [left.start, left.end, right.start, right.end];
    ends(&arms.left(), &arms.right())
        .into_iter()
        .zip(ends(left, right))
        .all(|(found, true_end)| found.abs_diff(true_end) <= most)
}

pub(super) fn random_case(rng: &mut Rng) -> (Vec<u8>, Query) {
    let letters = pick(
        rng,
        &[
            &b"ACGT"[..],
            b"ACGT",
            b"AT",
            b"ACGTACGTACGTacgtACGTACGTACGTNR",
            b"ACGTACGTACGTACGTACGTACGTACGTACGTACGTACGT-",
        ],
    );
    let (revcomp, len) = (rng.bool(), pick(rng, &[30, 200, 1000, 4000]));
    let mut text = repetitive_text(rng, letters, len, revcomp);
    for _ in 0..len / 300 {
        let (start, arm, differences) = (rng.usize(..len), pick(rng, &[30, 100, 700]), pick(rng, &[0.0, 0.05, 0.2]));
        let copy = other_arm(rng, &text[start..len.min(start + arm)], differences, revcomp);
        let place = text.len().min(start + arm + pick(rng, &[0, 5, 200]));
        text.splice(place..place, copy.into_iter().chain(vec![b'N'; pick(rng, &[0, 0, 0, 12])]));
    }
    let mut query = Query::new()
        .indels(true)
        .revcomp(revcomp)
        .min_arm(pick(rng, &[12, 20, 50]))
        .min_identity(pick(rng, &[60.0, 75.0, 87.5, 100.0]));
    query = query
        .min_spacer(pick(rng, &[0, 0, 7]))
        .max_spacer(pick(rng, &[10, 300, usize::MAX]))
        .skip_masked(rng.u8(..4) == 0);
    query = query.no_simple(rng.u8(..4) == 0).max_seed_copies(pick(rng, &[4, 16]));
    query = query.trim(rng.u8(..4) == 0).no_tandem(rng.u8(..6) == 0);
    query.max_len = (rng.u8(..6) == 0).then_some(200);
    query.max_wildcards = (rng.u8(..6) == 0).then_some(3);
    (text, query.topology(if rng.u8(..3) == 0 { Topology::Circular } else { Topology::Linear }))
}

pub(super) fn with_small_tiles(rng: &mut Rng) -> Runtime {
    let (tile_arm, max_tile) = (pick(rng, &[100, 256, 1 << 16]), pick(rng, &[150, 700]));
    Runtime { sizes: Sizes { tile_arm, max_tile, leg: 512, ..shrunk(rng).sizes }, ..usual() }
}

/// Checks a row against its text, and returns the positions that it pairs.
pub(super) fn assert_true(arms: &Arms, text: &[u8], query: &Query) -> Vec<(usize, usize)> {
    let (len, runs) = (text.len(), &arms.alignment.as_ref().unwrap().runs);
    let thrice = text.repeat(3);
    let cut = definition::cuts(
        if query.topology == Topology::Circular { &thrice } else { text },
        &query.clone().skip_masked(false),
    );
    let (mut left, mut right, mut paired) = (arms.hit.start, arms.hit.end, Vec::new());
    for run in runs {
        for step in (0..run.len as usize).filter(|_| matches!(run.column, Column::Pair | Column::Mismatch)) {
            let (one, other) = ((left + step) % len, (right - 1 - step) % len);
            assert_eq!(definition::pairs(query, text[one], text[other]), run.column == Column::Pair);
            paired.push((one.min(other), one.max(other)));
        }
        (left, right) = (left + run.lens()[0], right - run.lens()[1]);
    }
    assert!(
        runs[0].column == Column::Pair
            && runs[runs.len() - 1].column == Column::Pair
            && runs.windows(2).all(|two| two[0].column != two[1].column)
    );
    assert!(left <= right && (query.min_spacer..=query.max_spacer).contains(&(right - left)) && arms.hit.start < len);
    assert!(arms.hit.end <= if query.topology == Topology::Circular { arms.hit.start + len } else { len });
    let is_cut = |position: usize| cut[if cut.len() > len { len + position } else { position }];
    assert!(paired.iter().all(|&(one, other)| !is_cut(one) && !is_cut(other)));
    assert!(2 * arms.counts().pairs >= arms.left().len().max(arms.right().len()));
    assert!(arms.counts().identity() >= query.min_identity);
    // A cut is no wildcard.
    let letter = |position: usize| if is_cut(position) { b'-' } else { thrice[position] };
    let letters = [arms.left(), arms.right()].map(|arm| arm.map(letter).collect::<Vec<u8>>());
    assert!(definition::passes_filters(query, [&letters[0], &letters[1]], right - left));
    paired
}

#[test]
fn every_row_is_true_and_each_repeat_has_one() {
    let rows = std::cell::Cell::new(0);
    for_seeds(400, |rng| {
        let (text, query) = random_case(rng);
        let hits: Vec<Arms> =
            run(&query, &with_small_tiles(rng), &[&text], (0, 1), rng).into_iter().map(|(_, arms)| arms).collect();
        let mut paired = BTreeSet::new();
        for (index, arms) in hits.iter().enumerate() {
            assert!(
                assert_true(arms, &text, &query).into_iter().all(|pair| paired.insert(pair)),
                "{query:?} {:?}",
                arms.hit
            );
            let holds = |outer: Range<usize>, inner: Range<usize>| outer.start <= inner.start && inner.end <= outer.end;
            let nests = |other: &Arms| holds(other.left(), arms.left()) && holds(other.right(), arms.right());
            assert!(!hits[..index].iter().chain(&hits[index + 1..]).any(nests));
        }
        assert!(hits.is_sorted_by_key(|arms| arms.hit));
        rows.set(rows.get() + hits.len());
    });
    assert!(rows.get() > 2000);
}

#[test]
fn the_hits_are_the_same_for_any_back_end_shards_and_neighbours() {
    for_seeds(200, |rng| {
        let (text, query) = random_case(rng);
        let query = query
            .selection(pick(rng, &[Selection::All, Selection::NotNested, Selection::Longest, Selection::NoOverlap]));
        let (runtime, count) = (with_small_tiles(rng), rng.u64(1..5));
        let whole = run(&query, &runtime, &[&text], (0, 1), rng);
        let (level, before) = (pick(rng, &Backend::available()).level, vec![b'-'; rng.usize(..300)]);
        let parts = (0..count).flat_map(|shard| {
            run(&query, &Runtime { level, ..runtime.clone() }, &[&before, &text], (shard, count), rng)
        });
        assert!(parts.map(|(_, arms)| arms).eq(whole.into_iter().map(|(_, arms)| arms)), "{query:?}");
    });
}

fn bias(base: u8) -> i32 {
    if b"AT".contains(&base) { -1 } else { 1 }
}

/// Gotoh's algorithm over all cells: the best score of any two stretches, or of the two texts whole.
fn best_score(one: &[u8], other: &[u8], scores: Scores, is_local: bool) -> i32 {
    let [pair, mismatch, open, symbol] =
        [scores.pair, scores.mismatch, scores.gap_open, scores.gap_extend].map(i32::from);
    let (floor, mut best) = (if is_local { 0 } else { i32::MIN / 2 }, 0);
    let edge = |len: usize| if len == 0 { 0 } else { floor.max(-open - symbol * len as i32) };
    let mut cells: Vec<(i32, i32)> = (0..=other.len()).map(|len| (edge(len), i32::MIN / 2)).collect();
    for (row, &base) in one.iter().enumerate() {
        let (mut diagonal, mut across) = (std::mem::replace(&mut cells[0].0, edge(row + 1)), i32::MIN / 2);
        for column in 1..=other.len() {
            across = across.max(cells[column - 1].0 - open) - symbol;
            let down = cells[column].1.max(cells[column].0 - open) - symbol;
            let score = (diagonal + if base == other[column - 1] { pair + bias(base) } else { -mismatch })
                .max(across)
                .max(down)
                .max(floor);
            diagonal = std::mem::replace(&mut cells[column], (score, down)).0;
            best = best.max(score);
        }
    }
    if is_local { best } else { cells[other.len()].0 }
}

#[test]
fn a_hit_scores_what_full_dynamic_programming_does() {
    let short = std::cell::Cell::new(0);
    for_seeds(300, |rng| {
        let (revcomp, len, identity) = (rng.bool(), pick(rng, &[60, 150, 700]), pick(rng, &[75.0, 85.0]));
        let left = random_text(rng, b"ACGT", len);
        let right = other_arm(rng, &left, 0.08, revcomp);
        let (text, arms) = planted(rng, left, right, 100, 40);
        let hits = find(&text, &Query::new().indels(true).revcomp(revcomp).min_arm(40).min_identity(identity), rng);
        let hit = hits.iter().max_by_key(|arms| arms.hit.arm).unwrap();
        let (scores, mut score, mut left) = (Scores::for_identity(75.0), 0, hit.hit.start);
        for &run in hit.alignment.iter().flat_map(|alignment| &alignment.runs) {
            let bases = &text[left..left + run.lens()[0]];
            let biases: i32 = bases.iter().filter(|_| run.column == Column::Pair).map(|&base| bias(base)).sum();
            (score, left) = (score + scores.of(run) as i32 + biases, left + bases.len());
        }
        let image = |range: Range<usize>| {
            text[range].iter().rev().map(|&base| if revcomp { complement(base) } else { base }).collect::<Vec<u8>>()
        };
        assert_eq!(score, best_score(&text[hit.left()], &image(hit.right()), scores, false), "{hits:?}");
        let middle = arms[0].end + 50;
        // An extension gives up in a deep valley, beyond which chance may gain a few points more.
        let shortfall = best_score(&text[..middle], &image(middle..text.len()), scores, true) - score;
        assert!(shortfall <= 40, "{hits:?}");
        short.set(short.get() + usize::from(shortfall > i32::from(scores.pair)));
    });
    assert!(short.get() <= 9, "{short:?}");
}

/// The table in the docs. `--nocapture` prints it.
#[test]
fn planted_repeats_are_recalled_with_their_ends() {
    let rows = [
        (50, 20, 95, 100, 90, 500, 0.97),
        (50, 60, 93, 2000, 85, 1000, 0.97),
        (50, 100, 90, 2000, 85, 1000, 0.98),
        (50, 300, 80, 1000, 75, 1000, 0.97),
        (50, 1000, 90, 200_000, 85, 100, 1.0),
        (50, 200_000, 99, 100_000, 98, 10, 1.0),
        (30, 100, 90, 2000, 85, 300, 0.97),
        (80, 100, 90, 2000, 85, 300, 0.97),
        (80, 300, 80, 1000, 75, 300, 0.95),
        (87, 300, 90, 2000, 85, 300, 0.97),
    ];
    for (at, arm, identity, max_spacer, min_identity, cases, min_recall) in rows {
        let mut rng = Rng::with_seed(arm as u64);
        let query = Query::new()
            .indels(true)
            .revcomp(true)
            .min_arm(arm * 4 / 5)
            .max_spacer(max_spacer)
            .min_identity(min_identity.into());
        let (mut covered, mut exact) = (0, 0);
        for _ in 0..cases {
            let (left, spacer) = (dna(&mut rng, at, arm), rng.usize(..max_spacer - 20));
            let right = other_arm(&mut rng, &left, 1.0 - f64::from(identity) / 100.0, true);
            let (text, arms) = planted_in(&mut rng, at, [left, right], spacer, 2500);
            let hits = find(&text, &query, &mut rng);
            covered += usize::from(hits.iter().any(|hit| ends_within(hit, &arms, 30.max(arm / 5))));
            exact += usize::from(hits.iter().any(|hit| ends_within(hit, &arms, 30)));
        }
        println!("| {at} | {arm} | {identity} | {max_spacer} | {min_identity} | {cases} | {covered} | {exact} |");
        assert!(
            covered as f64 >= min_recall * cases as f64 && 10 * exact >= 9 * cases,
            "arms of {arm}: {covered}, {exact} of {cases}"
        );
    }
}

#[test]
fn an_insertion_of_a_tenth_of_the_arm_does_not_split_a_repeat() {
    for_seeds(300, |rng| {
        let (arm, revcomp) = (pick(rng, &[150, 300, 400, 1000, 5000, 100_000]), rng.bool());
        let (identity, differences) = pick(rng, &[(98.0, 0.002), (85.0, 0.05), (75.0, 0.1)]);
        let mut left = random_text(rng, b"ACGT", arm);
        let mut right = other_arm(rng, &left, differences, revcomp);
        let (place, len) = (rng.usize(arm / 5..arm * 4 / 5), rng.usize(arm / 20..=arm / 10));
        let inserted = random_text(rng, b"ACGT", len);
        if rng.bool() { &mut left } else { &mut right }.splice(place..place, inserted);
        let (text, arms) = planted(rng, left, right, 300, 200);
        let hits = find(&text, &Query::new().indels(true).revcomp(revcomp).min_arm(100).min_identity(identity), rng);
        assert!(
            hits.len() == 1 && ends_within(&hits[0], &arms, 60),
            "{arms:?} {place} {len} {identity} {:?}",
            hits.iter().map(|hit| (hit.left(), hit.right())).collect::<Vec<_>>()
        );
    });
}

#[test]
fn arms_longer_than_a_tile_follows_are_whole_at_any_identity() {
    for_seeds(12, |rng| {
        let (left, (identity, differences)) =
            (random_text(rng, b"ACGT", 300_000), pick(rng, &[(75.0, 0.18), (85.0, 0.12), (95.0, 0.03)]));
        let right = other_arm(rng, &left, differences, true);
        let (text, arms) = planted(rng, left, right, 1000, 1000);
        let hits = find(&text, &Query::new().indels(true).revcomp(true).min_arm(200).min_identity(identity), rng);
        assert!(
            hits.len() == 1 && ends_within(&hits[0], &arms, 100),
            "{identity} {:?}",
            hits.iter().map(Arms::left).collect::<Vec<_>>()
        );
    });
}

#[test]
fn a_good_core_is_not_lost_to_poor_flanks() {
    for_seeds(100, |rng| {
        let parts = [(600, 0.25), (200, 0.01), (600, 0.25)]
            .map(|(len, differences)| (random_text(rng, b"ACGT", len), differences));
        let right =
            parts.iter().rev().flat_map(|(part, differences)| other_arm(rng, part, *differences, true)).collect();
        let (text, _) = planted(rng, parts.map(|(part, _)| part).concat(), right, 50, 100);
        let hits = find(&text, &Query::new().indels(true).revcomp(true).min_arm(150).min_identity(92.0), rng);
        assert!(
            hits.iter().any(|hit| (450..=715).contains(&hit.left().start) && (885..1150).contains(&hit.left().end)),
            "{:?}",
            hits.iter().map(Arms::left).collect::<Vec<_>>()
        );
    });
}

#[test]
fn both_strands_get_the_same_alignment() {
    let differing = std::cell::Cell::new(0);
    for_seeds(200, |rng| {
        let at = pick(rng, &[50, 80]);
        let left = dna(rng, at, 400);
        let right = other_arm(rng, &left, 0.15, true);
        let (text, _) = planted_in(rng, at, [left, right], 100, 300);
        let other: Vec<u8> = text.iter().rev().map(|&base| complement(base)).collect();
        let [plus, minus] = [text, other].map(|text| {
            let hits = find(&text, &crate::Preset::Repeats.query(), rng);
            hits.into_iter().max_by_key(|arms| arms.hit.arm).unwrap().alignment.unwrap().runs.clone()
        });
        differing.set(differing.get() + usize::from(!plus.iter().map(|run| run.swapped()).eq(minus)));
    });
    assert!(differing.get() <= 2, "{differing:?}");
}

#[test]
fn a_repeat_on_a_circle_is_one_row_wherever_it_is_opened() {
    for_seeds(200, |rng| {
        let (left, spacer) = (random_text(rng, b"ACGT", 800), pick(rng, &[0, 300, 990, 1000, 1010, 1500]));
        let right = other_arm(rng, &left, 0.02, true);
        let (mut text, _) = planted(rng, left, right, spacer, 500);
        let query = Query::new().indels(true).revcomp(true).min_arm(300).max_spacer(5000).topology(Topology::Circular);
        let before = find(&text, &query, rng);
        let by = rng.usize(..text.len());
        text.rotate_left(by);
        let after = find(&text, &query, rng);
        assert!(
            before.len() == 1
                && after.len() == 1
                && before[0].hit.arm > 760
                && before[0].spacer().len().abs_diff(spacer.min(1000)) < 60
        );
        assert!(
            (900..1100).contains(&spacer) || after[0].moved_to((after[0].hit.start + by) % text.len()) == before[0]
        );
    });
}

#[test]
fn random_dna_has_no_repeat_at_the_defaults() {
    let mut rng = Rng::with_seed(5);
    let text = random_text(&mut rng, b"ACGT", 5_000_000);
    for revcomp in [false, true] {
        assert_eq!(find(&text, &Query::new().indels(true).revcomp(revcomp), &mut rng), []);
    }
}

#[test]
fn selections_follow_their_definition_on_lines_and_circles() {
    for_seeds(300, |rng| {
        let (text, query) = random_case(rng);
        let turn = if query.topology == Topology::Circular { text.len() } else { usize::MAX / 4 };
        let all = find(&text, &query, rng);
        let spacer = |hit: &Hit| all.iter().find(|arms| arms.hit == *hit).unwrap().spacer().len();
        for selection in [Selection::NotNested, Selection::NoOverlap, Selection::Longest] {
            let query = query.clone().selection(selection);
            let expected = definition::select(all.iter().map(|arms| arms.hit).collect(), &query, turn, spacer);
            // Two alignments can span one interval, and then the first is kept.
            let spans_twice =
                all.windows(2).any(|two| (two[0].hit.start, two[0].hit.end) == (two[1].hit.start, two[1].hit.end));
            let found: Vec<Hit> = find(&text, &query, rng).iter().map(|arms| arms.hit).collect();
            assert!(found == expected || (spans_twice && selection == Selection::NotNested), "{query:?}");
        }
    });
}
