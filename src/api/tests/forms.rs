//! Degenerate oligos, against listing every form of them.

use std::cell::Cell;

use super::{definition, usual};
use crate::measure::context::HitInContext;
use crate::measure::{energy, tm};
use crate::sequence::{Batch, Builder};
use crate::stem::arms::{Arms, Column, Run};
use crate::test_support::{for_seeds, pick};
use crate::{Energy, Hit, Query, Rank};

fn forms_of(oligo: &[u8]) -> Vec<Vec<u8>> {
    let plain = Query::new();
    oligo.iter().fold(vec![Vec::new()], |forms, &code| {
        let bases = b"ACGT".iter().filter(|&&base| definition::pairs(&plain, base, code));
        bases.flat_map(|&base| forms.iter().map(move |form| [&form[..], &[base]].concat())).collect()
    })
}

/// The energy and the negated Tm, so that lower is more stable in both.
fn measure(query: &Query, letters: &[u8], arms: &Arms) -> [Option<f64>; 2] {
    let batch = Batch::of_letters(Builder::new(query.encoding(), &usual()), b"", 0, letters).unwrap();
    let hit = HitInContext { query, planes: &batch.sequence, arms };
    [energy::kcal_per_mol(hit), tm::celsius(hit).map(|tm| -tm)]
}

#[test]
fn a_stem_is_as_stable_as_its_best_form_and_needs_one_form_in_64() {
    let (stems, rare) = (Cell::new(0), Cell::new(0));
    for_seeds(120, |rng| {
        let mut oligo: Vec<u8> = (0..rng.usize(9..20)).map(|_| pick(rng, b"ACGTCG")).collect();
        for _ in 0..rng.usize(1..5) {
            let place = rng.usize(..oligo.len());
            oligo[place] = pick(rng, b"RYSWKMBDHVNNNNNNNN");
        }
        if oligo.windows(4).any(|four| four == b"NNNN") {
            return;
        }
        let plain = (Query::new().revcomp(true).wobble(rng.bool()).mismatches(rng.usize(..4)).trim(rng.bool()))
            .min_arm(3)
            .min_spacer(pick(rng, &[1, 3]))
            .max_spacer(20)
            .energy(pick(rng, &[Energy::Dna, Energy::Rna]))
            .tm(true);
        let (query, forms) = (plain.clone().degenerate(true), forms_of(&oligo));
        let found = crate::search(&oligo, &query).unwrap();
        for hit in definition::unfiltered(&oligo, &query).into_iter().filter(|hit| hit.arm >= 3) {
            let pairs = |text: &[u8]| {
                Vec::from_iter(
                    (0..hit.arm)
                        .map(|step| definition::pairs(&plain, text[hit.start + step], text[hit.end - 1 - step])),
                )
            };
            let paired: Vec<_> = forms.iter().filter(|form| pairs(form) == pairs(&oligo)).collect();
            assert_eq!(found.contains(&hit), 64 * paired.len() >= forms.len(), "{hit:?} {}", oligo.escape_ascii());
            rare.set(rare.get() + usize::from(!found.contains(&hit)));
            if hit.spacer() >= 3 {
                let values: Vec<_> = paired.iter().map(|form| measure(&plain, form, &hit.into())).collect();
                let best = [0, 1].map(|model| values.iter().filter_map(|value| value[model]).reduce(f64::min));
                assert_eq!(measure(&query, &oligo, &hit.into()), best, "{query:?} {hit:?} {}", oligo.escape_ascii());
                stems.set(stems.get() + 1);
            }
        }
    });
    assert!(stems.get() > 300 && rare.get() > 0, "{stems:?} {rare:?}");
}

#[test]
fn the_best_hairpin_of_a_mixture_is_the_best_of_its_forms() {
    for_seeds(150, |rng| {
        let mut oligo: Vec<u8> = (0..rng.usize(12..30)).map(|_| pick(rng, b"ACGT")).collect();
        for _ in 0..3 {
            let place = rng.usize(..oligo.len());
            oligo[place] = pick(rng, b"RYSWKMBDHVN");
        }
        // With mismatches, a form could leave a pair open that the stem as drawn has closed.
        let query = Query::new().revcomp(true).min_arm(2).min_spacer(3).max_spacer(30).trim(true).degenerate(true);
        let (model, query) = match rng.bool() {
            true => (0, query.wobble(rng.bool()).energy(Energy::Dna).rank(Rank::Energy)),
            false => (1, query.rank(Rank::Tm)),
        };
        let best = |text: &[u8]| {
            let hits = crate::search(text, &query).unwrap().into_iter();
            hits.filter_map(|hit: Hit| measure(&query, text, &hit.into())[model]).reduce(f64::min)
        };
        let of_forms = forms_of(&oligo).iter().filter_map(|form| best(form)).reduce(f64::min);
        assert_eq!(best(&oligo), of_forms, "{query:?} {}", oligo.escape_ascii());
    });
}

#[test]
fn a_bulge_lowers_the_tm() {
    let (query, run) = (Query::new().revcomp(true).tm(true), |column, len| Run { column, len });
    let straight = measure(&query, b"GCATCGGTCATTTTTGACCGATGC", &Arms::aligned(0..24, [run(Column::Pair, 10)].into()));
    let runs = [run(Column::Pair, 5), run(Column::LeftOnly, 1), run(Column::Pair, 5)];
    let bulged = measure(&query, b"GCATCAGGTCATTTTTGACCGATGC", &Arms::aligned(0..25, runs.into()));
    assert!((5.0..25.0).contains(&(bulged[1].unwrap() - straight[1].unwrap())));
}
