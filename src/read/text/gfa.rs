//! The segments of an assembly graph in GFA 1 or 2. All other lines are skipped.

use std::io::{self, BufRead};

use super::letters::{LetterScanner, is_break};
use super::parser::{skip_byte_order_mark, skip_line};
use crate::message::error::Result;
use crate::message::warning::WarningKind;
use crate::read::lookahead::Lookahead;
use crate::read::name::LONGEST_NAME;
use crate::read::recorder::RecordEmitter;

/// Whether a text begins like GFA. A line with only `H` could also be a sequence, so the next line decides.
pub(in crate::read) fn looks_like_gfa(text: &[u8]) -> bool {
    let is_skipped = |line: &&[u8]| matches!(line, [] | [b'H'] | [b'#', ..]);
    text.split(|&byte| is_break(byte))
        .map(<[u8]>::trim_ascii_end)
        .find(|line| !is_skipped(line))
        .is_some_and(is_gfa_line)
}

/// A table row may start with `S` too, so an `S` line counts only if a tag or nothing follows its sequence field.
fn is_gfa_line(line: &[u8]) -> bool {
    let fields: Vec<&[u8]> = line.split(|&byte| byte == b'\t').collect();
    let is_tag = |field: &&[u8]| matches!(field, [_, _, b':', _, b':', ..]);
    let is_sequence = |field: &[u8]| field == b"*" || field.iter().all(u8::is_ascii_alphabetic);
    match fields[..] {
        [b"H", ref tags @ ..] => !tags.is_empty() && tags.iter().all(is_tag),
        [b"L", _, b"+" | b"-", _, b"+" | b"-", ..] | [b"W", _, _, _, _, _, [b'>' | b'<', ..], ..] => true,
        [b"P", _, [_, .., b'+' | b'-'], [b'*'] | [b'0'..=b'9', .., b'M'], ..] => true,
        [b"S", _, len, sequence, ref tags @ ..] if len.iter().all(u8::is_ascii_digit) => {
            is_sequence(sequence) && tags.first().is_none_or(is_tag)
        }
        [b"S", _, sequence, ref tags @ ..] => is_sequence(sequence) && tags.first().is_none_or(is_tag),
        _ => false,
    }
}

pub(in crate::read) fn read(input: &mut Lookahead, recorder: &mut RecordEmitter) -> Result<()> {
    let (checker, mut name) = (LetterScanner::new(recorder.alphabet(), recorder.context.runtime.level), Vec::new());
    let mut first_skipped = None;
    while next_segment(input, &mut name).map_err(|error| recorder.failure(error))? {
        if let [] | [b'*' | b'\t' | b'\n' | b'\r', ..] = input.peek(1).map_err(|error| recorder.failure(error))? {
            recorder.warn_of_record(WarningKind::SegmentWithoutSequence, &name);
            first_skipped.get_or_insert_with(|| name.clone());
            skip_line(input).map_err(|error| recorder.failure(error))?;
            continue;
        }
        recorder.begin_titled(&name, false)?;
        loop {
            let bytes = input.peek(1).map_err(|error| recorder.failure_here(error))?;
            let letters = &bytes[..find_end(bytes).unwrap_or(bytes.len())];
            if letters.is_empty() {
                break;
            }
            let is_bad = |byte: &u8| *byte != b' ' && !recorder.alphabet().accepts(*byte);
            let bad = if checker.accepts(letters) { None } else { letters.iter().position(is_bad) };
            let len = bad.unwrap_or(letters.len());
            letters[..len].split(|&byte| byte == b' ').try_for_each(|word| recorder.letters(word))?;
            input.consume(len);
            if bad.is_some() {
                return Err(recorder.bad_letter_in(input));
            }
        }
        recorder.end()?;
        skip_line(input).map_err(|error| recorder.failure(error))?;
    }
    let cause = "this GFA file has no sequence in any segment; give the one that has them, or the FASTA file";
    first_skipped
        .filter(|_| recorder.records == 0)
        .map_or(Ok(()), |name| Err(recorder.bad_input_error(cause).in_record(&name)))
}

fn find_end(bytes: &[u8]) -> Option<usize> {
    memchr::memchr3(b'\t', b'\n', b'\r', bytes)
}

/// Reads up to the sequence of the next segment, and returns whether there is one.
fn next_segment(input: &mut Lookahead, name: &mut Vec<u8>) -> io::Result<bool> {
    loop {
        while input.skip_while(is_break).and_then(|()| skip_byte_order_mark(input))? {}
        match input.peek(2)? {
            [] => return Ok(false),
            [b'S', b'\t', ..] => break,
            [b'#' | b' ', ..] | [b'H', b' ', ..] | [b'A'..=b'Z', b'\t' | b'\n' | b'\r', ..] => skip_line(input)?,
            _ => return Err(io::Error::other("a line is not GFA; the file is damaged, or was joined to another kind")),
        }
    }
    input.consume(2);
    name.clear();
    input.consume_until(find_end, |part| {
        name.extend_from_slice(&part[..part.len().min(LONGEST_NAME + 1 - name.len())])
    })?;
    // GFA 2 has the length before the sequence.
    let skip_tab = |input: &mut Lookahead| {
        let has_tab = input.peek(1)?.starts_with(b"\t");
        input.consume(has_tab.into());
        io::Result::Ok(())
    };
    skip_tab(input)?;
    if input.peek(1)?.first().is_some_and(u8::is_ascii_digit) {
        input.skip_while(|byte| byte.is_ascii_digit())?;
        skip_tab(input)?;
    }
    Ok(true)
}
