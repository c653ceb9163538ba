//! `naive` is tested against the definition, and every other exact search against `naive`.

use fastrand::Rng;
use fearless_simd::Level;

use super::{definition, random_case, run, shrunk, usual};
use crate::base::backend::Backend;
use crate::base::runtime::Runtime;
use crate::find::ungapped::auto::{Choice, choose};
use crate::sequence::Text;
use crate::test_support::{complement, for_seeds, pick, random_text, repetitive_text};
use crate::{Algorithm, Alphabet, Error, Hit, Query, Selection, Topology, radii, search};

fn naive(text: &[u8], query: &Query) -> Vec<Hit> {
    search(text, &Query { tradeoff: None, block_size: None, ..query.clone() }.algorithm(Algorithm::Naive)).unwrap()
}

fn hits(query: &Query, runtime: &Runtime, text: &[u8], part: (u64, u64), rng: &mut Rng) -> Vec<Hit> {
    run(query, runtime, &[text], part, rng).into_iter().map(|(_, arms)| arms.hit).collect()
}

fn with_algorithm(rng: &mut Rng, query: Query, algorithm: Algorithm) -> Query {
    let query = query.algorithm(algorithm);
    match algorithm {
        Algorithm::Lcew if rng.u8(..4) > 0 => query.tradeoff(pick(rng, &[1, 2, 3, 10, usize::MAX])),
        Algorithm::Precise if rng.u8(..4) > 0 => query.block_size(pick(rng, &[3, 7, 64, 100, usize::MAX])),
        Algorithm::Approx => query.epsilon(pick(rng, &[0.5, 0.5, 0.3, 0.1, 0.03, 1e-300])),
        _ => query,
    }
}

fn equals_naive(algorithm: Algorithm, level: Level, cases: u64, longest: usize) {
    for_seeds(cases, |rng| {
        let (text, query) = random_case(rng, longest, algorithm != Algorithm::Precise);
        let query = with_algorithm(rng, query, algorithm);
        let runtime = Runtime { level, ..if rng.u8(..4) > 0 { shrunk(rng) } else { usual() } };
        let (found, expected) = (hits(&query, &runtime, &text, (0, 1), rng), naive(&text, &query));
        let first_difference = found.iter().zip(&expected).find(|(found, expected)| found != expected);
        assert!(found == expected, "{first_difference:?} {runtime:?} {query:?} {}", text.escape_ascii());
    });
}

#[test]
fn naive_follows_the_definition() {
    for_seeds(2500, |rng| {
        let longest = pick(rng, &[130, 130, 130, 600]);
        let (text, mut query) = random_case(rng, longest, true);
        query.max_spacer = query.max_spacer.min(query.min_spacer + 4000 / text.len().max(1));
        assert!(naive(&text, &query) == definition::hits(&text, &query), "{query:?} {}", text.escape_ascii());
    });
}

#[test]
fn every_lane_and_row_of_a_stripe_equals_naive() {
    for_seeds(30, |rng| {
        let letters = pick(rng, &[&b"ACGT"[..], b"AACTT", b"ACGTACGTACGTACGTACGTACGTACGTACGTN"]);
        let mut text = random_text(rng, letters, 70_000);
        (0..pick(rng, &[0, 400])).for_each(|read| text[151 * read] = b'-');
        let (revcomp, mismatches) = (rng.bool(), rng.usize(..3));
        let query = Query::new().revcomp(revcomp).wobble(revcomp && rng.bool()).mismatches(mismatches);
        let query = query.min_arm(7 + 2 * mismatches).trim(rng.bool()).min_spacer(pick(rng, &[0, 1, 135]));
        let query = query.clone().max_spacer(query.min_spacer + pick(rng, &[0, 5, 45]));
        let expected = naive(&text, &query);
        for level in Backend::available().iter().map(|backend| backend.level) {
            assert!(hits(&query, &Runtime { level, ..usual() }, &text, (0, 1), rng) == expected, "{query:?}");
        }
    });
}

#[test]
fn stems_with_hundreds_of_mismatches_equal_naive() {
    for_seeds(60, |rng| {
        let (revcomp, letters) = (rng.bool(), pick(rng, &[&b"ACGT"[..], b"AACTT"]));
        let mut text = repetitive_text(rng, letters, 4000, revcomp);
        text[rng.usize(..4000)] = pick(rng, b"AAN-");
        let query = Query::new().revcomp(revcomp).wobble(revcomp && rng.bool()).mismatches(rng.usize(200..700));
        let query = query.min_arm(300).max_spacer(pick(rng, &[0, 3])).trim(rng.bool());
        let query = query.topology(if rng.u8(..3) == 0 { Topology::Circular } else { Topology::Linear });
        let mut runtime = Runtime { level: pick(rng, &Backend::available()).level, ..usual() };
        runtime.sizes.block_bits = pick(rng, &[9, 10, 11, 18]);
        runtime.sizes.max_followed_pairs = pick(rng, &[1, 500, usize::MAX]);
        runtime.sizes.max_words_per_stem = pick(rng, &[6, usize::MAX]);
        assert!(hits(&query, &runtime, &text, (0, 1), rng) == naive(&text, &query), "{runtime:?} {query:?}");
    });
}

#[test]
fn scan_equals_naive_on_every_back_end() {
    for level in Backend::available().iter().map(|backend| backend.level).chain([Level::baseline()]) {
        equals_naive(Algorithm::Scan, level, 700, usize::MAX);
    }
}

#[test]
fn auto_equals_naive() {
    equals_naive(Algorithm::Auto, Level::new(), 1000, usize::MAX);
}

#[test]
fn tiled_naive_equals_naive() {
    equals_naive(Algorithm::Naive, Level::new(), 300, 1024);
}

#[test]
fn lce_equals_naive() {
    equals_naive(Algorithm::Lce, Level::new(), 500, 1024);
}

#[test]
fn lcew_equals_naive_for_any_tradeoff() {
    equals_naive(Algorithm::Lcew, Level::new(), 400, 513);
}

#[test]
fn precise_equals_naive_for_any_block_size_on_every_back_end() {
    for backend in Backend::available() {
        equals_naive(Algorithm::Precise, backend.level, 200, 513);
    }
}

#[test]
fn a_palindrome_is_found_at_every_offset_of_long_plain_text() {
    let mut rng = Rng::with_seed(1);
    let background = random_text(&mut rng, b"ACGT", 40_000);
    let arm = random_text(&mut rng, b"ACGT", 90);
    let query = Query::new().mismatches(1).min_arm(30).max_spacer(3);
    for offset in (16_384 - 200..16_384 + 40).step_by(3) {
        let mut text = background.clone();
        text.splice(offset..offset, arm.iter().chain(arm.iter().rev()).copied());
        let hits = search(&text, &query).unwrap();
        assert!(hits.iter().any(|hit| hit.start <= offset && hit.end >= offset + 180));
        assert_eq!(hits, naive(&text, &query));
    }
}

#[test]
fn records_of_one_batch_are_searched_apart() {
    for_seeds(400, |rng| {
        let (text, query) = random_case(rng, 1024, true);
        let records: Vec<&[u8]> = text.chunks(rng.usize(1..300)).chain([&[][..]]).collect();
        let alone = records
            .iter()
            .enumerate()
            .flat_map(|(number, record)| naive(record, &query).into_iter().map(move |hit| (number, hit)));
        let together = run(&query, &shrunk(rng), &records, (0, 1), rng);
        assert!(together.into_iter().map(|(number, arms)| (number, arms.hit)).eq(alone), "{query:?}");
    });
}

#[test]
fn shards_add_up_to_the_whole_for_every_filter() {
    for_seeds(700, |rng| {
        let algorithm =
            pick(rng, &[Algorithm::Auto, Algorithm::Auto, Algorithm::Scan, Algorithm::Lce, Algorithm::Approx]);
        let (text, query) = random_case(rng, 700, algorithm != Algorithm::Approx);
        let query = with_algorithm(rng, query, algorithm);
        // Of a stem that would go round a circle more than once, each window approximates another length.
        let query = if algorithm == Algorithm::Approx { query.topology(Topology::Linear) } else { query };
        let (runtime, count) = (shrunk(rng), rng.u64(2..6));
        let joined: Vec<Hit> =
            (0..count).flat_map(|shard| hits(&query, &runtime, &text, (shard, count), rng)).collect();
        assert!(joined == search(&text, &query).unwrap(), "{query:?} {runtime:?} {}", text.escape_ascii());
    });
}

#[test]
fn seeds_lose_nothing_and_neither_do_arms_of_many_blocks() {
    for_seeds(300, |rng| {
        let (revcomp, arm, mismatches) = (rng.bool(), pick(rng, &[16, 40, 200, 1200]), rng.usize(..4));
        let letters = pick(rng, &[&b"ACGT"[..], b"ACGT", b"AAAAAAAT", b"ACGTACGTACGTACGTACGTACGTACGTACGTNR"]);
        let mut text = random_text(rng, letters, 3000);
        for _ in 0..3 {
            let (start, spacer) = (rng.usize(..3000 - 2 * arm), rng.usize(..500));
            for (offset, end) in (0..arm + 9).zip((0..(start + 2 * arm + spacer).min(3000)).rev()) {
                text[end] = if rng.usize(..arm) < mismatches {
                    b'A'
                } else if revcomp {
                    complement(text[start + offset])
                } else {
                    text[start + offset]
                };
            }
        }
        let query =
            Query::new().revcomp(revcomp).mismatches(mismatches).min_arm(arm).max_spacer(pick(rng, &[0, 300, 4000]));
        let query =
            query.trim_pairs(rng.usize(..3)).topology(pick(rng, &[&Topology::Linear, &Topology::Circular]).clone());
        let mut runtime = shrunk(rng);
        runtime.sizes.seed_cost = 0.0;
        let scanned = search(
            &text,
            &query.clone().algorithm(if query.max_spacer > 300 { Algorithm::Scan } else { Algorithm::Naive }),
        )
        .unwrap();
        assert!(hits(&query, &runtime, &text, (0, 1), rng) == scanned, "{query:?}");
    });
}

#[test]
fn text_with_a_mismatch_within_one_class_of_symbols_keeps_its_wider_stems() {
    // '@' and 'D' share a class, so only the symbols themselves tell the break that a stem begins on.
    let text = b"@D".repeat(700);
    for min_arm in [3, 60] {
        let query = Query::new().alphabet(Alphabet::Text).min_arm(min_arm).min_spacer(2).max_spacer(400).trim(true);
        let mut broken = text.clone();
        (100..1400).step_by(301).for_each(|position| broken[position] = b'@');
        (103..1400).step_by(301).for_each(|position| broken[position] = b'@');
        assert!(search(&broken, &query).unwrap() == naive(&broken, &query));
    }
}

#[test]
fn rotating_a_circle_only_moves_its_hits() {
    for_seeds(500, |rng| {
        let (mut text, query) = random_case(rng, 600, true);
        let query = query.topology(Topology::Circular).selection(pick(rng, &[Selection::All, Selection::NotNested]));
        let (len, by) = (text.len(), rng.usize(..=text.len()));
        let before = text.clone();
        text.rotate_left(by);
        // Where both gaps are equal, the origin decides which view is kept, and so what lies inside it.
        let is_tie = |hit: &Hit| len - (hit.end - hit.start) == hit.spacer();
        let all = query.clone().selection(Selection::All);
        let has_ties = [&before, &text].iter().any(|text| search(text, &all).unwrap().iter().any(is_tie));
        let moved = |text: &[u8], by: usize| {
            let hits =
                search(text, if has_ties { &all } else { &query }).unwrap().into_iter().filter(|hit| !is_tie(hit));
            let mut moved: Vec<_> =
                hits.map(|hit| ((hit.start + by) % len, hit.arm, hit.spacer(), hit.mismatches)).collect();
            moved.sort_unstable();
            moved
        };
        assert!(moved(&text, by) == moved(&before, 0), "{query:?} {by} {}", text.escape_ascii());
    });
}

#[test]
fn approx_rows_are_true_and_within_the_bound() {
    for_seeds(400, |rng| {
        let (text, query) = random_case(rng, 1024, false);
        let query = Query {
            max_len: None,
            max_wildcards: None,
            no_simple: false,
            min_purity: None,
            trim: query.trim.min(1),
            ..query
        };
        let query = query.topology(Topology::Linear).min_arm(1).selection(Selection::All);
        let approx = with_algorithm(rng, query.clone(), Algorithm::Approx);
        let by_centre = |mut hits: Vec<Hit>| {
            hits.sort_by_key(|hit| hit.start + hit.end);
            hits
        };
        let (exact, found) = (by_centre(naive(&text, &query)), by_centre(search(&text, &approx).unwrap()));
        assert_eq!(exact.len(), found.len());
        for (exact, found) in exact.iter().zip(&found) {
            assert_eq!((exact.start + exact.end, exact.spacer()), (found.start + found.end, found.spacer()));
            assert!(found.arm <= exact.arm && exact.arm as f64 <= (1.0 + approx.epsilon) * found.arm as f64);
            let facing = found.left_arm().zip(found.right_arm().rev());
            assert_eq!(
                found.mismatches,
                facing.filter(|&(left, right)| !definition::pairs(&query, text[left], text[right])).count()
            );
        }
    });
}

#[test]
fn approx_keeps_its_bound_at_every_centre_for_every_length() {
    let mut fell_short = false;
    for len in 1..200 {
        for (unit, epsilon) in [("a", 0.1), ("a", 0.5), ("ab?a", 0.25), ("aab", 0.4)] {
            let mut text: Vec<u8> = unit.bytes().cycle().take(len).collect();
            text[len / 9] = if epsilon == 0.1 && len % 2 == 1 { b'a' } else { b'z' };
            let query = Query::new().alphabet(Alphabet::Text).mismatches(len % 3 / 2);
            let exact = radii(&text, &query.clone().algorithm(Algorithm::Naive)).unwrap();
            let found = radii(&text, &query.algorithm(Algorithm::Approx).epsilon(epsilon)).unwrap();
            for (&exact, &found) in exact.iter().zip(&found) {
                assert!(
                    found <= exact && exact as f64 <= (1.0 + epsilon) * found as f64,
                    "{unit} {len}: {found} for {exact}"
                );
                fell_short |= found < exact;
            }
        }
    }
    assert!(fell_short, "the naive step alone settled every centre");
}

const EXACT: [Algorithm; 6] =
    [Algorithm::Naive, Algorithm::Scan, Algorithm::Auto, Algorithm::Lce, Algorithm::Lcew, Algorithm::Precise];

#[test]
fn radii_agree_for_every_exact_algorithm() {
    for_seeds(300, |rng| {
        let (mut text, query) = random_case(rng, 513, false);
        text.retain(|letter| !b"-.*".contains(letter));
        let expected = radii(&text, &query.clone().algorithm(Algorithm::Naive)).unwrap();
        assert_eq!(expected.len(), (2 * text.len()).saturating_sub(1));
        for algorithm in EXACT {
            assert!(
                radii(&text, &with_algorithm(rng, query.clone(), algorithm)).unwrap() == expected,
                "{algorithm:?} {query:?}"
            );
        }
    });
}

#[test]
fn the_papers_worked_examples() {
    let examples: [(&str, &[usize]); 3] = [
        ("b?baac?cec?cc", &[0, 1, 1, 0, 0, 1, 1, 3, 3, 3, 1, 1, 0]),
        ("b?baac?cec?cab", &[0, 1, 1, 0, 0, 1, 1, 3, 4, 3, 1, 1, 0, 0]),
        ("b?baac?cec?ccab?", &[0, 1, 1, 0, 0, 1, 1, 3, 3, 3, 1, 1, 0, 0, 1, 0]),
    ];
    let text = Query::new().alphabet(Alphabet::Text);
    let mut queries: Vec<Query> = EXACT.iter().map(|&algorithm| text.clone().algorithm(algorithm)).collect();
    queries.extend([1, 3].map(|size| text.clone().algorithm(Algorithm::Precise).block_size(size)));
    queries.push(text.clone().algorithm(Algorithm::Lcew).tradeoff(1));
    queries.push(text.algorithm(Algorithm::Approx).epsilon(0.5));
    for query in queries {
        for (string, expected) in examples {
            let on_symbols: Vec<usize> = radii(string.as_bytes(), &query).unwrap().into_iter().step_by(2).collect();
            assert_eq!(on_symbols, expected, "{query:?}");
        }
        assert_eq!(radii(b"abcdcbx", &query.mismatches(1)).unwrap()[6], 3);
    }
}

#[test]
fn auto_picks_the_algorithm_that_suits_the_repeat() {
    let query = Query::new();
    let choice = |unit: &str, long_stems: usize| {
        let symbols = unit.bytes().cycle().take(1 << 20).map(|letter| query.encoding().symbol(letter));
        choose(&Text::new(symbols.collect(), query.pairing()), 1, long_stems)
    };
    assert_eq!(choice("A", 1 << 21), Choice::Lce);
    assert_eq!(choice("N", 1 << 21), Choice::Lce);
    assert_eq!(choice("ACCA", 20), Choice::Direct);
    for unit in ["ANA", "ACNCA", "AR"] {
        assert!(matches!(choice(unit, 1 << 21), Choice::Precise { .. }), "{unit}");
    }
}

#[test]
fn an_oversized_table_is_refused_with_a_tradeoff_that_fits() {
    let text = b"a?".repeat(20_000);
    let query = Query::new().alphabet(Alphabet::Text).algorithm(Algorithm::Lcew);
    let Err(Error::TableTooLarge { smallest_fitting, .. }) = radii(&text, &query.clone().tradeoff(1)) else {
        panic!("not refused")
    };
    assert_eq!(radii(&text, &query.tradeoff(smallest_fitting)).unwrap()[text.len()], text.len() / 2 - 1);
}

#[test]
fn a_foreign_symbol_is_an_error() {
    assert!(matches!(search(b"ACGE", &Query::new()), Err(Error::InvalidSymbol { symbol: b'E', offset: 3 })));
    assert!(matches!(radii(b"AC-G", &Query::new()), Err(Error::InvalidSymbol { symbol: b'-', offset: 2 })));
}

#[test]
fn clean_ends_may_be_longer_than_what_has_been_read_around_a_tile() {
    for_seeds(20, |rng| {
        let (arm, flank) = (random_text(rng, b"ACGT", 3000), vec![b'A'; 9000]);
        let text = [&flank[..700], &arm, &arm.iter().rev().map(|&base| complement(base)).collect::<Vec<u8>>(), &flank]
            .concat();
        let query = Query::new().revcomp(true).trim_pairs(2500);
        assert_eq!(
            hits(&query, &shrunk(rng), &text, (0, 1), rng),
            [Hit { start: 700, end: 6700, arm: 3000, mismatches: 0 }]
        );
    });
}

#[test]
fn a_table_too_large_for_the_cache_loses_no_seed() {
    let rng = &mut Rng::with_seed(1);
    let mut text = random_text(rng, b"ACGT", 2_400_000);
    let starts: Vec<usize> = (0..100).map(|number| 1000 + 5003 * number).collect();
    for &start in &starts {
        let mut arm: Vec<u8> = text[start..start + 50].iter().rev().map(|&base| complement(base)).collect();
        arm[25] = complement(arm[25]);
        text[2_300_000 - 2 * start..][..50].copy_from_slice(&arm);
    }
    let found = search(&text, &Query::new().revcomp(true).mismatches(1).min_arm(50).max_spacer(usize::MAX)).unwrap();
    assert!(starts.iter().all(|start| found.iter().any(|hit| hit.left_arm().contains(start))));
}
