#[path = "../../tests/support/compress.rs"]
mod compress;

use fastrand::Rng;
use fearless_simd::Level;

use super::in_memory::{Records, read};
use crate::Alphabet;
use crate::base::backend::Backend;
use crate::test_support::{for_seeds, pick, random_text};
use compress::{COMPRESSIONS, compress};

/// Writes FASTA or FASTQ with the random line endings, wrapping and stray text that real files have.
struct UntidyWriter<'a> {
    rng: &'a mut Rng,
    text: String,
    endings: &'static [&'static str],
    /// Stray text is inserted at one opportunity in this many, on average.
    oddity_interval: u32,
}

impl UntidyWriter<'_> {
    fn maybe_add(&mut self, oddities: &[&str]) {
        if self.rng.u32(..self.oddity_interval) == 0 {
            self.text += pick(self.rng, oddities);
        }
    }

    fn line(&mut self, line: &str) {
        self.text += line;
        self.text += pick(self.rng, self.endings);
        self.maybe_add(&["\n", "\r\n", " \t\n"]);
    }

    fn wrapped(&mut self, bytes: &[u8], is_sequence: bool) {
        let width = pick(self.rng, &[1, 7, 60, 64, 70, usize::MAX, usize::MAX]);
        for line in bytes.chunks(width) {
            let (head, tail) = str::from_utf8(line).unwrap().split_at(self.rng.usize(..=line.len()));
            if is_sequence {
                self.maybe_add(&["; a comment\n", "  61 "]);
            }
            self.text += head;
            if is_sequence {
                self.maybe_add(&[" ", "\t", "\u{a0}"]);
            }
            self.line(tail);
        }
    }

    fn record(&mut self, name: &[u8], letters: &[u8], is_fastq: bool) {
        self.maybe_add(&["\u{feff}"]);
        self.text += if is_fastq { "@" } else { ">" };
        self.maybe_add(&[" ", "\t"]);
        self.text += str::from_utf8(name).unwrap();
        let description = pick(self.rng, &["", " a > b", "\tx@y+z", " Müller", "\u{a0}c"]);
        self.line(description);
        self.wrapped(letters, true);
        if is_fastq {
            self.line("+");
            let quality = random_text(self.rng, b"I@+>;#5", letters.len());
            self.wrapped(&quality, false);
        }
    }
}

fn untidy_text(rng: &mut Rng, records: &Records) -> Vec<u8> {
    let endings = pick(rng, &[&["\n"][..], &["\n"], &["\r\n"], &["\r"], &["\n", "\r", "\r\n"]]);
    let (is_fastq, oddity_interval) = (rng.bool(), pick(rng, &[3, 50, u32::MAX]));
    let mut writer = UntidyWriter { rng, text: String::new(), endings, oddity_interval };
    records.iter().for_each(|(name, letters)| writer.record(name, letters, is_fastq));
    let text = writer.text;
    let text = if rng.bool() { text.trim_end() } else { &text };
    let units = || std::iter::once(0xfeff).chain(text.encode_utf16());
    match rng.u8(..6) {
        0 => units().flat_map(u16::to_le_bytes).collect(),
        1 => units().flat_map(u16::to_be_bytes).collect(),
        _ => text.into(),
    }
}

#[test]
fn records_survive_any_wrapping_encoding_compression_and_splitting() {
    for_seeds(3000, |rng| {
        let (alphabet, letters) =
            pick(rng, &[(Alphabet::Dna, &b"ACGTacgtuNRYx-."[..]), (Alphabet::Protein, b"MKVLEZqx*")]);
        let records: Records = (0..rng.usize(1..6))
            .map(|number| {
                let len = pick(rng, &[0, 1, 6, 63, 64, 150, 1000, 9000]);
                (format!("r{number}|é").into_bytes(), random_text(rng, letters, len))
            })
            .collect();
        let mut bytes = untidy_text(rng, &records);
        if rng.u8(..4) == 0 {
            let members = bytes.chunks(rng.usize(bytes.len() / 3..=bytes.len()));
            bytes = members.flat_map(|member| compress(pick(rng, &COMPRESSIONS), member)).collect();
        }
        let level = pick(rng, &Backend::available()).level;
        let found = read(&bytes, pick(rng, &[1, 2, 5, 100, 4096, usize::MAX]), alphabet, level).unwrap();
        assert!(found == records, "{}", bytes.escape_ascii());
    });
}

#[test]
fn every_byte_is_a_letter_or_an_error_at_every_offset() {
    for level in Backend::available().iter().map(|backend| backend.level).chain([Level::baseline()]) {
        for byte in (0..=u8::MAX).filter(|byte| !b"\t\n\x0b\x0c\r \xa0".contains(byte)) {
            for offset in [1, 60, 61, 62, 125, 290] {
                let mut letters = vec![b'A'; 300];
                letters[offset] = byte;
                for record in
                    [[b">a\n", &letters[..]].concat(), [b"@a\n", &letters[..], b"\n+\n", &[b'I'; 300], b"\n"].concat()]
                {
                    match read(&record, usize::MAX, Alphabet::Dna, level) {
                        Ok(records) => assert!(Alphabet::Dna.accepts(byte) && records[0].1 == letters),
                        Err(error) => assert!(
                            !Alphabet::Dna.accepts(byte)
                                && error.to_string().contains(&format!("position {}:", offset + 1))
                        ),
                    }
                }
            }
        }
    }
}

#[test]
fn a_truncated_fastq_record_is_never_read_as_whole() {
    let whole = b"@a\nGAATTC\n+\nIIIIII\n@b x\nGGATCC\n+\n@IIIII";
    for len in (1..whole.len()).filter(|len| ![18, 19].contains(len)) {
        assert!(read(&whole[..len], usize::MAX, Alphabet::Dna, Level::new()).is_err(), "{len}");
    }
}

#[test]
fn the_middle_of_a_genbank_line_is_not_taken_for_a_line_start() {
    let text = format!("LOCUS       a\nORIGIN\n{}ID   LOCUS #;\n//\n", "A".repeat(100));
    for read_len in 1..9 {
        assert!(read(text.as_bytes(), read_len, Alphabet::Text, Level::new()).unwrap()[0].1.ends_with(b"AIDLOCUS#;"));
    }
}
