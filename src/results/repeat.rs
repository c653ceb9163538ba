//! Hits as the [`Searcher`](crate::Searcher) returns them: in record coordinates, with access to their sequences.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::number::push_number;
use crate::measure::context::HitInContext;
use crate::query::Query;
use crate::sequence::alphabet::{ANY, CUT, DNA_LETTERS, complement, dna_set};
use crate::sequence::{Alphabet, Batch};
use crate::stem::arms::{Arms, Column, Run};

const MAX_RECORDS_SCANNED: usize = 32;

/// A group of consecutive hits from one batch of records. It keeps the batch in memory, so drop it when done.
#[derive(Clone)]
pub struct Found {
    pub(crate) query: Arc<Query>,
    pub(crate) batch: Arc<Batch>,
    pub(crate) hits: Vec<Arms>,
    /// Marks the empty group that follows a batch's hits.
    pub(crate) ends_batch: bool,
    /// In that group, if there are shuffles: the mean number of hits in each record's shuffled copies.
    pub(crate) expected_hits: Option<Arc<[f64]>>,
}

impl Found {
    /// The number of hits.
    pub fn len(&self) -> usize {
        self.hits.len()
    }

    /// Whether the group has no hits.
    pub fn is_empty(&self) -> bool {
        self.hits.is_empty()
    }

    /// The hit at `index`, or `None` if that is out of range.
    pub fn get(&self, index: usize) -> Option<Repeat<'_>> {
        self.repeats(self.hits.get(index).into_iter()).next()
    }

    /// The hits in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Repeat<'_>> {
        self.repeats(self.hits.iter())
    }

    /// Wraps a hit of the record at `record_index` as a [`Repeat`].
    #[inline]
    pub(crate) fn repeat_in<'a>(&'a self, record_index: usize, arms: &'a Arms) -> Repeat<'a> {
        let (query, batch) = (&*self.query, &*self.batch);
        let shift = batch.names.origin(record_index).wrapping_sub(batch.records[record_index].start);
        Repeat { query, batch, arms, record_index, name: batch.names.name(record_index), shift }
    }

    /// Wraps each of `hits`, which must belong to this group's batch, as a [`Repeat`].
    #[inline(always)]
    pub(crate) fn repeats<'a>(
        &'a self,
        hits: impl ExactSizeIterator<Item = &'a Arms>,
    ) -> impl ExactSizeIterator<Item = Repeat<'a>> {
        let (query, batch) = (&*self.query, &*self.batch);
        let (mut record_index, mut span, mut shift, mut name) = (0, 0..0, 0, &[][..]);
        hits.map(
            #[inline(always)]
            move |arms| {
                if !span.contains(&arms.hit.start) {
                    // With short reads, the next hit is usually a few records ahead, so scan those first.
                    let mut near = (record_index..batch.records.len().min(record_index + MAX_RECORDS_SCANNED))
                        .filter(|_| arms.hit.start >= span.end);
                    record_index = near
                        .find(|&next| arms.hit.start < batch.records[next].end)
                        .unwrap_or_else(|| batch.record_at(arms.hit.start));
                    span = batch.records[record_index].clone();
                    (shift, name) =
                        (batch.names.origin(record_index).wrapping_sub(span.start), batch.names.name(record_index));
                }
                Repeat { query, batch, arms, record_index, name, shift }
            },
        )
    }
}

impl fmt::Debug for Found {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_list().entries(self.iter()).finish()
    }
}

/// One hit, in 0-based, half-open coordinates of its record. On a circle they may pass the record's end.
///
/// Methods such as [`Repeat::energy`] compute one property. [`Repeat::value`] gives any field without allocating.
#[derive(Clone, Copy)]
pub struct Repeat<'a> {
    pub(crate) query: &'a Query,
    pub(crate) batch: &'a Batch,
    pub(crate) arms: &'a Arms,
    /// The index of the hit's record in the batch.
    pub(crate) record_index: usize,
    name: &'a [u8],
    /// Added (wrapping) to a batch position to get a record coordinate. No other file converts between the two.
    shift: usize,
}

impl<'a> Repeat<'a> {
    /// The name of the hit's record.
    #[inline]
    pub fn record(&self) -> &'a [u8] {
        self.name
    }

    /// The index of the hit's record, to pass to [`Found::record`].
    pub fn record_index(&self) -> usize {
        self.record_index
    }

    /// The first position of the left arm.
    #[inline]
    pub fn start(&self) -> usize {
        self.arms.hit.start.wrapping_add(self.shift)
    }

    /// One past the last position of the right arm.
    #[inline]
    pub fn end(&self) -> usize {
        self.arms.hit.end.wrapping_add(self.shift)
    }

    /// The positions of the left arm.
    #[inline]
    pub fn left_arm(&self) -> Range<usize> {
        self.start()..self.start() + self.arms.left().len()
    }

    /// The positions of the right arm.
    #[inline]
    pub fn right_arm(&self) -> Range<usize> {
        self.end() - self.arms.right().len()..self.end()
    }

    /// The length of the shorter arm.
    #[inline]
    pub fn arm(&self) -> usize {
        self.arms.hit.arm
    }

    /// The number of symbols between the arms.
    #[inline]
    pub fn spacer(&self) -> usize {
        self.arms.spacer().len()
    }

    /// The number of aligned pairs of symbols, one from each arm, that mismatch.
    pub fn mismatches(&self) -> usize {
        self.arms.counts().mismatches
    }

    /// The number of insertions and deletions, each counted once however long.
    pub fn gaps(&self) -> usize {
        self.arms.counts().gaps
    }

    /// The percentage of pairs among pairs, mismatches and gaps. A gap counts once, however long it is.
    pub fn identity(&self) -> f64 {
        self.arms.counts().identity()
    }

    /// `'-'` for a hit on the minus strand. Otherwise `'+'` if the query is strand-specific (`wobble` or `both_strands`),
    /// and `'.'` if it is not.
    #[inline]
    pub fn strand(&self) -> char {
        match self.query.wobble || self.query.both_strands {
            _ if self.arms.is_minus => '-',
            true => '+',
            false => '.',
        }
    }

    /// The record coordinates of the 5' arm, the spacer and the 3' arm, in that order along the hit's strand.
    #[inline]
    pub(crate) fn parts_along_strand(&self) -> [Range<usize>; 3] {
        let (left, right) = (self.left_arm(), self.right_arm());
        let spacer = left.end..right.start;
        if self.arms.is_minus { [right, spacer, left] } else { [left, spacer, right] }
    }

    /// The length of the hit's record, if that is circular.
    #[inline]
    pub(crate) fn circle_len(&self) -> Option<usize> {
        self.batch.is_circle.then(|| self.batch.records[0].len())
    }

    /// The length of the hit's whole record, even if only a region of it was searched.
    #[inline(always)]
    pub(crate) fn record_len(&self) -> usize {
        self.batch.names.record_len(self.record_index).unwrap_or(self.batch.records[self.record_index].len())
    }

    /// Calls a function from `measure/` with this hit and the packed sequence of the strand it was found on.
    #[inline]
    pub(crate) fn measure<T>(&self, function: impl FnOnce(HitInContext) -> T) -> T {
        let (planes, arms) = self.arms.on_search_strand(self.batch);
        function(HitInContext { query: self.query, planes, arms: &arms })
    }

    /// Calls `visit` with each CIGAR run, from the outer ends inwards. Left and right refer to the plus strand.
    pub(crate) fn for_each_run(&self, mut visit: impl FnMut(Run)) {
        let (planes, arms) = self.arms.on_search_strand(self.batch);
        arms.for_each_run(planes, self.query.pairing(), |run| {
            visit(if self.arms.is_minus { run.swapped() } else { run })
        });
    }

    /// Calls `visit` with the coordinate of each mismatch in the left arm, in ascending order.
    pub(crate) fn for_each_mismatch(&self, mut visit: impl FnMut(usize)) {
        let mut position = self.start();
        self.for_each_run(|run| {
            let end = position + run.lens()[0];
            (position..if run.column == Column::Mismatch { end } else { 0 }).for_each(&mut visit);
            position = end;
        });
    }

    /// Appends the letters in `range`, record coordinates inside the hit, along its strand: upper case unless text, and
    /// with U for RNA. A cut (unsearched) position in a spacer shows as N in an assembly gap, and otherwise as `-`.
    pub(crate) fn append_letters(&self, range: Range<usize>, text: &mut Vec<u8>) {
        let (first, position, planes) = (text.len(), range.start.wrapping_sub(self.shift), &self.batch.sequence);
        planes.append_symbols(position..position + range.len(), text);
        if self.query.alphabet == Alphabet::Dna {
            if self.query.encoding().keeps_soft {
                let cuts = text[first..].iter_mut().enumerate().filter(|(_, symbol)| **symbol == CUT);
                let gaps = cuts.filter(|(offset, _)| planes.soft_at((position + offset) as isize) & 1 == 0);
                gaps.for_each(|(_, symbol)| *symbol = ANY);
            }
            self.bases_to_letters(&mut text[first..]);
        }
    }

    /// Converts 4-bit base sets to IUPAC letters in place, and reverse-complements them for a minus-strand hit.
    #[inline]
    pub(super) fn bases_to_letters(&self, symbols: &mut [u8]) {
        let letters = base_letters(self.batch, self.record_index);
        if self.arms.is_minus {
            symbols.reverse();
            symbols.iter_mut().for_each(|symbol| *symbol = complement(*symbol));
        }
        symbols.iter_mut().for_each(|symbol| *symbol = letters[usize::from(*symbol & 15)]);
    }

    pub(crate) fn append_cigar(&self, text: &mut Vec<u8>) {
        let (planes, arms) = self.arms.on_search_strand(self.batch);
        arms.for_each_run(planes, self.query.pairing(), |run| {
            push_number(text, run.len as usize, run.column.cigar_letter())
        });
    }

    /// The hit's name in the output, such as `IR_12-4-1` for an arm of 12, a spacer of 4 and 1 mismatch.
    pub(crate) fn label(&self) -> String {
        label(self.query, self.arm(), self.spacer(), self.arms.hit.mismatches)
    }
}

/// The IUPAC letter for each 4-bit set of bases, with U in place of T if the record is RNA.
#[inline]
pub(super) fn base_letters(batch: &Batch, record: usize) -> [u8; 16] {
    let mut letters = *DNA_LETTERS;
    if batch.names.is_rna(record) {
        letters[usize::from(dna_set(b'U'))] = b'U';
    }
    letters
}

pub(super) fn label(query: &Query, arm: usize, spacer: usize, differences: usize) -> String {
    format!("{}_{arm}-{spacer}-{differences}", if query.revcomp { "IR" } else { "MR" })
}

impl fmt::Debug for Repeat<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(
            formatter,
            "{}:{}-{} {}",
            crate::message::printable::name(self.name),
            self.start(),
            self.end(),
            self.label()
        )
    }
}
