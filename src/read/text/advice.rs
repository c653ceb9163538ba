//! What to tell a user whose letters are not what they seem. A remedy must work with the settings given.

use crate::message::wording::with_settings;
use crate::query::Query;
use crate::sequence::Alphabet;

/// The letters after a foreign one that tell protein from DNA.
const NEIGHBOURS: usize = 60;

pub(in crate::read) fn use_protein(query: &Query) -> String {
    with_settings(&match &query.dna_options()[..] {
        [] => "use [alphabet protein]".to_owned(),
        settings => query.with_origins(format!(
            "use [alphabet protein], and leave out {}, which only DNA can have",
            settings.join(" and ")
        )),
    })
}

/// The cause and the remedy for bytes whose first is not in the alphabet.
pub(in crate::read) fn foreign_letter(bytes: &[u8], query: &Query) -> String {
    let (byte, may_change_alphabet) = (bytes[0], query.dna_options().is_empty());
    let mut neighbours = bytes.iter().take(NEIGHBOURS).take_while(|&&byte| byte != b'>');
    let is_amino_acid =
        |byte: &u8| byte.is_ascii_alphabetic() && !Alphabet::Dna.accepts(*byte) && !b"Ii".contains(byte);
    let or_text = |advice: &str| if may_change_alphabet { with_settings(advice) } else { String::new() };
    let remedy = match byte {
        b'>' => "a header must start on its own line; were files joined without a final newline?".to_owned(),
        b'(' | b'[' if is_structure(bytes) => {
            "this is a line of dot-bracket structure; drop those: `grep -v '^[.([]' FILE | palfind`".to_owned()
        }
        0x1b => "the file has terminal colour codes; save it again without them".to_owned(),
        b'@' | b'+' => "a FASTQ record is incomplete, or FASTA and FASTQ are mixed in one file".to_owned(),
        b'I' | b'i' if !neighbours.any(is_amino_acid) => {
            format!("for inosine, write N{}", or_text("; if this is protein, use [alphabet protein]"))
        }
        _ if byte.is_ascii_alphabetic() => format!("if this is protein, {}", use_protein(query)),
        _ if byte.is_ascii_graphic() => format!("remove it{}", or_text(", or use [alphabet text]")),
        _ => format!("the file may be damaged or binary{}", or_text("; for arbitrary bytes use [alphabet text]")),
    };
    let shown = if byte.is_ascii_graphic() { format!("'{}'", char::from(byte)) } else { format!("byte 0x{byte:02x}") };
    format!("{shown} is not a {} letter; {remedy}", if query.alphabet == Alphabet::Dna { "DNA" } else { "protein" })
}

fn is_structure(bytes: &[u8]) -> bool {
    let word = bytes.split(u8::is_ascii_whitespace).next().unwrap_or_default();
    word.len() > 2 && word.iter().all(|byte| b".()[]{}<>&".contains(byte))
}

/// Whether letters have the marks with which oligos are ordered: `rGrCrA` for RNA, `mGmC` for 2'-O-methyl
/// and `G*C*A` for phosphorothioate. All of those are valid DNA that means something else.
#[inline]
pub(super) fn is_vendor_notation(letters: &[u8]) -> bool {
    let is_base = |byte: u8| b"ACGTU".contains(&byte);
    memchr::memchr3(b'r', b'm', b'*', letters).is_some() && {
        let sugars = letters.windows(2).filter(|pair| b"rm".contains(&pair[0]) && is_base(pair[1]));
        let bonds = letters
            .windows(3)
            .filter(|three| three[1] == b'*' && three[0].is_ascii_alphabetic() && three[2].is_ascii_alphabetic());
        sugars.count() >= 3 || bonds.count() >= 2
    }
}
