//! A record as it was read, for the outputs that write sequences back. The search never looks at it.

use std::borrow::Cow;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use crate::native::storage::{FileRange, Temporary, temporary};

/// Letters beyond this many bytes go to a temporary file, so that a chromosome does not have to fit in memory twice.
const MAX_LETTERS_IN_MEMORY: usize = 1 << 22;

#[derive(Default)]
pub(crate) struct Original {
    /// The rest of the header after the name, with the white space before it.
    pub description: Vec<u8>,
    /// The qualities as FASTQ has them; empty if there are none.
    pub quality: Vec<u8>,
    pub annotation: Annotation,
    /// The first `stored_len` letters are in `stored`, and the others in `latest`.
    stored: Option<Box<dyn Temporary>>,
    stored_len: usize,
    latest: Vec<u8>,
}

/// What a record has beside its header, letters and qualities.
#[derive(Default)]
pub(crate) enum Annotation {
    #[default]
    None,
    /// From GenBank, EMBL or SnapGene, where lower case is no masking. `locus` is the LOCUS line if there is one, and
    /// `lines` are GenBank's lines between that and the sequence.
    Features { locus: Vec<u8>, lines: Vec<u8> },
    /// The bytes of a BAM file's header, and those of the read's record.
    Bam { header: Arc<[u8]>, record: Vec<u8> },
    /// A SAM file's header lines, and the read's line.
    Sam { header: Arc<[u8]>, line: Vec<u8> },
}

impl Original {
    pub fn push_letters(&mut self, letters: &[u8]) -> io::Result<()> {
        self.latest.extend_from_slice(letters);
        if self.latest.len() > MAX_LETTERS_IN_MEMORY {
            let stored = self.stored.take().map_or_else(temporary, Ok)?;
            self.stored.insert(stored).write_all(&self.latest)?;
            self.stored_len += self.latest.len();
            self.latest.clear();
        }
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.stored_len + self.latest.len()
    }

    /// The letters in a range, in their own case and with every symbol that the search cuts out.
    pub fn letters(&self, range: Range<usize>) -> io::Result<Cow<'_, [u8]>> {
        let latest =
            &self.latest[range.start.saturating_sub(self.stored_len)..range.end.saturating_sub(self.stored_len)];
        let Some(stored) = self.stored.as_ref().filter(|_| range.start < self.stored_len) else {
            return Ok(latest.into());
        };
        let mut letters = Vec::with_capacity(range.len());
        FileRange::new(&**stored, range.start as u64..range.end.min(self.stored_len) as u64)
            .read_to_end(&mut letters)?;
        letters.extend_from_slice(latest);
        Ok(letters.into())
    }

    /// The same for FASTA or FASTQ, in which lower case means masking. Where it meant nothing, it becomes upper case.
    pub fn as_fasta(&self, range: Range<usize>) -> io::Result<Cow<'_, [u8]>> {
        let mut letters = self.letters(range)?;
        if matches!(self.annotation, Annotation::Features { .. }) {
            letters.to_mut().make_ascii_uppercase();
        }
        Ok(letters)
    }

    /// The approximate memory that the record uses, in bytes.
    pub fn bytes(&self) -> usize {
        let annotation = match &self.annotation {
            Annotation::None => 0,
            Annotation::Features { lines: bytes, .. }
            | Annotation::Bam { record: bytes, .. }
            | Annotation::Sam { line: bytes, .. } => bytes.len(),
        };
        size_of::<Self>() + self.description.len() + self.quality.len() + self.latest.capacity() + annotation
    }
}
