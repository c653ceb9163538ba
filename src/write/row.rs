//! An output row: the line or lines written together for a hit, or for one part of a hit.

use std::ops::Range;

use super::style::{Format, Style};
use crate::results::number::Line;
use crate::results::repeat::Repeat;

/// Which of a hit's lines to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    Whole,
    /// In indexed GFF3 the right arm's line is written separately (`RightArm`), at its own sorted position.
    WithoutRightArm,
    RightArm,
    /// BED splits a hit that crosses a circle's origin into two rows, this and `AfterOrigin`.
    BeforeOrigin,
    AfterOrigin,
    /// Not a hit: the GFF3 `region` line that marks a record as circular.
    Circle,
}

pub(super) struct Row<'a> {
    pub style: &'a Style,
    pub repeat: Repeat<'a>,
    /// The hit's serial number in the run, from 1.
    pub number: u64,
    pub part: Part,
}

impl Row<'_> {
    #[inline(always)]
    pub fn strand(&self) -> u8 {
        self.repeat.strand() as u8
    }

    /// Appends [`Repeat::label`].
    #[inline(always)]
    pub fn append_label(&self, line: &mut Line) {
        line.push(if self.repeat.query.revcomp { *b"IR_" } else { *b"MR_" });
        line.push_number(self.repeat.arm());
        line.push(*b"-");
        line.push_number(self.repeat.spacer());
        line.push(*b"-");
        line.push_number(self.repeat.arms.hit.mismatches);
    }

    /// The interval by which the row is sorted and indexed. Empty for a BED12 part that contains no arm.
    #[inline(always)]
    pub fn interval(&self) -> Range<usize> {
        match (self.style.format, self.part) {
            (Format::Bedpe, _) => self.repeat.left_arm(),
            (_, Part::RightArm) => self.repeat.right_arm(),
            (Format::Bed12, Part::BeforeOrigin | Part::AfterOrigin) => {
                let (first, last) = (self.blocks().next(), self.blocks().last());
                first.map_or(0, |block| block.start)..last.map_or(0, |block| block.end)
            }
            _ => self.span(),
        }
    }

    /// The hit's interval, clipped to this row's side of the origin if the hit is split there.
    #[inline(always)]
    pub fn span(&self) -> Range<usize> {
        self.clip(self.repeat.start()..self.repeat.end())
    }

    /// The BED12 blocks: the arms, clipped to this row's side of the origin if the hit is split there.
    pub fn blocks(&self) -> impl Iterator<Item = Range<usize>> {
        [self.repeat.left_arm(), self.repeat.right_arm()]
            .into_iter()
            .map(|arm| self.clip(arm))
            .filter(|block| !block.is_empty())
    }

    #[inline(always)]
    fn clip(&self, range: Range<usize>) -> Range<usize> {
        let len = || self.repeat.record_len();
        match self.part {
            Part::BeforeOrigin => range.start.min(len())..range.end.min(len()),
            Part::AfterOrigin => range.start.saturating_sub(len())..range.end.saturating_sub(len()),
            _ => range,
        }
    }
}
