//! The searcher on files and readers.

use std::sync::Arc;

use super::reading::InputSettings;
use super::searcher::Searcher;
use crate::base::runtime::{ProgressCallback, Runtime};
use crate::message::error::{ErrorKind, Result, SearchError};
use crate::message::printable::counted;
use crate::message::warning::{WarningKind, Warnings};
use crate::message::wording::with_settings;
use crate::read::{Circles, Context, Input};
use crate::results::repeat::Found;
use crate::results::report::Report;
use crate::run;
use crate::scope::{self, RegionArgument, Regions, Shard};
use crate::sequence::sink::Sink;

impl Searcher {
    /// Searches only `NAME` or `NAME:START-END`, 1-based as in samtools, beside any other regions.
    pub fn region(mut self, region: &str) -> Result<Self> {
        self.reading.regions.push(RegionArgument::new(region)?);
        self.config.regions.push(region.to_owned());
        Ok(self)
    }

    /// Searches only the regions in a BED file, beside any others.
    pub fn regions_file(mut self, file: impl Into<Input>) -> Self {
        let file = file.into();
        self.config.region_files.push(file.name.clone());
        self.reading.region_files.push(file);
        self
    }

    /// Does part `number`, from 1, of `count` equal parts of the work. Their hits, in order, are those of
    /// a single run.
    pub fn shard(mut self, number: u64, count: u64) -> Result<Self> {
        if !(1..=count).contains(&number) {
            return Err(SearchError::invalid_settings("[shard] is part I of N, with 1 <= I <= N"));
        }
        self.config.shard = Some((number, count));
        Ok(self)
    }

    /// Makes each line of a file with no headers a record, `line_N`.
    pub fn per_line(mut self, per_line: bool) -> Self {
        self.config.per_line = per_line;
        self
    }

    /// Tells a function of the bytes taken from the inputs, as they are.
    pub fn on_progress(mut self, progress: impl Fn(u64) + Send + Sync + 'static) -> Self {
        self.reading.progress = Some(Arc::new(progress));
        self
    }

    /// Tells a function about how many symbols the search has reached, and how many it has been given so far. Some
    /// searches begin only once their record has been read, so its bytes do not tell how far they are.
    pub fn on_search_progress(mut self, progress: impl Fn(u64, u64) + Send + Sync + 'static) -> Self {
        self.runtime.on_search_progress = Some(ProgressCallback(Arc::new(progress)));
        self
    }

    /// Searches the inputs, and gives `consume` the hits in order, on one of the search's own threads.
    /// It may start rayon jobs, which share those threads. Each stretch of records ends with an empty
    /// group, which tells a writer or a plot of the records that have no hit.
    pub fn run<E: From<SearchError> + Send>(
        &self,
        inputs: impl IntoIterator<Item = impl Into<Input>>,
        mut consume: impl FnMut(Found) -> Result<(), E> + Send,
    ) -> Result<Report, E> {
        let inputs: Vec<Input> = inputs.into_iter().map(Into::into).collect();
        self.check(&inputs)?;
        self.in_pool(self.runtime.canceller.child(), move |runtime| {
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

    /// Fails if an input or a file of regions cannot be opened. A search begins with this.
    pub fn check(&self, inputs: &[Input]) -> Result<()> {
        if inputs.iter().any(Input::is_stdin) && self.reading.region_files.iter().any(Input::is_stdin) {
            return Err(SearchError::invalid_settings("[regions_file] and the sequence cannot both be standard input"));
        }
        inputs.iter().chain(&self.reading.region_files).try_for_each(Input::check)
    }

    /// The work of the leading thread.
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
            let has_regions = !regions.is_empty() || !region_files.is_empty();
            let regions = has_regions.then(|| Regions::new(regions, region_files, &warnings)).transpose()?;
            let circles = Circles::new(self.config.query.topology_in_force());
            let progress = |bytes: u64| progress.iter().for_each(|progress| progress(bytes));
            let context = Context {
                query: &Arc::new(self.config.query.clone()),
                runtime: &runtime,
                per_line: self.config.per_line,
                circles: &circles,
                warnings: &warnings,
                progress: &progress,
            };
            scope::read(inputs, regions.as_ref(), shard, context, sink)?;
            // A part of the input need not have every word.
            if regions.is_none() && shard.is_none_or(|shard| shard.count == 1) {
                circles.warn_of_unmatched(&warnings);
            }
            Ok(())
        };
        let names = inputs.iter().map(|input| input.name().into()).collect();
        let report = run::search(&self.config, runtime.clone(), names, &mut feed, consume);
        // Jobs that are under way stop too.
        let mut report = report.inspect_err(|_| runtime.canceller.cancel())?;
        // A shard has seen only some of the records.
        let (min_span, remedy) = self.config.query.shortest_span();
        if (1..min_span).contains(&report.longest) && shard.is_none_or(|shard| shard.count == 1) {
            let longest = counted(report.longest as u64, "symbol");
            warnings.add(WarningKind::TooShort, || with_settings(&format!("the longest has {longest}; {remedy}")));
        }
        report.warnings = warnings.into_list();
        Ok(report)
    }
}

pub(super) fn consumer_gone_error() -> SearchError {
    SearchError::new(ErrorKind::Cancelled, "the taker of the hits has gone")
}
