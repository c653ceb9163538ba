//! Any bytes, in any format, must be read or refused, and the same way however the reads are split.

#![no_main]

use palfind::Alphabet;
use palfind::internals::read_records;

/// Each first byte chooses a beginning, so that every reader is reached without a corpus.
const BEGINNINGS: [&[u8]; 12] = [
    b"",
    b">a\n",
    b"@a\n",
    b"LOCUS       a 12 bp DNA circular\n",
    b"ID   a; SV 1; circular; DNA; 12 BP.\n",
    b"@HD\tVN:1.6\na\t0\t*\t0\t0\t*\t*\t0\t0\t",
    b"name,seq\na,",
    b"S\ta\tAC\n",
    b"##gff-version 3\n",
    b"BAM\x01",
    b"\x09\0\0\0\x0eSnapGene\0\x01\0\x0f\0\x13",
    b"\x43\x27\x41\x1a\0\0\0\0\x01\0\0\0\0\0\0\0\x01a\x16\0\0\0",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, rest)) = bytes.split_first() else { return };
    let bytes = [BEGINNINGS[usize::from(choice) % BEGINNINGS.len()], rest].concat();
    let piece = 1 + bytes.len() % 7;
    for alphabet in [Alphabet::Dna, Alphabet::Protein, Alphabet::Text] {
        assert_eq!(read_records(&bytes, piece, alphabet), read_records(&bytes, usize::MAX, alphabet));
    }
});
