//! Formats and compresses rows in parallel jobs, and writes the results in order.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use noodles::bgzf;

use super::format;
use super::index::{Index, IndexEntry, Indexer};
use super::order::Rows;
use super::style::{Format, Style};
use crate::message::printable;
use crate::native::ordered::OrderedJobs;
use crate::results::field::{Field, Scratch};
use crate::results::repeat::Found;
use crate::stem::arms::Arms;

/// The target size of one job's text, and the limit on the estimated text of all jobs not yet written, in bytes.
const JOB_BYTES: usize = 1 << 19;
const WAITING_BYTES: usize = 1 << 24;

/// The estimated bytes in a row, not counting the record's name or any sequence.
const ROW_BYTES: usize = 64;

pub(super) struct Renderer<W> {
    pub style: Arc<Style>,
    out: W,
    indexer: Option<Indexer>,
    jobs: OrderedJobs<io::Result<Rendered>>,
    /// The estimated output bytes of each unwritten job. `waiting_bytes` is their sum.
    estimates: VecDeque<usize>,
    waiting_bytes: usize,
    /// The header line. `None` once it is written, and for shards after the first.
    header: Option<String>,
    bytes_written: u64,
}

struct Rendered {
    bytes: Vec<u8>,
    entries: Vec<IndexEntry>,
}

impl<W: Write> Renderer<W> {
    pub fn new(out: W, style: Style) -> Self {
        Self {
            header: style.shard.is_none_or(|shard| shard == 1).then(|| style.header()),
            style: Arc::new(style),
            out,
            indexer: None,
            jobs: OrderedJobs::new(3),
            estimates: VecDeque::new(),
            waiting_bytes: 0,
            bytes_written: 0,
        }
    }

    /// Starts building a tabix index. Returns `false` if tabix cannot read the format.
    pub fn start_index(&mut self) -> bool {
        self.indexer = Indexer::new(self.style.format, self.header.is_some());
        self.indexer.is_some()
    }

    /// Runs all later jobs on the calling thread instead of the pool.
    pub fn run_jobs_inline(&mut self) {
        self.jobs.run_jobs_inline();
    }

    pub fn finish(mut self) -> io::Result<(W, Option<Index>)> {
        self.write_header()?;
        self.drain()?;
        if self.style.compresses {
            self.out.write_all(&bgzf::io::Writer::new(Vec::new()).finish()?)?;
        }
        self.out.flush()?;
        Ok((self.out, self.indexer.map(Indexer::finish).transpose()?))
    }

    pub fn drain(&mut self) -> io::Result<()> {
        while let Some(rendered) = self.jobs.wait() {
            self.write_rendered(rendered?)?;
        }
        Ok(())
    }

    fn write_header(&mut self) -> io::Result<()> {
        let Some(header) = self.header.take().filter(|header| !header.is_empty()) else { return Ok(()) };
        let bytes = if self.style.compresses { compress(header.as_bytes())? } else { header.into() };
        self.bytes_written += bytes.len() as u64;
        self.out.write_all(&bytes)
    }

    pub fn spawn(&mut self, rows: Rows) -> io::Result<()> {
        let (rows, format) = (Arc::new(rows), self.style.format);
        let Found { hits, batch, query, .. } = &rows.found;
        let flank = batch.surroundings.as_ref().map_or(0, |copy| copy.sequence.len().min(query.flank_len()));
        let fixed_bytes = ROW_BYTES + batch.names.longest + 3 * flank;
        let shows_span =
            format.shows_letters() || (format == Format::Gff3 && self.style.fields.contains(&Field::Structure));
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
            while let Some(rendered) = if self.waiting_bytes + bytes > WAITING_BYTES {
                self.jobs.wait()
            } else {
                self.jobs.next_if_ready_or_full()
            } {
                self.write_rendered(rendered?)?;
            }
            let (style, rows, range) = (Arc::clone(&self.style), Arc::clone(&rows), first..end);
            self.jobs.spawn(move || render(&style, &rows, range));
            self.estimates.push_back(bytes);
            (self.waiting_bytes, first) = (self.waiting_bytes + bytes, end);
        }
        Ok(())
    }

    fn write_rendered(&mut self, rendered: Rendered) -> io::Result<()> {
        self.waiting_bytes -= self.estimates.pop_front().unwrap_or(0);
        if let Some(indexer) = &mut self.indexer {
            indexer.add(rendered.entries, self.bytes_written)?;
        }
        self.bytes_written += rendered.bytes.len() as u64;
        self.out.write_all(&rendered.bytes)
    }
}

fn render(style: &Style, rows: &Rows, range: Range<usize>) -> io::Result<Rendered> {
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
        return Ok(Rendered { bytes: compressor.into_inner(), entries });
    }
    if style.format == Format::Bed {
        text = format::bed::bed6_rows(rows.iter(style, range), longest_name);
    } else {
        text.reserve(2 * count * (ROW_BYTES + longest_name));
        rows.iter(style, range).for_each(|row| format::write(&row, &mut scratch, &mut text));
    }
    let bytes = if style.compresses {
        compress(&text)?
    } else if style.is_terminal && style.format != Format::Pretty {
        printable::escape_controls(&printable::decode(&text), &['\t', '\n']).into_bytes()
    } else {
        text
    };
    Ok(Rendered { bytes, entries: Vec::new() })
}

/// Compresses `text` into complete BGZF blocks, without the end-of-file marker.
fn compress(text: &[u8]) -> io::Result<Vec<u8>> {
    let mut compressor = bgzf::io::Writer::new(Vec::new());
    compressor.write_all(text)?;
    compressor.flush()?;
    Ok(compressor.into_inner())
}
