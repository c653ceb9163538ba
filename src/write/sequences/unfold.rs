//! Cuts the folds off reads. A read is cut in the middle of its best hit's spacer, and its longer side is searched again.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use noodles::fastq;

use super::changes::{Changes, refusal};
use super::format::SequenceFormat;
use super::{bam, modifications};
use crate::api::searcher::Searcher;
use crate::base::runtime::Runtime;
use crate::message::warning::WarningKind;
use crate::message::wording::with_settings;
use crate::query::Config;
use crate::results::records::{RecordRows, RecordTable};
use crate::results::repeat::Repeat;
use crate::run;
use crate::sequence::Batch;
use crate::sequence::sink::Sink;

pub(super) struct Unfolder {
    pub format: SequenceFormat,
    /// The settings of the later searches.
    config: Config,
    runtime: Runtime,
}

impl Unfolder {
    pub fn new(searcher: &Searcher, format: SequenceFormat) -> Self {
        let config = Config { query: searcher.query().clone(), ..Config::default() };
        Self { format, config, runtime: Runtime { progress: Default::default(), ..searcher.runtime.clone() } }
    }

    /// Appends the unfolded reads of a batch to `out`.
    pub fn unfold(&self, rows: &RecordRows, mut out: Vec<u8>) -> io::Result<(Vec<u8>, Changes)> {
        let batch = &*rows.found.batch;
        if batch.is_circle {
            return Err(io::Error::other(refusal(
                batch,
                0,
                with_settings("[unfold] cuts linear reads, and this is a circle; give [linear]"),
            )));
        }
        let mut changes = Changes { input: batch.input, ..Changes::default() };
        out.reserve(batch.names.original_bytes);
        for (record, kept) in self.kept_parts(rows)?.into_iter().enumerate() {
            let removed = batch.original(record).len() - kept.len();
            (changes.reads_cut, changes.bases_removed) =
                (changes.reads_cut + u64::from(removed > 0), changes.bases_removed + removed as u64);
            match self.format {
                SequenceFormat::Bam => bam::push_read(batch, record, kept, &mut changes, &mut out),
                _ => self.push_text(batch, record, kept, &mut changes, &mut out),
            }?;
        }
        Ok((out, changes))
    }

    /// The part of each read that has no hit left.
    fn kept_parts(&self, rows: &RecordRows) -> io::Result<Vec<Range<usize>>> {
        let batch = &*rows.found.batch;
        let mut parts: Vec<Range<usize>> = batch.records.iter().map(|record| 0..record.len()).collect();
        // Each read that has a hit, and the offset of its fold in the part that is left.
        let mut folds: Vec<(usize, usize)> =
            (0..rows.len()).filter_map(|row| Some((row, fold(&rows.best(row)?)))).collect();
        while !folds.is_empty() {
            for &(record, offset) in &folds {
                let Range { start, end } = parts[record];
                parts[record] = if 2 * offset >= end - start { start..start + offset } else { start + offset..end };
            }
            let searched = std::mem::take(&mut folds);
            let mut feed = |sink: &mut dyn Sink| {
                searched.iter().try_for_each(|&(record, _)| {
                    sink.record(b"", &batch.original(record).as_fasta(parts[record].clone())?)
                })
            };
            let (mut table, mut records) = (RecordTable::default(), searched.iter());
            let report =
                run::search(&self.config, self.runtime.clone(), vec![Arc::default()], &mut feed, &mut |found| {
                    if let Some(rows) = table.add(&found) {
                        let rows_and_records = (0..rows.len()).zip(&mut records);
                        folds.extend(
                            rows_and_records.filter_map(|(row, &(record, _))| Some((record, fold(&rows.best(row)?)))),
                        );
                    }
                    Ok(())
                });
            report.map_err(io::Error::other)?;
        }
        Ok(parts)
    }

    /// Appends a read as FASTA or FASTQ.
    fn push_text(
        &self,
        batch: &Batch,
        record: usize,
        kept: Range<usize>,
        changes: &mut Changes,
        out: &mut Vec<u8>,
    ) -> io::Result<()> {
        let original = batch.original(record);
        let (letters, mut title) = (original.as_fasta(kept.clone())?, batch.names.name(record).to_vec());
        if kept.len() == original.len() {
            title.extend_from_slice(&original.description);
        } else {
            let cut =
                modifications::cut_in_description(&original.description, &original.as_fasta(0..original.len())?, &kept);
            title.extend(cut.unwrap_or_else(|without_tags| {
                changes.warn(WarningKind::DroppedTags, batch, record, ": MM, ML");
                without_tags
            }));
            // A space would become part of the last tag in a description of SAM tags.
            title.push(if original.description.contains(&b'\t') { b'\t' } else { b' ' });
            title.extend(format!("unfolded={}-{}", kept.start, kept.end).bytes());
        }
        if bam::has_modifications(&original.annotation) {
            changes.warn(WarningKind::LostModifications, batch, record, "");
        }
        if self.format == SequenceFormat::Fasta {
            out.extend([b">", &title[..], b"\n", &letters, b"\n"].concat());
            return Ok(());
        }
        let Some(quality) = original.quality.get(kept).filter(|_| original.quality.len() == original.len()) else {
            let cause = with_settings("this read has no qualities for FASTQ; give [unfold] a name that ends in .fa");
            return Err(io::Error::other(refusal(batch, record, cause)));
        };
        // The description keeps its own separator, so the whole title stands as the name.
        fastq::io::Writer::new(out).write_record(&fastq::Record::new(
            fastq::record::Definition::new(title, ""),
            letters,
            quality,
        ))
    }
}

/// The middle of a hit's spacer.
fn fold(repeat: &Repeat) -> usize {
    repeat.left_arm().end.midpoint(repeat.right_arm().start)
}
