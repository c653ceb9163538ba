//! Packs records into batches as they are read, and passes each batch to the pipeline.

use std::mem::take;
use std::ops::Range;
use std::sync::Arc;

use super::choose::selection::work_item_for;
use super::finder::Finder;
use super::output_stage::OutputStage;
use super::pipeline::{self, HitStream, Pipeline};
use super::plan::Plan;
use super::work_item::WorkItem;
use crate::message::error::{ErrorKind, Result, SearchError};
use crate::message::printable::pluralize;
use crate::results::report::Report;
use crate::sequence::original::Original;
use crate::sequence::sink::{PackedRecords, RecordHead, Share, Sink};
use crate::sequence::{Batch, Builder, Names, RegionInfo, SurroundingsBuilder, ThymineUse, WholeRecord};

/// A batch is also closed once its record names take this many bytes, or the records as they were read this many.
const MAX_NAME_BYTES: usize = 1 << 18;
const MAX_ORIGINAL_BYTES: usize = 1 << 21;

pub(super) struct Batcher<'a, F: Finder> {
    plan: Arc<Plan>,
    finder: Arc<F>,
    output: OutputStage<'a>,
    pipeline: Pipeline<F>,
    builder: Builder,
    surroundings: Option<SurroundingsBuilder>,
    /// The positions of the open batch's complete records. `names` also includes the record that is being read.
    records: Vec<Range<usize>>,
    names: Names,
    /// The record whose regions are being read.
    whole_record: Arc<WholeRecord>,
    is_circle: bool,
    share: Option<Share>,
    input: usize,
}

impl<'a, F: Finder> Batcher<'a, F> {
    pub fn new(finder: F, output: OutputStage<'a>) -> Self {
        let finder = Arc::new(finder);
        Self {
            plan: Arc::clone(&output.plan),
            builder: Builder::new(output.plan.query.encoding(), &output.plan.runtime),
            surroundings: (output.plan.query.flank)
                .map(|_| SurroundingsBuilder::new(output.plan.query.encoding(), &output.plan.runtime)),
            pipeline: Pipeline::new(&finder, output.plan.runtime.progress.clone()),
            output,
            finder,
            records: Vec::new(),
            names: Names::default(),
            whole_record: Arc::default(),
            is_circle: false,
            share: None,
            input: 0,
        }
    }

    /// Searches the records that `feed` writes to this batcher, and returns the run's report.
    pub fn run(mut self, feed: impl FnOnce(&mut dyn Sink) -> Result<()>) -> Result<Report> {
        feed(&mut self)?;
        self.close_batch()?;
        self.pipeline.drain(&mut take_item(&self.finder, &mut self.output))?;
        self.plan.runtime.canceller.check()?;
        Ok(self.output.report)
    }

    fn close_batch(&mut self) -> Result<()> {
        if self.records.is_empty() {
            return Ok(());
        }
        let (sequence, cuts) = self.builder.finish()?;
        let (records, names) = (take(&mut self.records).into(), take(&mut self.names));
        self.send_batch(PackedRecords { sequence, cuts, records, names })
    }

    fn send_batch(&mut self, PackedRecords { sequence, mut cuts, records, names }: PackedRecords) -> Result<()> {
        let owned = match self.share.take() {
            // The shard in which a circle begins owns all of it, because BED output lists its last hits first. The same
            // goes for any record if the output has an entry for each.
            Some(share) if self.is_circle || self.output.report.config.lists_records() => {
                0..if share.has_start() { sequence.len() } else { 0 }
            }
            Some(share) => share.positions(sequence.len()),
            None => 0..sequence.len(),
        };
        let mut batch = Batch {
            sequence,
            records,
            names: names.into(),
            owned,
            is_circle: false,
            input: self.input,
            input_name: Arc::clone(&self.output.report.input_names[self.input]),
            other_strand: None,
            is_minus: false,
            surroundings: self.surroundings.as_mut().map(|copy| copy.finish(self.is_circle)).transpose()?,
        };
        if take(&mut self.is_circle) {
            batch = batch.into_circle(self.plan.query.encoding().gap_len, &mut cuts);
        }
        if self.plan.query.both_strands || batch.names.regions().iter().any(|region| region.is_minus) {
            batch = batch.with_other_strand(self.plan.query.encoding(), &self.plan.runtime)?;
        }
        self.output.report.add_batch(&batch, &cuts);
        self.check_size()?;
        let item =
            work_item_for(&self.plan, Arc::new(batch), &|item, deliver| pipeline::search(&self.finder, item, deliver))?;
        self.pipeline.push(item, &mut take_item(&self.finder, &mut self.output))
    }

    fn close_if_full(&mut self) -> Result<()> {
        let positions =
            self.surroundings.as_ref().map_or(0, SurroundingsBuilder::position).max(self.builder.position());
        let is_full = positions >= self.plan.runtime.sizes.batch
            || self.records.len() >= self.plan.runtime.sizes.batch_records
            || self.names.name_start(self.names.len()) >= MAX_NAME_BYTES
            || self.names.original_bytes >= MAX_ORIGINAL_BYTES;
        if self.is_circle || is_full || self.share.is_some() { self.close_batch() } else { Ok(()) }
    }

    fn check_size(&self) -> Result<()> {
        let Some(max_symbols) = self.output.report.config.most_symbols else { return Ok(()) };
        let open_symbols = self.builder.position().saturating_sub(self.records.len()) as u64;
        if open_symbols + self.output.report.inputs().iter().map(|input| input.bases).sum::<u64>() > max_symbols {
            let complaint = format!("the input has more than {}", pluralize(max_symbols, "symbol"));
            return Err(SearchError::new(ErrorKind::TooLarge, complaint));
        }
        Ok(())
    }

    fn start_tiles(&mut self) -> Result<()> {
        self.plan.runtime.canceller.check()?;
        self.check_size()?;
        self.pipeline.limit_memory(
            &self.plan.runtime,
            self.builder.position() / 2,
            &mut take_item(&self.finder, &mut self.output),
        )?;
        if self.share.is_some() || self.is_circle {
            return Ok(());
        }
        self.pipeline.spawn_early_tiles(
            &self.plan.runtime,
            self.builder.prefix(),
            &mut take_item(&self.finder, &mut self.output),
        )
    }
}

impl<F: Finder> Sink for Batcher<'_, F> {
    fn input(&mut self, number: usize) -> Result<()> {
        self.close_batch()?;
        self.input = number;
        Ok(())
    }

    fn share(&mut self, share: Option<Share>) -> Result<()> {
        if self.share.is_some() || share.is_some() {
            self.close_batch()?;
        }
        self.share = share;
        Ok(())
    }

    fn begin(&mut self, head: RecordHead) -> Result<()> {
        if head.is_circle {
            self.close_batch()?;
            self.is_circle = true;
        }
        self.names.push(head.name);
        if let Some(surroundings) = &mut self.surroundings {
            surroundings.extend(head.margin)?;
            surroundings.begin();
        }
        if let Some(origin) = head.origin {
            head.record_len.inspect(|&len| _ = self.whole_record.len.set(len));
            let (name, record) = (head.region_name.into(), Arc::clone(&self.whole_record));
            self.names.set_region(RegionInfo { origin, name, is_minus: head.is_minus, record });
        }
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.names.latest_thymine_use().observe(letters);
        if self.plan.query.assumes_dna() {
            self.names.note_uracil(letters);
        }
        self.builder.extend(letters)?;
        self.margin(letters)?;
        self.start_tiles()
    }

    fn lines(&mut self, bytes: &[u8]) -> Result<(usize, usize)> {
        if self.surroundings.is_some() || *self.names.latest_thymine_use() != ThymineUse::SomeT {
            return Ok((0, 0));
        }
        let start = self.builder.position();
        let read = self.builder.extend_by_lines(bytes)?;
        self.start_tiles().map(|()| (read, self.builder.position() - start))
    }

    fn margin(&mut self, letters: &[u8]) -> Result<()> {
        self.surroundings.as_mut().map_or(Ok(()), |surroundings| surroundings.extend(letters))
    }

    fn end(&mut self) -> Result<()> {
        self.surroundings.iter_mut().for_each(SurroundingsBuilder::end);
        self.records.push(self.records.last().map_or(0, |previous| previous.end + 1)..self.builder.position());
        self.builder.separate()?;
        self.close_if_full()
    }

    fn record_len(&mut self, len: usize) -> Result<()> {
        take(&mut self.whole_record).len.get_or_init(|| len);
        // The regions' records are not counted in a batch's size, so each ends its batch.
        if self.wants_originals() { self.close_batch() } else { Ok(()) }
    }

    fn wants_originals(&self) -> bool {
        self.output.report.config.keeps_originals
    }

    fn original(&mut self, original: Original) {
        match self.output.report.config.has_regions() {
            true => _ = self.whole_record.original.set(original),
            false => self.names.push_original(original),
        }
    }

    /// Packed records are refused if flanks are wanted, since those need the letters that packing cuts out.
    fn takes_packed_records(&self) -> bool {
        self.surroundings.is_none()
    }

    fn packed_records(&mut self, packed: PackedRecords) -> Result<()> {
        self.close_batch()?;
        self.send_batch(packed)
    }
}

fn take_item<F: Finder>(finder: &Arc<F>, output: &mut OutputStage) -> impl FnMut(&WorkItem, HitStream) -> Result<()> {
    |item, hits| output.take(item, hits, &|other, deliver| pipeline::search(finder, other, deliver))
}
