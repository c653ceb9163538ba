//! Formats the lines of a GenBank feature table, by the INSDC's rules.

use std::ops::Range;

use crate::message::printable::escape_controls;

pub(crate) const FEATURES_LINE: &[u8] = b"FEATURES             Location/Qualifiers\n";

/// The column, from 0, at which a location or a qualifier starts, and the width of a line.
const INDENT: usize = 21;
const LINE_WIDTH: usize = 79;

/// Appends a feature's key and location. On a circle of `len` bases, a range may pass the end.
pub(crate) fn push_feature(key: &str, ranges: &[Range<usize>], is_minus: bool, len: usize, out: &mut Vec<u8>) {
    let sides = |range: &Range<usize>| {
        [range.start..range.end.min(len), range.start.saturating_sub(len)..range.end.saturating_sub(len)]
    };
    let span = |range: Range<usize>| {
        if range.len() == 1 { range.end.to_string() } else { format!("{}..{}", range.start + 1, range.end) }
    };
    let parts: Vec<String> = ranges.iter().flat_map(sides).filter(|range| !range.is_empty()).map(span).collect();
    let joined = if parts.len() == 1 { parts.concat() } else { format!("join({})", parts.join(",")) };
    let location = if is_minus { format!("complement({joined})") } else { joined };
    push_wrapped(&format!("     {:16.15}", identifier(key)), &location, b',', out);
}

/// Appends a qualifier whose value is free text, in quotes.
pub(crate) fn push_qualifier(name: &str, text: &str, out: &mut Vec<u8>) {
    let text = escape_controls(text, &[]).replace('"', "\"\"");
    push_plain_qualifier(name, &format!("\"{text}\""), out);
}

/// Appends a qualifier whose value is written as it is.
pub(crate) fn push_plain_qualifier(name: &str, value: &str, out: &mut Vec<u8>) {
    push_wrapped(&" ".repeat(INDENT), &format!("/{}={value}", identifier(name)), b' ', out);
}

fn identifier(text: &str) -> String {
    text.replace(|letter: char| !letter.is_ascii_alphanumeric() && !"_-'*".contains(letter), "_")
}

/// Appends `text` after `prefix`, and wraps it at a `separator` where it can, with the same indent on each line.
pub(crate) fn push_wrapped(prefix: &str, mut text: &str, separator: u8, out: &mut Vec<u8>) {
    let width = LINE_WIDTH - prefix.len();
    out.extend_from_slice(prefix.as_bytes());
    while text.len() > width {
        // Readers take a quote at a line's end for the end of the value, and a slash at its start for a new qualifier.
        let is_safe = |&end: &usize| {
            text.is_char_boundary(end)
                && !text[..end].trim_end().ends_with('"')
                && !text[end..].trim_start().starts_with('/')
        };
        let mut ends = (1..=width).rev().filter(is_safe);
        let at_separator = ends.clone().find(|&end| text.as_bytes()[end - 1] == separator);
        let Some(end) = at_separator.or_else(|| ends.next()) else { break };
        out.extend(text[..end].trim_end().bytes().chain([b'\n']).chain(std::iter::repeat_n(b' ', prefix.len())));
        text = text[end..].trim_start();
    }
    out.extend(text.bytes().chain([b'\n']));
}
