//! The records that a search has read, for a client that draws them.

use std::fmt;
use std::ops::Range;

use super::repeat::{Found, base_letters};
use crate::sequence::original::Annotation;
use crate::sequence::{Alphabet, Batch};

/// A record or a region that has been searched, with or without hits.
#[derive(Clone, Copy)]
pub struct Searched<'a> {
    batch: &'a Batch,
    index: usize,
    alphabet: Alphabet,
}

impl Found {
    /// The record at `index` in this group's batch, numbered as by
    /// [`Repeat::record_index`](crate::Repeat::record_index). All groups of a batch, including the empty group that
    /// ends it, have the same records.
    ///
    /// ```
    /// use palfind::{Query, Searcher};
    ///
    /// let (found, _) = Searcher::new(&Query::new().revcomp(true).min_len(6))?.search(b"uugaauucuu")?;
    /// let record = found[0].record(found[0].get(0).unwrap().record_index()).unwrap();
    /// assert_eq!((record.span(), record.letters(7..99)), (0..10, b"CUU".to_vec()));
    /// assert!(found[0].record(1).is_none());
    /// # Ok::<(), palfind::SearchError>(())
    /// ```
    pub fn record(&self, index: usize) -> Option<Searched<'_>> {
        (index < self.batch.records.len()).then_some(Searched {
            batch: &self.batch,
            index,
            alphabet: self.query.alphabet,
        })
    }
}

impl<'a> Searched<'a> {
    /// The record's name.
    pub fn name(&self) -> &'a [u8] {
        self.batch.names.name(self.index)
    }

    /// The searched range in record coordinates, which starts at 0 unless this is a region.
    pub fn span(&self) -> Range<usize> {
        let origin = self.batch.names.origin(self.index);
        origin..origin + self.batch.records[self.index].len()
    }

    /// Whether the record was searched as a circle.
    pub fn is_circle(&self) -> bool {
        self.batch.is_circle
    }

    /// The header and the feature table of a GenBank, EMBL or SnapGene record, as the lines that GenBank has between
    /// LOCUS and ORIGIN. `None` for other formats, and unless the searcher [keeps them](crate::Searcher::keep_sequences).
    ///
    /// ```
    /// use palfind::{Input, Query, SearchError, Searcher};
    ///
    /// let genbank = "LOCUS a 4 bp\nCOMMENT     Mine.\nORIGIN\n1 acgt\n//\n".as_bytes();
    /// let mut lines: Vec<u8> = Vec::new();
    /// Searcher::new(&Query::new())?.keep_sequences(true).run([Input::reader("a", genbank)], |found| {
    ///     lines.extend(found.record(0).and_then(|record| record.annotation()).unwrap_or_default());
    ///     Ok::<(), SearchError>(())
    /// })?;
    /// assert_eq!(lines, b"COMMENT     Mine.\n");
    /// # Ok::<(), SearchError>(())
    /// ```
    pub fn annotation(&self) -> Option<&'a [u8]> {
        match &self.batch.names.original(self.index)?.annotation {
            Annotation::Features { lines, .. } => Some(lines),
            _ => None,
        }
    }

    /// The letters in `range`, clamped to [`Self::span`], with `-` at positions excluded from the search. On a circle,
    /// `range` may run past the end by up to the circle's length, and wraps around.
    pub fn letters(&self, range: Range<usize>) -> Vec<u8> {
        let (span, first) = (self.span(), self.batch.records[self.index].start);
        let end = range.end.clamp(span.start, span.end + if self.is_circle() { span.len() } else { 0 });
        let start = range.start.clamp(span.start, end);
        let mut letters = self.batch.sequence.symbols(first + start - span.start..first + end - span.start);
        if self.alphabet == Alphabet::Dna {
            let spelling = base_letters(self.batch, self.index);
            letters.iter_mut().for_each(|symbol| *symbol = spelling[usize::from(*symbol & 15)]);
        }
        letters
    }
}

impl fmt::Debug for Searched<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{:?}", crate::message::printable::name(self.name()), self.span())
    }
}
