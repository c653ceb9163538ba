//! Mismatch counts for two strings without wildcards that nearly share a period.
//!
//! A *break* is a position whose symbol differs from the one a period earlier. A symbol's indicator vector, minus
//! itself shifted by the period, is zero except at breaks. Convolving those differences takes one step per pair of
//! breaks, and two running sums with the period as stride undo the two subtractions.

use super::fft::alignments;

/// Nanoseconds for one pair of breaks, and for the passes over one alignment.
const PAIR_COST: f64 = 1.5;
const PASS_COST: f64 = 4.0;

/// About how many nanoseconds [`count`] takes.
pub(super) fn cost(text: &[u8], pattern: &[u8], period: usize) -> f64 {
    let [in_text, in_pattern] = [text, pattern].map(|symbols| {
        let mut counts = [0.0; 256];
        for_each_break(symbols, period, |symbol, _, _| counts[usize::from(symbol)] += 1.0);
        counts
    });
    let pairs: f64 = in_text.iter().zip(in_pattern).map(|(one, other)| one * other).sum();
    PAIR_COST * pairs + PASS_COST * alignments(text, pattern) as f64
}

/// The mismatches at each alignment. Any period above 0 gives exact counts; a wrong one is only slower.
pub(super) fn count(text: &[u8], pattern: &[u8], period: usize) -> Vec<u32> {
    let reversed: Vec<u8> = pattern.iter().rev().copied().collect();
    let mut in_pattern: Vec<Vec<(usize, i32)>> = vec![Vec::new(); 256];
    for_each_break(&reversed, period, |symbol, offset, sign| in_pattern[usize::from(symbol)].push((offset, sign)));

    // Partial sums may wrap; the totals cannot.
    let mut counts = vec![0u32; alignments(text, pattern)];
    for_each_break(text, period, |symbol, position, sign| {
        for &(offset, other_sign) in &in_pattern[usize::from(symbol)] {
            let Some(count) = counts.get_mut(position + offset) else { break };
            *count = count.wrapping_add_signed(sign * other_sign);
        }
    });
    for _ in 0..2 {
        for alignment in period..counts.len() {
            counts[alignment] = counts[alignment].wrapping_add(counts[alignment - period]);
        }
    }
    let (len, longest_overlap) = (counts.len(), text.len().min(pattern.len()));
    for (alignment, matches) in counts.iter_mut().enumerate() {
        *matches = longest_overlap.min(alignment + 1).min(len - alignment) as u32 - *matches;
    }
    counts
}

/// At each break in order, visits the new symbol with 1 and the one a period earlier with -1. Both ends are breaks.
fn for_each_break(symbols: &[u8], period: usize, mut visit: impl FnMut(u8, usize, i32)) {
    for position in 0..symbols.len() + period {
        let (now, before) = (symbols.get(position), position.checked_sub(period).map(|earlier| &symbols[earlier]));
        if now != before {
            now.into_iter().for_each(|&symbol| visit(symbol, position, 1));
            before.into_iter().for_each(|&symbol| visit(symbol, position, -1));
        }
    }
}
