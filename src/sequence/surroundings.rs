//! A second copy of a batch's records, from which the flanks of hits are read. Masked letters and assembly gaps are not
//! cut out of this copy, and each region is stored with the symbols on either side of it.

use std::mem::take;
use std::ops::Range;

use super::alphabet::Encoding;
use super::builder::{Builder, CutSummary, Sequence};
use crate::base::runtime::Runtime;
use crate::message::error::Result;

pub(crate) struct Surroundings {
    pub sequence: Sequence,
    pub records: Vec<RecordPlace>,
}

/// Where a record or region starts in the copy, and the range from which its flanks may be read.
pub(crate) struct RecordPlace {
    pub start: usize,
    pub around: Range<usize>,
}

pub(crate) struct SurroundingsBuilder {
    builder: Builder,
    records: Vec<RecordPlace>,
}

impl SurroundingsBuilder {
    pub fn new(encoding: Encoding, runtime: &Runtime) -> Self {
        let uncut = Encoding { skip_masked: false, keeps_soft: false, gap_len: usize::MAX, ..encoding };
        Self { builder: Builder::new(uncut, runtime), records: Vec::new() }
    }

    pub fn position(&self) -> usize {
        self.builder.position()
    }

    /// Appends letters of a record or region, or of the margins on either side of a region.
    pub fn extend(&mut self, letters: &[u8]) -> Result<()> {
        Ok(self.builder.extend(letters)?)
    }

    /// Starts a record or region. Any letters appended since the previous one ended are its left margin.
    pub fn begin(&mut self) {
        let first = self.records.last().map_or(0, |last| last.around.end);
        self.records.push(RecordPlace { start: self.position(), around: first..first });
    }

    pub fn end(&mut self) {
        let end = self.position();
        self.records.last_mut().into_iter().for_each(|last| last.around.end = end);
    }

    /// Takes the records, and leaves the builder ready for more.
    pub fn finish(&mut self, is_circle: bool) -> Result<Surroundings> {
        let (sequence, records) = (self.builder.finish()?.0, take(&mut self.records));
        let len = sequence.len();
        if !is_circle || len == 0 {
            return Ok(Surroundings { sequence, records });
        }
        let (sequence, canonical) = sequence.into_circle(len, usize::MAX, &mut CutSummary::default());
        Ok(Surroundings {
            sequence,
            records: vec![RecordPlace { start: canonical.start, around: canonical.start - len..canonical.end + len }],
        })
    }
}
