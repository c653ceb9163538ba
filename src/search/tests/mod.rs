//! `naive` is tested against the definition, and everything else against `naive`.

mod definition;

use std::ops::Range;
use std::sync::Arc;

use fastrand::Rng;
use fearless_simd::Level;

use super::auto::{Choice, choose};
use super::pipeline::Pipeline;
use super::plan::Tuning;
use super::{Batch, Plan};
use crate::sequence::Text;
use crate::simd::Backend;
use crate::test_support::{for_seeds, pick, random_text, repetitive_text};
use crate::{Algorithm, Alphabet, Error, Hit, Query, Selection, radii, search};

const LENGTHS: [usize; 16] = [0, 1, 2, 9, 63, 64, 65, 127, 129, 256, 511, 512, 513, 1024, 1600, 2500];

fn random_case(rng: &mut Rng, longest: usize, with_spacers: bool) -> (Vec<u8>, Query) {
    let alphabet = pick(rng, &[Alphabet::Dna, Alphabet::Dna, Alphabet::Dna, Alphabet::Protein, Alphabet::Text]);
    let letters: &[u8] = match alphabet {
        Alphabet::Dna => pick(
            rng,
            &[&b"ACGT"[..], b"ACGT", b"AT", b"ATN", b"ACGTNNN", b"ACGTacgtuNnXRYKMSWBDHV", b"ACGTACGTACGTACGTN-.*"],
        ),
        Alphabet::Protein => pick(rng, &[&b"AKX"[..], b"ACDEFGHIKLMNPQRSTVWYXakx*"]),
        Alphabet::Text => pick(rng, &[&b"ab?"[..], b"abcdefghijAB -\n\0\xff?"]),
    };
    let revcomp = alphabet == Alphabet::Dna && rng.bool();
    let len = pick(rng, &LENGTHS).min(longest);
    let text = repetitive_text(rng, letters, len, revcomp);
    let mut query = Query::new()
        .alphabet(alphabet)
        .revcomp(revcomp)
        .wobble(revcomp && rng.u8(..4) == 0)
        .mismatches(pick(rng, &[0, 0, 1, 1, 2, 3, 5, 17, 70, 130, usize::MAX]))
        .trim(rng.bool())
        .skip_masked(rng.u8(..5) == 0)
        .selection(pick(
            rng,
            &[Selection::All, Selection::All, Selection::All, Selection::NotNested, Selection::Longest],
        ));
    let minimum = pick(rng, &[0, 1, 2, 5, 8, 13, 21, 40, 70, 150, 300]);
    query = if rng.bool() { query.min_len(minimum) } else { query.min_arm(minimum) };
    query.gap_len = pick(rng, &[None, None, Some(0), Some(0), Some(1), Some(3), Some(600)]);
    query.max_len = (rng.u8(..6) == 0).then(|| 2 * minimum + rng.usize(..90));
    query.max_wildcards = (rng.u8(..6) == 0).then(|| pick(rng, &[0, 2, 30, 400]));
    if with_spacers && rng.bool() {
        query.min_spacer = pick(rng, &[0, 0, 0, 1, 3, 40, 130]);
        query.max_spacer = query.min_spacer.saturating_add(pick(rng, &[0, 1, 2, 7, 64, 150, usize::MAX]));
    }
    (text, query)
}

/// Sizes so small that short texts take every path.
fn shrink(plan: &mut Plan, rng: &mut Rng) {
    let near_starts = pick(rng, &[1, 3, 40]);
    plan.tuning = Tuning {
        tile: pick(rng, &[37, 64, 500]),
        near_starts,
        reach: near_starts + pick(rng, &[1, 6, 70]),
        kept_hits: pick(rng, &[0, 50, usize::MAX]),
        sorted_hits: pick(rng, &[16, 1 << 20]),
        scan_budget: pick(rng, &[0, 20, 1 << 20]),
    };
}

/// Streams records through a pipeline in random pieces.
fn run(plan: &Plan, records: &[&[u8]], owned: Option<Range<usize>>, rng: &mut Rng) -> Vec<Hit> {
    let mut pipeline = Pipeline::new(Arc::new(plan.clone()), Vec::new());
    let mut builder = plan.builder();
    let mut spans = Vec::new();
    for record in records {
        if !spans.is_empty() {
            builder.separate();
        }
        spans.push(builder.len()..builder.len() + record.len());
        for piece in record.chunks(pick(rng, &[1, 70, 5000])) {
            builder.extend(piece);
            if owned.is_none() {
                pipeline.grow(builder.settled()).unwrap();
            }
        }
    }
    let sequence = builder.finish().0;
    pipeline.push(Batch { owned: owned.unwrap_or(0..sequence.len()), sequence, records: spans.into() }, ()).unwrap();
    pipeline.finish().unwrap()
}

fn naive(text: &[u8], query: &Query) -> Vec<Hit> {
    search(text, &Query { tradeoff: None, block_size: None, ..query.clone() }.algorithm(Algorithm::Naive)).unwrap()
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
        let mut plan = Plan { level, ..Plan::new(&query).unwrap() };
        if rng.u8(..4) > 0 {
            shrink(&mut plan, rng);
        }
        assert!(
            run(&plan, &[&text], None, rng) == naive(&text, &query),
            "{query:?} {:?} {}",
            plan.tuning,
            text.escape_ascii()
        );
    });
}

#[test]
fn naive_follows_the_definition() {
    for_seeds(1500, |rng| {
        let longest = pick(rng, &[130, 130, 130, 600]);
        let (text, mut query) = random_case(rng, longest, true);
        query.max_spacer = query.max_spacer.min(query.min_spacer + 4000 / text.len().max(1));
        assert!(naive(&text, &query) == definition::hits(&text, &query), "{query:?} {}", text.escape_ascii());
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
        let mut plan = Plan::new(&query).unwrap();
        shrink(&mut plan, rng);
        let (mut expected, mut offset) = (Vec::new(), 0);
        for record in &records {
            expected.extend(naive(record, &query).iter().map(|hit| Hit {
                start: hit.start + offset,
                end: hit.end + offset,
                ..*hit
            }));
            offset += record.len() + 1;
        }
        assert!(run(&plan, &records, None, rng) == expected, "{query:?}");
    });
}

#[test]
fn shards_add_up_to_the_whole_for_every_filter() {
    for_seeds(600, |rng| {
        let algorithm = pick(rng, &[Algorithm::Auto, Algorithm::Scan, Algorithm::Lce, Algorithm::Approx]);
        let (text, query) = random_case(rng, 700, algorithm != Algorithm::Approx);
        let query = with_algorithm(rng, query, algorithm);
        let mut plan = Plan::new(&query).unwrap();
        shrink(&mut plan, rng);
        let count = rng.usize(2..6);
        let border = |shard: usize| shard * text.len() / count;
        let joined: Vec<Hit> =
            (0..count).flat_map(|shard| run(&plan, &[&text], Some(border(shard)..border(shard + 1)), rng)).collect();
        assert!(joined == search(&text, &query).unwrap(), "{query:?} {:?} {}", plan.tuning, text.escape_ascii());
    });
}

#[test]
fn approx_rows_are_true_and_within_the_bound() {
    for_seeds(400, |rng| {
        let (text, query) = random_case(rng, 1024, false);
        let query = Query { max_len: None, max_wildcards: None, ..query }.min_arm(1).selection(Selection::All);
        let approx = with_algorithm(rng, query.clone(), Algorithm::Approx);
        let by_centre = |mut hits: Vec<Hit>| {
            hits.sort_by_key(|hit| hit.start + hit.end);
            hits
        };
        let (exact, found) = (by_centre(naive(&text, &query)), by_centre(search(&text, &approx).unwrap()));
        assert_eq!(exact.len(), found.len());
        for (exact, found) in exact.iter().zip(&found) {
            assert_eq!((exact.start + exact.end, exact.spacer()), (found.start + found.end, found.spacer()));
            assert!(found.arm <= exact.arm && exact.arm as f64 <= (1.0 + approx.epsilon.unwrap()) * found.arm as f64);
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
    let plan = Plan::new(&Query::new()).unwrap();
    let choice = |unit: &str, long_stems: usize| {
        let symbols = unit.bytes().cycle().take(1 << 20).map(|letter| plan.encoding.symbol(letter));
        choose(&Text::new(symbols.collect(), plan.rules.pairing), 1, long_stems)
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
