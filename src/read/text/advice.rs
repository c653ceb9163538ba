//! Messages about invalid or suspicious letters. Each suggested remedy must work with the user's other settings.

use super::letters::{find_break, is_break};
use crate::message::printable::printable;
use crate::message::wording::with_settings;
use crate::query::Query;
use crate::read::table::marks::bases_of;
use crate::sequence::Alphabet;

/// How many bytes from a bad letter on are looked at, to tell protein from DNA.
pub(in crate::read) const LOOKAHEAD: usize = 256;

const BASES: &[u8] = b"ACGTUNacgtun";

/// How many bytes of a word are quoted on each side of a bad letter.
const QUOTED_PER_SIDE: usize = 20;

pub(in crate::read) fn use_protein(query: &Query) -> String {
    with_settings(&match &query.dna_options()[..] {
        [] => "use [alphabet protein]".to_owned(),
        settings => query.with_preset_note(format!(
            "use [alphabet protein], and leave out {}, which only DNA can have",
            settings.join(" and ")
        )),
    })
}

/// A byte in a sequence that is not in the alphabet.
pub(in crate::read) struct BadLetter<'a> {
    /// The text just before the bad byte. `rest` starts with that byte.
    pub before: &'a [u8],
    pub rest: &'a [u8],
    pub line: Option<u64>,
    /// The number of letters in the record before the bad byte.
    pub position: usize,
}

impl BadLetter<'_> {
    /// The error message, with the cause and a remedy.
    pub fn message(&self, query: &Query) -> String {
        let (byte, word) = (self.rest[0], self.word());
        let shown =
            if byte.is_ascii_graphic() { format!("'{}'", char::from(byte)) } else { format!("byte 0x{byte:02x}") };
        let line = self.line.map(|line| format!(" on line {line}")).unwrap_or_default();
        let alphabet = if query.alphabet == Alphabet::Dna { "DNA" } else { "protein" };
        format!("{shown} in '{}'{line} is not a {alphabet} letter; {}", printable(&word), self.remedy(&word, query))
    }

    /// The word of text that contains the bad byte, shortened to [`QUOTED_PER_SIDE`] on each side.
    fn word(&self) -> Vec<u8> {
        let start = self.before.rsplit(u8::is_ascii_whitespace).next().unwrap_or_default();
        let end = self.rest.split(u8::is_ascii_whitespace).next().unwrap_or_default();
        // A character of several bytes is not cut in half.
        let len = (QUOTED_PER_SIDE..end.len().min(QUOTED_PER_SIDE + 4)).find(|&len| end[len] & 0xc0 != 0x80);
        let len = len.unwrap_or(end.len().min(QUOTED_PER_SIDE + 3));
        [&start[start.len().saturating_sub(QUOTED_PER_SIDE)..], &end[..len]].concat()
    }

    fn remedy(&self, word: &[u8], query: &Query) -> String {
        let or_text = |advice: &str| if query.dna_options().is_empty() { with_settings(advice) } else { String::new() };
        let has_only_inosine = word.iter().all(|byte| Alphabet::Dna.accepts(*byte) || b"Ii".contains(byte));
        match self.rest[0] {
            b'>' => "a header must start on its own line; were files joined without a final newline?".to_owned(),
            b'(' | b'[' if is_structure(self.rest) => {
                "this is a line of dot-bracket structure; drop those: `grep -v '^[.([]' FILE | palfind`".to_owned()
            }
            0x1b => "the file has terminal colour codes; save it again without them".to_owned(),
            _ if query.alphabet == Alphabet::Dna && self.has_vendor_marks() => with_settings(
                "this looks like an oligo with a vendor's marks, which are removed only in a table or with [per_line]; \
                 write the bases alone",
            ),
            b'@' | b'+' => "a FASTQ record is incomplete, or FASTA and FASTQ are mixed in one file".to_owned(),
            byte if byte.is_ascii_alphabetic() && self.is_in_protein() => {
                format!("this record looks like protein; {}", use_protein(query))
            }
            b'I' | b'i' if has_only_inosine && is_mostly_bases(word) => "for inosine, write N".to_owned(),
            byte if byte.is_ascii_alphanumeric() && (is_capitalised(word) || !is_mostly_bases(word)) => {
                "if that word names a sequence, put '>' before it; if not, remove it".to_owned()
            }
            byte if byte.is_ascii_alphabetic() => "correct it, or write N for an unknown base".to_owned(),
            byte if byte.is_ascii_graphic() => format!("remove it{}", or_text(", or use [alphabet text]")),
            _ => format!("the file may be damaged or binary{}", or_text("; for arbitrary bytes use [alphabet text]")),
        }
    }

    /// Whether the line would be a valid oligo without marks such as `/5Phos/`. Inosine alone has advice of its own.
    fn has_vendor_marks(&self) -> bool {
        let start = self.before.rsplit(|&byte| is_break(byte)).next().unwrap_or_default();
        let end = &self.rest[..self.rest.len().min(LOOKAHEAD)];
        let line = [start, &end[..find_break(end).unwrap_or(end.len())]].concat();
        let bases = bases_of(&line);
        !b"Ii".contains(&self.rest[0])
            && is_mostly_bases(&bases)
            && bases.iter().all(|&byte| Alphabet::Dna.accepts(byte))
    }

    /// Whether the visible part of the record looks like protein: every word is amino acids, and none looks like DNA.
    fn is_in_protein(&self) -> bool {
        // Protein has a non-DNA letter near its start, so a record that began earlier than `self.before` must be DNA.
        let letters = (0..self.before.len()).rev().filter(|&index| Alphabet::Dna.accepts(self.before[index]));
        let Some(start) = [self.before.len()].into_iter().chain(letters).nth(self.position) else { return false };
        let rest = self.rest[..self.rest.len().min(LOOKAHEAD)].split(|byte| b">/".contains(byte)).next();
        let record = [&self.before[start..], rest.unwrap_or_default()].concat();
        let mut words = record.split(u8::is_ascii_whitespace).filter(|word| !word.iter().all(u8::is_ascii_digit));
        words.all(|word| {
            let is_dna = word.len() > 5 && word.iter().filter(|byte| !BASES.contains(byte)).count() <= word.len() / 6;
            !is_capitalised(word) && !is_dna && word.iter().all(|&byte| Alphabet::Protein.accepts(byte))
        })
    }
}

/// Whether over two thirds of a word is bases. In protein about a quarter of the letters are, and in English a third.
fn is_mostly_bases(word: &[u8]) -> bool {
    3 * word.iter().filter(|byte| BASES.contains(byte)).count() > 2 * word.len()
}

fn is_capitalised(word: &[u8]) -> bool {
    matches!(word, [b'A'..=b'Z', b'a'..=b'z', ..])
}

fn is_structure(bytes: &[u8]) -> bool {
    let word = bytes.split(u8::is_ascii_whitespace).next().unwrap_or_default();
    word.len() > 2 && word.iter().all(|byte| b".()[]{}<>&".contains(byte))
}

/// Whether letters use oligo vendors' notation for modifications: `rGrCrA` for RNA, `mGmC` for 2'-O-methyl or `G*C*A`
/// for phosphorothioate. These parse as valid DNA, but not as the sequence that the user meant.
#[inline]
pub(in crate::read) fn is_vendor_notation(letters: &[u8]) -> bool {
    let is_base = |byte: u8| b"ACGTU".contains(&byte);
    memchr::memchr3(b'r', b'm', b'*', letters).is_some() && {
        let sugars = letters.windows(2).filter(|pair| b"rm".contains(&pair[0]) && is_base(pair[1]));
        let bonds = letters
            .windows(3)
            .filter(|three| three[1] == b'*' && three[0].is_ascii_alphabetic() && three[2].is_ascii_alphabetic());
        sugars.count() >= 3 || bonds.count() >= 2
    }
}
