//! The features of a GFF3 file. They are skipped, except that they may say which records are circles.

use std::collections::HashSet;
use std::io;

use super::split::{is_number, read_line};
use crate::read::lookahead::Lookahead;
use crate::read::name::LONGEST_NAME;

pub(crate) fn is_feature(line: &[u8]) -> bool {
    let fields: Vec<&[u8]> = line.split(|&byte| byte == b'\t').take(10).collect();
    matches!(fields[..], [[first, ..], _, _, start, end, _, b"+" | b"-" | b"." | b"?", _, _]
        if !b">@".contains(first) && is_number(start) && is_number(end))
}

/// Reads up to the first FASTA header, which needs no `##FASTA` above it, and returns the names of the circular
/// records. `None` if there is no header.
pub(in crate::read) fn skip_features(input: &mut Lookahead) -> io::Result<Option<HashSet<Vec<u8>>>> {
    let (mut circles, mut line) = (HashSet::new(), Vec::new());
    loop {
        input.skip_while(|byte| byte.is_ascii_whitespace())?;
        match input.peek(1)?.first() {
            None => return Ok(None),
            Some(b'>') => return Ok(Some(circles)),
            Some(_) => read_line(input, &mut line, 4 * LONGEST_NAME)?,
        }
        // GFF3 percent-escapes names. FASTA headers usually do not, but some do, so both spellings are kept.
        circles.extend(circular_name(&line).into_iter().flat_map(|name| [name.to_vec(), unescape(name)]));
    }
}

/// The record's name, if the line is a feature with `Is_circular=true` that starts at 1, and so describes the record.
fn circular_name(line: &[u8]) -> Option<&[u8]> {
    let mut fields = line.split(|&byte| byte == b'\t');
    let (name, start) = (fields.next()?, fields.nth(2)?);
    let mut attributes =
        fields.nth(4).filter(|_| start == b"1" && !name.starts_with(b"#"))?.split(|&byte| byte == b';');
    attributes.any(|attribute| attribute.trim_ascii().eq_ignore_ascii_case(b"Is_circular=true")).then_some(name)
}

/// Undoes escapes such as `%7C`.
fn unescape(mut text: &[u8]) -> Vec<u8> {
    let mut plain = Vec::new();
    while let [first, rest @ ..] = text {
        let digits = rest.get(..2).filter(|_| *first == b'%').and_then(|digits| str::from_utf8(digits).ok());
        let escaped = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        plain.push(escaped.unwrap_or(*first));
        text = &rest[if escaped.is_some() { 2 } else { 0 }..];
    }
    plain
}
