use fastrand::Rng;

use super::{capped, cconv, counting, kconv, matching, mconv, periodic};
use crate::sequence::Matching;
use crate::test_support::{for_seeds, pick, random_text, repetitive_text};

fn count_at(text: &[u8], pattern: &[u8], matching: Matching, alignment: usize) -> u32 {
    let text = text[..text.len().min(alignment + 1)].iter().rev();
    let pattern = pattern.iter().rev().skip((alignment + 1).saturating_sub(text.len()));
    text.zip(pattern).filter(|&(&one, &other)| !matching.matches(one, other)).count() as u32
}

fn direct(text: &[u8], pattern: &[u8], matching: Matching) -> Vec<u32> {
    (0..super::fft::alignments(text, pattern)).map(|alignment| count_at(text, pattern, matching, alignment)).collect()
}

#[test]
fn the_papers_figure() {
    assert_eq!(cconv(b"ab?", b"ba", Some(b'?')).unwrap(), [0, 2, 0, 0]);
    assert_eq!(mconv(b"ab?", b"ba", Some(b'?')).unwrap(), [true, false, true, true]);
}

#[test]
fn all_three_equal_direct_counts() {
    for_seeds(400, |rng| {
        let symbols = pick(rng, &[1, 2, 4, 15, 30, 255]);
        let mut letters: Vec<u8> = (1..=symbols).collect();
        letters.extend(vec![1; pick(rng, &[0, 100])]);
        let [text, pattern] = [(); 2].map(|()| {
            let len = pick(rng, &[0, 1, 2, 17, 100, 600, 2500]);
            repetitive_text(rng, &letters, len, false)
        });
        let matching = match rng.u8(..3) {
            0 if symbols <= 15 => Matching::Overlap,
            1 => Matching::Equal { wildcard: Some(pick(rng, &letters)) },
            _ => Matching::Equal { wildcard: None },
        };
        let expected = direct(&text, &pattern, matching);
        assert!(counting::count(&text, &pattern, matching) == expected);
        assert!(matching::matches(&text, &pattern, matching).into_iter().eq(expected.iter().map(|&count| count == 0)));
        if matching == (Matching::Equal { wildcard: None }) {
            assert!(periodic::count(&text, &pattern, pick(rng, &[1, 2, 7, 100, 3000])) == expected);
            let limit = pick(rng, &[0, 1, 3, 50, usize::MAX - 1]);
            let capped = expected.iter().map(|&count| (count as usize).min(limit + 1) as u32);
            assert!(kconv(&text, &pattern, limit).unwrap().into_iter().eq(capped));
        }
    });
}

#[test]
fn marking_is_exact_with_few_survivors_and_with_many() {
    for_seeds(24, |rng| {
        let period = pick(rng, &[1, 3, 700, 9000]);
        let unit = random_text(rng, b"abc", period);
        let [text, pattern] = [(); 2].map(|()| {
            let mut text: Vec<u8> =
                unit.iter().copied().cycle().skip(rng.usize(..period)).take(rng.usize(3000..7000)).collect();
            for _ in 0..rng.usize(..4) {
                text[rng.usize(..3000)] = b'z';
            }
            text
        });
        let limit = rng.u32(..5);
        let survivors = capped::SurvivingAlignments::find(&text, &pattern, limit as usize, f64::INFINITY).unwrap();
        let counts = capped::verify(&text, &pattern, &survivors, limit as usize, f64::INFINITY).unwrap().unwrap();
        let cap = |counts: Vec<u32>| counts.into_iter().map(|count| count.min(limit + 1));
        let expected: Vec<u32> = cap(direct(&text, &pattern, Matching::Equal { wildcard: None })).collect();
        assert!(cap(counts).eq(expected.iter().copied()));
        assert!(kconv(&text, &pattern, limit as usize).unwrap() == expected);
    });
}

#[test]
fn exact_with_255_symbols_at_a_million_positions() {
    const LEN: usize = 1_000_000;
    let mut rng = Rng::with_seed(7);
    // Mix frequent and rare symbols. Change one to the adjacent byte value, the hardest mismatch for `mconv` to see.
    let letters: Vec<u8> = (0..=255).chain([253; 500]).chain([254; 500]).collect();
    let unit = random_text(&mut rng, &letters, LEN / 10);
    let text = unit.repeat(10);
    let mut pattern = text.clone();
    let changed = LEN / 2 + text[LEN / 2..].iter().position(|&symbol| symbol == 254).unwrap();
    pattern[changed] = 253;

    let counts = cconv(&text, &pattern, Some(255)).unwrap();
    let near_matches = (1..20).map(|shift| shift * LEN / 10 - 1);
    for alignment in near_matches.chain((0..100).map(|_| rng.usize(..2 * LEN - 1))) {
        assert_eq!(counts[alignment], count_at(&text, &pattern, Matching::Equal { wildcard: Some(255) }, alignment));
    }
    assert_eq!((counts[LEN - 1], counts[LEN / 10 - 1]), (1, 0));
    assert!(mconv(&text, &pattern, Some(255)).unwrap().into_iter().eq(counts.iter().map(|&count| count == 0)));
    let capped = kconv(&text, &pattern, 3).unwrap();
    assert_eq!((capped[LEN - 1], capped[LEN / 10 - 1], capped[LEN]), (1, 0, 4));
}
