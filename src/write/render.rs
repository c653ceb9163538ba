//! Divides rows into jobs that format and compress them, and builds their index.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use noodles::bgzf;

use super::format;
use super::index::{Index, IndexEntry, Indexer};
use super::order::Rows;
use super::output::{JOB_BYTES, Output, compress};
use super::style::{Format, Style};
use crate::base::ranges::split_range;
use crate::message::printable;
use crate::results::field::{Field, Scratch};
use crate::results::records::RecordRows;
use crate::results::repeat::Found;
use crate::stem::arms::Arms;

/// The estimated bytes in a row, not counting the record's name or any sequence.
const ROW_BYTES: usize = 64;

pub(super) struct Renderer<W> {
    pub style: Arc<Style>,
    output: Output<W, Vec<IndexEntry>>,
    indexer: Option<Indexer>,
    /// The header line. `None` once it is written, and for shards after the first.
    header: Option<String>,
}

impl<W: Write> Renderer<W> {
    pub fn new(out: W, style: Style) -> Self {
        let header = style.shard.is_none_or(|shard| shard == 1).then(|| style.header());
        Self { header, style: Arc::new(style), output: Output::new(out), indexer: None }
    }

    /// Starts building a tabix index. Returns `false` if tabix cannot read the format.
    pub fn start_index(&mut self) -> bool {
        self.indexer = Indexer::new(self.style.format, self.header.is_some());
        self.indexer.is_some()
    }

    /// Runs all later jobs on the calling thread instead of the pool.
    pub fn run_jobs_inline(&mut self) {
        self.output.run_jobs_inline();
    }

    pub fn finish(mut self) -> io::Result<(W, Option<Index>)> {
        self.write_header()?;
        self.drain()?;
        Ok((self.output.finish(self.style.compresses)?, self.indexer.map(Indexer::finish).transpose()?))
    }

    pub fn drain(&mut self) -> io::Result<()> {
        self.output.drain()?;
        self.index_written()
    }

    fn write_header(&mut self) -> io::Result<()> {
        let Some(header) = self.header.take().filter(|header| !header.is_empty()) else { return Ok(()) };
        self.spawn_text(header.len(), move |_| Ok(header.into()))
    }

    /// Writes the text that `format` returns, which has about `estimate` bytes and is not indexed.
    pub fn spawn_text(
        &mut self,
        estimate: usize,
        format: impl FnOnce(&Style) -> io::Result<Vec<u8>> + Send + 'static,
    ) -> io::Result<()> {
        self.write_header()?;
        let style = Arc::clone(&self.style);
        self.output.spawn(estimate, move || Ok((encode(&style, format(&style)?)?, Vec::new())))?;
        self.index_written()
    }

    pub fn spawn_records(&mut self, rows: RecordRows) -> io::Result<()> {
        let (count, rows) = (rows.len(), Arc::new(rows));
        let row_bytes = 2 * ROW_BYTES + rows.found.batch.names.longest + rows.found.batch.input_name.len();
        split_range(0..count, JOB_BYTES.div_ceil(row_bytes)).try_for_each(|range| {
            let rows = Arc::clone(&rows);
            self.spawn_text(range.len() * row_bytes, move |style| {
                Ok(format::table::records(&rows, range, &style.columns))
            })
        })
    }

    pub fn spawn(&mut self, rows: Rows) -> io::Result<()> {
        let (rows, format) = (Arc::new(rows), self.style.format);
        let Found { hits, batch, query, .. } = &rows.found;
        let flank = batch.surroundings.as_ref().map_or(0, |copy| copy.sequence.len().min(query.flank_len()));
        let fixed_bytes = ROW_BYTES + batch.names.longest + 3 * flank;
        let shows_span = format.shows_letters()
            || (format == Format::Gff3 && self.style.fields.contains(&Field::Structure))
            || (format == Format::Bed && !self.style.fields.is_empty());
        let grows_with_hit = shows_span || format == Format::Paf;
        let estimate =
            |arms: &Arms| fixed_bytes + 2 * if shows_span { arms.hit.end - arms.hit.start } else { arms.hit.arm };
        let mut first = 0;
        while first < hits.len() {
            let (mut end, mut bytes) = (first, 0);
            if !grows_with_hit {
                end = hits.len().min(first + JOB_BYTES.div_ceil(fixed_bytes));
                bytes = (end - first) * fixed_bytes;
            }
            while end < hits.len() && bytes < JOB_BYTES {
                (end, bytes) = (end + 1, bytes + estimate(&hits[end]));
            }
            self.write_header()?;
            let (style, rows, range) = (Arc::clone(&self.style), Arc::clone(&rows), first..end);
            self.output.spawn(bytes, move || render(&style, &rows, range))?;
            self.index_written()?;
            first = end;
        }
        Ok(())
    }

    fn index_written(&mut self) -> io::Result<()> {
        for (offset, entries) in self.output.written.drain(..) {
            self.indexer.as_mut().map(|indexer| indexer.add(entries, offset)).transpose()?;
        }
        Ok(())
    }
}

fn render(style: &Style, rows: &Rows, range: Range<usize>) -> io::Result<(Vec<u8>, Vec<IndexEntry>)> {
    let (count, mut scratch) = (range.len(), Scratch::default());
    let (mut text, longest_name) = (Vec::new(), rows.found.batch.names.longest);
    if style.is_indexed {
        let mut compressor = bgzf::io::Writer::new(Vec::new());
        let mut entries: Vec<IndexEntry> = Vec::with_capacity(count);
        for row in rows.iter(style, range) {
            text.clear();
            format::write(&row, &mut scratch, &mut text);
            let start = compressor.virtual_position();
            compressor.write_all(&text)?;
            if entries.len() + 1 == count {
                compressor.flush()?;
            }
            entries.push(IndexEntry::new(&row, entries.last(), start..compressor.virtual_position()));
        }
        return Ok((compressor.into_inner(), entries));
    }
    if style.format == Format::Bed && style.fields.is_empty() {
        text = format::bed::bed6_rows(rows.iter(style, range), longest_name);
    } else {
        text.reserve(2 * count * (ROW_BYTES + longest_name));
        rows.iter(style, range).for_each(|row| format::write(&row, &mut scratch, &mut text));
    }
    Ok((encode(style, text)?, Vec::new()))
}

/// Compresses text, or escapes it for a terminal, if the style says so.
fn encode(style: &Style, text: Vec<u8>) -> io::Result<Vec<u8>> {
    if style.compresses {
        compress(&text)
    } else if style.is_terminal && style.format != Format::Pretty {
        Ok(printable::escape_controls(&printable::decode(&text), &['\t', '\n']).into_bytes())
    } else {
        Ok(text)
    }
}
