//! Turns bytes from the user, such as names and paths, into text that is safe to print.

use std::borrow::Cow;
use std::path::Path;

/// Decodes a name as palfind's JSON output does: as UTF-8 if valid, and else as Windows-1252, which maps every byte.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// Escapes the characters that could control a terminal or break XML, except those in `kept`.
pub(crate) fn escape_controls(text: &str, kept: &[char]) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        let is_noncharacter = matches!(character, '\u{fffe}' | '\u{ffff}');
        if (character.is_control() || reorders || is_noncharacter) && !kept.contains(&character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// A name or a path as text that is safe to print: decoded by [`decode`], with its control characters escaped.
pub fn printable(bytes: &[u8]) -> String {
    escape_controls(&decode(bytes), &[])
}

/// A name for a message or a label, shortened if it is very long.
pub(crate) fn name(bytes: &[u8]) -> String {
    shorten(printable(bytes), 100)
}

pub(crate) fn path(path: &Path) -> String {
    printable(path.as_os_str().as_encoded_bytes())
}

pub(crate) fn shorten(mut text: String, max_characters: usize) -> String {
    if let Some((end, _)) = text.char_indices().nth(max_characters) {
        text.replace_range(end.., "…");
    }
    text
}

/// A count with its noun, such as "1 record" or "1,024 records".
pub(crate) fn pluralize(count: u64, noun: &str) -> String {
    let ending = match count {
        1 => "",
        _ if noun.ends_with("ch") => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", with_commas(count))
}

/// A number with commas between its thousands.
pub(crate) fn with_commas(number: u64) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", with_commas(number / 1000), number % 1000) }
}
