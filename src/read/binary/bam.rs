//! Reads the sequences of a BAM file.

use std::io::{self, ErrorKind};

use noodles::bam;

use super::{corrupt, explain_error, read_array, skip};
use crate::message::error::Result;
use crate::read::lookahead::Lookahead;
use crate::read::mates::MateNamer;
use crate::read::recorder::RecordEmitter;

pub(in crate::read) fn read(input: &mut Lookahead, recorder: &mut RecordEmitter) -> Result<()> {
    skip_header(input).map_err(|error| recorder.failure(explain_error("BAM", error)))?;
    let (mut record, mut mates) = (bam::Record::default(), MateNamer::default());
    loop {
        match next_record(input, &mut record) {
            Ok(true) => {}
            Ok(false) => return mates.flush(recorder),
            Err(error) => {
                return mates.flush(recorder).and_then(|()| Err(recorder.failure(explain_error("BAM", error))));
            }
        }
        let name: &[u8] = record.name().map_or(b"", |name| name.as_ref());
        let has_quality = !record.quality_scores().is_empty();
        mates.push(
            name,
            record.flags().bits(),
            has_quality,
            |letters| letters.extend(record.sequence().iter()),
            recorder,
        )?;
    }
}

/// The header is not needed, so it is skipped unparsed, and malformed header text causes no error.
fn skip_header(input: &mut Lookahead) -> io::Result<()> {
    let read_u32 = |input: &mut Lookahead| read_array(input).map(|bytes| u64::from(u32::from_le_bytes(bytes)));
    skip(input, 4)?;
    let text_len = read_u32(input)?;
    skip(input, text_len)?;
    for _ in 0..read_u32(input)? {
        let name_len = read_u32(input)?;
        skip(input, name_len + 4)?;
    }
    Ok(())
}

/// Returns false at the end. The size is checked first, as noodles would allocate any size, and treat 0 as the end.
fn next_record(input: &mut Lookahead, record: &mut bam::Record) -> io::Result<bool> {
    const PLAUSIBLE_SIZES: std::ops::RangeInclusive<u32> = 32..=1 << 28;
    match input.peek(4)? {
        [] => Ok(false),
        bytes => match bytes.first_chunk().map(|size| u32::from_le_bytes(*size)) {
            Some(size) if !PLAUSIBLE_SIZES.contains(&size) => Err(corrupt(format_args!("a record of {size} bytes"))),
            Some(_) => bam::io::Reader::from(input).read_record(record).map(|_| true),
            None => Err(ErrorKind::UnexpectedEof.into()),
        },
    }
}
