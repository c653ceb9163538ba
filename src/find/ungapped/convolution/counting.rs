//! The counting convolution: one correlation per symbol, or Abrahamson's split for large alphabets.

use super::fft::{Channel, alignments, correlate, transform_cost};
use crate::sequence::Matching;

/// In an alphabet of up to this many symbols, each symbol gets its own correlation.
const MAX_SMALL_ALPHABET: usize = 6;

/// Nanoseconds to count one pair of equal symbols directly.
const NANOS_PER_MARK: f64 = 1.0;

/// The correlations to run, and the symbols whose matches are cheaper to count one by one.
pub(crate) struct CountingMethod {
    channels: Vec<Channel>,
    rare: Vec<u8>,
    /// About how many nanoseconds the convolution takes.
    pub cost: f64,
}

impl CountingMethod {
    pub fn new(text: &[u8], pattern: &[u8], matching: Matching) -> Self {
        let (in_text, in_pattern) = (histogram(text), histogram(pattern));
        let pattern_symbols = present(&in_pattern);
        let mut symbols = present(&in_text);
        symbols.retain(|&symbol| pattern_symbols.iter().any(|&other| !matching.matches(symbol, other)));

        let transform = transform_cost(alignments(text, pattern));
        let marking =
            |symbol: u8| NANOS_PER_MARK * in_text[usize::from(symbol)] as f64 * in_pattern[usize::from(symbol)] as f64;
        let is = |symbol: u8| move |other: u8| f64::from(other == symbol);
        let (channels, rare): (Vec<Channel>, Vec<u8>) = if matching == Matching::Overlap
            || symbols.len() <= MAX_SMALL_ALPHABET
        {
            let channel = |symbol: u8| Channel::new(is(symbol), |other| f64::from(!matching.matches(symbol, other)));
            (symbols.into_iter().map(channel).collect(), Vec::new())
        } else {
            // The mismatches are all pairs without a wildcard, minus the pairs of equal symbols.
            let is_solid = |symbol: u8| f64::from(symbols.contains(&symbol));
            let mut channels = vec![Channel::new(is_solid, |other| f64::from(Some(other) != matching.wildcard()))];
            let (rare, frequent): (Vec<u8>, Vec<u8>) = symbols.iter().partition(|&&symbol| marking(symbol) < transform);
            channels.extend(frequent.into_iter().map(|symbol| Channel::new(is(symbol), |other| -is(symbol)(other))));
            (channels, rare)
        };
        let transforms = if channels.is_empty() { 0 } else { channels.len() + 1 };
        let passes = 4.0 * alignments(text, pattern) as f64;
        let cost = passes + transforms as f64 * transform + rare.iter().map(|&symbol| marking(symbol)).sum::<f64>();
        Self { channels, rare, cost }
    }

    pub(super) fn needs_fewer_ffts_than(&self, correlations: usize) -> bool {
        self.rare.is_empty() && self.channels.len() < correlations
    }

    pub(super) fn run(&self, text: &[u8], pattern: &[u8]) -> Vec<u32> {
        let mut counts: Vec<u32> =
            correlate(text, pattern, &self.channels).iter().map(|sum| (sum + 0.5) as u32).collect();
        if !self.rare.is_empty() {
            let mut from_end = vec![Vec::new(); 256];
            for (offset, &symbol) in pattern.iter().rev().enumerate() {
                from_end[usize::from(symbol)].push(offset as u32);
            }
            let mut marks: [&[u32]; 256] = [&[]; 256];
            for &symbol in &self.rare {
                marks[usize::from(symbol)] = &from_end[usize::from(symbol)];
            }
            for (position, &symbol) in text.iter().enumerate() {
                for &offset in marks[usize::from(symbol)] {
                    counts[position + offset as usize] -= 1;
                }
            }
        }
        counts
    }
}

pub(crate) fn count(text: &[u8], pattern: &[u8], matching: Matching) -> Vec<u32> {
    CountingMethod::new(text, pattern, matching).run(text, pattern)
}

/// How often each byte occurs.
pub(super) fn histogram(symbols: &[u8]) -> [usize; 256] {
    let mut counts = [0; 256];
    for &symbol in symbols {
        counts[usize::from(symbol)] += 1;
    }
    counts
}

/// The bytes whose count in the histogram is not zero.
pub(super) fn present(histogram: &[usize; 256]) -> Vec<u8> {
    (0..=u8::MAX).filter(|&symbol| histogram[usize::from(symbol)] > 0).collect()
}
