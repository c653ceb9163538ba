//! The public searcher: a query, and everything else that decides a run.

use std::fmt;
use std::sync::Arc;

use super::functions::{self, SHORT_SEQUENCE};
use crate::base::cancel::Canceller;
use crate::base::runtime::Runtime;
use crate::message::error::{Result, SearchError};
use crate::native::{environment, threads};
use crate::query::{Config, Options, Query};
use crate::results::field::Field;
use crate::results::repeat::Found;
use crate::results::report::Report;
use crate::run::finish::{self, Extras, Outlet};
use crate::run::pipeline;
use crate::run::plan::Plan;
use crate::sequence::Names;
use crate::stem::arms::{Arms, Counts, parse_cigar};

/// The counts of each shuffle are kept for each input.
const MOST_SHUFFLES: usize = 1_000_000;

/// Runs a [`Query`] on sequences in memory or, with the feature `read`, on files and readers.
///
/// Each run has a thread pool of its own, which ends with it. No global state is touched, so a searcher
/// can be used from several threads and after a fork.
///
/// ```
/// use palfind::{Query, Searcher};
///
/// let searcher = Searcher::new(&Query::new().revcomp(true).indels(true).min_arm(20))?;
/// let (found, _report) = searcher.search(b"GACTGGACTCATTCAGGCATACGTAAAAACGTATGCCTGATGAGTCCAGTC")?;
/// let repeat = found[0].get(0).unwrap();
/// assert_eq!((repeat.left_arm(), repeat.right_arm(), repeat.gaps()), (0..24, 28..51, 1));
/// # Ok::<(), palfind::SearchError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Searcher {
    pub(crate) config: Config,
    pub(crate) extras: Extras,
    pub(crate) runtime: Runtime,
    #[cfg(feature = "formats")]
    pub(crate) reading: super::inputs::Reading,
}

impl Searcher {
    /// Checks the query.
    pub fn new(query: &Query) -> Result<Self> {
        query.check()?;

        Ok(Self {
            config: Config { query: query.clone(), ..Config::default() },
            extras: Extras::default(),
            runtime: Runtime::new()?,
            #[cfg(feature = "formats")]
            reading: Default::default(),
        })
    }

    /// Checks options that were given by name.
    pub fn with_options(options: &Options) -> Result<Self> {
        let config = options.resolve()?;
        config.query.check()?;
        let searcher = Self { config, ..Self::new(&Query::new())? };
        #[cfg(feature = "formats")]
        let searcher = Self { reading: super::inputs::Reading::new(&searcher.config)?, ..searcher };
        Ok(searcher)
    }

    /// Its query.
    pub fn query(&self) -> &Query {
        &self.config.query
    }

    /// The threads to use. The default, 0, is every CPU allowed, and at most `SLURM_CPUS_PER_TASK`.
    pub fn threads(mut self, threads: usize) -> Self {
        self.config.threads = threads;
        self
    }

    /// Also searches this many shuffled copies of the input, and counts their hits in the [`Report`].
    /// A shuffle keeps the counts of adjacent symbol pairs within each stretch of about 1,000.
    pub fn shuffles(mut self, shuffles: usize) -> Self {
        self.config.shuffles = shuffles;
        self
    }

    /// Fixes the shuffles, for any number of threads. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.config.shuffle_seed = seed;
        self
    }

    /// A handle that stops this searcher's runs, and those of its clones, for good.
    pub fn canceller(&self) -> Canceller {
        self.runtime.canceller.clone()
    }

    /// The fields that this query's hits have, in the order of the command's `tsv`.
    pub fn fields(&self) -> Vec<Field> {
        Field::of(&self.config.query)
    }

    /// Searches one sequence, given as its symbols alone. Its hits come sorted by start, then end.
    pub fn search(&self, sequence: &[u8]) -> Result<(Vec<Found>, Report)> {
        let search = |plan: Arc<Plan>| {
            let (batch, cuts) = functions::one_record(&plan, sequence)?;
            let mut all = Vec::new();
            let mut keep = |found: Found| {
                all.extend((!found.is_empty()).then_some(found));
                Ok(())
            };
            let mut outlet = self.outlet(&plan, 1, &mut keep);
            outlet.report.add_batch(&batch, &cuts);
            let work = finish::work_for(&plan, Arc::new(batch))?;
            let tiles = pipeline::tiles_of(&work)?;
            outlet.finish(work, tiles)?;
            let report = outlet.report;
            Ok((all, report))
        };
        if sequence.len() <= SHORT_SEQUENCE && self.config.shuffles == 0 {
            return search(self.plan(1, self.runtime.canceller.clone())?);
        }
        self.in_pool(self.runtime.canceller.clone(), search)?
    }

    /// The paper's radii, as [`radii`](crate::radii) gives them, on this searcher's threads.
    pub fn radii(&self, sequence: &[u8]) -> Result<Vec<usize>> {
        self.in_pool(self.runtime.canceller.clone(), |plan| {
            functions::radii_of(sequence, &self.config.query, &plan.runtime.canceller)
        })?
    }

    /// Rebuilds a hit from its record's name, its start, its letters from start to end and its cigar, so
    /// that a client which keeps only fields can still draw it.
    pub fn restore(&self, record: &[u8], start: usize, letters: &[u8], cigar: &str) -> Result<Found> {
        let mut plan = Plan::new(&self.config.query.clone().topology(crate::Topology::Linear), self.runtime.clone())?;
        plan.encoding.gap_len = usize::MAX;
        let mut batch = functions::one_record(&plan, letters)?.0;
        let mut names = Names::default();
        names.push(record);
        names.latest_spelling().note(letters);
        names.place(start, None);
        batch.names = names.into();
        let runs = parse_cigar(cigar)
            .filter(|runs| Counts::of(runs).lens.iter().sum::<usize>() <= letters.len() && !runs.is_empty());
        let runs = runs.ok_or_else(|| SearchError::bad_input("the cigar does not fit the letters"))?;
        Ok(Found {
            plan: plan.into(),
            batch: batch.into(),
            hits: vec![Arms::aligned(0..letters.len(), &runs)],
            opening: None,
        })
    }

    pub(crate) fn plan(&self, threads: usize, canceller: Canceller) -> Result<Arc<Plan>> {
        if self.config.shuffles > MOST_SHUFFLES {
            return Err(SearchError::invalid_settings(&format!("[shuffles] can be at most {MOST_SHUFFLES}")));
        }
        Plan::new(&self.config.query, Runtime { threads, canceller, ..self.runtime.clone() }).map(Arc::new)
    }

    pub(crate) fn outlet<'a>(
        &self,
        plan: &Arc<Plan>,
        inputs: usize,
        consume: &'a mut dyn FnMut(Found) -> Result<()>,
    ) -> Outlet<'a> {
        let report = Report::new(inputs, self.config.shuffles, plan.encoding.gap_len);
        Outlet {
            plan: Arc::clone(plan),
            extras: Extras { shuffles: self.config.shuffles, seed: self.config.shuffle_seed, ..self.extras },
            report,
            consume,
        }
    }

    /// Runs `work` on one thread of a new pool. That thread leads, and searches whenever it has to wait.
    pub(crate) fn in_pool<T: Send>(&self, canceller: Canceller, work: impl FnOnce(Arc<Plan>) -> T + Send) -> Result<T> {
        let threads = environment::thread_count(self.config.threads);
        let plan = self.plan(threads, canceller)?;
        threads::in_new_pool(threads, self.extras.lends_thread, || work(plan))
    }
}

impl fmt::Debug for Searcher {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Searcher")
            .field("query", &self.config.query)
            .field("threads", &self.config.threads)
            .finish_non_exhaustive()
    }
}
