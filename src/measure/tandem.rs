//! Recognises tandem repeats of any period, for `--no-tandem`.

use std::ops::Range;

use crate::sequence::Planes;

/// An arm is a tandem repeat if more than this fraction of it is covered by k-mers that occur earlier in it. Nanopore
/// reads that are one tandem repeat reach 0.94, and the arms of real fold-backs at most 0.76.
const MAX_REPEATED: f64 = 0.85;

/// Only this many bases from the middle of a longer arm are examined, since a satellite has long arms everywhere.
const MAX_EXAMINED: usize = 16_384;

/// Whether either arm is a tandem repeat. In a noisy read, one arm often shows it better than the other.
pub(super) fn is_tandem(planes: &Planes, arms: [Range<usize>; 2]) -> bool {
    arms.into_iter().any(|arm| {
        let (start, len) = (arm.start + arm.len().saturating_sub(MAX_EXAMINED) / 2, arm.len().min(MAX_EXAMINED));
        repeated_bases(&planes.symbols(start..start + len)) as f64 > MAX_REPEATED * len as f64
    })
}

/// The number of bases that lie in a k-mer which also occurs earlier.
fn repeated_bases(symbols: &[u8]) -> usize {
    // With this k, random DNA repeats about one k-mer in 500.
    let k = symbols.len().next_power_of_two().ilog2().div_ceil(2) as usize + 4;
    let mut seen = vec![0u64; (1usize << (2 * k)).div_ceil(64)];
    let (mut kmer, mut first_start, mut repeated, mut covered_until) = (0, 0, 0, 0);
    for (end, set) in (1..).zip(symbols) {
        kmer = (kmer << 2 | set.trailing_zeros() as usize & 3) & ((1 << (2 * k)) - 1);
        // Wildcards and cuts are no evidence of a repeat.
        if !set.is_power_of_two() {
            first_start = end;
        } else if end >= first_start + k {
            if seen[kmer / 64] >> (kmer % 64) & 1 != 0 {
                repeated += k.min(end - std::mem::replace(&mut covered_until, end));
            }
            seen[kmer / 64] |= 1 << (kmer % 64);
        }
    }
    repeated
}
