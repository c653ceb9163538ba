//! The public writer of hits.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::Arc;

use super::index::Index;
use super::order::RowOrder;
use super::render::Renderer;
use super::sequences::genbank::GenBankWriter;
use super::style::{Format, Style};
use crate::api::searcher::Searcher;
use crate::message::error::SearchError;
use crate::results::column::Column;
use crate::results::records::RecordTable;
use crate::results::repeat::Found;
use crate::sequence::Alphabet;

/// After a batch of at least this many positions, the writer waits for all formatting jobs before more input is read.
/// Otherwise those jobs would keep the batch in memory alongside the next one.
const LARGE_BATCH_POSITIONS: usize = 1 << 24;

/// Writes hits as the command does, to any [`Write`].
///
/// Within [`Searcher::run`] it formats and compresses on the search's threads.
///
/// ```
/// use palfind::{Format, Query, Searcher, Writer};
///
/// let searcher = Searcher::new(&Query::new().revcomp(true).min_len(6))?;
/// let mut writer = Writer::new(Vec::new(), Format::Fasta, &searcher)?;
/// for found in searcher.search(b"TTGAATTCTT")?.0 {
///     writer.write(found)?;
/// }
/// assert_eq!(writer.finish()?.0, b">:2-8 IR_3-0-0\nGAATTC\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Writer<W: Write> {
    /// Hits waiting for their record's length, which PAF needs. For a region, it may be known only at the record's end.
    pending: VecDeque<Found>,
    order: Option<RowOrder>,
    hits: u64,
    /// Why tabix could not read these rows, even in a format that it reads.
    unindexable: Option<&'static str>,
    table: RecordTable,
    genbank: GenBankWriter,
    renderer: Renderer<W>,
}

impl Searcher {
    /// Prepares the search for a [`Writer`] of this format. The formats that list every record need that.
    pub fn for_format(mut self, format: Format) -> Self {
        self.config.has_record_rows = format == Format::Records;
        self.config.keeps_originals |= format == Format::Genbank;
        self
    }
}

impl<W: Write> Writer<W> {
    /// Creates a writer for the hits of `searcher`. Fails if `format` cannot represent them.
    pub fn new(out: W, format: Format, searcher: &Searcher) -> Result<Self, SearchError> {
        let (config, has_fields) = (&searcher.config, !searcher.config.fields.is_empty());
        let refusal = match format {
            Format::Paf if !config.query.revcomp => {
                Some("[format paf] needs [revcomp]: PAF has no strand for a mirror repeat")
            }
            Format::Genbank if config.query.alphabet != Alphabet::Dna => Some("[format genbank] needs [alphabet dna]"),
            Format::Genbank if config.has_regions() && config.shard.is_some() => {
                Some("[format genbank] writes whole records, so it takes regions or a [shard], but not both")
            }
            Format::Genbank if !config.keeps_originals => {
                Some("GenBank needs a searcher from for_format(Format::Genbank)")
            }
            Format::Bed | Format::Tsv | Format::Jsonl | Format::Records => None,
            _ => has_fields.then_some("[fields] needs [format bed], tsv, jsonl or records"),
        };
        refusal.map_or(Ok(()), |cause| Err(SearchError::invalid_settings(cause)))?;
        let columns = if format == Format::Records { searcher.record_columns() } else { Column::chosen(config) }?;
        let shard = config.shard.map(|(number, _)| number);
        let style = Style {
            format,
            fields: if format == Format::Bed && !has_fields { Vec::new() } else { searcher.fields() },
            columns,
            compresses: false,
            is_indexed: false,
            is_terminal: false,
            has_colour: false,
            shard,
            queued_rows: searcher.runtime.sizes.sorted_hits / 2,
        };
        let unindexable = match format {
            _ if config.query.each_region => Some("[index] needs sorted rows, which [each_region] does not give"),
            Format::Tsv if has_fields => Some("[index] needs the usual columns of tsv; use [fields] with [format bed]"),
            _ => None,
        };
        Ok(Self {
            pending: VecDeque::new(),
            order: None,
            hits: 0,
            unindexable,
            table: RecordTable::default(),
            genbank: GenBankWriter::default(),
            renderer: Renderer::new(out, style),
        })
    }

    /// Escapes control characters, which a terminal would interpret. `has_colour` colours the `pretty` format.
    pub fn for_terminal(mut self, has_colour: bool) -> Self {
        let style = Arc::make_mut(&mut self.renderer.style);
        (style.is_terminal, style.has_colour) = (true, has_colour);
        self
    }

    /// Compresses to BGZF.
    pub fn compressed(mut self) -> Self {
        Arc::make_mut(&mut self.renderer.style).compresses = true;
        self
    }

    /// Compresses, and builds a tabix index. Fails for a format that tabix cannot read.
    pub fn indexed(mut self) -> Result<Self, SearchError> {
        if let Some(cause) = self.unindexable {
            return Err(SearchError::invalid_settings(cause));
        }
        if !self.renderer.start_index() {
            return Err(SearchError::invalid_settings(
                "[index] needs a [format] that tabix reads: bed, bed12, bedpe, gff3 or tsv",
            ));
        }
        Arc::make_mut(&mut self.renderer.style).is_indexed = true;
        Ok(self.compressed())
    }

    /// Writes the next group of hits. An error that does not come from the output stream wraps a [`SearchError`].
    pub fn write(&mut self, found: Found) -> io::Result<()> {
        let needs_record_len = self.renderer.style.format == Format::Paf;
        // A batch with no hits need not wait, and would only take memory.
        if !found.is_empty()
            || self.pending.is_empty()
            || self.pending.back().is_some_and(|last| Arc::ptr_eq(&last.batch, &found.batch))
        {
            self.pending.push_back(found);
        }
        while self.pending.front().is_some_and(|found| !(needs_record_len && found.batch.names.lacks_record_len()))
            && let Some(found) = self.pending.pop_front()
        {
            let (ends_batch, is_large) = (found.ends_batch, found.batch.sequence.len() >= LARGE_BATCH_POSITIONS);
            self.order_rows(found)?;
            if ends_batch {
                self.end_batch()?;
                if is_large {
                    self.renderer.drain()?;
                }
            }
        }
        Ok(())
    }

    /// Writes the remaining rows, and returns the output stream and the tabix index, if one was requested.
    pub fn finish(mut self) -> io::Result<(W, Option<Index>)> {
        // The search's thread pool has shut down, so the remaining rows are formatted on this thread.
        self.renderer.run_jobs_inline();
        std::mem::take(&mut self.pending).into_iter().try_for_each(|found| self.order_rows(found))?;
        self.end_batch()?;
        self.genbank.finish(&mut self.renderer)?;
        self.renderer.finish()
    }

    fn order_rows(&mut self, found: Found) -> io::Result<()> {
        match self.renderer.style.format {
            Format::Records => return self.table.add(&found).map_or(Ok(()), |rows| self.renderer.spawn_records(rows)),
            Format::Genbank => return self.genbank.write(found, &mut self.renderer),
            _ => {}
        }
        if self.order.as_ref().is_some_and(|order| !order.is_for(&found)) {
            self.end_batch()?;
        }
        let (style, mut emit) = (Arc::clone(&self.renderer.style), |rows| self.renderer.spawn(rows));
        let order = self.order.take().map_or_else(|| RowOrder::new(&style, &found, self.hits, &mut emit), Ok)?;
        self.order.insert(order).push(&style, found, &mut emit)
    }

    fn end_batch(&mut self) -> io::Result<()> {
        let Some(order) = self.order.take() else { return Ok(()) };
        self.hits = order.hits;
        order.finish(&mut |rows| self.renderer.spawn(rows))
    }
}
