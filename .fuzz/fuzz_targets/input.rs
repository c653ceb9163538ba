//! Any bytes must be read or refused, and the same way however the reads are split.

#![no_main]

use palfind::Alphabet;
use palfind::internals::read_records;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let piece = 1 + bytes.len() % 7;
    for alphabet in [Alphabet::Dna, Alphabet::Protein, Alphabet::Text] {
        assert_eq!(read_records(bytes, piece, alphabet), read_records(bytes, usize::MAX, alphabet));
    }
});
