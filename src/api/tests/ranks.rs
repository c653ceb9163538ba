//! Ranks and strands, against a search of every part of every hit.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BTreeSet;

use fastrand::Rng;

use super::{definition, gapped, random_case, run, shrunk, usual};
use crate::measure::context::HitInContext;
use crate::measure::{degenerate, energy, evalue, tm};
use crate::sequence::{Batch, Builder, CutSummary};
use crate::stem::arms::Arms;
use crate::test_support::{complement, for_seeds, pick, repetitive_text};
use crate::{Alphabet, Energy, Hit, Query, Rank, Selection, Topology};

const SELECTIONS: [Selection; 4] = [Selection::All, Selection::NotNested, Selection::Longest, Selection::NoOverlap];

fn ranked_case(rng: &mut Rng, longest: usize) -> (Vec<u8>, Query) {
    let letters = pick(rng, &[&b"ACGT"[..], b"ACGT", b"CGTT", b"CG", b"ACGTACGTACGTACGTACGTacgtNR-"]);
    let len = pick(rng, &[12, 40, longest, longest]);
    let mut query = Query::new()
        .revcomp(true)
        .wobble(rng.bool())
        .mismatches(rng.usize(..4))
        .trim_pairs(pick(rng, &[0, 1, 1, 2]))
        .min_arm(pick(rng, &[1, 3, 6]))
        .min_spacer(pick(rng, &[0, 3]))
        .max_spacer(pick(rng, &[3, 12, 80]))
        .energy(pick(rng, &[Energy::Dna, Energy::Rna]))
        .rank(pick(rng, &[Rank::Evalue, Rank::Energy, Rank::Terminator, Rank::Terminator, Rank::Tm, Rank::Tm]))
        .degenerate(rng.u8(..3) == 0)
        .no_simple(rng.u8(..5) == 0)
        .skip_masked(rng.u8(..4) == 0)
        .selection(pick(rng, &SELECTIONS));
    query.max_len = (rng.u8(..4) == 0).then_some(16);
    query.max_wildcards = (rng.u8(..6) == 0).then_some(0);
    query.max_energy = (rng.u8(..3) == 0).then(|| pick(rng, &[2.3, -1.1, -8.0]));
    query.min_terminator_score = (query.rank == Rank::Terminator && rng.bool()).then(|| pick(rng, &[5.1, 16.0, 25.0]));
    query.degenerate &= query.rank != Rank::Evalue;
    query.min_tm = (rng.u8(..4) == 0 || query.rank == Rank::Tm).then(|| pick(rng, &[0.0, 30.0, 55.5]));
    query = match rng.u8(..6) {
        0 => query.topology(Topology::Circular),
        1 => query.ends(pick(rng, &[3, 30])),
        _ => query,
    };
    (repetitive_text(rng, letters, len, true), query)
}

/// Lower is better. `None` if a filter on energy, e-value or score drops the hit.
fn cost(batch: &Batch, record: &[u8], query: &Query, hit: &Hit) -> Option<f64> {
    let arms = Arms::from(*hit).moved_to(batch.records[0].start + hit.start);
    let in_context = HitInContext { query, planes: &batch.sequence, arms: &arms };
    let energy = energy::kcal_per_mol(in_context).map(|energy| (100.0 * energy).round() as i64);
    let letter = |position: isize| {
        let position = if batch.is_circle { position.rem_euclid(record.len() as isize) } else { position };
        let is_uncut = |position: &usize| {
            *position < record.len()
                && !batch.sequence.has_cut(batch.records[0].start + position..batch.records[0].start + position + 1)
        };
        usize::try_from(position).ok().filter(is_uncut).map(|position| record[position].to_ascii_uppercase())
    };
    let after = (0..10).map_while(|step| Some((step, letter(hit.end as isize + step)?)));
    let before = (1..=5).map_while(|step| letter(hit.start as isize - step));
    let points =
        after.filter(|(_, letter)| *letter == b'T').map(|(step, _)| if step < 5 { 400 } else { 200 }).sum::<i64>()
            + 100 * before.filter(|letter| *letter == b'A').count() as i64;
    let [energy, score] =
        [energy, energy.map(|energy| points - energy)].map(|value| value.map(|value| value as f64 / 100.0));
    let passes = query.max_energy.is_none_or(|most| energy.is_some_and(|energy| energy <= most))
        && query.min_tm.is_none_or(|least| tm::celsius(in_context).is_some_and(|tm| tm >= least))
        && (!query.degenerate || degenerate::is_common_enough(in_context))
        && query.max_evalue.is_none_or(|most| evalue::of(in_context) <= most)
        && query.min_terminator_score.is_none_or(|least| score.is_some_and(|score| score >= least));
    passes.then(|| match query.rank {
        Rank::Energy => energy.unwrap_or(f64::MAX),
        Rank::Terminator => score.map_or(f64::MAX, |score| 0.0 - score),
        Rank::Tm => tm::kelvin(in_context).map_or(f64::MAX, |kelvin| -kelvin),
        _ => evalue::of(in_context),
    })
}

fn by_trying_every_part(record: &[u8], query: &Query) -> Vec<Hit> {
    let (len, text) = (record.len(), record.repeat(3));
    let mut batch = Batch::of_letters(Builder::new(query.encoding(), &usual()), b"", 0, record).unwrap();
    if query.topology == Topology::Circular {
        batch = batch.into_circle(usize::MAX, &mut CutSummary::default());
    }
    let measured = |hit: Hit| {
        let passes = query.ends.is_none_or(|reach| hit.start <= reach && len - hit.end <= reach)
            && definition::passes_filters(query, [&text[hit.left_arm()], &text[hit.right_arm()]], hit.spacer());
        let hit = Hit { start: hit.start % len, end: hit.start % len + hit.end - hit.start, ..hit };
        passes.then(|| Some((cost(&batch, record, query, &hit)?, hit))).flatten()
    };
    let best_first = |(one_cost, one): &(f64, Hit), (other_cost, other): &(f64, Hit)| {
        one_cost.total_cmp(other_cost).then(Arms::from(*one).rank().cmp(&Arms::from(*other).rank()))
    };
    let best_part = |hit: Hit| {
        let pairs: Vec<bool> = (0..hit.arm)
            .map(|step| definition::pairs(query, text[hit.start + step], text[hit.end - 1 - step]))
            .collect();
        let (clean, pairs) = (query.trim.max(1), &pairs);
        let parts =
            (0..hit.arm).flat_map(|shed| (clean..=hit.arm - shed).map(move |arm| (shed, &pairs[shed..shed + arm])));
        parts
            .filter(|(_, own)| !own[..clean].contains(&false) && !own[own.len() - clean..].contains(&false))
            .map(|(shed, own)| {
                let mismatches = own.iter().filter(|is_pair| !**is_pair).count();
                Hit { start: hit.start + shed, end: hit.end - shed, arm: own.len(), mismatches }
            })
            .filter(|part| part.spacer() <= query.max_spacer)
            .filter_map(measured)
            .min_by(best_first)
    };
    let all = definition::unfiltered(record, query).into_iter();
    let mut hits: Vec<_> =
        all.filter_map(|hit| if query.rank == Rank::Evalue { measured(hit) } else { best_part(hit) }).collect();
    if query.rank == Rank::Tm {
        // Parts are compared by their exact Tm, and hits by the one that is shown.
        hits.iter_mut().for_each(|(cost, _)| *cost = (10.0 * (*cost + 273.15)).round());
    }
    hits.sort_by_key(|(_, hit)| *hit);
    hits.dedup();
    let turn = if batch.is_circle { len } else { usize::MAX / 4 };
    match query.selection {
        Selection::Longest => {
            hits.sort_by(|one, other| one.0.total_cmp(&other.0).then(other.1.arm.cmp(&one.1.arm)));
            hits.truncate(1);
        }
        Selection::NoOverlap => {
            hits.sort_by(best_first);
            let mut taken = BTreeSet::new();
            hits.retain(|(_, hit)| {
                let is_free = (hit.start..hit.end).all(|position| !taken.contains(&(position % turn)));
                taken.extend((hit.start..hit.end).filter(|_| is_free).map(|position| position % turn));
                is_free
            });
        }
        // Of those with one interval, the first stands for all.
        Selection::NotNested => hits.dedup_by_key(|(_, hit)| (hit.start, hit.end)),
        _ => {}
    }
    let mut hits: Vec<Hit> = hits.into_iter().map(|(_, hit)| hit).collect();
    hits.sort();
    if query.selection == Selection::NotNested { definition::select(hits, query, turn, Hit::spacer) } else { hits }
}

fn in_shards(query: &Query, records: &[&[u8]], rng: &mut Rng) -> Vec<(usize, Arms)> {
    let (runtime, count) = (if rng.u8(..4) > 0 { shrunk(rng) } else { usual() }, pick(rng, &[1, 1, 2, 5]));
    let mut all: Vec<_> = (0..count).flat_map(|part| run(query, &runtime, records, (part, count), rng)).collect();
    all.sort_by_key(|(record, _)| *record);
    all
}

#[test]
fn each_hit_shrinks_to_its_best_part_and_the_best_are_selected() {
    let rows = Cell::new(0);
    for_seeds(350, |rng| {
        let longest = pick(rng, &[90, 90, 90, 260]);
        let (text, query) = ranked_case(rng, longest);
        let query = if longest > 90 { query.max_spacer(8) } else { query };
        let algorithm = pick(rng, &[crate::Algorithm::Auto, crate::Algorithm::Auto, crate::Algorithm::Lce]);
        let found = in_shards(&query.clone().algorithm(algorithm), &[&text], rng);
        let found: Vec<Hit> = found.into_iter().map(|(_, arms)| arms.hit).collect();
        assert_eq!(found, by_trying_every_part(&text, &query), "{query:?} {}", text.escape_ascii());
        rows.set(rows.get() + found.len());
    });
    assert!(rows.get() > 2000);
}

#[test]
fn pruning_the_parts_of_a_microsatellite_changes_no_hit() {
    let rows = Cell::new(0);
    for_seeds(150, |rng| {
        let unit = pick(rng, &[&b"AT"[..], b"AT", b"ACGT", b"AATT", b"GT", b"GCATGC"]);
        let mut text: Vec<u8> = unit.iter().copied().cycle().take(rng.usize(70..110)).collect();
        for _ in 0..pick(rng, &[0, 1, 3, 12]) {
            let place = rng.usize(..text.len());
            text[place] = pick(rng, b"ACGTNN");
        }
        let mut query = ranked_case(rng, 12).1.no_simple(rng.bool()).max_spacer(8).topology(Topology::Linear);
        (query.max_len, query.max_wildcards) = (None, rng.bool().then(|| rng.usize(..3)));
        query.max_evalue = rng.bool().then(|| pick(rng, &[1.0, 1e3, 3e4, 1e5, 1e6]));
        let found: Vec<Hit> = in_shards(&query, &[&text], rng).into_iter().map(|(_, arms)| arms.hit).collect();
        assert_eq!(found, by_trying_every_part(&text, &query), "{query:?} {}", text.escape_ascii());
        rows.set(rows.get() + found.len());
    });
    assert!(rows.get() > 300);
}

#[test]
fn both_strands_give_the_hits_of_the_record_and_of_its_reverse_complement() {
    let rows = Cell::new(0);
    for_seeds(350, |rng| {
        let (text, query) = match rng.u8(..4) {
            0 => gapped::random_case(rng),
            1 => ranked_case(rng, 700),
            _ => random_case(rng, 520, true),
        };
        if query.alphabet != Alphabet::Dna || (query.rank != Rank::Arm && query.selection == Selection::Longest) {
            return;
        }
        let query = if query.indels { query.selection(pick(rng, &SELECTIONS)) } else { query };
        let minus: Vec<u8> = text.iter().rev().map(|&letter| complement(letter)).collect();
        let mut on = |text: &[u8], query: &Query| {
            run(query, &usual(), &[text], (0, 1), rng).into_iter().map(|(_, arms)| arms.hit)
        };
        let mut expected: Vec<(Hit, bool)> = on(&text, &query).map(|hit| (hit, false)).collect();
        let unselected =
            if query.selection == Selection::Longest { query.clone().selection(Selection::All) } else { query.clone() };
        expected.extend(on(&minus, &unselected).map(|hit| {
            let start = (2 * text.len() - hit.end) % text.len();
            (Hit { start, end: start + hit.end - hit.start, ..hit }, true)
        }));
        expected.sort_by_key(|&(hit, is_minus)| (hit.start, hit.end, is_minus, hit.arm));
        if query.selection == Selection::Longest {
            expected.sort_by_key(|(hit, _)| Reverse(hit.arm));
            expected.truncate(1);
        }
        let found = in_shards(&query.clone().both_strands(true), &[b"GAATTC", &text, b"CC"], rng);
        let found: Vec<_> =
            found.into_iter().filter(|(record, _)| *record == 1).map(|(_, arms)| (arms.hit, arms.is_minus)).collect();
        assert!(found == expected, "{query:?} {}", text.escape_ascii());
        rows.set(rows.get() + found.len());
    });
    assert!(rows.get() > 2000);
}
