//! Reads the sequences of a BAM file.

use std::io::{self, ErrorKind};
use std::sync::Arc;

use noodles::bam;

use super::{copy, corrupt, explain_error, read_array, skip};
use crate::message::error::Result;
use crate::read::lookahead::Lookahead;
use crate::read::mates::MateNamer;
use crate::read::recorder::RecordEmitter;
use crate::sequence::original::{Annotation, Original};

pub(in crate::read) fn read(input: &mut Lookahead, recorder: &mut RecordEmitter) -> Result<()> {
    let header = read_header(input, recorder.original.is_some());
    let header: Arc<[u8]> = header.map_err(|error| recorder.failure(explain_error("BAM", error)))?.into();
    let (mut record, mut mates, mut bytes) = (bam::Record::default(), MateNamer::default(), Vec::new());
    loop {
        match next_record(input, &mut record, recorder.original.as_ref().map(|_| &mut bytes)) {
            Ok(true) => {}
            Ok(false) => return mates.flush(recorder),
            Err(error) => {
                return mates.flush(recorder).and_then(|()| Err(recorder.failure(explain_error("BAM", error))));
            }
        }
        let fill = |letters: &mut Vec<u8>, original: Option<&mut Original>| {
            letters.extend(record.sequence().iter());
            if let Some(original) = original {
                original.quality = record.quality_scores().as_ref().iter().map(|score| score.min(&93) + b'!').collect();
                original.annotation =
                    Annotation::Bam { header: Arc::clone(&header), record: std::mem::take(&mut bytes) };
            }
        };
        let name: &[u8] = record.name().map_or(b"", |name| name.as_ref());
        mates.push(name, record.flags().bits(), !record.quality_scores().is_empty(), fill, recorder)?;
    }
}

/// Returns the header's bytes if `is_kept`. It is not parsed, so malformed header text causes no error.
fn read_header(input: &mut Lookahead, is_kept: bool) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    // Passes `len` bytes and then a number, which it returns.
    let mut next = |len: u64| {
        if is_kept { copy(input, len, &mut bytes) } else { skip(input, len) }?;
        let number = read_array(input)?;
        bytes.extend(number.iter().filter(|_| is_kept));
        io::Result::Ok(u64::from(u32::from_le_bytes(number)))
    };
    let text_len = next(4)?;
    for _ in 0..next(text_len)? {
        let name_len = next(0)?;
        next(name_len)?;
    }
    Ok(bytes)
}

/// Returns false at the end. The size is checked first, as noodles would allocate any size, and treat 0 as the end.
fn next_record(input: &mut Lookahead, record: &mut bam::Record, kept: Option<&mut Vec<u8>>) -> io::Result<bool> {
    const PLAUSIBLE_SIZES: std::ops::RangeInclusive<u32> = 32..=1 << 28;
    let size = match input.peek(4)? {
        [] => return Ok(false),
        bytes => u32::from_le_bytes(*bytes.first_chunk().ok_or(ErrorKind::UnexpectedEof)?),
    };
    if !PLAUSIBLE_SIZES.contains(&size) {
        return Err(corrupt(format_args!("a record of {size} bytes")));
    }
    let Some(bytes) = kept else { return bam::io::Reader::from(input).read_record(record).map(|_| true) };
    bytes.clear();
    copy(input, 4 + u64::from(size), bytes)?;
    bam::io::Reader::from(&bytes[..]).read_record(record).map(|_| true)
}
