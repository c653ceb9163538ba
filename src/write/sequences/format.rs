//! The formats in which sequences are written back.

use std::path::Path;

/// A format in which sequences are written back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SequenceFormat {
    /// FASTA.
    Fasta,
    /// FASTQ, which needs input with qualities.
    Fastq,
    /// BAM, which needs unaligned BAM or SAM as input.
    Bam,
}

impl SequenceFormat {
    /// The format that an uncompressed file's extension implies, if it is one of these.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().as_encoded_bytes() {
            b"fasta" | b"fa" | b"fna" | b"fas" => Some(Self::Fasta),
            b"fastq" | b"fq" => Some(Self::Fastq),
            b"bam" | b"ubam" => Some(Self::Bam),
            _ => None,
        }
    }
}
