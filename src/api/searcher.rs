//! The public `Searcher`: a query plus the settings of a run, such as threads, regions and shuffles.

use std::fmt;

use super::functions::MAX_SINGLE_THREAD_LEN;
use crate::base::cancel::Canceller;
use crate::base::runtime::Runtime;
use crate::message::error::{Result, SearchError};
use crate::native::{environment, threads};
use crate::query::{Config, Options, Query};
use crate::results::column::Column;
use crate::results::drawing::StemDrawing;
use crate::results::field::{Field, Value};
use crate::results::records::RecordTable;
use crate::results::repeat::Found;
use crate::results::report::Report;
use crate::run;
use crate::sequence::alphabet::check_symbols;
use crate::sequence::{Batch, Builder, Encoding};
use crate::stem::arms::{Arms, Counts, parse_cigar};

/// Limits memory use, since the report keeps one hit count per shuffle and input.
const MAX_SHUFFLES: usize = 1_000_000;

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
    lends_thread: bool,
    pub(crate) runtime: Runtime,
    #[cfg(feature = "formats")]
    pub(crate) reading: super::reading::InputSettings,
}

impl Searcher {
    /// Creates a searcher for `query`. Fails if the query's options are invalid or conflict.
    pub fn new(query: &Query) -> Result<Self> {
        query.check()?;

        Ok(Self {
            config: Config { query: query.clone(), ..Config::default() },
            lends_thread: false,
            runtime: Runtime::new()?,
            #[cfg(feature = "formats")]
            reading: Default::default(),
        })
    }

    /// Creates a searcher from options given by name. Fails if they are invalid or conflict.
    pub fn with_options(options: &Options) -> Result<Self> {
        let config = options.resolve()?;
        config.query.check()?;
        let searcher = Self { config, ..Self::new(&Query::new())? };
        #[cfg(feature = "formats")]
        let searcher = Self { reading: super::reading::InputSettings::new(&searcher.config)?, ..searcher };
        Ok(searcher)
    }

    /// The query that this searcher runs.
    pub fn query(&self) -> &Query {
        &self.config.query
    }

    /// Sets the number of threads. The default, 0, uses every available CPU, up to `SLURM_CPUS_PER_TASK`.
    pub fn threads(mut self, threads: usize) -> Self {
        self.config.threads = threads;
        self
    }

    /// Also searches this many shuffled copies of the input, and counts their hits in the [`Report`]. A shuffle
    /// preserves the counts of adjacent symbol pairs (dinucleotides) in each window of about 1,000 symbols.
    pub fn shuffles(mut self, shuffles: usize) -> Self {
        self.config.shuffles = shuffles;
        self
    }

    /// Sets the random seed of the shuffles, which do not depend on the number of threads. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.config.shuffle_seed = seed;
        self
    }

    /// Keeps each record as it was read, with its description, qualities and annotation, so that it can be written back.
    /// A shard then has all of a record or none of it.
    pub fn keep_sequences(mut self, keeps: bool) -> Self {
        self.config.keeps_originals = keeps;
        self
    }

    /// Makes a run fail soon after it has read more than `limit` symbols, summed over its records or regions. This
    /// guards against a small compressed file that expands to a record too large for memory.
    pub fn most_symbols(mut self, limit: u64) -> Self {
        self.config.most_symbols = Some(limit);
        self
    }

    /// Uses the thread that calls `run` as one of the pool's threads, which saves a thread and its heap. The calling
    /// thread can never leave that pool, so use this only in a program that makes a single run.
    pub fn lend_thread(self, lends_thread: bool) -> Self {
        Self { lends_thread, ..self }
    }

    /// A handle that cancels all current and future runs of this searcher and its clones.
    pub fn canceller(&self) -> Canceller {
        self.runtime.canceller.clone()
    }

    /// Chooses and orders the fields of the output by their names, as `--fields` does. A name that is unknown or needs
    /// another setting fails when a search or a writer starts.
    pub fn with_fields<S: Into<String>>(mut self, names: impl IntoIterator<Item = S>) -> Self {
        self.config.fields = names.into_iter().map(Into::into).collect();
        self
    }

    /// The fields that this query's hits have, in the order of the command's `tsv`, or those that were chosen.
    pub fn fields(&self) -> Vec<Field> {
        if self.config.fields.is_empty() {
            return Field::of(&self.config.query).collect();
        }
        let named = |name: &str| Field::ALL.iter().copied().find(|field| field.name() == name);
        self.config.field_names().filter_map(named).collect()
    }

    /// The columns of the table with a row for each record: see [`RecordTable`].
    pub fn record_columns(&self) -> Result<Vec<Column>> {
        RecordTable::columns(&self.config)
    }

    /// Searches one sequence, given as its symbols alone. Its hits come sorted by start, then end.
    pub fn search(&self, sequence: &[u8]) -> Result<(Vec<Found>, Report)> {
        let search = |runtime: Runtime| {
            let mut all = Vec::new();
            let report = run::search_sequence(&self.config, runtime, sequence, &mut |found| {
                all.extend((!found.is_empty() || self.config.lists_records()).then_some(found));
                Ok(())
            })?;
            Ok((all, report))
        };
        if sequence.len() <= MAX_SINGLE_THREAD_LEN && self.config.shuffles == 0 {
            return search(self.runtime.clone());
        }
        self.run_in_new_pool(self.runtime.canceller.clone(), search)?
    }

    /// Like [`radii`](crate::radii), but runs on this searcher's threads.
    pub fn radii(&self, sequence: &[u8]) -> Result<Vec<usize>> {
        self.run_in_new_pool(self.runtime.canceller.clone(), |runtime| {
            run::radii(sequence, &self.config.query, runtime)
        })?
    }

    /// Draws a hit from saved field values, as [`Repeat::drawing`](crate::Repeat::drawing) would. `values` must hold
    /// the start, both arm sequences, the spacer sequence and the CIGAR. Other fields are shown as in `pretty` output.
    pub fn draw(&self, values: &[(Field, Value)]) -> Result<String> {
        let message = "a drawing needs a start, and a cigar that fits the letters";
        let drawing = StemDrawing::new(&self.config.query, values).ok_or_else(|| SearchError::bad_input(message))?;
        let mut text = Vec::new();
        drawing.draw(false, &mut text);
        Ok(String::from_utf8_lossy(text.trim_ascii_end()).into_owned())
    }

    /// Rebuilds a hit from its record's name, its start, its letters from start to end and its CIGAR. The result is on
    /// the plus strand and has no flanks, so to draw a hit as it was found, use [`Self::draw`].
    pub fn restore(&self, record: &[u8], start: usize, letters: &[u8], cigar: &str) -> Result<Found> {
        let query = &self.config.query;
        check_symbols(letters, |byte| query.alphabet.accepts(byte))?;
        let builder = Builder::new(Encoding { gap_len: usize::MAX, ..query.encoding() }, &self.runtime);
        let batch = Batch::of_letters(builder, record, start, letters)?;
        let runs = parse_cigar(cigar)
            .filter(|runs| Counts::of(runs).lens.iter().sum::<usize>() <= letters.len() && !runs.is_empty());
        let runs = runs.ok_or_else(|| SearchError::bad_input("the cigar does not fit the letters"))?;
        Ok(Found {
            query: query.clone().into(),
            batch: batch.into(),
            hits: vec![Arms::aligned(0..letters.len(), runs.into())],
            ends_batch: true,
            expected_hits: None,
        })
    }

    /// Runs `work` as the main thread of a new pool. While it waits for results, that thread runs search jobs too.
    pub(crate) fn run_in_new_pool<T: Send>(
        &self,
        canceller: Canceller,
        work: impl FnOnce(Runtime) -> T + Send,
    ) -> Result<T> {
        let threads = environment::thread_count(self.config.threads);
        if self.config.shuffles > MAX_SHUFFLES {
            return Err(SearchError::invalid_settings(&format!("[shuffles] can be at most {MAX_SHUFFLES}")));
        }
        let runtime = Runtime { threads, canceller, ..self.runtime.clone() };
        threads::in_new_pool(threads, self.lends_thread, || work(runtime))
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
