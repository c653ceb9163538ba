//! The search at the ends of records: the definition without indels, and the promises with them.

use std::cell::Cell;

use fastrand::Rng;

use super::gapped::{self, assert_true, dna, ends_within, find, other_arm, planted_in};
use super::{definition, random_case, run, shrunk, usual};
use crate::test_support::{for_seeds, pick};
use crate::{Preset, Query, Selection, Topology};

#[test]
fn exact_hits_are_those_of_the_definition_that_reach_both_ends() {
    let rows = Cell::new(0);
    for_seeds(1500, |rng| {
        let (text, query) = random_case(rng, 200, true);
        let query = query.ends(pick(rng, &[0, 1, 5, 40, 70, usize::MAX]));
        let linear = query.clone().topology(Topology::Linear);
        let (records, count, runtime) = ([&text[..text.len() / 3], &[], &text], rng.u64(1..4), shrunk(rng));
        let mut found: Vec<_> =
            (0..count).flat_map(|part| run(&linear, &runtime, &records, (part, count), rng)).collect();
        found.sort_by_key(|(record, _)| *record);
        let found: Vec<_> = found.into_iter().map(|(record, arms)| (record, arms.hit)).collect();
        let expected = (0..3)
            .flat_map(|record| definition::hits(records[record], &linear).into_iter().map(move |hit| (record, hit)));
        assert!(found == expected.collect::<Vec<_>>(), "{query:?} {}", text.escape_ascii());
        assert_eq!(crate::search(&text, &query).unwrap(), crate::search(&text, &linear).unwrap());
        rows.set(rows.get() + found.len());
    });
    assert!(rows.get() > 5000);
}

#[test]
fn gapped_rows_are_true_and_depend_on_no_neighbour_or_shard() {
    let rows = Cell::new(0);
    for_seeds(150, |rng| {
        let (middle, query) = gapped::random_case(rng);
        let (arm, reach) = (middle.len().min(pick(rng, &[10, 30, 300])), pick(rng, &[0, 5, 40, 500, usize::MAX]));
        let text = [&middle[..], &other_arm(rng, &middle[..arm], 0.1, query.revcomp)].concat();
        let reach = if text.len() > 1500 { reach.min(500) } else { reach };
        let query = query
            .topology(Topology::Linear)
            .ends(reach)
            .min_arm(pick(rng, &[8, 20]))
            .max_spacer(pick(rng, &[300, usize::MAX]));
        let query = query
            .selection(pick(rng, &[Selection::All, Selection::NotNested, Selection::Longest, Selection::NoOverlap]));
        let alone = find(&text, &query, rng);
        for arms in &alone {
            assert_true(arms, &text, &query);
            assert!(arms.hit.start <= reach && text.len() - arms.hit.end <= reach);
        }
        let (runtime, count) = (shrunk(rng), rng.u64(1..4));
        let shards = (0..count).flat_map(|part| run(&query, &runtime, &[&middle, &text, &middle], (part, count), rng));
        assert!(shards.filter(|(record, _)| *record == 1).map(|(_, arms)| arms).eq(alone.iter().cloned()));
        rows.set(rows.get() + alone.len());
    });
    assert!(rows.get() > 100);
}

#[test]
fn a_terminal_repeat_of_any_length_is_followed_to_its_end() {
    for (at, arm, differences, insertion, least) in [
        (50, 10, 0.0, 0, 97),
        (50, 25, 0.12, 0, 95),
        (75, 40, 0.1, 0, 95),
        (30, 200, 0.15, 0, 97),
        (50, 3000, 0.02, 250, 100),
        (85, 70_000, 0.001, 2000, 100),
    ] {
        let (rng, cases) = (&mut Rng::with_seed(arm as u64), if arm > 1000 { 5 } else { 200 });
        let is_found = |_: &usize| {
            let mut left = dna(rng, at, arm);
            let right = other_arm(rng, &left, differences, true);
            left.splice(arm / 2..arm / 2, dna(rng, at, insertion));
            let flank = rng.usize(..=5);
            let (text, arms) = planted_in(rng, at, [left, right], 1000, flank);
            find(&text, &Preset::Terminal.query(), rng)
                .iter()
                .any(|hit| ends_within(hit, &arms, (arm / 2).clamp(15, 40)))
        };
        let found = (0..cases).filter(is_found).count();
        assert!(100 * found >= least * cases, "{arm}: {found} of {cases}");
    }
}

#[test]
fn the_evalue_bounds_what_chance_gives_a_record() {
    for at in [30, 50, 85] {
        let rng = &mut Rng::with_seed(at.into());
        let records: Vec<Vec<u8>> = (0..3000).map(|_| dna(rng, at, 400)).collect();
        let records: Vec<&[u8]> = records.iter().map(Vec::as_slice).collect();
        let exact = Query::new().revcomp(true).min_arm(4).mismatches(1).trim(true);
        for query in [exact.ends(20), Preset::Terminal.query(), Preset::Terminal.query().ends(50)] {
            let rows = run(&query.clone().max_evalue(0.01), &usual(), &records, (0, 1), rng).len();
            assert!(rows <= 40, "{at} {query}: {rows}");
        }
    }
}

#[test]
fn a_short_outer_end_is_joined_to_the_rest_across_an_insertion() {
    for_seeds(30, |rng| {
        let at = pick(rng, &[30, 50, 80]);
        let mut left = dna(rng, at, 5000);
        let right = other_arm(rng, &left, 0.01, true);
        let inserted = pick(rng, &[300, 500]);
        left.splice(100..100, dna(rng, at, inserted));
        let (text, arms) = planted_in(rng, at, [left, right], 200, 2);
        let hits = find(&text, &Preset::Terminal.query(), rng);
        assert!(hits.len() == 1 && ends_within(&hits[0], &arms, 50), "{hits:?}");
    });
}

#[test]
fn a_repeat_far_from_the_ends_is_found_if_and_only_if_they_reach_it() {
    for_seeds(40, |rng| {
        let (left, flank) = (dna(rng, 50, 80), pick(rng, &[900, 1100, 100_000]));
        let right = other_arm(rng, &left, 0.05, true);
        let (text, arms) = planted_in(rng, 50, [left, right], 3000, flank);
        for (reach, is_found) in [(flank - 70, false), (flank + 10, true), (usize::MAX, true)] {
            let hits = find(&text, &Query::new().revcomp(true).indels(true).ends(reach), rng);
            assert_eq!(hits.iter().any(|hit| ends_within(hit, &arms, 30)), is_found, "{flank} {reach}");
        }
    });
}
