//! BAM, read as `samtools fastq` does: primary records, on the strand that was sequenced.

use std::io::{self, ErrorKind, Read};

use anyhow::Result;
use noodles::bam;

use super::lookahead::Lookahead;
use super::parser::name_len;
use super::recorder::Recorder;
use crate::sequence::alphabet::{DNA_LETTERS, complement, dna_set};

/// Returns the number of reads.
pub(super) fn read(input: &mut Lookahead, recorder: &mut Recorder) -> Result<u64> {
    skip_header(input).map_err(|error| recorder.fault(explain(error)))?;
    let mut record = bam::Record::default();
    let mut letters = Vec::new();
    while next_record(input, &mut record).map_err(|error| recorder.fault(explain(error)))? {
        let flags = record.flags();
        if flags.is_secondary() || flags.is_supplementary() {
            continue;
        }
        let name: &[u8] = record.name().map_or(b"", |name| name.as_ref());
        recorder.begin(&name[..name_len(name).unwrap_or(name.len())], 0)?;
        letters.clear();
        letters.extend(record.sequence().iter());
        if letters.contains(&b'=') {
            return Err(recorder.fault("the read has '=' for bases that equal the reference; restore them first"));
        }
        if flags.is_reverse_complemented() {
            letters.reverse();
            letters.iter_mut().for_each(|letter| *letter = DNA_LETTERS[usize::from(complement(dna_set(*letter)))]);
        }
        recorder.letters(&letters)?;
        recorder.end()?;
    }
    Ok(recorder.records)
}

/// Nothing in the header matters here, so it is not parsed and cannot be refused.
fn skip_header(input: &mut Lookahead) -> io::Result<()> {
    let skip = |input: &mut Lookahead, len: u64| match io::copy(&mut input.take(len), &mut io::sink())? {
        copied if copied == len => Ok(()),
        _ => Err(io::Error::from(ErrorKind::UnexpectedEof)),
    };
    let number = |input: &mut Lookahead| {
        let mut bytes = [0; 4];
        input.read_exact(&mut bytes).map(|()| u64::from(u32::from_le_bytes(bytes)))
    };
    skip(input, 4)?;
    let text_len = number(input)?;
    skip(input, text_len)?;
    for _ in 0..number(input)? {
        let name_len = number(input)?;
        skip(input, name_len + 4)?;
    }
    Ok(())
}

/// noodles allocates what a record claims as its size, and takes a size of 0 for the end.
fn next_record(input: &mut Lookahead, record: &mut bam::Record) -> io::Result<bool> {
    const PLAUSIBLE_SIZES: std::ops::RangeInclusive<u32> = 32..=1 << 28;
    match input.peek(4)? {
        [] => Ok(false),
        bytes => match bytes.first_chunk().map(|size| u32::from_le_bytes(*size)) {
            Some(size) if !PLAUSIBLE_SIZES.contains(&size) => {
                Err(io::Error::new(ErrorKind::InvalidData, format!("a record of {size} bytes")))
            }
            Some(_) => bam::io::Reader::from(input).read_record(record).map(|_| true),
            None => Err(ErrorKind::UnexpectedEof.into()),
        },
    }
}

fn explain(error: io::Error) -> String {
    match error.kind() {
        ErrorKind::UnexpectedEof | ErrorKind::InvalidData => {
            format!("the BAM data is truncated or corrupt ({error}); copy or download the file again")
        }
        _ => error.to_string(),
    }
}
