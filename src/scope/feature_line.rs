//! Reads a line of GFF3 or GTF as a region.

use std::io;
use std::ops::Range;

use noodles::gff::feature::Record;
use noodles::gff::feature::record::Strand;
use noodles::{gff, gtf};

/// The attributes that can name a feature, in order of preference.
const NAME_ATTRIBUTES: [&str; 3] = ["Name", "ID", "gene_id"];

pub(super) struct Feature {
    pub record: Vec<u8>,
    pub range: Range<usize>,
    pub name: Vec<u8>,
    pub is_minus: bool,
}

/// The error describes what is wrong with the line.
pub(super) fn parse(line: &[u8]) -> io::Result<Feature> {
    let no_feature = || io::Error::other("it is not a feature");
    // An attribute is `key=value` in GFF3, and `key "value"` in GTF.
    let attributes = line.splitn(9, |&byte| byte == b'\t').nth(8).unwrap_or_default().trim_ascii_start();
    if attributes.iter().find(|byte| b"= ".contains(byte)) == Some(&b' ') {
        let mut parsed = gtf::Line::default();
        gtf::io::Reader::new(line).read_line(&mut parsed)?;
        return feature(&parsed.as_record().ok_or_else(no_feature)??);
    }
    let mut parsed = gff::Line::default();
    gff::io::Reader::new(line).read_line(&mut parsed)?;
    feature(&parsed.as_record().ok_or_else(no_feature)??)
}

fn feature(record: &dyn Record) -> io::Result<Feature> {
    let (start, end, attributes) = (record.feature_start()?.get(), record.feature_end()?.get(), record.attributes());
    if start > end {
        return Err(io::Error::other("the start is after the end"));
    }
    // The region does not depend on the attributes, so if they are malformed it just has no name.
    let value = |key: &str| {
        let value = attributes.get(key.as_bytes())?.ok()?;
        let parts: Vec<Vec<u8>> = value.iter().flatten().map(|part| part.to_vec()).collect();
        Some(parts.join(&b',')).filter(|name| !name.is_empty())
    };
    Ok(Feature {
        record: record.reference_sequence_name().to_vec(),
        range: start - 1..end,
        name: NAME_ATTRIBUTES.into_iter().find_map(value).unwrap_or_default(),
        is_minus: record.strand()? == Strand::Reverse,
    })
}
