//! The interface through which readers deliver the records that they parse.

use std::ops::Range;
use std::sync::Arc;

use super::builder::{CutSummary, Sequence};
use super::names::Names;
use super::original::Original;
use crate::message::error::Result;

/// The beginning of a record, or of a region of one.
#[derive(Clone, Copy, Default)]
pub(crate) struct RecordHead<'a> {
    pub name: &'a [u8],
    /// For a region, where it starts in its record.
    pub origin: Option<usize>,
    /// The length of the whole record, if it is known before the record is read.
    pub record_len: Option<usize>,
    pub is_circle: bool,
    /// The letters on the left of a region, for its flanks.
    pub margin: &'a [u8],
    /// A region's name in the regions file, or nothing.
    pub region_name: &'a [u8],
    /// Whether a region is to be searched along the minus strand.
    pub is_minus: bool,
}

/// Whole records, packed into one sequence with a separator after each.
pub(crate) struct PackedRecords {
    pub sequence: Sequence,
    pub cuts: CutSummary,
    /// Where each record lies in the sequence.
    pub records: Arc<[Range<usize>]>,
    pub names: Names,
}

/// The part of a record that belongs to a shard, as the fraction `part` of `total`. The unit may be bytes or letters.
#[derive(Clone, Debug)]
pub(crate) struct Share {
    part: Range<u64>,
    total: u64,
}

impl Share {
    pub const NOTHING: Self = Self { part: 1..1, total: 2 };

    /// The share of a record's `span` that lies in a shard's `interval`; `None` if the whole span does.
    pub fn of(span: &Range<u64>, interval: &Range<u64>) -> Option<Self> {
        let [start, end] = [interval.start, interval.end].map(|unit| unit.clamp(span.start, span.end) - span.start);
        let total = span.end - span.start;
        ((start, end) != (0, total)).then_some(Self { part: start..end, total })
    }

    pub fn positions(&self, len: usize) -> Range<usize> {
        let position = |unit: u64| scale(len as u64, unit, self.total) as usize;
        position(self.part.start)..position(self.part.end)
    }

    pub fn has_start(&self) -> bool {
        self.part.start == 0
    }
}

/// `value` times a fraction, rounded down.
pub(crate) fn scale(value: u64, numerator: u64, denominator: u64) -> u64 {
    (u128::from(value) * u128::from(numerator) / u128::from(denominator)) as u64
}

/// Receives records from a reader. A record's letters arrive in any number of slices, already validated.
pub(crate) trait Sink {
    /// Announces that the following records come from the input with this index.
    fn input(&mut self, _number: usize) -> Result<()> {
        Ok(())
    }

    /// Sets the shard's share of the current record, or of the next if none is open; `None` means the whole record. A
    /// call within a record corrects the share that was given before the record began.
    fn share(&mut self, _share: Option<Share>) -> Result<()> {
        Ok(())
    }

    fn begin(&mut self, _head: RecordHead) -> Result<()> {
        Ok(())
    }

    /// Lets a reader that can seek skip letters. Returns the next range that the sink needs among the record's
    /// `remaining` unread letters. The reader skips the letters before that range.
    fn next_needed_range(&mut self, remaining: usize) -> Result<Range<usize>> {
        Ok(0..remaining)
    }

    fn letters(&mut self, _letters: &[u8]) -> Result<()> {
        Ok(())
    }

    /// A fast path: the sink may consume leading lines of A, C, G and T, or of N, from a record's unvalidated text.
    /// Returns the number of bytes consumed and the number of letters among them.
    fn lines(&mut self, _bytes: &[u8]) -> Result<(usize, usize)> {
        Ok((0, 0))
    }

    /// Delivers the letters on the right of a region, for its flanks. Called just before [`Self::end`].
    fn margin(&mut self, _letters: &[u8]) -> Result<()> {
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        Ok(())
    }

    /// Delivers a whole linear record in one call.
    #[inline]
    fn record(&mut self, name: &[u8], letters: &[u8]) -> Result<()> {
        self.begin(RecordHead { name, ..RecordHead::default() })?;
        self.letters(letters)?;
        self.end()
    }

    /// Gives the length of a whole record, after all of its regions have been delivered.
    fn record_len(&mut self, _len: usize) -> Result<()> {
        Ok(())
    }

    /// Whether each record is also to be delivered as it was read, by [`Self::original`].
    fn wants_originals(&self) -> bool {
        false
    }

    /// Called just before a whole record's [`Self::end`], or before the first of its regions.
    fn original(&mut self, _original: Original) {}

    /// Whether [`Self::packed_records`] may be called in place of the methods above.
    fn takes_packed_records(&self) -> bool {
        false
    }

    fn packed_records(&mut self, _packed: PackedRecords) -> Result<()> {
        unreachable!("this sink takes no packed records")
    }
}

pub(crate) struct DiscardSink;

impl Sink for DiscardSink {}
