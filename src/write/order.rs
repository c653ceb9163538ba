//! Puts the lines of hits in order, for the formats that write a hit at more than one place.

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
    /// The number of the first hit, if all are whole and numbered on from it.
    first_number: u64,
    /// Else the number and the part of each.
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

/// Takes the rows that are due.
type Emit<'a> = &'a mut dyn FnMut(Rows) -> io::Result<()>;

/// The parts that wait, in the order in which those with one interval are written.
const WAITING_PARTS: [Part; 3] = [Part::AfterOrigin, Part::Whole, Part::RightArm];

/// The bits of a key's last number that count the hits. The others give the part.
const NUMBER_BITS: u32 = usize::BITS - 2;

/// Rows that are emitted together.
const ROWS_PER_GROUP: usize = 1 << 10;

/// The order of one batch's rows.
pub(super) struct RowOrder {
    /// With no hits.
    batch: Found,
    /// The rows that a later hit may still precede, by their interval. `None` if each is due at once.
    waiting: Option<Queue>,
    /// The hits before this batch, and up to now.
    earlier_hits: u64,
    pub hits: u64,
}

impl RowOrder {
    /// Begins with the batch of this group.
    pub fn new(style: &Style, found: &Found, earlier_hits: u64, emit: Emit) -> io::Result<Self> {
        let batch =
            Found { hits: Vec::new(), query: Arc::clone(&found.query), batch: Arc::clone(&found.batch), ..*found };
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

    pub fn push(&mut self, style: &Style, found: Found, emit: Emit) -> io::Result<()> {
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
                // The last hit of a circle can have the first row, so none is due before the batch ends.
                self.enqueue(&row(Part::BeforeOrigin))?;
                self.enqueue(&row(Part::AfterOrigin))?;
            } else {
                self.enqueue(&row(Part::Whole))?;
            }
        }
        emit(rows)
    }

    /// Emits the last rows of the batch.
    pub fn finish(mut self, emit: Emit) -> io::Result<()> {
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
        // What lies before the origin sorts among the whole hits, and its end tells it from them.
        let part_index = WAITING_PARTS.iter().position(|&part| part == row.part).unwrap_or(1);
        // A batch can have many records, so a right arm waits by its position there. A circle is alone in its batch.
        let [start, end] = if row.part == Part::RightArm {
            [row.repeat.arms.right().start, 0]
        } else {
            [interval.start, interval.end]
        };
        let key = [start, end, part_index << NUMBER_BITS | (row.number - self.earlier_hits) as usize];
        waiting.push(key, row.repeat.arms.clone()).map_err(io::Error::other)
    }

    fn dequeue_before(&mut self, before: usize, rows: &mut Rows, emit: Emit) -> io::Result<()> {
        while let Some(waiting) = &mut self.waiting
            && let Some(([.., part_and_number], arms)) = waiting.pop_before(before).map_err(io::Error::other)?
        {
            let crosses_origin = self.batch.batch.circle().is_some_and(|canonical| arms.hit.end > canonical.end);
            let part = match WAITING_PARTS[part_and_number >> NUMBER_BITS] {
                Part::Whole if crosses_origin => Part::BeforeOrigin,
                part => part,
            };
            rows.push(arms, self.earlier_hits + (part_and_number % (1 << NUMBER_BITS)) as u64, part);
            if rows.parts.len() >= ROWS_PER_GROUP {
                emit(std::mem::replace(rows, self.empty_rows()))?;
            }
        }
        Ok(())
    }
}
