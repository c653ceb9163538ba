//! The public writer of unfolded reads and oriented circles.

use std::io::{self, Write};
use std::sync::Arc;

use super::bam::BamHeader;
use super::changes::Changes;
use super::format::SequenceFormat;
use super::orient::{self, Reference};
use super::unfold::Unfolder;
use crate::api::searcher::Searcher;
use crate::message::error::SearchError;
use crate::message::warning::Warnings;
use crate::query::Topology;
use crate::results::records::{RecordRows, RecordTable};
use crate::results::repeat::Found;
use crate::results::report::Report;
use crate::sequence::Alphabet;
use crate::write::output::{Output, compress};

/// Writes every record back, changed according to its best hit, as the command's `--unfold` and `--orient` do.
///
/// The searcher must [keep the sequences](Searcher::keep_sequences). Give the writer every group of hits, empty or not.
///
/// ```
/// use palfind::{Query, Searcher, SequenceFormat, SequenceWriter};
///
/// let searcher = Searcher::new(&Query::new().revcomp(true).min_arm(5))?.keep_sequences(true);
/// let mut writer = SequenceWriter::unfolding(Vec::new(), SequenceFormat::Fasta, &searcher)?;
/// let (found, mut report) = searcher.search(b"CCCGACTGCAGTC")?;
/// found.iter().try_for_each(|found| writer.write(found))?;
/// assert_eq!(writer.finish(&mut report)?, b"> unfolded=0-8\nCCCGACTG\n");
/// assert_eq!(report.total().bases_removed, Some(5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct SequenceWriter<W: Write> {
    job: Job,
    table: RecordTable,
    output: Output<W, Changes>,
    compresses: bool,
    /// For each input, the number of reads cut and of bases removed.
    counts: Vec<[u64; 2]>,
    warnings: Warnings,
}

enum Job {
    /// With the BAM header, once that is written.
    Unfold(Arc<Unfolder>, BamHeader),
    /// With the first record that has a repeat, once that is known.
    Orient(Option<Arc<Reference>>),
}

impl<W: Write> SequenceWriter<W> {
    /// Cuts each read in the middle of its best hit's spacer and keeps the longer side, until no hit is left.
    pub fn unfolding(out: W, format: SequenceFormat, searcher: &Searcher) -> Result<Self, SearchError> {
        if *searcher.query().effective_topology() == Topology::Circular {
            return Err(SearchError::invalid_settings(
                "[unfold] cuts linear reads, and cannot be combined with [circular]",
            ));
        }
        let job = Job::Unfold(Arc::new(Unfolder::new(searcher, format)), BamHeader::default());
        Ok(Self { compresses: format == SequenceFormat::Bam, ..Self::new(out, job, "[unfold]", searcher)? })
    }

    /// Writes each circle as FASTA that reads LSC, IRb, SSC, IRa, in the directions of the first one that has a repeat.
    pub fn orienting(out: W, searcher: &Searcher) -> Result<Self, SearchError> {
        if !searcher.query().revcomp {
            return Err(SearchError::invalid_settings("[orient] needs inverted repeats; give [preset plastid]"));
        }
        Self::new(out, Job::Orient(None), "[orient]", searcher)
    }

    fn new(out: W, job: Job, setting: &str, searcher: &Searcher) -> Result<Self, SearchError> {
        let config = &searcher.config;
        let cause = match config {
            _ if config.has_regions() || config.shard.is_some() => {
                "writes every record whole, and cannot be combined with [region], [regions_file] or [shard]"
            }
            _ if config.query.alphabet != Alphabet::Dna => "needs [alphabet dna]",
            _ if !config.keeps_originals => "needs a searcher from keep_sequences(true)",
            _ => {
                let (table, output, counts, warnings) =
                    (RecordTable::default(), Output::new(out), Vec::new(), Warnings::default());
                return Ok(Self { job, table, output, compresses: false, counts, warnings });
            }
        };
        Err(SearchError::invalid_settings(&format!("{setting} {cause}")))
    }

    /// Compresses to BGZF, which any reader of gzip takes. BAM is always compressed.
    pub fn compressed(self) -> Self {
        Self { compresses: true, ..self }
    }

    /// Takes the next group of hits. An error that does not come from the output stream wraps a [`SearchError`].
    pub fn write(&mut self, found: &Found) -> io::Result<()> {
        let Some(rows) = self.table.add(found) else { return Ok(()) };
        let estimate = 2 * found.batch.bytes();
        match &mut self.job {
            Job::Unfold(unfolder, header) => {
                let header = if unfolder.format == SequenceFormat::Bam {
                    header.check(&found.batch).map_err(io::Error::other)?
                } else {
                    Vec::new()
                };
                let unfolder = Arc::clone(unfolder);
                self.spawn(estimate, rows, move |rows| unfolder.unfold(rows, header))
            }
            Job::Orient(reference) => {
                let earlier = reference.clone();
                if earlier.is_none() {
                    *reference = Reference::of(&rows)?.map(Arc::new);
                }
                self.spawn(estimate, rows, move |rows| orient::write(rows, earlier.as_deref()))
            }
        }
    }

    /// Writes the rest, and adds the counts and the warnings to the `report` of the search.
    pub fn finish(mut self, report: &mut Report) -> io::Result<W> {
        self.output.run_jobs_inline();
        if let Job::Unfold(unfolder, header) = &self.job
            && unfolder.format == SequenceFormat::Bam
            && let Some(bytes) = header.for_no_reads()
        {
            self.output.spawn(0, move || Ok((compress(&bytes)?, Changes::default())))?;
        }
        self.output.drain()?;
        self.add_up();
        if matches!(self.job, Job::Unfold(..)) {
            for (totals, [reads, bases]) in
                report.inputs.iter_mut().zip(self.counts.into_iter().chain(std::iter::repeat([0; 2])))
            {
                (totals.reads_cut, totals.bases_removed) = (Some(reads), Some(bases));
            }
        }
        report.warnings.extend(self.warnings.into_list());
        self.output.finish(self.compresses)
    }

    fn spawn(
        &mut self,
        estimate: usize,
        rows: RecordRows,
        format: impl FnOnce(&RecordRows) -> io::Result<(Vec<u8>, Changes)> + Send + 'static,
    ) -> io::Result<()> {
        let compresses = self.compresses;
        self.output.spawn(estimate, move || {
            let (text, changes) = format(&rows)?;
            Ok((if compresses { compress(&text)? } else { text }, changes))
        })?;
        self.add_up();
        Ok(())
    }

    fn add_up(&mut self) {
        for (_, Changes { input, reads_cut, bases_removed, warnings }) in self.output.written.drain(..) {
            self.counts.resize(self.counts.len().max(input + 1), [0; 2]);
            self.counts[input] = [self.counts[input][0] + reads_cut, self.counts[input][1] + bases_removed];
            warnings.into_iter().for_each(|(kind, place)| self.warnings.add(kind, || place));
        }
    }
}
