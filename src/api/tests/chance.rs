//! The e-value bounds what chance gives, and sets real repeats far apart from it.

use fastrand::Rng;

use super::gapped::{dna, ends_within, find, other_arm, planted_in};
use super::{run, shrunk, usual};
use crate::test_support::{for_seeds, pick};
use crate::{Field, Query, Scratch, Searcher, Topology, Value};

fn evalues(text: &[u8], query: &Query) -> Vec<f64> {
    let (found, _) = Searcher::new(&query.clone().evalue(true)).unwrap().search(text).unwrap();
    let value = |repeat: crate::Repeat| match repeat.value(Field::Evalue, &mut Scratch::default()) {
        Value::Scientific(value) => value,
        other => panic!("{other:?}"),
    };
    found.iter().flat_map(|found| found.iter().map(value)).collect()
}

#[test]
fn random_dna_of_any_bias_gives_no_more_rows_than_the_evalue() {
    let stems = Query::new().revcomp(true).min_arm(10).max_spacer(100);
    let gapped = Query::new().revcomp(true).indels(true).min_arm(20).min_identity(70.0);
    for at in [28, 50, 80, 87] {
        let text = dna(&mut Rng::with_seed(at.into()), at, 1_000_000);
        for query in
            [stems.clone(), stems.clone().mismatches(2).min_arm(14), stems.clone().wobble(true), gapped.clone()]
        {
            let all = evalues(&text, &query.clone().max_evalue(100.0));
            let below_one = all.iter().filter(|&&evalue| evalue <= 1.0).count();
            assert!(all.len() <= 130 && below_one <= 4, "{at} {query}: {} {below_one}", all.len());
        }
    }
}

#[test]
fn planted_repeats_are_far_below_chance() {
    for (at, arm, differences) in [(50, 60, 0.07), (50, 100, 0.15), (80, 300, 0.1)] {
        let rng = &mut Rng::with_seed(arm as u64);
        let is_found = |_: &usize| {
            let left = dna(rng, at, arm);
            let right = other_arm(rng, &left, differences, true);
            let (text, arms) = planted_in(rng, at, [left, right], 500, 300);
            let hits = find(&text, &crate::Preset::Repeats.query().max_evalue(1e-6), rng);
            hits.iter().any(|hit| ends_within(hit, &arms, arm / 2))
        };
        let found = (0..300).filter(is_found).count();
        assert!(found >= 291, "{arm}: {found}");
    }
}

#[test]
fn the_filter_keeps_what_the_field_says_across_every_border() {
    let kept = std::cell::Cell::new(0);
    for_seeds(100, |rng| {
        let (at, most) = (pick(rng, &[50, 80]), pick(rng, &[1e4, 1e6]));
        let text = dna(rng, at, 3000);
        let topology = if rng.bool() { Topology::Circular } else { Topology::Linear };
        let query =
            Query::new().revcomp(true).wobble(rng.bool()).mismatches(1).min_arm(7).max_spacer(20).topology(topology);
        let all = run(&query, &usual(), &[&text], (0, 1), rng);
        let passing = all.iter().zip(evalues(&text, &query)).filter(|(_, evalue)| *evalue <= most);
        let filtered = run(&query.max_evalue(most), &shrunk(rng), &[&text], (0, 1), rng);
        let arms = |(_, arms): &(_, crate::stem::arms::Arms)| (arms.hit.end - arms.hit.start, arms.hit.arm);
        assert!(passing.map(|(hit, _)| arms(hit)).eq(filtered.iter().map(arms)));
        kept.set(kept.get() + filtered.len());
    });
    assert!(kept.get() > 1000);
}

#[test]
fn wobbles_and_ambiguity_codes_save_fewer_bits() {
    let query = Query::new().revcomp(true).wobble(true).min_arm(12).max_spacer(4).trim(true);
    let [plain, wobble, code] = ["GCATGCTTGACC", "GCATGCTTGATC", "GCATGCTTGAYC"].map(|right| {
        let all = evalues(format!("GGTCAAGCATGCAAAA{right}").as_bytes(), &query);
        all.into_iter().fold(f64::MAX, f64::min)
    });
    assert!(plain < wobble && plain < code && wobble.max(code) < 1e4, "{plain} {wobble} {code}");
}

#[test]
fn a_rough_hairpin_is_found_though_chance_could_explain_it() {
    let (rng, query) = (&mut Rng::with_seed(1), Query::new().revcomp(true).indels(true).min_arm(20).min_identity(70.0));
    let is_found = |_: &usize| {
        let left = dna(rng, 50, 32);
        let right = other_arm(rng, &left, 0.25, true);
        let (text, arms) = planted_in(rng, 50, [left, right], 15, 100);
        find(&text, &query, rng).iter().any(|hit| ends_within(hit, &arms, 20))
    };
    let found = (0..300).filter(is_found).count();
    assert!(found >= 235, "{found}");
}
