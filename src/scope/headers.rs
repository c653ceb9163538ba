//! Finds the FASTA headers nearest to a byte offset, without parsing the records.
//!
//! A shard can thus start in the middle of a file. It never uses a `.fai` index for that: a stale one would shift its
//! coordinates, and only reading the record shows whether an index is stale.

use std::io::{self, BufRead};
use std::ops::Range;

use super::seekable::Seekable;
use crate::read::text::letters::is_break;
use crate::read::text::parser::BOM;

/// Bytes searched in the first step back from an offset. Each further step is as long as all before it.
const FIRST_STEP: u64 = 1 << 9;

/// The most bytes of spaces and byte-order marks that may come before a header's `>`.
const LONGEST_INDENT: usize = 32;

/// The offset of the last header at or before `offset`, or else that of the first record.
pub(super) fn before(file: &mut Seekable, offset: u64) -> io::Result<u64> {
    let (first, mut end) = (file.body_start + 1, offset + 1);
    while end > first {
        let start = first.max(end.saturating_sub(FIRST_STEP.max(offset + 1 - end)));
        if let Some(header) = find(file, start..end, Wanted::Last)? {
            return Ok(header);
        }
        end = start;
    }
    Ok(file.body_start)
}

/// The offset of the first header at or after `offset`, or else the length of the text.
pub(super) fn after(file: &mut Seekable, offset: u64) -> io::Result<u64> {
    Ok(find(file, offset..file.len, Wanted::First)?.unwrap_or(file.len))
}

#[derive(PartialEq)]
enum Wanted {
    First,
    Last,
}

/// The offset of the first or the last header whose `>` lies in a range of bytes.
fn find(file: &mut Seekable, range: Range<u64>, wanted: Wanted) -> io::Result<Option<u64>> {
    let (origin, skips_spaces) = (range.start.saturating_sub(LONGEST_INDENT as u64), file.skips_spaces);
    let mut input = file.range(origin..range.end, &|_| ())?;
    // The buffer begins with this many bytes that are there only to show what comes before a `>`.
    let (mut context_len, mut found) = ((range.start - origin) as usize, None);
    loop {
        let (start, bytes) = (origin + input.position, input.peek(context_len + 1)?);
        let Some(unseen @ [_, ..]) = bytes.get(context_len..) else { return Ok(found) };
        for marker in memchr::memchr_iter(b'>', unseen).map(|index| context_len + index) {
            if is_line_start(&bytes[marker.saturating_sub(LONGEST_INDENT)..marker], skips_spaces) {
                found = Some(start + marker as u64);
                if wanted == Wanted::First {
                    return Ok(found);
                }
            }
        }
        let len = bytes.len();
        context_len = len.min(LONGEST_INDENT);
        input.consume(len - context_len);
    }
}

/// Whether `text` ends with a line break, followed by nothing but spaces and byte-order marks.
///
/// The parser accepts a few more headers, such as one after a byte-order mark in the middle of a line. Their records
/// still get the right rows, but are not divided evenly among the shards.
fn is_line_start(mut text: &[u8], skips_spaces: bool) -> bool {
    loop {
        text = match (text, text.strip_suffix(BOM)) {
            (_, Some(rest)) => rest,
            ([rest @ .., b' ' | b'\t'], _) if skips_spaces => rest,
            _ => return text.last().is_some_and(|&byte| is_break(byte)),
        };
    }
}
