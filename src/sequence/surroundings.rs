//! A second copy of a batch's records, from which flanks are read. Nothing is cut out of it, and a region has the
//! symbols beside it too.

use std::mem::take;
use std::ops::Range;

use super::alphabet::Encoding;
use super::builder::{Builder, Cuts, Sequence};
use crate::base::runtime::Runtime;
use crate::message::error::Result;

pub(crate) struct Surroundings {
    pub sequence: Sequence,
    pub records: Vec<Place>,
}

/// Where a record or region starts, and the positions that can be read around it.
pub(crate) struct Place {
    pub start: usize,
    pub around: Range<usize>,
}

pub(crate) struct SurroundingsBuilder {
    builder: Builder,
    records: Vec<Place>,
}

impl SurroundingsBuilder {
    pub fn new(encoding: Encoding, runtime: &Runtime) -> Self {
        let uncut = Encoding { skip_masked: false, keeps_soft: false, gap_len: usize::MAX, ..encoding };
        Self { builder: Builder::new(uncut, runtime), records: Vec::new() }
    }

    pub fn position(&self) -> usize {
        self.builder.position()
    }

    /// Appends letters of a record, or those beside it.
    pub fn extend(&mut self, letters: &[u8]) -> Result<()> {
        Ok(self.builder.extend(letters)?)
    }

    /// The letters since the end of the last record lie before this one.
    pub fn begin(&mut self) {
        let first = self.records.last().map_or(0, |last| last.around.end);
        self.records.push(Place { start: self.position(), around: first..first });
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
        let (sequence, canonical) = sequence.into_circle(len, usize::MAX, &mut Cuts::default());
        Ok(Surroundings {
            sequence,
            records: vec![Place { start: canonical.start, around: canonical.start - len..canonical.end + len }],
        })
    }
}
