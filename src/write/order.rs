//! Puts the lines of hits in order, for the formats that write a hit at more than one place.

use std::collections::BTreeMap;

use super::format::{Format, Style};
use super::row::{Part, Row};
use crate::results::repeat::Found;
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

#[derive(Default)]
pub(super) struct Order {
    hits: u64,
    /// Counts the lines held, so that those with one interval keep their order.
    held: u64,
    /// The lines that a later hit may still precede, by their start and end in the batch, and that batch.
    waiting: BTreeMap<(usize, usize, u64), (Arms, u64, Part)>,
    batch: Option<Found>,
}

impl Order {
    /// The rows that are now due. [`Self::flush`] must come before each group that opens a batch.
    pub fn push(&mut self, style: &Style, mut found: Found) -> Rows {
        let first_number = self.hits + 1;
        self.hits += found.len() as u64;
        let home = found.batch.is_circle.then(|| found.batch.records[0].clone());
        if let Some(home) = home
            .clone()
            .filter(|_| style.format == Format::Gff3 && found.opening.is_some() && !found.batch.owned.is_empty())
        {
            found.hits = vec![Hit { start: home.start, end: home.end, arm: 0, mismatches: 0 }.into()];
            return Rows { found, first_number, parts: vec![(0, Part::Circle)] };
        }
        let splits_at_origin = home.as_ref().filter(|_| style.format.stays_inside_record());
        if splits_at_origin.is_none() && !(style.format == Format::Gff3 && style.is_indexed) {
            return Rows { found, first_number, parts: Vec::new() };
        }
        let (hits, across) = (std::mem::take(&mut found.hits), found.opening.take());
        self.batch = Some(found.clone());
        let mut rows = Rows { found, first_number, parts: Vec::new() };
        for arms in across.into_iter().flatten().filter(|_| splits_at_origin.is_some()) {
            self.hold(style, arms, 0, Part::AfterOrigin);
        }
        for (arms, number) in hits.into_iter().zip(first_number..) {
            let start = arms.hit.start;
            match splits_at_origin {
                Some(home) => {
                    self.release(start, &mut rows);
                    let part = if arms.hit.end > home.end { Part::BeforeOrigin } else { Part::Whole };
                    self.hold(style, arms, number, part);
                }
                None => {
                    self.release(start + 1, &mut rows);
                    rows.found.hits.push(arms.clone());
                    rows.parts.push((number, Part::WithoutRightArm));
                    self.waiting.insert((arms.right().start, 0, number), (arms, number, Part::RightArm));
                }
            }
        }
        rows
    }

    /// The last rows of a batch.
    pub fn flush(&mut self) -> Option<Rows> {
        let mut rows = Rows { found: self.batch.take()?, first_number: 0, parts: Vec::new() };
        self.release(usize::MAX, &mut rows);
        Some(rows)
    }

    fn hold(&mut self, style: &Style, arms: Arms, number: u64, part: Part) {
        let Some(found) = &self.batch else { return };
        let interval = found
            .repeats([&arms].into_iter())
            .next()
            .map_or(0..0, |repeat| Row { style, repeat, number, part }.interval());
        let origin = found.batch.records[0].start;
        if !interval.is_empty() {
            self.held += 1;
            self.waiting.insert((origin + interval.start, origin + interval.end, self.held), (arms, number, part));
        }
    }

    fn release(&mut self, before: usize, rows: &mut Rows) {
        while let Some(entry) = self.waiting.first_entry().filter(|entry| entry.key().0 < before) {
            let (arms, number, part) = entry.remove();
            rows.found.hits.push(arms);
            rows.parts.push((number, part));
        }
    }
}
