//! The counts, warnings and notes of a run.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::message::printable::{self, pluralize};
use crate::message::warning::{Warning, WarningKind};
use crate::message::wording::{Setting, spell, with_settings};
use crate::query::Config;
use crate::sequence::{Batch, CutSummary, PositionKind};
use crate::stem::arms::{Arms, Significance};

/// If both the hits and those expected are fewer than this, their ratio is too uncertain to show.
const MIN_COMPARED_HITS: f64 = 10.0;

/// The counts of one input.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// The number of records searched, or of regions if any were given.
    pub records: u64,
    /// The number of symbols read, including those in `bases_cut`.
    pub bases: u64,
    /// The number of symbols excluded from the search, such as assembly gaps and masked bases.
    pub bases_cut: u64,
    /// The number of hits reported.
    pub hits: u64,
    /// The number of hits in each shuffled copy.
    pub shuffled_hits: Vec<u64>,
    /// The number of records or regions that have a hit. A record that shards divide counts in each that has one.
    pub records_with_hits: u64,
    /// The number of reads that were cut at a fold; `None` unless the reads were unfolded.
    pub reads_cut: Option<u64>,
    /// The number of bases that those reads lost.
    pub bases_removed: Option<u64>,
}

impl Totals {
    /// The mean number of hits in a shuffled copy; `None` without shuffles.
    pub fn expected_hits(&self) -> Option<f64> {
        let copies = self.shuffled_hits.len();
        (copies > 0).then(|| self.shuffled_hits.iter().sum::<u64>() as f64 / copies as f64)
    }

    /// The sample standard deviation of the shuffled copies' hit counts; 0 for one copy, `None` without shuffles.
    pub fn expected_sd(&self) -> Option<f64> {
        let mean = self.expected_hits()?;
        let squares: f64 = self.shuffled_hits.iter().map(|&hits| (hits as f64 - mean).powi(2)).sum();
        Some((squares / (self.shuffled_hits.len() - 1).max(1) as f64).sqrt())
    }

    /// The ratio of observed to expected hits; `None` if none are expected.
    pub fn enrichment(&self) -> Option<f64> {
        self.expected_hits().filter(|&expected| expected > 0.0).map(|expected| self.hits as f64 / expected)
    }
}

/// The counts and warnings of a finished search.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub(crate) inputs: Vec<Totals>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) config: Config,
    pub(crate) input_names: Vec<Arc<[u8]>>,
    /// Positions excluded from the search: in wildcard runs (`in_wildcard_runs`), as lower case (`masked`) and in total (`cut`).
    /// These cover whole batches, even outside this shard, and serve only to pick the reasons that `notes` lists.
    in_wildcard_runs: usize,
    masked: usize,
    cut: usize,
    /// The length of the longest record or region.
    pub(crate) longest: usize,
    /// The number of positions whose seeds were skipped for exceeding the occurrence cap, `max_seed_copies`.
    pub(crate) capped: u64,
    /// The number of gapped hits with an e-value above 1.
    pub(crate) not_significant: u64,
    /// The number of hits for each arm length, summed over all shuffled copies.
    pub(crate) shuffled_arms: BTreeMap<usize, u64>,
}

impl Report {
    /// The counts of each input, in order.
    pub fn inputs(&self) -> &[Totals] {
        &self.inputs
    }

    /// The counts of all inputs together.
    pub fn total(&self) -> Totals {
        let mut total = Totals::default();
        for input in &self.inputs {
            total.records += input.records;
            total.bases += input.bases;
            total.bases_cut += input.bases_cut;
            total.hits += input.hits;
            total.records_with_hits += input.records_with_hits;
            total.reads_cut = input.reads_cut.map(|reads| reads + total.reads_cut.unwrap_or(0));
            total.bases_removed = input.bases_removed.map(|bases| bases + total.bases_removed.unwrap_or(0));
            total.shuffled_hits.resize(input.shuffled_hits.len(), 0);
            total.shuffled_hits.iter_mut().zip(&input.shuffled_hits).for_each(|(sum, hits)| *sum += hits);
        }
        total
    }

    /// Warnings about the inputs, at most one of each kind.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// One-line notes for the user, where they apply: on excluded bases, on skipped seeds, and on hits that are not
    /// significant. `speller` formats the settings that they mention, for example as command-line flags.
    pub fn notes(&self, speller: impl Fn(Setting) -> String) -> Vec<String> {
        let total = self.total();
        let with_percent = |bases: u64| {
            format!("{} ({:.1}%)", pluralize(bases, "base"), (100.0 * bases as f64 / total.bases as f64).min(100.0))
        };
        let cut = (total.bases_cut > 0).then(|| {
            let reasons = [
                &format!(
                    "runs of {} or more wildcards ([gap_len 0] keeps them)",
                    self.config.query.gap_len_or_default()
                ),
                "lower case (kept without [skip_masked])",
                "'-', '.' and '*' (symbols only with [alphabet text])",
            ];
            let reasons: Vec<&str> = reasons
                .into_iter()
                .zip([self.in_wildcard_runs > 0, self.masked > 0, self.cut > self.in_wildcard_runs + self.masked])
                .filter(|(_, applies)| *applies)
                .map(|(reason, _)| reason)
                .collect();
            format!("cut out {}: {}", with_percent(total.bases_cut), reasons.join("; "))
        });
        let capped = (self.capped > 0).then(|| {
            let affected = with_percent(self.capped.min(total.bases));
            format!(
                "may have missed repeats in about {affected} that are highly repetitive, as satellites are; \
                 [max_seed_copies 0] searches those too, slowly"
            )
        });
        let has_many_not_significant =
            self.config.query.max_evalue.is_none() && total.hits >= 100 && 5 * self.not_significant > total.hits;
        let weak = has_many_not_significant.then(|| {
            let (percent, rows) = (100 * self.not_significant / total.hits, pluralize(total.hits, "hit"));
            format!("{percent}% of the {rows} have an e-value above 1, and could be random; [max_evalue 1] drops those")
        });
        cut.into_iter().chain(capped).chain(weak).map(|note| spell(&with_settings(&note), &speller)).collect()
    }

    pub(crate) fn new(config: &Config, input_names: Vec<Arc<[u8]>>) -> Self {
        Self {
            inputs: vec![Totals { shuffled_hits: vec![0; config.shuffles], ..Totals::default() }; input_names.len()],
            config: config.clone(),
            input_names,
            ..Self::default()
        }
    }

    pub(crate) fn add_batch(&mut self, batch: &Batch, cuts: &CutSummary) {
        self.longest = batch.records.iter().map(Range::len).fold(self.longest, usize::max);
        let owned = &batch.owned;
        // Count linear records by the separator that ends each, so that only one shard counts a record that is split.
        let separators = batch.records.iter().filter(|record| !batch.is_circle && owned.contains(&record.end)).count();
        let cut = batch.sequence.count(PositionKind::Cut, owned.clone()) - separators;
        let totals = &mut self.inputs[batch.input];
        totals.records += (separators + usize::from(batch.is_circle && !owned.is_empty())) as u64;
        totals.bases += (owned.len() - separators) as u64;
        totals.bases_cut += cut as u64;
        let all = if batch.is_circle { batch.records[0].clone() } else { 0..batch.sequence.len() };
        self.cut += if all == *owned {
            cut
        } else {
            batch.sequence.count(PositionKind::Cut, all) - if batch.is_circle { 0 } else { batch.records.len() }
        };
        (self.in_wildcard_runs, self.masked) =
            (self.in_wildcard_runs + cuts.in_wildcard_runs, self.masked + cuts.masked);
    }

    /// Counts the next hits of a batch. `next_record` is the index after the batch's latest record that has a hit.
    pub(crate) fn add_hits(&mut self, batch: &Batch, hits: &[Arms], next_record: &mut usize) {
        let totals = &mut self.inputs[batch.input];
        totals.hits += hits.len() as u64;
        for arms in hits.iter().take(if *next_record < batch.records.len() { usize::MAX } else { 0 }) {
            let passed =
                batch.records[*next_record..].iter().take_while(|record| record.start <= arms.hit.start).count();
            (*next_record, totals.records_with_hits) =
                (*next_record + passed, totals.records_with_hits + u64::from(passed > 0));
            if passed > 0 && self.config.query.assumes_dna() && batch.names.has_uracil(*next_record - 1) {
                let name = || printable::name(batch.names.name(*next_record - 1));
                let place = || format!("{}, record {}", printable::printable(&batch.input_name), name());
                Warning::add_to(&mut self.warnings, WarningKind::Uracil, place);
            }
        }
        if self.config.query.indels {
            let is_insignificant = |arms: &&Arms| arms.significance() == Significance::NotSignificant;
            self.not_significant += hits.iter().filter(is_insignificant).count() as u64;
        }
    }

    pub(crate) fn add_shuffled(&mut self, input: usize, copy: usize, hits: &[Arms]) {
        self.inputs[input].shuffled_hits[copy] += hits.len() as u64;
        for arms in hits {
            *self.shuffled_arms.entry(arms.hit.arm).or_default() += 1;
        }
    }
}

/// Formats as "2 records, 1,024 bases, 3 hits", followed by the expected hits if there were shuffles.
impl fmt::Display for Totals {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let counts = [pluralize(self.records, "record"), pluralize(self.bases, "base"), pluralize(self.hits, "hit")];
        formatter.write_str(&counts.join(", "))?;
        if let Some((reads, bases)) = self.reads_cut.zip(self.bases_removed) {
            let percent = 100.0 * reads as f64 / self.records.max(1) as f64;
            let (reads, bases) = (pluralize(reads, "read"), pluralize(bases, "base"));
            write!(formatter, ", {reads} cut by {bases} ({percent:.1}% of the reads)")?;
        }
        let Some((mean, deviation)) = self.expected_hits().zip(self.expected_sd()) else { return Ok(()) };
        // A few shuffles can underestimate the spread, so it is taken to be at least that of a Poisson count.
        let is_within_spread = (self.hits as f64 - mean).abs() <= 2.0 * deviation.max(mean.sqrt());
        let verdict = match self.enrichment() {
            _ if mean.max(self.hits as f64) < MIN_COMPARED_HITS => "; too few hits to tell".to_owned(),
            Some(ratio) if is_within_spread => format!("; enrichment {ratio:.2}, within the spread of the shuffles"),
            Some(ratio) => format!("; enrichment {ratio:.2}"),
            None => String::new(),
        };
        write!(formatter, " ({mean:.1} ± {deviation:.1} expected by chance{verdict})")
    }
}
