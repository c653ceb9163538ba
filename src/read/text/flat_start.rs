//! Recognises the first line of a GenBank or EMBL record, or of a partial record that was copied from a web page.

use super::letters::is_break;
use super::parser::space_len;
use crate::sequence::Alphabet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    GenBank,
    Embl,
}

/// Whether a GenBank or EMBL record starts in `text` before `header`, the offset of the first FASTA header.
pub(in crate::read) fn has_record(text: &[u8], header: Option<usize>, alphabet: Alphabet) -> bool {
    let text = with_plain_spaces(&text[..header.unwrap_or(text.len())]);
    let lines = text.split(|&byte| is_break(byte));
    let lines: Vec<&[u8]> = match alphabet {
        Alphabet::Text => lines.take(1).collect(),
        _ => lines.map(<[u8]>::trim_ascii).filter(|line| !line.is_empty()).collect(),
    };
    let begins_whole = |line: &&[u8]| {
        // A title such as "LOCUS of interest" has neither the padding nor the length field of a real LOCUS line.
        let is_laid_out =
            line.starts_with(b"LOCUS  ") || line.starts_with(b"ID   ") || line.windows(3).any(|unit| unit == b" bp");
        record_dialect(line).is_some() && (header.is_none() || is_laid_out)
    };
    // A keyword such as ORIGIN could also be a title, or protein. A position number on the next line rules those out.
    let is_only_choice = header.is_none() && alphabet == Alphabet::Dna;
    let is_numbered = |line: &[u8]| line[0].is_ascii_digit() || line[line.len() - 1].is_ascii_digit();
    let begins_part = |pair: &[&[u8]]| section_dialect(pair[0]).is_some() && (is_only_choice || is_numbered(pair[1]));
    lines.iter().any(begins_whole) || lines.windows(2).any(begins_part)
}

/// The dialect, if `line` is a LOCUS or ID line, with which a complete record begins.
pub(super) fn record_dialect(line: &[u8]) -> Option<Dialect> {
    let after_spaces = |rest: &[u8]| (0..3).try_fold(0, |start, _| Some(start + space_len(&rest[start..])?));
    let is_id = line.strip_prefix(b"ID").is_some_and(|rest| rest.starts_with(b"\t") || after_spaces(rest).is_some());
    if begins_with_word(line, "LOCUS") { Some(Dialect::GenBank) } else { is_id.then_some(Dialect::Embl) }
}

/// The dialect, if `line` opens the feature table or the sequence, where a partial record may begin.
pub(super) fn section_dialect(line: &[u8]) -> Option<Dialect> {
    let words: Vec<&[u8]> = line.split(|&byte| byte == b' ').filter(|word| !word.is_empty()).take(3).collect();
    match words[..] {
        [b"ORIGIN", ..] | [b"FEATURES"] | [b"FEATURES", b"Location/Qualifiers"] => Some(Dialect::GenBank),
        [b"SQ", b"Sequence", _] | [b"FH", b"Key", b"Location/Qualifiers"] => Some(Dialect::Embl),
        _ => None,
    }
}

pub(super) fn begins_with_word(line: &[u8], word: &str) -> bool {
    let ends_word = |rest: &[u8]| rest.first().is_none_or(|&byte| is_break(byte)) || space_len(rest).is_some();
    line.strip_prefix(word.as_bytes()).is_some_and(ends_word)
}

/// Turns no-break spaces into spaces. In a legacy code page, a no-break space is the lone byte 0xA0.
pub(super) fn with_plain_spaces(text: &[u8]) -> Vec<u8> {
    let mut plain: Vec<u8> = Vec::with_capacity(text.len());
    for &byte in text {
        match (plain.last_mut(), byte) {
            (Some(first @ 0xc2), 0xa0) => *first = b' ',
            (None | Some(..0x80), 0xa0) => plain.push(b' '),
            _ => plain.push(byte),
        }
    }
    plain
}
