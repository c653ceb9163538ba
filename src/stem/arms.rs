//! What the exact and the gapped search both pass to later stages: two arms, and how they align.

use std::borrow::{Borrow, Cow};
use std::cmp::Reverse;
use std::ops::{Add, Range};
use std::sync::Arc;

use super::hit::Hit;
use crate::base::bits::SetBits;
use crate::sequence::{Batch, Pairing, Planes, PositionKind};

/// One kind of column in an alignment of the left arm, read forwards, with the right arm, read backwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    Pair,
    Mismatch,
    LeftOnly,
    RightOnly,
}

impl Column {
    pub fn cigar_letter(self) -> u8 {
        b"=XDI"[self as usize]
    }
}

/// Consecutive alignment columns of one kind, like one CIGAR operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub column: Column,
    pub len: u32,
}

impl Run {
    /// How many symbols the run consumes from the left arm and from the right arm.
    #[inline]
    pub fn lens(self) -> [usize; 2] {
        [Column::RightOnly, Column::LeftOnly].map(|other| if self.column == other { 0 } else { self.len as usize })
    }

    #[inline]
    pub fn is_gap(self) -> bool {
        matches!(self.column, Column::LeftOnly | Column::RightOnly)
    }

    /// The same run with the arms' roles exchanged.
    pub fn swapped(self) -> Self {
        match self.column {
            Column::LeftOnly => Self { column: Column::RightOnly, ..self },
            Column::RightOnly => Self { column: Column::LeftOnly, ..self },
            _ => self,
        }
    }
}

/// Appends columns, joining them to the last run if they are of its kind.
#[inline]
pub(crate) fn push_run(runs: &mut Vec<Run>, column: Column, len: usize) {
    match runs.last_mut() {
        _ if len == 0 => {}
        Some(last) if last.column == column && u32::try_from(last.len as usize + len).is_ok() => last.len += len as u32,
        _ => runs.push(Run { column, len: len as u32 }),
    }
}

pub(crate) fn parse_cigar(cigar: &str) -> Option<Vec<Run>> {
    let columns = [Column::Pair, Column::Mismatch, Column::LeftOnly, Column::RightOnly];
    let run = |text: &str| {
        let with = |column: Column| {
            Some(Run { column, len: text.strip_suffix(char::from(column.cigar_letter()))?.parse().ok()? })
        };
        columns.into_iter().find_map(with).filter(|run| run.len > 0)
    };
    cigar.split_inclusive(|letter: char| !letter.is_ascii_digit()).map(run).collect()
}

/// The totals of an alignment. `gaps` counts gap openings, not gap columns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    /// The lengths of the left and the right arm.
    pub lens: [usize; 2],
    pub pairs: usize,
    pub mismatches: usize,
    pub gaps: usize,
}

impl Counts {
    pub fn of(runs: &[Run]) -> Self {
        // Branch-free, since the order of column kinds is unpredictable.
        let (mut lens, mut pairs, mut mismatches, mut gaps) = ([0; 2], 0, 0, 0);
        for run in runs {
            let of = |column: Column| usize::from(run.column == column) * run.len as usize;
            lens = [lens[0] + of(Column::LeftOnly), lens[1] + of(Column::RightOnly)];
            (pairs, mismatches) = (pairs + of(Column::Pair), mismatches + of(Column::Mismatch));
            gaps += usize::from(run.is_gap());
        }
        Self { lens: lens.map(|len| len + pairs + mismatches), pairs, mismatches, gaps }
    }

    /// Gap-compressed identity in percent: a gap counts as one difference, however long.
    pub fn identity(&self) -> f64 {
        100.0 * self.pairs as f64 / (self.pairs + self.mismatches + self.gaps) as f64
    }
}

impl Add for Counts {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            lens: [self.lens[0] + other.lens[0], self.lens[1] + other.lens[1]],
            pairs: self.pairs + other.pairs,
            mismatches: self.mismatches + other.mismatches,
            gaps: self.gaps + other.gaps,
        }
    }
}

/// An alignment's class by e-value. The most significant class sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Significance {
    /// An e-value of at most 0.01.
    Significant,
    /// An e-value above 0.01 and at most 1.
    Marginal,
    NotSignificant,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Alignment {
    /// The bit score, if the search has computed it. Reusing it makes `--preset terminal` a tenth faster.
    bits: Option<f64>,
    pub significance: Significance,
    /// The runs of columns, from the outer ends of the arms inwards.
    pub runs: Box<[Run]>,
    pub counts: Counts,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Arms {
    /// With an alignment, `hit.arm` is the length of the shorter arm, and `hit.mismatches` includes the gaps.
    pub hit: Hit,
    /// `None` for an ungapped hit, whose arms pair position by position.
    pub alignment: Option<Arc<Alignment>>,
    /// Whether the hit was found on the minus strand. Its positions and alignment refer to the plus strand even so.
    pub is_minus: bool,
}

impl From<Hit> for Arms {
    #[inline(always)]
    fn from(hit: Hit) -> Self {
        Self { hit, alignment: None, is_minus: false }
    }
}

/// Either a bare [`Hit`] or [`Arms`]. Generic code lets the exact search keep the smaller `Hit` as long as possible.
pub(crate) trait Stem: Clone {
    fn hit(&self) -> &Hit;

    fn arms(&self) -> impl Borrow<Arms>;
}

impl Stem for Hit {
    #[inline(always)]
    fn hit(&self) -> &Hit {
        self
    }

    #[inline(always)]
    fn arms(&self) -> impl Borrow<Arms> {
        Arms::from(*self)
    }
}

impl Stem for Arms {
    #[inline(always)]
    fn hit(&self) -> &Hit {
        &self.hit
    }

    #[inline(always)]
    fn arms(&self) -> impl Borrow<Arms> {
        self
    }
}

impl Arms {
    pub fn aligned(span: Range<usize>, runs: Box<[Run]>) -> Self {
        let counts = Counts::of(&runs);
        let (arm, mismatches) = (counts.lens[0].min(counts.lens[1]), counts.mismatches + counts.gaps);
        let alignment = Some(Arc::new(Alignment { runs, counts, bits: None, significance: Significance::Significant }));
        Self { hit: Hit { start: span.start, end: span.end, arm, mismatches }, alignment, is_minus: false }
    }

    pub fn with_score(mut self, bits: Option<f64>, significance: Significance) -> Self {
        if let Some(alignment) = self.alignment.as_mut().map(Arc::make_mut) {
            (alignment.bits, alignment.significance) = (bits, significance);
        }
        self
    }

    pub fn bits(&self) -> Option<f64> {
        self.alignment.as_ref()?.bits
    }

    /// The runs of the alignment, from the outer ends inwards. An ungapped hit stores none.
    pub fn runs(&self) -> &[Run] {
        self.alignment.as_ref().map_or(&[], |alignment| &alignment.runs)
    }

    /// The approximate memory that the hit uses, in 64-bit words.
    pub fn memory_words(&self) -> usize {
        6 + self.alignment.as_ref().map_or(0, |alignment| 28 + alignment.runs.len())
    }

    /// Only the gapped search classifies its hits. A hit with no alignment always counts as significant.
    pub fn significance(&self) -> Significance {
        self.alignment.as_ref().map_or(Significance::Significant, |alignment| alignment.significance)
    }

    #[inline(always)]
    pub fn counts(&self) -> Counts {
        let Hit { arm, mismatches, .. } = self.hit;
        match &self.alignment {
            None => Counts { lens: [arm; 2], pairs: arm - mismatches, mismatches, gaps: 0 },
            Some(alignment) => alignment.counts,
        }
    }

    #[inline(always)]
    pub fn left(&self) -> Range<usize> {
        self.hit.start..self.hit.start + self.counts().lens[0]
    }

    #[inline(always)]
    pub fn right(&self) -> Range<usize> {
        self.hit.end - self.counts().lens[1]..self.hit.end
    }

    #[inline(always)]
    pub fn wildcards(&self, planes: &Planes) -> usize {
        planes.count(PositionKind::Wildcard, self.left()) + planes.count(PositionKind::Wildcard, self.right())
    }

    #[inline(always)]
    pub fn spacer(&self) -> Range<usize> {
        self.left().end..self.right().start
    }

    /// Calls `visit` with each run of alignment columns, from the outer ends inwards.
    #[inline]
    pub fn for_each_run(&self, planes: &Planes, pairing: Pairing, mut visit: impl FnMut(Run)) {
        if let Some(alignment) = &self.alignment {
            return alignment.runs.iter().copied().for_each(visit);
        }
        let Hit { start, end, arm, mismatches } = self.hit;
        let mut emit = |column: Column, mut len: usize| {
            while len > 0 {
                let run = Run { column, len: len.min(u32::MAX as usize) as u32 };
                visit(run);
                len -= run.len as usize;
            }
        };
        // The current run of consecutive mismatches, as offsets in the left arm.
        let mut latest = 0..0;
        for offset in (0..if mismatches > 0 { arm } else { 0 }).step_by(64) {
            let count = (arm - offset).min(64);
            let facing = planes.facing(pairing, start + offset + count, end - offset - count);
            for mismatch in SetBits(facing.mismatches.reverse_bits() >> (64 - count)).map(|bit| offset + bit) {
                if mismatch > latest.end {
                    emit(Column::Mismatch, latest.len());
                    emit(Column::Pair, mismatch - latest.end);
                    latest.start = mismatch;
                }
                latest.end = mismatch + 1;
            }
        }
        emit(Column::Mismatch, latest.len());
        emit(Column::Pair, arm - latest.end);
    }

    /// A copy of the hit, shifted so that it begins at `start`.
    pub fn moved_to(&self, start: usize) -> Self {
        let hit = Hit { start, end: start + self.hit.end - self.hit.start, ..self.hit };
        Self { hit, ..self.clone() }
    }

    /// A copy of the hit, converted to the positions of the batch's other strand.
    pub fn mirrored(&self, batch: &Batch) -> Self {
        let mut mirrored =
            Self { is_minus: !self.is_minus, ..self.moved_to(batch.start_on_other_strand(self.hit.end)) };
        if let Some(alignment) = mirrored.alignment.as_mut().map(Arc::make_mut) {
            alignment.runs.iter_mut().for_each(|run| *run = run.swapped());
            alignment.counts.lens.reverse();
        }
        mirrored
    }

    /// The planes of the strand on which the hit was found, and the hit in that strand's positions.
    #[inline]
    pub fn on_search_strand<'a>(&'a self, batch: &'a Batch) -> (&'a Planes, Cow<'a, Self>) {
        match &batch.other_strand {
            Some(other) if self.is_minus => (&other.sequence, Cow::Owned(self.mirrored(batch))),
            _ => (&batch.sequence, Cow::Borrowed(self)),
        }
    }

    /// Better hits sort first: the longest arm, then the fewest mismatches, the shortest spacer and the
    /// smallest start.
    #[inline(always)]
    pub fn rank(&self) -> (Reverse<usize>, usize, usize, usize) {
        (Reverse(self.hit.arm), self.hit.mismatches, self.spacer().len(), self.hit.start)
    }
}
