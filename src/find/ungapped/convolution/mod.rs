//! Mismatch counts at every alignment of two strings, as exact integers.
//!
//! For a text of `n` bytes and a pattern of `m`, each function returns `n + m - 1` entries, or none
//! if either is empty. Entry `i` is the alignment that puts the pattern's last byte on `text[i]`.
//! Only bytes that face each other are compared, so the first and last entries describe overhanging
//! prefixes and suffixes. Each string must be shorter than 2³⁰ bytes.

pub(crate) mod capped;
pub(crate) mod counting;
mod fft;
pub(crate) mod matching;
mod periodic;

#[cfg(test)]
mod tests;

use crate::message::algorithm_error::{Error, check_indexable};
use crate::sequence::Matching;

/// The matching convolution: whether each alignment has no mismatch, in O(n log m) time.
///
/// ```
/// let matches = palfind::convolution::mconv(b"ab?", b"ba", Some(b'?'))?;
/// assert_eq!(matches, [true, false, true, true]);
/// # Ok::<(), palfind::Error>(())
/// ```
pub fn mconv(text: &[u8], pattern: &[u8], wildcard: Option<u8>) -> Result<Vec<bool>, Error> {
    check_indexable(text.len().max(pattern.len()))?;
    Ok(matching::matches(text, pattern, Matching::Equal { wildcard }))
}

/// The counting convolution: the mismatches of each alignment, in O(n min(σ log m, √(m log m)))
/// time for σ distinct bytes.
///
/// ```
/// let counts = palfind::convolution::cconv(b"ab?", b"ba", Some(b'?'))?;
/// assert_eq!(counts, [0, 2, 0, 0]);
/// # Ok::<(), palfind::Error>(())
/// ```
pub fn cconv(text: &[u8], pattern: &[u8], wildcard: Option<u8>) -> Result<Vec<u32>, Error> {
    check_indexable(text.len().max(pattern.len()))?;
    Ok(counting::count(text, pattern, Matching::Equal { wildcard }))
}

/// The k-convolution of strings without wildcards: [`cconv`] capped at `max_mismatches + 1`.
///
/// It takes O(n log k) time where few alignments come close, and never more than a constant times
/// as long as [`cconv`].
///
/// ```
/// let counts = palfind::convolution::kconv(b"abcabd", b"abd", 1)?;
/// assert_eq!(counts, [1, 2, 1, 2, 2, 0, 2, 1]);
/// # Ok::<(), palfind::Error>(())
/// ```
pub fn kconv(text: &[u8], pattern: &[u8], max_mismatches: usize) -> Result<Vec<u32>, Error> {
    check_indexable(text.len().max(pattern.len()))?;
    capped::count(text, pattern, max_mismatches)
}
