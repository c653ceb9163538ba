//! GenBank: each record in full, with a feature for each hit after the features that it came with.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use crate::base::ranges::split_range;
use crate::results::field::Scratch;
use crate::results::repeat::Found;
use crate::sequence::Batch;
use crate::write::format::genbank::{LETTERS_PER_LINE, push_head, push_hit, push_letters};
use crate::write::output::JOB_BYTES;
use crate::write::render::Renderer;

/// The estimated bytes of a record's header and of a hit's feature.
const ENTRY_BYTES: usize = 256;

/// A part of the output, which a job can format by itself. A record is given as its batch and its index there.
enum Part {
    Head(Arc<Batch>, usize),
    Hits(Arc<Found>, Range<usize>),
    /// The letters in a range. The first part has the lines before them, and the last the closing line.
    Letters(Arc<Batch>, usize, Range<usize>),
}

#[derive(Default)]
pub(in crate::write) struct GenBankWriter {
    /// The record whose features are being written.
    open: Option<(Arc<Batch>, usize)>,
    /// How many records of the current batch have been begun.
    begun: usize,
    parts: Vec<Part>,
    part_bytes: usize,
}

impl GenBankWriter {
    pub fn write(&mut self, found: Found, renderer: &mut Renderer<impl Write>) -> io::Result<()> {
        let (found, mut first) = (Arc::new(found), 0);
        let batch = &found.batch;
        while let Some(arms) = found.hits.get(first) {
            let record = batch.record_at(arms.hit.start);
            self.begin_records(batch, record + 1, renderer)?;
            let hits = found.hits[first..].iter().take(JOB_BYTES / ENTRY_BYTES);
            let count = hits.take_while(|arms| arms.hit.start < batch.records[record].end).count();
            self.push(Part::Hits(Arc::clone(&found), first..first + count), count * ENTRY_BYTES, renderer)?;
            first += count;
        }
        if found.ends_batch {
            self.begin_records(batch, if batch.owned.is_empty() { 0 } else { batch.records.len() }, renderer)?;
            self.begun = 0;
            // More regions of the last record may follow in the next batch.
            if batch.names.regions().is_empty() {
                self.end_record(renderer)?;
            }
            self.flush(renderer)?;
        }
        Ok(())
    }

    pub fn finish(&mut self, renderer: &mut Renderer<impl Write>) -> io::Result<()> {
        self.end_record(renderer)?;
        self.flush(renderer)
    }

    /// Writes the heads of a batch's records up to `count`, and ends all but the last.
    fn begin_records(
        &mut self,
        batch: &Arc<Batch>,
        count: usize,
        renderer: &mut Renderer<impl Write>,
    ) -> io::Result<()> {
        for record in std::mem::replace(&mut self.begun, count)..count {
            // The regions of one record share its original.
            if !self
                .open
                .as_ref()
                .is_some_and(|(open, index)| std::ptr::eq(open.original(*index), batch.original(record)))
            {
                self.end_record(renderer)?;
                self.open = Some((Arc::clone(batch), record));
                self.push(Part::Head(Arc::clone(batch), record), ENTRY_BYTES, renderer)?;
            }
        }
        Ok(())
    }

    fn end_record(&mut self, renderer: &mut Renderer<impl Write>) -> io::Result<()> {
        let Some((batch, record)) = self.open.take() else { return Ok(()) };
        let len = batch.original(record).len();
        let mut ranges =
            split_range(0..len, JOB_BYTES / 2 / LETTERS_PER_LINE * LETTERS_PER_LINE).chain((len == 0).then_some(0..0));
        ranges.try_for_each(|range| {
            self.push(Part::Letters(Arc::clone(&batch), record, range.clone()), 2 * range.len(), renderer)
        })
    }

    fn push(&mut self, part: Part, bytes: usize, renderer: &mut Renderer<impl Write>) -> io::Result<()> {
        self.parts.push(part);
        self.part_bytes += bytes;
        if self.part_bytes >= JOB_BYTES { self.flush(renderer) } else { Ok(()) }
    }

    fn flush(&mut self, renderer: &mut Renderer<impl Write>) -> io::Result<()> {
        let parts = std::mem::take(&mut self.parts);
        if parts.is_empty() {
            return Ok(());
        }
        renderer.spawn_text(std::mem::take(&mut self.part_bytes), move |style| {
            let (mut out, mut scratch) = (Vec::new(), Scratch::default());
            for part in parts {
                match part {
                    Part::Head(batch, record) => push_head(&batch, record, &mut out),
                    Part::Hits(found, range) => found
                        .repeats(found.hits[range].iter())
                        .for_each(|repeat| push_hit(&repeat, &style.fields, &mut scratch, &mut out)),
                    Part::Letters(batch, record, range) => push_letters(batch.original(record), range, &mut out)?,
                }
            }
            Ok(out)
        })
    }
}
