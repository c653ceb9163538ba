//! The methods of `Searcher` that search files and readers.

use std::sync::Arc;

use super::reading::InputSettings;
use super::searcher::Searcher;
use crate::base::progress::Progress;
use crate::base::runtime::Runtime;
use crate::message::error::{ErrorKind, Result, SearchError};
use crate::message::printable::pluralize;
use crate::message::warning::{WarningKind, Warnings};
use crate::message::wording::with_settings;
use crate::read::{CircularRecords, Context, Input};
use crate::results::column::Column;
use crate::results::field::Field;
use crate::results::repeat::Found;
use crate::results::report::Report;
use crate::run;
use crate::scope::{self, RegionArgument, Regions, Shard};
use crate::sequence::sink::Sink;

impl Searcher {
    /// Restricts the search to `NAME` or `NAME:START-END`, 1-based as in samtools. Each call adds a region.
    pub fn region(mut self, region: &str) -> Result<Self> {
        self.reading.regions.push(RegionArgument::new(region)?);
        self.config.regions.push(region.to_owned());
        Ok(self)
    }

    /// Restricts the search to the regions in a BED, GFF3 or GTF file, in addition to any regions already given.
    pub fn regions_file(mut self, file: impl Into<Input>) -> Self {
        let file = file.into();
        self.config.region_files.push(file.name.clone());
        self.reading.region_files.push(file);
        self
    }

    /// Splits the work into `count` equal shards and searches only shard `number`, counted from 1. The hits of all
    /// shards, concatenated in order, equal those of an unsharded run.
    pub fn shard(mut self, number: u64, count: u64) -> Result<Self> {
        if !(1..=count).contains(&number) {
            return Err(SearchError::invalid_settings("[shard] is part I of N, with 1 <= I <= N"));
        }
        self.config.shard = Some((number, count));
        Ok(self)
    }

    /// Treats each line of a file without headers as a record, named `line_N`.
    pub fn per_line(mut self, per_line: bool) -> Self {
        self.config.query = self.config.query.per_line(per_line);
        self
    }

    /// Calls `progress` after each read from an input with the number of bytes just read, before decompression.
    pub fn on_progress(mut self, progress: impl Fn(u64) + Send + Sync + 'static) -> Self {
        self.reading.progress = Some(Arc::new(progress));
        self
    }

    /// Calls `progress` with two running totals: the symbols searched, and the symbols read. Some searches start only
    /// after a whole record is read, so [`Self::on_progress`] does not show how far they are. A symbol counts in part
    /// until both its strands and all its shuffled copies have been searched.
    pub fn on_search_progress(mut self, progress: impl Fn(u64, u64) + Send + Sync + 'static) -> Self {
        self.runtime.progress = Progress::new(progress);
        self
    }

    /// Searches the inputs and calls `consume` with each group of hits, in order, on one of the search's threads.
    /// `consume` may start rayon jobs, which share those threads. Each batch of records ends with an empty group, so
    /// that a writer or a plot also sees the records that have no hits.
    pub fn run<E: From<SearchError> + Send>(
        &self,
        inputs: impl IntoIterator<Item = impl Into<Input>>,
        mut consume: impl FnMut(Found) -> Result<(), E> + Send,
    ) -> Result<Report, E> {
        let inputs: Vec<Input> = inputs.into_iter().map(Into::into).collect();
        self.check(&inputs)?;
        self.run_in_new_pool(self.runtime.canceller.child(), move |runtime| {
            let mut failure = None;
            let report = self.search_inputs(runtime, &inputs, &mut |found| {
                consume(found).map_err(|error| {
                    failure = Some(error);
                    consumer_gone_error()
                })
            });
            failure.map_or_else(|| report.map_err(E::from), Err)
        })?
    }

    /// Fails if an input or a region file cannot be opened. Every search of files makes this check first.
    pub fn check(&self, inputs: &[Input]) -> Result<()> {
        if inputs.iter().any(Input::is_stdin) && self.reading.region_files.iter().any(Input::is_stdin) {
            return Err(SearchError::invalid_settings("[regions_file] and the sequence cannot both be standard input"));
        }
        Column::chosen(&self.config)?;
        if self.config.query.each_region && !self.config.has_regions() {
            return Err(SearchError::invalid_settings("[each_region] needs [regions_file] or [region]"));
        }
        inputs.iter().chain(&self.reading.region_files).try_for_each(Input::check)
    }

    /// Reads and searches the inputs, and passes the hits to `consume`. Runs on the search's main thread.
    pub(super) fn search_inputs(
        &self,
        runtime: Runtime,
        inputs: &[Input],
        consume: &mut dyn FnMut(Found) -> Result<()>,
    ) -> Result<Report> {
        let InputSettings { regions, region_files, progress } = &self.reading;
        let shard = self.config.shard.map(|(number, count)| Shard { number, count });
        let warnings = Warnings::default();
        let mut feed = |sink: &mut dyn Sink| {
            let mut regions =
                self.config.has_regions().then(|| Regions::new(regions, region_files, &warnings)).transpose()?;
            regions
                .iter_mut()
                .for_each(|regions| regions.needs_record_len = self.fields().contains(&Field::RecordLength));
            let circles = CircularRecords::new(self.config.query.effective_topology());
            let progress = |bytes: u64| progress.iter().for_each(|progress| progress(bytes));
            let context = Context {
                query: &Arc::new(self.config.query.clone()),
                runtime: &runtime,
                circles: &circles,
                warnings: &warnings,
                progress: &progress,
            };
            scope::read(inputs, regions.as_ref(), shard, context, sink)?;
            // Warn of `--circular` words that matched no header, unless regions or shards skipped some headers.
            if regions.is_none() && shard.is_none_or(|shard| shard.count == 1) {
                circles.warn_of_unmatched_words(&warnings);
            }
            Ok(())
        };
        let names = inputs.iter().map(|input| input.name().into()).collect();
        let report = run::search(&self.config, runtime.clone(), names, &mut feed, consume);
        // On an error, also cancel the jobs that are still running.
        let mut report = report.inspect_err(|_| runtime.canceller.cancel())?;
        // Warn if every record is too short for a hit. One shard of several cannot know, as it sees only some records.
        let (min_span, remedy) = self.config.query.shortest_span();
        if (1..min_span).contains(&report.longest) && shard.is_none_or(|shard| shard.count == 1) {
            let longest = pluralize(report.longest as u64, "symbol");
            warnings.add(WarningKind::TooShort, || with_settings(&format!("the longest has {longest}; {remedy}")));
        }
        report.warnings.splice(..0, warnings.into_list());
        Ok(report)
    }
}

pub(super) fn consumer_gone_error() -> SearchError {
    SearchError::new(ErrorKind::Cancelled, "the consumer of the hits has stopped")
}
