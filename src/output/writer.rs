//! Renders and compresses hits in parallel, and writes them in order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::{self, Write};
use std::sync::Arc;

use anyhow::Result;
use noodles::bgzf;

use super::destination::Destination;
use super::format::{self, Format, Style};
use super::index::{IndexEntry, Indexer};
use super::named::NamedBatch;
use super::row::{self, Item, Items, Part};
use crate::hit::Hit;
use crate::ordered::Ordered;
use crate::printable;

/// About how much text one job makes.
const JOB_BYTES: usize = 1 << 19;

pub(crate) struct Writer {
    style: Arc<Style>,
    destination: Destination,
    compresses: bool,
    indexer: Option<Indexer>,
    jobs: Ordered<io::Result<Rendered>>,
    bytes_written: u64,
    hits: u64,
    /// For indexed GFF3, the right arms that start after the latest hit, and their batch.
    late_arms: BinaryHeap<Reverse<(usize, Item)>>,
    late_batch: Option<Arc<NamedBatch>>,
}

struct Rendered {
    bytes: Vec<u8>,
    entries: Vec<IndexEntry>,
}

impl Writer {
    pub fn new(style: Style, destination: Destination, compresses: bool, indexer: Option<Indexer>) -> Self {
        let header = if style.shard.is_none_or(|shard| shard == 1) { style.format.header() } else { String::new() };
        let mut jobs = Ordered::new(3);
        jobs.spawn(move || {
            Ok(Rendered {
                bytes: if compresses { compress(header.as_bytes())? } else { header.into() },
                entries: Vec::new(),
            })
        });
        let style = Arc::new(style);
        Self {
            style,
            destination,
            compresses,
            indexer,
            jobs,
            bytes_written: 0,
            hits: 0,
            late_arms: BinaryHeap::new(),
            late_batch: None,
        }
    }

    pub fn write(&mut self, named: &Arc<NamedBatch>, hits: Vec<Hit>) -> Result<()> {
        let items = Items::Hits { hits, first_number: self.hits + 1 };
        self.hits += items.len() as u64;
        if self.style.format != Format::Gff3 || self.indexer.is_none() {
            return self.spawn(named, items);
        }
        if self.late_batch.as_ref().is_some_and(|late| late.serial != named.serial) {
            self.flush_late_arms()?;
        }
        self.late_batch = Some(Arc::clone(named));
        let mut sorted = Vec::new();
        for item in items.iter(0..items.len()) {
            while let Some(&Reverse((_, arm))) =
                self.late_arms.peek().filter(|Reverse((start, _))| *start <= item.hit.start)
            {
                self.late_arms.pop();
                sorted.push(arm);
            }
            sorted.push(Item { part: Part::WithoutRightArm, ..item });
            self.late_arms.push(Reverse((item.hit.right_arm().start, Item { part: Part::RightArm, ..item })));
        }
        self.spawn(named, Items::Parts(sorted))
    }

    /// Returns the output and its index, complete but not yet under their names.
    pub fn finish(mut self) -> Result<Vec<Destination>> {
        self.flush_late_arms()?;
        while let Some(rendered) = self.jobs.wait() {
            self.put(rendered?)?;
        }
        if self.compresses {
            let end_marker = bgzf::io::Writer::new(Vec::new()).finish()?;
            self.destination.write(&end_marker)?;
        }
        let index = self.indexer.map(Indexer::finish).transpose()?;
        Ok([self.destination].into_iter().chain(index).collect())
    }

    fn flush_late_arms(&mut self) -> Result<()> {
        let arms = std::mem::take(&mut self.late_arms).into_sorted_vec().into_iter().rev().map(|Reverse((_, arm))| arm);
        self.late_batch.take().map_or(Ok(()), |named| self.spawn(&named, Items::Parts(arms.collect())))
    }

    fn spawn(&mut self, named: &Arc<NamedBatch>, items: Items) -> Result<()> {
        let shows_letters = self.style.format.shows_letters();
        let row_bytes =
            |item: Item| 64 + named.names.longest + if shows_letters { 2 * (item.hit.end - item.hit.start) } else { 0 };
        let items = Arc::new(items);
        let (mut first, mut bytes) = (0, 0);
        for (index, item) in items.iter(0..items.len()).enumerate() {
            bytes += row_bytes(item);
            if bytes < JOB_BYTES && index + 1 < items.len() {
                continue;
            }
            while let Some(rendered) = self.jobs.due() {
                self.put(rendered?)?;
            }
            let (style, named, items) = (Arc::clone(&self.style), Arc::clone(named), Arc::clone(&items));
            let (compresses, indexes) = (self.compresses, self.indexer.is_some());
            self.jobs.spawn(move || render(&style, &named, items.iter(first..index + 1), compresses, indexes));
            (first, bytes) = (index + 1, 0);
        }
        Ok(())
    }

    fn put(&mut self, rendered: Rendered) -> Result<()> {
        if let Some(indexer) = &mut self.indexer {
            indexer.add(rendered.entries, self.bytes_written)?;
        }
        self.bytes_written += rendered.bytes.len() as u64;
        self.destination.write(&rendered.bytes)
    }
}

fn render(
    style: &Style,
    named: &NamedBatch,
    items: impl ExactSizeIterator<Item = Item>,
    compresses: bool,
    indexes: bool,
) -> io::Result<Rendered> {
    let count = items.len();
    let mut text = Vec::with_capacity(count * (36 + named.names.longest));
    if indexes {
        let mut compressor = bgzf::io::Writer::new(Vec::new());
        let mut entries: Vec<IndexEntry> = Vec::with_capacity(count);
        for row in row::rows(style, named, items) {
            text.clear();
            format::write(&row, &mut text);
            let start = compressor.virtual_position();
            compressor.write_all(&text)?;
            if entries.len() + 1 == count {
                compressor.flush()?;
            }
            entries.push(IndexEntry::new(&row, entries.last(), start..compressor.virtual_position()));
        }
        return Ok(Rendered { bytes: compressor.into_inner(), entries });
    }
    row::rows(style, named, items).for_each(|row| format::write(&row, &mut text));
    let bytes = if compresses {
        compress(&text)?
    } else if style.is_terminal && style.format != Format::Pretty {
        printable::escape_controls(&printable::decode(&text), &['\t', '\n']).into_bytes()
    } else {
        text
    };
    Ok(Rendered { bytes, entries: Vec::new() })
}

/// Whole BGZF blocks, with no end marker.
fn compress(text: &[u8]) -> io::Result<Vec<u8>> {
    let mut compressor = bgzf::io::Writer::new(Vec::new());
    compressor.write_all(text)?;
    compressor.flush()?;
    Ok(compressor.into_inner())
}
