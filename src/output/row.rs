//! One hit in its record's terms: the only place where batch positions become coordinates.

use std::ops::Range;

use super::format::Style;
use super::named::NamedBatch;
use super::number::Line;
use crate::hit::Hit;
use crate::search::wildcards;
use crate::sequence::Alphabet;
use crate::sequence::alphabet::DNA_LETTERS;
use crate::simd::{SetBits, low_bits};

/// Which of a hit's lines to write. Sorted GFF3 has the right arm's line later than the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    Whole,
    WithoutRightArm,
    RightArm,
}

/// A hit in batch positions, waiting to be written.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Item {
    pub hit: Hit,
    /// Counts the hits of a run from 1.
    pub number: u64,
    pub part: Part,
}

/// Items in the order in which they are written.
pub(super) enum Items {
    /// Whole hits, numbered on from the first.
    Hits {
        hits: Vec<Hit>,
        first_number: u64,
    },
    Parts(Vec<Item>),
}

impl Items {
    pub fn len(&self) -> usize {
        match self {
            Self::Hits { hits, .. } => hits.len(),
            Self::Parts(items) => items.len(),
        }
    }

    #[inline]
    pub fn iter(&self, range: Range<usize>) -> impl ExactSizeIterator<Item = Item> {
        range.map(|index| match self {
            Self::Hits { hits, first_number } => {
                Item { hit: hits[index], number: first_number + index as u64, part: Part::Whole }
            }
            Self::Parts(items) => items[index],
        })
    }
}

pub(super) struct Row<'a> {
    pub style: &'a Style,
    pub named: &'a NamedBatch,
    pub item: Item,
    pub record: usize,
    pub name: &'a [u8],
    /// The hit in the record's coordinates.
    pub hit: Hit,
}

/// The rows of items that are in order.
pub(super) fn rows<'a>(
    style: &'a Style,
    named: &'a NamedBatch,
    items: impl Iterator<Item = Item>,
) -> impl Iterator<Item = Row<'a>> {
    let (mut record, mut span, mut origin, mut name) = (0, 0..0, 0, &[][..]);
    items.map(
        #[inline(always)]
        move |item| {
            if !span.contains(&item.hit.start) {
                record = named.batch.record_at(item.hit.start);
                (span, origin, name) =
                    (named.batch.records[record].clone(), named.names.origin(record), named.names.name(record));
            }
            let hit = Hit {
                start: item.hit.start - span.start + origin,
                end: item.hit.end - span.start + origin,
                ..item.hit
            };
            Row { style, named, item, record, name, hit }
        },
    )
}

impl Row<'_> {
    pub fn spacer(&self) -> Range<usize> {
        self.hit.left_arm().end..self.hit.right_arm().start
    }

    pub fn strand(&self) -> u8 {
        if self.style.pairing.wobble { b'+' } else { b'.' }
    }

    /// Appends the hit's name, such as `IR_12-4-1`.
    #[inline(always)]
    pub fn append_label(&self, line: &mut Line) {
        line.push(if self.style.pairing.revcomp { *b"IR_" } else { *b"MR_" });
        line.push_number(self.hit.arm);
        line.push(*b"-");
        line.push_number(self.hit.spacer());
        line.push(*b"-");
        line.push_number(self.hit.mismatches);
    }

    pub fn push_label(&self, out: &mut Vec<u8>) {
        let mut line = Line::new();
        self.append_label(&mut line);
        out.extend_from_slice(line.as_bytes());
    }

    pub fn wildcards(&self) -> usize {
        wildcards(&self.named.batch.sequence, &self.item.hit)
    }

    /// The stored symbols at coordinates inside the hit.
    pub fn symbols(&self, range: Range<usize>) -> Vec<u8> {
        let start = range.start - self.hit.start + self.item.hit.start;
        self.named.batch.sequence.symbols(start..start + range.len())
    }

    /// The letters at coordinates inside the hit: upper case unless text, and with U if the record is RNA.
    pub fn letters(&self, range: Range<usize>) -> Vec<u8> {
        let mut symbols = self.symbols(range);
        if self.style.alphabet == Alphabet::Dna {
            let is_rna = self.named.names.is_rna(self.record);
            let letters = DNA_LETTERS.map(|letter| if is_rna && letter == b'T' { b'U' } else { letter });
            symbols.iter_mut().for_each(|symbol| *symbol = letters[usize::from(*symbol & 15)]);
        }
        symbols
    }

    /// The coordinates of the left arm's mismatched symbols, in ascending order.
    pub fn mismatch_positions(&self) -> Vec<usize> {
        let (left_end, right_start) = (self.item.hit.left_arm().end, self.item.hit.right_arm().start);
        let mut positions = Vec::with_capacity(self.hit.mismatches);
        for depth in (0..self.hit.arm).step_by(64) {
            let facing = self.named.batch.sequence.facing(self.style.pairing, left_end - depth, right_start + depth);
            positions.extend(
                SetBits(facing.mismatches & low_bits(self.hit.arm - depth))
                    .map(|bit| self.spacer().start - 1 - depth - bit),
            );
        }
        positions.reverse();
        positions
    }
}
