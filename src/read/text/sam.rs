//! SAM. Only the name, flags, bases and the quality's length are used, so the other fields are not validated.

use std::io::{self, BufRead};
use std::sync::Arc;

use super::letters::{LetterScanner, find_break};
use crate::message::error::Result;
use crate::read::lookahead::Lookahead;
use crate::read::mates::MateNamer;
use crate::read::name::LONGEST_NAME;
use crate::read::recorder::RecordEmitter;
use crate::sequence::Alphabet;
use crate::sequence::original::{Annotation, Original};

const FIELDS: usize = 11;
const NAME_FIELD: usize = 0;
const FLAGS_FIELD: usize = 1;
const BASES_FIELD: usize = 9;
const QUALITY_FIELD: usize = 10;

pub(in crate::read) fn read(input: &mut Lookahead, recorder: &mut RecordEmitter) -> Result<()> {
    let (mut mates, mut fields) = (MateNamer::default(), <[Vec<u8>; FIELDS]>::default());
    let letters = LetterScanner::new(Alphabet::Dna, recorder.context.runtime.level);
    let (mut header_lines, mut tags) = (Vec::new(), Vec::new());
    let mut header: Arc<[u8]> = Arc::default();
    loop {
        let count =
            match next_line(input, &mut fields, recorder.original.as_ref().map(|_| [&mut header_lines, &mut tags])) {
                Ok(0) => return mates.flush(recorder),
                Ok(count) => count,
                Err(error) => return Err(recorder.failure(error)),
            };
        let [name, bases, quality] = [NAME_FIELD, BASES_FIELD, QUALITY_FIELD]
            .map(|field| if fields[field] == b"*" { &[][..] } else { &fields[field] });
        let flags = str::from_utf8(&fields[FLAGS_FIELD]).ok().and_then(|flags| flags.parse().ok());
        let damaged = |cause: String| {
            recorder.bad_input_error(format_args!("{cause}; the SAM file is damaged or truncated")).in_record(name)
        };
        let flags = match flags {
            _ if name.len() > LONGEST_NAME => {
                return Err(recorder.bad_input_error("a read's name is longer than 64 KiB"));
            }
            _ if count < FIELDS => return Err(damaged(format!("the line has {count} of {FIELDS} fields"))),
            None => return Err(damaged("its flags are not a number".to_owned())),
            _ if fields[QUALITY_FIELD] != b"*" && quality.len() != bases.len() => {
                return Err(damaged(format!(
                    "the quality's length ({}) differs from the sequence's ({})",
                    quality.len(),
                    bases.len()
                )));
            }
            Some(flags) => flags,
        };
        if !letters.accepts(bases)
            && let Some(index) = bases.iter().position(|&byte| byte != b'=' && !Alphabet::Dna.accepts(byte))
        {
            return Err(damaged(format!("'{}' is not a DNA letter", bases[index].escape_ascii())).at(index));
        }
        if header.len() < header_lines.len() {
            header = header_lines[..].into();
        }
        let fill = |letters: &mut Vec<u8>, original: Option<&mut Original>| {
            letters.extend(bases.iter().map(u8::to_ascii_uppercase));
            if let Some(original) = original {
                let line = [&fields.join(&b'\t'), tags.trim_ascii_end()]
                    .join(&b"\t"[..usize::from(!tags.trim_ascii().is_empty())]);
                (original.quality, original.annotation) =
                    (quality.to_vec(), Annotation::Sam { header: Arc::clone(&header), line });
            }
        };
        mates.push(name, flags, !quality.is_empty(), fill, recorder)?;
    }
}

/// Reads the next alignment line, and returns how many of the 11 mandatory fields it has: 0 at the end of input.
/// If `kept` is given, header lines are appended to its first vector, and the line's tags replace its second.
fn next_line(
    input: &mut Lookahead,
    fields: &mut [Vec<u8>; FIELDS],
    kept: Option<[&mut Vec<u8>; 2]>,
) -> io::Result<usize> {
    let (mut header, mut tags) = kept.map(|[header, tags]| (header, tags)).unzip();
    tags.iter_mut().for_each(|tags| tags.clear());
    let keep =
        |kept: &mut Option<&mut Vec<u8>>, bytes: &[u8]| kept.iter_mut().for_each(|kept| kept.extend_from_slice(bytes));
    loop {
        super::parser::skip_byte_order_mark(input)?;
        match input.peek(1)?.first() {
            None => return Ok(0),
            Some(b'@') => {
                input.consume_until(find_break, |part| keep(&mut header, part)).map(|()| keep(&mut header, b"\n"))?
            }
            Some(&byte) if byte.is_ascii_whitespace() => input.consume(1),
            Some(_) => break,
        }
    }
    fields.iter_mut().for_each(Vec::clear);
    for (number, field) in fields.iter_mut().enumerate() {
        let max_len = if number >= BASES_FIELD { usize::MAX } else { LONGEST_NAME + 1 };
        let find_end = |bytes: &[u8]| memchr::memchr3(b'\t', b'\n', b'\r', bytes);
        input
            .consume_until(find_end, |part| field.extend_from_slice(&part[..part.len().min(max_len - field.len())]))?;
        if !input.peek(1)?.starts_with(b"\t") {
            field.truncate(field.trim_ascii_end().len());
            return Ok(number + 1);
        }
        input.consume(1);
    }
    input.consume_until(find_break, |part| keep(&mut tags, part)).map(|()| FIELDS)
}
