//! The third step of reading a table: removing the marks with which vendors write oligos, so that only bases are left.
//!
//! What is not understood stays in place, and is then refused as a bad letter.

use std::borrow::Cow;

use crate::message::printable::decode;
use crate::sequence::Alphabet;

const PRIMES: [char; 9] = ['\'', '′', '’', '‘', '´', '`', 'ʹ', 'ʼ', '＇'];
const HYPHENS: [char; 6] = ['-', '‐', '‑', '–', '—', '−'];

/// Dyes and quenchers whose names are all IUPAC letters, and so would pass for bases.
const LABELS_LIKE_BASES: [&str; 12] =
    ["TAMRA", "TAM", "MGB", "ABY", "AMCA", "MAX", "TXR", "YAK", "SUN", "DY", "CY", "BMN"];

/// The IUPAC code of each set of bases, with A = 1, C = 2, G = 4 and T = 8.
const CODES: &[u8; 16] = b"-ACMGRSVTWYHKDBN";

/// The bases of a cell. They are borrowed if it has no marks.
pub(in crate::read) fn bases_of(cell: &[u8]) -> Cow<'_, [u8]> {
    if cell.iter().all(|&byte| Alphabet::Dna.accepts(byte) && byte != b'-' && byte != b'*') {
        return Cow::Borrowed(cell);
    }
    let text = decode(cell);
    let text = without_modifications(without_length(text.trim()));
    let mut bases = without_end_labels(without_primes(&text)).replace(is_joiner, "");
    let count = |letters: &str| bases.chars().filter(|letter| letters.contains(*letter)).count();
    if count("ACGTUacgtu") > count("Ii") && 2 * count("ACGTUIacgtui") > bases.len() {
        bases = bases.replace('I', "N").replace('i', "n");
    }
    if bases.as_bytes() == cell { Cow::Borrowed(cell) } else { Cow::Owned(bases.into_bytes()) }
}

/// `*` marks a phosphorothioate bond, and `+` a locked base.
fn is_joiner(character: char) -> bool {
    character.is_whitespace() || HYPHENS.contains(&character) || "*+\u{200b}".contains(character)
}

/// Removes a closing length such as `(20)` or `(20 nt)`.
fn without_length(text: &str) -> &str {
    let is_length = |inside: &str| {
        let unit = inside.trim_start_matches(|digit: char| digit.is_ascii_digit());
        unit.len() < inside.len() && ["", "nt", "bp", "mer", "bases"].contains(&unit.trim_matches(is_joiner))
    };
    let split = text.strip_suffix(')').and_then(|text| text.rsplit_once('('));
    split.filter(|(_, inside)| is_length(inside)).map_or(text, |(before, _)| before)
}

/// Replaces what stands between slashes or brackets by the bases that it stands for, if any.
fn without_modifications(mut text: &str) -> String {
    let mut cleaned = String::new();
    while let Some(start) = text.find(['/', '[', '(', '{']) {
        let (opening, rest) = text[start..].split_at(1);
        let closing = ["//", "[]", "()", "{}"].into_iter().find_map(|pair| pair.strip_prefix(opening));
        let Some((inside, after)) = closing.and_then(|closing| rest.split_once(closing)) else { break };
        let Some(bases) = meaning(inside, opening == "/") else { break };
        cleaned.extend([&text[..start], &bases]);
        text = after;
    }
    cleaned + text
}

/// The bases that a modification stands for: none for a dye or a linker. `None` if it is not understood.
fn meaning(inside: &str, is_between_slashes: bool) -> Option<String> {
    let name = inside.trim_matches(is_joiner).to_ascii_uppercase();
    let is_code = |text: &str| text.len() == 1 && text != "-" && (CODES.contains(&text.as_bytes()[0]) || text == "U");
    let alternatives: Option<Vec<usize>> = (name.split(['/', ',', '|']).map(str::trim))
        .map(|base| Some(base.replace('U', "T")).filter(|base| is_code(base)))
        .map(|base| CODES.iter().position(|code| base.as_ref().is_some_and(|base| base.as_bytes() == [*code])))
        .collect();
    let has_any = |names: &[&str]| names.iter().any(|known| name.contains(known));
    Some(match alternatives {
        // Between slashes, plain bases are more likely the text between two alternatives, as in `AC/TGGA/GT`.
        _ if name.chars().all(|letter| "ACGTUN".contains(letter)) => return (!is_between_slashes).then_some(name),
        Some(sets) => char::from(CODES[sets.into_iter().fold(0, |all, set| all | set)]).to_string(),
        // IDT gives the shares of a mixed base after a colon.
        None if name.split_once(':').is_some_and(|(code, _)| is_code(code)) => name[..1].to_owned(),
        None if name == "I" || name == "DI" || has_any(&["DEOXYI", "INO"]) && !has_any(&["AMINO"]) => "N".to_owned(),
        None if name == "DU" || has_any(&["DEOXYU"]) => "U".to_owned(),
        None if has_any(&["ME-DC", "MEDC"]) => "C".to_owned(),
        None if is_mostly_bases(&name) => return None,
        None => String::new(),
    })
}

/// Removes `5'-` and `-3'`.
fn without_primes(text: &str) -> &str {
    let text = text.trim_matches(is_joiner);
    let after_five = text.strip_prefix('5').and_then(|rest| rest.trim_start().strip_prefix(PRIMES));
    let text = after_five.or_else(|| text.strip_prefix(PRIMES)?.strip_prefix('5')).unwrap_or(text);
    let before_three = text.strip_suffix(PRIMES).and_then(|rest| rest.trim_end().strip_suffix('3'));
    before_three.or_else(|| text.strip_suffix('3')?.strip_suffix(PRIMES)).unwrap_or(text).trim_matches(is_joiner)
}

/// Removes the dyes and quenchers that hyphens join to either end.
fn without_end_labels(text: &str) -> &str {
    let is_label = |word: &str| {
        let word = word.trim();
        let letters = || word.chars().filter(|&letter| !is_joiner(letter));
        let is_valid = letters().all(|letter| u8::try_from(letter).is_ok_and(|byte| Alphabet::Dna.accepts(byte)))
            || letters().all(|letter| "ACGTUI".contains(letter));
        // A prime that is left over means that the oligo is written from 3' to 5'.
        let may_be_label = !is_mostly_bases(word) && !word.contains(PRIMES);
        LABELS_LIKE_BASES.iter().any(|label| word.eq_ignore_ascii_case(label)) || (!is_valid && may_be_label)
    };
    let mut rest = text;
    while let Some((_, after)) = rest.split_once(HYPHENS).filter(|(first, _)| is_label(first)) {
        rest = after;
    }
    while let Some((before, _)) = rest.rsplit_once(HYPHENS).filter(|(_, last)| is_label(last)) {
        rest = before;
    }
    // Otherwise the cell is a name, such as `ACTB-F`.
    if is_mostly_bases(rest) { rest } else { text }
}

/// Whether a text has too many bases to be the name of a modification.
fn is_mostly_bases(text: &str) -> bool {
    let bases = text.chars().filter(|letter| "ACGTUNacgtun".contains(*letter)).count();
    bases >= 6 && 2 * bases > text.chars().filter(|letter| !is_joiner(*letter)).count()
}
