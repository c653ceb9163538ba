//! Lines and their fields.

use std::io::{self, BufRead};

use super::letters::find_break;
use crate::read::lookahead::Lookahead;
use crate::sequence::Alphabet;

/// Consumes a line but not its line break, and stores its first `max_len` bytes in `line`.
pub(crate) fn read_line(input: &mut Lookahead, line: &mut Vec<u8>, max_len: usize) -> io::Result<()> {
    line.clear();
    input.consume_until(find_break, |part| line.extend_from_slice(&part[..part.len().min(max_len - line.len())]))
}

/// Like [`read_line`], but consumes the line break too. Returns false at the end of the input.
pub(crate) fn next_line(input: &mut Lookahead, line: &mut Vec<u8>, max_len: usize) -> io::Result<bool> {
    let has_line = !input.peek(1)?.is_empty();
    read_line(input, line, max_len)?;
    let ending = input.peek(2)?;
    let ending = if ending.starts_with(b"\r\n") { 2 } else { ending.len().min(1) };
    input.consume(ending);
    Ok(has_line)
}

/// The fields of a line. A space as the separator stands for any run of white space.
pub(in crate::read) fn fields(line: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    let parts = line.split(move |&byte| byte == separator || (separator == b' ' && byte.is_ascii_whitespace()));
    parts.filter(move |part| separator != b' ' || !part.is_empty()).map(<[u8]>::trim_ascii)
}

pub(crate) fn is_number(cell: &[u8]) -> bool {
    !cell.is_empty() && cell.iter().all(u8::is_ascii_digit)
}

/// Whether a line outside any record looks like sequence or FASTQ's `+` line, so that skipping it could lose data.
pub(in crate::read) fn is_sequence_line(line: &[u8], alphabet: Alphabet) -> bool {
    /// A short title or footer may consist of valid letters only, so a line needs this many to count as sequence.
    const MIN_LETTERS: usize = 20;
    let is_layout = |byte: u8| alphabet == Alphabet::Dna && (byte.is_ascii_whitespace() || byte.is_ascii_digit());
    let is_sequence = line.iter().all(|&byte| alphabet.accepts(byte) || is_layout(byte))
        && line.iter().filter(|byte| byte.is_ascii_alphabetic()).count() >= MIN_LETTERS;
    alphabet != Alphabet::Text && (is_sequence || line == b"+")
}
