//! The output formats, and the other settings that control how hits are written.

use std::path::Path;

use crate::base::choice::{Choice, choices};
use crate::results::column::Column;
use crate::results::field::Field;

/// File extensions of well-known formats that palfind does not write.
const UNSUPPORTED_EXTENSIONS: [&str; 34] = [
    "ab1", "bam", "bb", "bcf", "bedgraph", "bigbed", "bigwig", "bw", "cram", "csv", "ct", "dbn", "dna", "doc", "docx",
    "embl", "fastq", "fq", "gff2", "gtf", "html", "maf", "parquet", "pdf", "png", "psl", "sam", "svg", "2bit", "vcf",
    "wig", "xls", "xlsx", "xml",
];

choices! {
    /// An output format.
    pub enum Format {
        /// BED6, one interval over both arms
        Bed = "bed",
        /// BED12, the arms as two blocks
        Bed12 = "bed12",
        /// BEDPE, the arms as a pair
        Bedpe = "bedpe",
        /// GFF3, the arms as children
        Gff3 = "gff3",
        /// A table with a header, sequences and mismatch positions
        Tsv = "tsv",
        /// The same as one JSON object per line
        Jsonl = "jsonl",
        /// The sequence of each hit
        Fasta = "fasta",
        /// A drawing of each stem
        Pretty = "pretty",
        /// PAF, the left arm as the target and the right arm as the query; needs --revcomp
        Paf = "paf",
        /// A table with a row for each record or region, with or without hits
        Records = "records",
        /// GenBank: each record in full, with a feature for each hit
        Genbank = "genbank",
    }
}

impl Format {
    /// Looks up a format by name, such as `gff3`.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::named(name)
    }

    /// The format implied by an uncompressed file's extension, or BED if unknown. `None` if palfind cannot write it.
    pub fn of_path(path: &Path) -> Option<Self> {
        Some(match path.extension().unwrap_or_default().to_ascii_lowercase().as_encoded_bytes() {
            b"bed12" => Self::Bed12,
            b"bedpe" => Self::Bedpe,
            b"gff3" | b"gff" => Self::Gff3,
            b"tsv" => Self::Tsv,
            b"jsonl" | b"ndjson" | b"json" => Self::Jsonl,
            b"fasta" | b"fa" | b"fna" | b"faa" => Self::Fasta,
            b"pretty" => Self::Pretty,
            b"paf" => Self::Paf,
            b"gb" | b"gbk" | b"gbff" | b"genbank" => Self::Genbank,
            ending if UNSUPPORTED_EXTENSIONS.iter().any(|other| other.as_bytes() == ending) => return None,
            _ => Self::Bed,
        })
    }

    pub(super) fn shows_letters(self) -> bool {
        matches!(self, Self::Tsv | Self::Jsonl | Self::Fasta | Self::Pretty)
    }

    /// Whether a hit across a circle's origin is two rows, each at its sorted place.
    pub(super) fn splits_at_origin(self) -> bool {
        matches!(self, Self::Bed | Self::Bed12)
    }
}

/// Everything that decides how hits are written.
#[derive(Clone)]
pub(super) struct Style {
    pub format: Format,
    /// The fields of each hit. In BED, only those that follow the sixth column.
    pub fields: Vec<Field>,
    /// The columns of the records table.
    pub columns: Vec<Column>,
    pub compresses: bool,
    pub is_indexed: bool,
    pub is_terminal: bool,
    pub has_colour: bool,
    /// The shard's number, which keeps GFF3 IDs unique. Only shard 1 writes a header, so outputs can be concatenated.
    pub shard: Option<u64>,
    /// The maximum number of rows held in memory for sorting. Further rows spill to a temporary file.
    pub queued_rows: usize,
}

impl Style {
    pub(super) fn header(&self) -> String {
        match self.format {
            Format::Gff3 => "##gff-version 3\n".to_owned(),
            Format::Tsv => self.fields.iter().map(|field| field.name()).collect::<Vec<_>>().join("\t") + "\n",
            Format::Records => self.columns.iter().map(|column| column.name()).collect::<Vec<_>>().join("\t") + "\n",
            _ => String::new(),
        }
    }
}
