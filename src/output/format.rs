//! The output formats, and the choice among them.

use std::path::Path;

use super::row::Row;
use super::{bed, fasta, gff3, pretty, table};
use crate::sequence::{Alphabet, Pairing};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// BED6, one interval over both arms
    Bed,
    /// BED12, the arms as two blocks
    Bed12,
    /// BEDPE, the arms as a pair
    Bedpe,
    /// GFF3, the arms as children
    Gff3,
    /// A table with a header, sequences and mismatch positions
    Tsv,
    /// The same as one JSON object per line
    Jsonl,
    /// The sequence of each hit
    Fasta,
    /// Each stem drawn for a person
    Pretty,
}

impl Format {
    /// The format that the name of an uncompressed file suggests.
    pub fn of_path(path: &Path) -> Self {
        match path.extension().unwrap_or_default().to_ascii_lowercase().as_encoded_bytes() {
            b"bed12" => Self::Bed12,
            b"bedpe" => Self::Bedpe,
            b"gff3" | b"gff" => Self::Gff3,
            b"tsv" => Self::Tsv,
            b"jsonl" | b"ndjson" | b"json" => Self::Jsonl,
            b"fasta" | b"fa" | b"fna" | b"faa" => Self::Fasta,
            b"pretty" => Self::Pretty,
            _ => Self::Bed,
        }
    }

    pub fn shows_letters(self) -> bool {
        matches!(self, Self::Tsv | Self::Jsonl | Self::Fasta | Self::Pretty)
    }

    pub(super) fn header(self) -> String {
        match self {
            Self::Gff3 => "##gff-version 3\n".to_owned(),
            Self::Tsv => table::COLUMNS.join("\t") + "\n",
            _ => String::new(),
        }
    }
}

/// Everything that decides how a hit is written.
pub(crate) struct Style {
    pub format: Format,
    pub alphabet: Alphabet,
    pub pairing: Pairing,
    pub is_terminal: bool,
    pub has_colour: bool,
    /// Keeps GFF3 IDs unique across shards. Only the first shard has a header, so that they concatenate.
    pub shard: Option<u64>,
}

#[inline(always)]
pub(super) fn write(row: &Row, out: &mut Vec<u8>) {
    match row.style.format {
        Format::Bed => bed::bed6(row, out),
        Format::Bed12 => bed::bed12(row, out),
        Format::Bedpe => bed::bedpe(row, out),
        Format::Gff3 => gff3::write(row, out),
        Format::Tsv => table::tsv(row, out),
        Format::Jsonl => table::jsonl(row, out),
        Format::Fasta => fasta::write(row, out),
        Format::Pretty => pretty::write(row, out),
    }
}
