//! The k-convolution: mismatch counts, capped at k + 1, at every alignment of two strings without wildcards.
//!
//! The pattern's first `2(k + 1)` non-overlapping *seeds* are looked up at every position of the text, and each
//! occurrence *marks* (votes for) its alignment. An alignment with at most k mismatches matches more than half of the
//! seeds, so the others are discarded. Survivors are verified directly or by kangaroo jumps, or all counted at once if
//! they are a period apart. A full convolution is used where that is cheaper. Alignments in which the pattern overhangs
//! the start of the text are the same problem with the roles swapped.

use super::counting::{self, CountingMethod};
use super::fft::alignments;
use super::periodic;
use crate::find::ungapped::suffix_index::{BUILD_COST, SuffixIndex};
use crate::message::algorithm_error::Result;
use crate::sequence::Matching;

const WITHOUT_WILDCARDS: Matching = Matching::Equal { wildcard: None };
const SEED_LEN: usize = 16;

/// Nanoseconds to mark one alignment, to compare one pair of bytes in a long stretch, and to make one kangaroo jump.
/// Jumps here are scattered, and miss the cache.
const NANOS_PER_MARK: f64 = 4.0;
const COMPARE_COST: f64 = 0.2;
const JUMP_COST: f64 = 80.0;

/// Whether strings of this length are long enough for filtering by seeds to save time.
pub(crate) fn is_worthwhile(len: usize, max_mismatches: usize) -> bool {
    len / (8 * SEED_LEN) > max_mismatches
}

pub(crate) fn count(text: &[u8], pattern: &[u8], max_mismatches: usize) -> Result<Vec<u32>> {
    let full = CountingMethod::new(text, pattern, WITHOUT_WILDCARDS);
    let mut counts = match SurvivingAlignments::find(text, pattern, max_mismatches, full.cost) {
        None => full.run(text, pattern),
        Some(survivors) => {
            let period = survivors.median_gap();
            let periodic_cost = period.map_or(f64::INFINITY, |period| periodic::cost(text, pattern, period));
            match (verify(text, pattern, &survivors, max_mismatches, full.cost.min(periodic_cost))?, period) {
                (Some(counts), _) => counts,
                (None, Some(period)) if periodic_cost < full.cost => periodic::count(text, pattern, period),
                (None, _) => full.run(text, pattern),
            }
        }
    };
    let cap = u32::try_from(max_mismatches).unwrap_or(u32::MAX).saturating_add(1);
    counts.iter_mut().for_each(|count| *count = cap.min(*count));
    Ok(counts)
}

/// The alignments that pass the seed filter, as offsets of the pattern in the text and of the text in the pattern.
pub(super) struct SurvivingAlignments {
    in_text: Vec<usize>,
    in_pattern: Vec<usize>,
    seeds: usize,
}

impl SurvivingAlignments {
    /// Returns `None` if the strings are too short, or marking would take a large part of `budget` nanoseconds.
    pub fn find(text: &[u8], pattern: &[u8], max_mismatches: usize, budget: f64) -> Option<Self> {
        if !is_worthwhile(text.len().min(pattern.len()), max_mismatches) {
            return None;
        }
        let seeds = 2 * (max_mismatches + 1);
        let max_marks = (budget / 4.0 / NANOS_PER_MARK) as usize;
        let in_text = surviving_shifts(text, pattern, seeds, max_marks)?;
        Some(Self { in_text, in_pattern: surviving_shifts(pattern, text, seeds, max_marks)?, seeds })
    }

    /// The median distance between survivors. They are dense only in nearly periodic strings, where this is the period.
    fn median_gap(&self) -> Option<usize> {
        let neighbours = self.in_text.windows(2).chain(self.in_pattern.windows(2));
        let mut gaps: Vec<usize> = neighbours.map(|pair| pair[1] - pair[0]).collect();
        let middle = gaps.len() / 2;
        (!gaps.is_empty()).then(|| *gaps.select_nth_unstable(middle).1)
    }
}

/// Counts the mismatches of the survivors. Gives up once that would take over `budget` nanoseconds.
pub(super) fn verify(
    text: &[u8],
    pattern: &[u8],
    SurvivingAlignments { in_text, in_pattern, seeds }: &SurvivingAlignments,
    max_mismatches: usize,
    budget: f64,
) -> Result<Option<Vec<u32>>> {
    let survivors = || in_text.iter().map(|&shift| (shift, 0)).chain(in_pattern.iter().map(|&shift| (0, shift)));
    let overlap = |(in_text, in_pattern): (usize, usize)| (text.len() - in_text).min(pattern.len() - in_pattern);

    let comparing = COMPARE_COST * survivors().map(overlap).sum::<usize>() as f64;
    let survivor_count = in_text.len() + in_pattern.len();
    let jumping = BUILD_COST * (text.len() + pattern.len()) as f64 + JUMP_COST * survivor_count as f64;
    if comparing.min(jumping) > budget {
        return Ok(None);
    }
    let index = (jumping < comparing).then(|| SuffixIndex::new([text, pattern].concat())).transpose()?;

    let mut counts = vec![u32::MAX; alignments(text, pattern)];
    let mut jumps = 0;
    for (done, (in_text, in_pattern)) in survivors().enumerate() {
        counts[in_text + pattern.len() - 1 - in_pattern] = if let Some(index) = &index {
            let len = overlap((in_text, in_pattern));
            let mismatches = kangaroo(index, in_text, text.len() + in_pattern, len, max_mismatches);
            jumps += mismatches as usize;
            // Give up as soon as the jumps so far predict that the budget will be exceeded.
            if JUMP_COST * jumps as f64 > budget * (0.02 + done as f64 / survivor_count as f64) {
                return Ok(None);
            }
            mismatches
        } else {
            text[in_text..].iter().zip(&pattern[in_pattern..]).map(|(one, other)| u32::from(one != other)).sum()
        };
    }
    // The first and last alignments overlap too little to contain all the seeds, so they are counted in full.
    let head = seeds * SEED_LEN;
    counts[..head]
        .copy_from_slice(&counting::count(&text[..head], &pattern[pattern.len() - head..], WITHOUT_WILDCARDS)[..head]);
    let tail = counts.len() - head;
    counts[tail..]
        .copy_from_slice(&counting::count(&text[text.len() - head..], &pattern[..head], WITHOUT_WILDCARDS)[head - 1..]);
    Ok(Some(counts))
}

/// Identical seeds at evenly spaced offsets of the pattern, from `first` to `last`. Periodic text has many.
struct ArithmeticProgression {
    key: u128,
    first: usize,
    last: usize,
}

fn key(bytes: &[u8]) -> u128 {
    bytes.first_chunk::<SEED_LEN>().map_or(0, |seed| u128::from_le_bytes(*seed))
}

/// Groups the pattern's first seeds into progressions, sorted by content. Also returns their common step.
fn progressions(pattern: &[u8], seeds: usize) -> (Vec<ArithmeticProgression>, usize) {
    let offsets = (0..seeds).map(|seed| seed * SEED_LEN);
    let mut table: Vec<ArithmeticProgression> =
        offsets.map(|first| ArithmeticProgression { key: key(&pattern[first..]), first, last: first }).collect();
    table.sort_by_key(|seed| seed.key);
    let gaps = table.windows(2).filter(|pair| pair[0].key == pair[1].key).map(|pair| pair[1].first - pair[0].first);
    let step = gaps.min().unwrap_or(SEED_LEN);
    table.dedup_by(|next, kept| {
        let continues = next.key == kept.key && next.first == kept.last + step;
        if continues {
            kept.last = next.last;
        }
        continues
    });
    (table, step)
}

/// The offsets in the text at which more than half of the pattern's first seeds match. `None` above `max_marks`.
fn surviving_shifts(text: &[u8], pattern: &[u8], seeds: usize, max_marks: usize) -> Option<Vec<usize>> {
    let (table, step) = progressions(pattern, seeds);
    // `marks` is a difference array: a progression updates only its two ends, and a running sum fills in the rest.
    let mut marks = vec![0i32; text.len()];
    let mut total = 0;
    for (position, window) in text.windows(SEED_LEN).enumerate() {
        let wanted = key(window);
        let equal = table[table.partition_point(|entry| entry.key < wanted)..].iter();
        for entry in equal.take_while(|entry| entry.key == wanted && entry.first <= position) {
            marks[position - entry.first] += 1;
            if let Some(beyond) = position.checked_sub(entry.last + step) {
                marks[beyond] -= 1;
            }
            total += 1;
        }
        if total > max_marks {
            return None;
        }
    }
    for shift in (step..text.len()).rev() {
        marks[shift - step] += marks[shift];
    }
    Some((0..text.len()).filter(|&shift| marks[shift] as usize > seeds / 2).collect())
}

/// The mismatches among `len` symbols from two positions, counted up to one more than the limit.
fn kangaroo(index: &SuffixIndex, one: usize, other: usize, len: usize, max_mismatches: usize) -> u32 {
    let (mut offset, mut mismatches) = (0, 0);
    while mismatches as usize <= max_mismatches {
        offset += index.common_prefix(one + offset, other + offset, len - offset);
        if offset == len {
            break;
        }
        offset += 1;
        mismatches += 1;
    }
    mismatches
}
