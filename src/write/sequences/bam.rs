//! Writes unfolded reads as unaligned BAM. The header, and each read that is not cut, keep the input's own bytes.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use noodles::sam::alignment::RecordBuf;
use noodles::sam::alignment::io::Write;
use noodles::sam::alignment::record::data::field::Tag;
use noodles::sam::alignment::record_buf::data::field::Value;
use noodles::sam::alignment::record_buf::data::field::value::Array;
use noodles::{bam, sam};

use super::changes::{Changes, refusal};
use super::modifications;
use crate::message::error::Result;
use crate::message::warning::WarningKind;
use crate::message::wording::with_settings;
use crate::sequence::Batch;
use crate::sequence::original::Annotation;

/// The names of the tags `MM` and `ML`, today and as older programs wrote them.
const MODIFICATION_TAGS: [[Tag; 2]; 2] =
    [[Tag::new(b'M', b'M'), Tag::new(b'M', b'L')], [Tag::new(b'M', b'm'), Tag::new(b'M', b'l')]];
const READ_LENGTH_TAG: Tag = Tag::new(b'M', b'N');

/// Tags that describe every base although their length is not the read's: nanopore's moves and PacBio's run-length coverage.
const ENCODED_PER_BASE_TAGS: [Tag; 2] = [Tag::new(b'm', b'v'), Tag::new(b's', b'a')];

/// The input's header, once it has been written.
#[derive(Default)]
pub(super) struct BamHeader(Option<Arc<[u8]>>);

impl BamHeader {
    /// Checks that a batch's reads can follow this header. For the first batch, returns the bytes of the header.
    pub fn check(&mut self, batch: &Batch) -> Result<Vec<u8>> {
        let annotation = &batch.original(0).annotation;
        let (Annotation::Bam { header, .. } | Annotation::Sam { header, .. }) = annotation else {
            let cause =
                "BAM is written only from unaligned BAM or SAM; give [unfold] a name that ends in .fq.gz or .fa";
            return Err(refusal(batch, 0, with_settings(cause)));
        };
        match self.0.replace(Arc::clone(header)) {
            None if matches!(annotation, Annotation::Sam { .. }) => Ok(encode_header(header)),
            None => Ok(header.to_vec()),
            Some(first) if first == *header => Ok(Vec::new()),
            Some(_) => Err(refusal(
                batch,
                0,
                "this input's header differs from the first's; unfold each by itself, or join them with samtools merge",
            )),
        }
    }

    /// A header for an input without reads. `None` if one has been written.
    pub fn for_no_reads(&self) -> Option<Vec<u8>> {
        self.0.is_none().then(|| encode_header(b"@HD\tVN:1.6\tSO:unknown\n"))
    }
}

/// The header of a BAM file without reference sequences. noodles would normalise the text, or refuse it.
fn encode_header(text: &[u8]) -> Vec<u8> {
    [b"BAM\x01", &(text.len() as u32).to_le_bytes(), text, &0u32.to_le_bytes()].concat()
}

pub(super) fn has_modifications(annotation: &Annotation) -> bool {
    match annotation {
        Annotation::Sam { line, .. } => memchr::memmem::find(line, b"\tMM:Z:").is_some(),
        Annotation::Bam { record, .. } => {
            lazily_parsed(record).is_ok_and(|record| record.data().get(&MODIFICATION_TAGS[0][0]).is_some())
        }
        _ => false,
    }
}

fn lazily_parsed(bytes: &[u8]) -> io::Result<bam::Record> {
    let mut record = bam::Record::default();
    bam::io::Reader::from(bytes).read_record(&mut record).map(|_| record)
}

/// Appends the `kept` part of a read as a BAM record.
pub(super) fn push_read(
    batch: &Batch,
    record: usize,
    kept: Range<usize>,
    changes: &mut Changes,
    out: &mut Vec<u8>,
) -> io::Result<()> {
    let (original, no_header, mut read) = (batch.original(record), sam::Header::default(), RecordBuf::default());
    let invalid = |error: io::Error| {
        io::Error::other(refusal(batch, record, format_args!("the read is not valid SAM or BAM: {error}")))
    };
    let flags = match &original.annotation {
        Annotation::Sam { line, .. } => {
            line.split(|&byte| byte == b'\t').nth(1).and_then(|flags| str::from_utf8(flags).ok()?.parse().ok())
        }
        Annotation::Bam { record, .. } => lazily_parsed(record).ok().map(|record| record.flags().bits()),
        _ => None,
    };
    if !flags.map(sam::alignment::record::Flags::from).is_some_and(|flags| flags.is_unmapped()) {
        let cause = "this read is aligned, and cutting it would spoil its alignment; give [unfold] a name that ends in .fq.gz, or run samtools reset first";
        return Err(io::Error::other(refusal(batch, record, with_settings(cause))));
    }
    match &original.annotation {
        Annotation::Bam { record, .. } if kept.len() == original.len() => return io::Write::write_all(out, record),
        Annotation::Bam { record, .. } => bam::io::Reader::from(&record[..]).read_record_buf(&no_header, &mut read),
        Annotation::Sam { line, .. } => sam::io::Reader::new(&line[..]).read_record_buf(&no_header, &mut read),
        _ => Ok(0),
    }
    .map_err(invalid)?;
    if kept.len() < original.len() {
        let dropped = cut(&mut read, &original.letters(0..original.len())?, kept);
        if !dropped.is_empty() {
            let names: Vec<String> = dropped.iter().map(|tag| tag.as_ref().escape_ascii().to_string()).collect();
            changes.warn(WarningKind::DroppedTags, batch, record, &format!(": {}", names.join(", ")));
        }
    }
    bam::io::Writer::from(out).write_alignment_record(&no_header, &read).map_err(invalid)
}

/// Cuts a read to the `kept` part of its `letters`, which run as they were sequenced. Returns the tags that it drops.
fn cut(read: &mut RecordBuf, letters: &[u8], kept: Range<usize>) -> Vec<Tag> {
    let len = letters.len();
    let stored = if read.flags().is_reverse_complemented() { len - kept.end..len - kept.start } else { kept.clone() };
    let keep = |values: &mut Vec<u8>| *values = values.get(stored.clone()).unwrap_or_default().to_vec();
    keep(read.sequence_mut().as_mut());
    keep(read.quality_scores_mut().as_mut());

    let data = read.data_mut();
    let is_per_base = |tag: Tag, value: &Value| match value {
        _ if MODIFICATION_TAGS.as_flattened().contains(&tag) || [Tag::READ_GROUP, Tag::COMMENT].contains(&tag) => false,
        Value::Array(values) => array_len(values) == len || ENCODED_PER_BASE_TAGS.contains(&tag),
        Value::String(text) => text.len() == len,
        _ => false,
    };
    let mut dropped: Vec<Tag> =
        data.iter().filter(|(tag, value)| is_per_base(*tag, value)).map(|(tag, _)| tag).collect();
    let fits = data.get(&READ_LENGTH_TAG).is_none_or(|stated| stated.as_int() == Some(len as i64));
    for [mm_tag, ml_tag] in MODIFICATION_TAGS {
        let Some(Value::String(mm)) = data.get(&mm_tag) else { continue };
        let ml = if let Some(Value::Array(Array::UInt8(ml))) = data.get(&ml_tag) { Some(&ml[..]) } else { None };
        let has_ml = data.get(&ml_tag).is_some();
        let is_usable = fits && has_ml == ml.is_some();
        match modifications::cut(&String::from_utf8_lossy(mm), ml.unwrap_or_default(), letters, &kept)
            .filter(|_| is_usable)
        {
            Some((mm, ml)) => {
                data.insert(mm_tag, Value::String(mm.into()));
                data.extend(has_ml.then_some((ml_tag, Value::Array(Array::UInt8(ml)))));
            }
            None => dropped.extend([mm_tag].into_iter().chain(has_ml.then_some(ml_tag))),
        }
    }
    if let Some(stated) = data.get_mut(&READ_LENGTH_TAG) {
        *stated = Value::from(kept.len() as u32);
    }
    // A BAM record has no description, so its comment takes that part.
    let earlier =
        if let Some(Value::String(text)) = data.get(&Tag::COMMENT) { format!("{text} ") } else { String::new() };
    data.insert(Tag::COMMENT, Value::String(format!("{earlier}unfolded={}-{}", kept.start, kept.end).into()));
    *data = data.iter().filter(|(tag, _)| !dropped.contains(tag)).map(|(tag, value)| (tag, value.clone())).collect();
    dropped
}

fn array_len(array: &Array) -> usize {
    match array {
        Array::Int8(values) => values.len(),
        Array::UInt8(values) => values.len(),
        Array::Int16(values) => values.len(),
        Array::UInt16(values) => values.len(),
        Array::Int32(values) => values.len(),
        Array::UInt32(values) => values.len(),
        Array::Float(values) => values.len(),
    }
}
