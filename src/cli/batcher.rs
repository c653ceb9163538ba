//! Joins the stages: packs records into batches, searches them, and hands the hits to the outputs.

use std::mem::take;
use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;

use super::config::Config;
use crate::hit::Hit;
use crate::input::{Share, Sink};
use crate::output::{NamedBatch, Names, Tally, Totals, Writer};
use crate::search::{Batch, Consumer, Pipeline};
use crate::sequence::{Builder, Mark};

/// A batch is closed after the record that takes it past any of these.
const BATCH_LEN: usize = 1 << 20;
const BATCH_RECORDS: usize = 1 << 13;
const BATCH_NAME_BYTES: usize = 1 << 18;

/// Where hits and counts go.
pub(super) struct Results {
    pub writer: Writer,
    pub tally: Option<Tally>,
    /// By input.
    pub totals: Vec<Totals>,
    pub causes: CutCauses,
}

/// The reasons for which something has been cut out.
#[derive(Clone, Copy, Default)]
pub(super) struct CutCauses {
    pub gaps: bool,
    pub masked: bool,
    pub marks: bool,
}

impl Consumer for Results {
    type Label = Arc<NamedBatch>;
    type Error = anyhow::Error;

    fn consume(&mut self, named: &Arc<NamedBatch>, hits: Vec<Hit>) -> Result<()> {
        self.totals[named.file].hits += hits.len() as u64;
        if let Some(tally) = &mut self.tally {
            tally.add_hits(named, &hits);
        }
        self.writer.write(named, hits)
    }
}

pub(super) struct Batcher<'a> {
    config: &'a Config,
    pipeline: Pipeline<Results>,
    builder: Builder,
    records: Vec<Range<usize>>,
    names: Names,
    share: Option<Share>,
    file: usize,
    batches: u64,
}

impl<'a> Batcher<'a> {
    pub fn new(config: &'a Config, results: Results) -> Self {
        Self {
            config,
            pipeline: Pipeline::new(Arc::clone(&config.plan), results),
            builder: config.plan.builder(),
            records: Vec::new(),
            names: Names::default(),
            share: None,
            file: 0,
            batches: 0,
        }
    }

    pub fn finish(mut self) -> Result<Results> {
        self.close_batch()?;
        self.pipeline.finish()
    }

    fn close_batch(&mut self) -> Result<()> {
        if self.records.is_empty() {
            return Ok(());
        }
        let (sequence, cuts) = self.builder.finish();
        let owned = self.share.as_ref().map_or(0..sequence.len(), |share| share.positions(sequence.len()));
        let batch = Batch { sequence, records: take(&mut self.records).into(), owned: owned.clone() };

        // Every record ends in a separator, so each is counted by just one shard.
        let records = batch.records.iter().filter(|record| owned.contains(&record.end)).count();
        let cut = batch.sequence.count(Mark::Cut, owned.clone()) - records;
        let results = self.pipeline.consumer();
        let totals = &mut results.totals[self.file];
        totals.records += records as u64;
        totals.bases += (owned.len() - records) as u64;
        totals.bases_cut += cut as u64;
        results.causes.gaps |= cuts.gaps > 0;
        results.causes.masked |= cuts.masked > 0;
        results.causes.marks |= cut > cuts.gaps + cuts.masked;

        self.batches += 1;
        let file_name = self.config.sources[self.file].name().into();
        let named = NamedBatch {
            batch: batch.clone(),
            names: take(&mut self.names),
            serial: self.batches,
            file: self.file,
            file_name,
        };
        if let Some(tally) = &mut results.tally {
            tally.add_records(&named);
        }
        self.pipeline.push(batch, Arc::new(named))
    }
}

impl Sink for Batcher<'_> {
    fn file(&mut self, number: usize) -> Result<()> {
        self.close_batch()?;
        self.file = number;
        Ok(())
    }

    fn share(&mut self, share: Option<Share>) -> Result<()> {
        if self.share.is_some() || share.is_some() {
            self.close_batch()?;
        }
        self.share = share;
        Ok(())
    }

    fn begin(&mut self, name: &[u8], origin: usize) -> Result<()> {
        self.names.push(name, origin);
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        if self.config.format.shows_letters() {
            self.names.note_spelling(letters);
        }
        let settled = self.builder.settled().len();
        self.builder.extend(letters);
        if self.share.is_none() && self.builder.settled().len() > settled {
            self.pipeline.grow(self.builder.settled())?;
        }
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.records.push(self.records.last().map_or(0, |previous| previous.end + 1)..self.builder.len());
        self.builder.separate();
        let is_full = self.builder.len() >= BATCH_LEN
            || self.records.len() >= BATCH_RECORDS
            || self.names.bytes() >= BATCH_NAME_BYTES;
        if is_full && self.share.is_none() { self.close_batch() } else { Ok(()) }
    }
}
