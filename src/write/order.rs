//! Keeps the output sorted when one hit has rows at different positions: in indexed GFF3, and in BED on a circle.

use std::io;
use std::sync::Arc;

use super::row::{Part, Row};
use super::style::{Format, Style};
use crate::results::repeat::Found;
use crate::sort::queue::Queue;
use crate::stem::arms::Arms;
use crate::stem::hit::Hit;

/// Rows in the order in which they are written.
pub(super) struct Rows {
    pub found: Found,
    /// The first hit's serial number, used when `parts` is empty: each row is then a whole hit, numbered in order.
    first_number: u64,
    /// The hit's serial number and the part to write, for each row. Empty if the rows needed no reordering.
    parts: Vec<(u64, Part)>,
}

impl Rows {
    fn push(&mut self, arms: Arms, number: u64, part: Part) {
        self.found.hits.push(arms);
        self.parts.push((number, part));
    }

    #[inline(always)]
    pub fn iter<'a>(
        &'a self,
        style: &'a Style,
        range: std::ops::Range<usize>,
    ) -> impl ExactSizeIterator<Item = Row<'a>> {
        self.found.repeats(self.found.hits[range.clone()].iter()).enumerate().map(
            #[inline(always)]
            move |(offset, repeat)| {
                let index = range.start + offset;
                let (number, part) =
                    self.parts.get(index).copied().unwrap_or((self.first_number + index as u64, Part::Whole));
                Row { style, repeat, number, part }
            },
        )
    }
}

/// A callback that receives rows once their place in the output is final.
type EmitRows<'a> = &'a mut dyn FnMut(Rows) -> io::Result<()>;

/// The kinds of row that can be queued, in the order in which rows with equal intervals are written.
const WAITING_PARTS: [Part; 3] = [Part::AfterOrigin, Part::Whole, Part::RightArm];

/// The last element of a queue key has the hit's number in this many low bits, and a `WAITING_PARTS` index above.
const HIT_NUMBER_BITS: u32 = usize::BITS - 2;

const ROWS_PER_GROUP: usize = 1 << 10;

/// Sorts the output rows of one batch of records.
pub(super) struct RowOrder {
    /// An empty group that holds the batch and the query, cloned to start each group of rows.
    batch: Found,
    /// Rows that a later hit may still precede, sorted by interval. `None` if the rows need no reordering.
    waiting: Option<Queue>,
    /// The number of hits in earlier batches. `hits` also counts those of this batch so far.
    earlier_hits: u64,
    pub hits: u64,
}

impl RowOrder {
    /// Starts on the batch that `found` belongs to. For a circle in GFF3, emits the record's `region` line first.
    pub fn new(style: &Style, found: &Found, earlier_hits: u64, emit: EmitRows) -> io::Result<Self> {
        let batch = Found {
            hits: Vec::new(),
            query: Arc::clone(&found.query),
            batch: Arc::clone(&found.batch),
            expected_hits: None,
            ..*found
        };
        let (circle, is_gff3) = (found.batch.circle(), style.format == Format::Gff3);
        if let Some(canonical) = circle.filter(|_| is_gff3 && !found.batch.owned.is_empty()) {
            let hits = vec![Hit { start: canonical.start, end: canonical.end, arm: 0, mismatches: 0 }.into()];
            emit(Rows { found: Found { hits, ..batch.clone() }, first_number: 0, parts: vec![(0, Part::Circle)] })?;
        }
        let reorders = if is_gff3 { style.is_indexed } else { circle.is_some() && style.format.splits_at_origin() };
        let waiting = reorders.then(|| Queue::new(style.queued_rows)).transpose().map_err(io::Error::other)?;
        Ok(Self { batch, waiting, earlier_hits, hits: earlier_hits })
    }

    pub fn is_for(&self, found: &Found) -> bool {
        Arc::ptr_eq(&self.batch.batch, &found.batch)
    }

    pub fn push(&mut self, style: &Style, found: Found, emit: EmitRows) -> io::Result<()> {
        let first_number = self.hits + 1;
        self.hits += found.len() as u64;
        if self.waiting.is_none() {
            return emit(Rows { found, first_number, parts: Vec::new() });
        }
        let mut rows = self.empty_rows();
        for (repeat, number) in found.iter().zip(first_number..) {
            let row = |part: Part| Row { style, repeat, number, part };
            if style.format == Format::Gff3 {
                self.dequeue_before(repeat.arms.hit.start + 1, &mut rows, emit)?;
                rows.push(repeat.arms.clone(), number, Part::WithoutRightArm);
                self.enqueue(&row(Part::RightArm))?;
            } else if repeat.end() > repeat.record_len() {
                // A circle's last hit can wrap around to position 0, so all rows wait until the batch ends.
                self.enqueue(&row(Part::BeforeOrigin))?;
                self.enqueue(&row(Part::AfterOrigin))?;
            } else {
                self.enqueue(&row(Part::Whole))?;
            }
        }
        emit(rows)
    }

    /// Emits the last rows of the batch.
    pub fn finish(mut self, emit: EmitRows) -> io::Result<()> {
        let mut rows = self.empty_rows();
        self.dequeue_before(usize::MAX, &mut rows, emit)?;
        emit(rows)
    }

    fn empty_rows(&self) -> Rows {
        Rows { found: self.batch.clone(), first_number: 0, parts: Vec::new() }
    }

    fn enqueue(&mut self, row: &Row) -> io::Result<()> {
        let interval = row.interval();
        let Some(waiting) = self.waiting.as_mut().filter(|_| !interval.is_empty()) else { return Ok(()) };
        // `BeforeOrigin` shares the index of `Whole`. `dequeue_before` recognises it by the hit crossing the origin.
        let part_index = WAITING_PARTS.iter().position(|&part| part == row.part).unwrap_or(1);
        // Right arms sort by position in the batch, as it may hold many records. Other queued rows are on a circle,
        // which is alone in its batch, so record coordinates will do.
        let [start, end] = if row.part == Part::RightArm {
            [row.repeat.arms.right().start, 0]
        } else {
            [interval.start, interval.end]
        };
        let key = [start, end, part_index << HIT_NUMBER_BITS | (row.number - self.earlier_hits) as usize];
        waiting.push(key, row.repeat.arms.clone()).map_err(io::Error::other)
    }

    fn dequeue_before(&mut self, before: usize, rows: &mut Rows, emit: EmitRows) -> io::Result<()> {
        while let Some(waiting) = &mut self.waiting
            && let Some(([.., part_and_number], arms)) = waiting.pop_before(before).map_err(io::Error::other)?
        {
            let crosses_origin = self.batch.batch.circle().is_some_and(|canonical| arms.hit.end > canonical.end);
            let part = match WAITING_PARTS[part_and_number >> HIT_NUMBER_BITS] {
                Part::Whole if crosses_origin => Part::BeforeOrigin,
                part => part,
            };
            rows.push(arms, self.earlier_hits + (part_and_number % (1 << HIT_NUMBER_BITS)) as u64, part);
            if rows.parts.len() >= ROWS_PER_GROUP {
                emit(std::mem::replace(rows, self.empty_rows()))?;
            }
        }
        Ok(())
    }
}
