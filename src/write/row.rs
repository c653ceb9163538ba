//! One line, or a few, of one hit.

use std::ops::Range;

use super::style::{Format, Style};
use crate::results::number::Line;
use crate::results::repeat::Repeat;

/// Which of a hit's lines to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    Whole,
    /// Sorted GFF3 has the right arm's line later than the others.
    WithoutRightArm,
    RightArm,
    /// BED has two rows for a hit across a circle's origin.
    BeforeOrigin,
    AfterOrigin,
    /// No hit, but the GFF3 line that marks its record as a circle.
    Circle,
}

pub(super) struct Row<'a> {
    pub style: &'a Style,
    pub repeat: Repeat<'a>,
    /// Counts the hits of a run from 1.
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

    /// What the row is sorted and indexed by. It is empty for a part of BED12 that holds no arm.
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

    /// The hit from start to end, or what the part has of it.
    #[inline(always)]
    pub fn span(&self) -> Range<usize> {
        self.clip(self.repeat.start()..self.repeat.end())
    }

    /// The arms, or what the part has of them.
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
