//! Finds the FASTA header before a byte offset without parsing, so that a shard can start in the middle of a file.

use std::io::{self, BufRead};
use std::ops::Range;

use super::seekable::SeekableFasta;
use crate::read::text::letters::is_break;
use crate::read::text::parser::BOM;

/// Bytes searched in the first step backwards. Each further step doubles the total searched.
const FIRST_SEARCH_BYTES: u64 = 1 << 9;

/// The most bytes of spaces and byte-order marks that are recognised between a line break and a header's `>`.
const LONGEST_INDENT: usize = 32;

/// The offset of the last header whose `>` lies in a range of bytes.
pub(super) fn last_in(file: &mut SeekableFasta, range: Range<u64>) -> io::Result<Option<u64>> {
    let mut end = range.end;
    while end > range.start {
        let start = range.start.max(end.saturating_sub(FIRST_SEARCH_BYTES.max(range.end - end)));
        if let Some(header) = scan_forwards(file, start..end)? {
            return Ok(Some(header));
        }
        end = start;
    }
    Ok(None)
}

/// Reads all of a range, and returns the offset of its last header.
fn scan_forwards(file: &mut SeekableFasta, range: Range<u64>) -> io::Result<Option<u64>> {
    let (origin, skips_spaces) = (range.start.saturating_sub(LONGEST_INDENT as u64), file.skips_spaces);
    let mut input = file.range(origin..range.end, &|_| ())?;
    // The first `context_len` buffered bytes are not searched. They only show whether a later `>` starts a line.
    let (mut context_len, mut last) = ((range.start - origin) as usize, None);
    loop {
        let (start, bytes) = (origin + input.position, input.peek(context_len + 1)?);
        let Some(unseen @ [_, ..]) = bytes.get(context_len..) else { return Ok(last) };
        let is_header = |&at: &usize| is_line_start(&bytes[at.saturating_sub(LONGEST_INDENT)..at], skips_spaces);
        let header = memchr::memrchr_iter(b'>', unseen).map(|index| context_len + index).find(is_header);
        last = header.map(|at| start + at as u64).or(last);
        let len = bytes.len();
        context_len = len.min(LONGEST_INDENT);
        input.consume(len - context_len);
    }
}

/// Whether `text` ends with a line break, followed by nothing but spaces and byte-order marks.
///
/// The parser accepts a few more headers, such as one after a byte-order mark in the middle of a line. Missing one of
/// those only makes a shard start reading earlier than it needs to.
fn is_line_start(mut text: &[u8], skips_spaces: bool) -> bool {
    loop {
        text = match (text, text.strip_suffix(BOM)) {
            (_, Some(rest)) => rest,
            ([rest @ .., b' ' | b'\t'], _) if skips_spaces => rest,
            _ => return text.last().is_some_and(|&byte| is_break(byte)),
        };
    }
}
