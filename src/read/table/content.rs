//! What a cell of a table holds, judged by its text alone.

use std::borrow::Cow;

use super::marks::bases_of;
use crate::sequence::Alphabet;

/// The length from which mostly bases are surely a sequence. Shorter ones may be a gene's name, such as `GATA1`.
pub(in crate::read) const MIN_SURE_LEN: usize = 8;

/// This many valid letters, or bases in a row, are no word of any language.
const MIN_UNMISTAKABLE_LEN: usize = 14;

/// What people and programs write in a cell that has no value, in lower case.
const PLACEHOLDERS: [&str; 12] = ["", "-", "--", "–", "—", ".", "na", "n/a", "#n/a", "nan", "none", "tbd"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read) enum Content {
    Empty,
    Number,
    /// A sequence, though perhaps with a wrong letter.
    Sequence,
    /// Valid letters, which may as well be a word.
    Letters,
    /// Text that has a sequence in it.
    TextWithBases,
    Text,
}

/// The letters of a cell that holds a sequence.
pub(super) fn letters_of(cell: &[u8], alphabet: Alphabet) -> Cow<'_, [u8]> {
    match alphabet {
        Alphabet::Dna => bases_of(cell),
        _ => cell.iter().copied().filter(|byte| !byte.is_ascii_whitespace() && !b"\xc2\xa0".contains(byte)).collect(),
    }
}

pub(super) fn is_placeholder(cell: &[u8]) -> bool {
    PLACEHOLDERS.iter().any(|placeholder| cell.eq_ignore_ascii_case(placeholder.as_bytes()))
}

pub(super) fn is_valid(letters: &[u8], alphabet: Alphabet) -> bool {
    letters.iter().all(|&byte| alphabet.accepts(byte)) && letters.iter().any(u8::is_ascii_alphabetic)
}

impl Content {
    pub fn of(cell: &[u8], alphabet: Alphabet) -> Self {
        if is_placeholder(cell) {
            return Self::Empty;
        } else if cell.iter().all(|byte| b"0123456789.,-+% ".contains(byte)) {
            return Self::Number;
        }
        let letters = letters_of(cell, alphabet);
        let (len, is_valid) = (letters.len(), is_valid(&letters, alphabet));
        let is_base = |byte: &u8| b"ACGTUNacgtun".contains(byte);
        let bases = letters.iter().filter(|byte| is_base(byte)).count();
        let is_sequence = match alphabet {
            _ if len < MIN_SURE_LEN => len > 4 && letters.iter().all(|byte| b"ACGTUacgtu".contains(byte)),
            Alphabet::Dna if is_valid => 3 * bases >= 2 * len || len >= MIN_UNMISTAKABLE_LEN,
            Alphabet::Dna => 5 * bases >= 4 * len,
            _ => is_valid && (bases == len || !cell.iter().any(u8::is_ascii_lowercase)),
        };
        match len {
            0 => Self::Empty,
            _ if is_sequence => Self::Sequence,
            _ if is_valid => Self::Letters,
            _ if cell.split(|byte| !is_base(byte)).any(|run| run.len() >= MIN_UNMISTAKABLE_LEN) => Self::TextWithBases,
            _ => Self::Text,
        }
    }

    pub fn has_sequence(self) -> bool {
        matches!(self, Self::Sequence | Self::TextWithBases)
    }
}

/// What the header of a column says of it, from the best to the worst for naming records.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Heading {
    Name,
    /// `Primer` or `Oligo`, which may head names as well as sequences.
    Oligo,
    Id,
    Gene,
    Unknown,
    Sequence,
    /// A place on a plate.
    Well,
    /// A property such as the length.
    Property,
}

impl Heading {
    pub fn of(cell: &[u8]) -> Self {
        /// In the order in which they are tried. Words of over three letters also count inside a longer word.
        const WORDS: [(Heading, &str); 7] = [
            (Heading::Property, "length len pool type tm gc scale purification note comment"),
            (Heading::Well, "well position pos"),
            (Heading::Name, "name nom nombre nome bezeichnung"),
            (Heading::Id, "id"),
            (Heading::Sequence, "seq seqs sequen quence quencia secuencia primerseq"),
            (Heading::Oligo, "primer oligo probe forward reverse fwd rev sense dna rna grna sgrna"),
            (Heading::Gene, "gene assay target"),
        ];
        let cell = String::from_utf8_lossy(cell).to_lowercase();
        let has = |known: &str| match known.len() {
            ..=3 => cell.split(|letter: char| !letter.is_ascii_alphanumeric()).any(|word| word == known),
            _ => cell.contains(known),
        };
        WORDS.into_iter().find(|(_, words)| words.split(' ').any(has)).map_or(Self::Unknown, |(heading, _)| heading)
    }

    /// Whether a cell is surely a column's header. `seq_1` is the name of a record, but `sequence (5'-3')` a header.
    pub fn is_known(cell: &[u8]) -> bool {
        let is_numbered =
            cell.last().is_some_and(u8::is_ascii_digit) && !(cell.ends_with(b"3") && cell.contains(&b'5'));
        !is_numbered && Self::of(cell) != Self::Unknown
    }
}
