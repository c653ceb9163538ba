//! Builds the reverse complement of a batch. The minus strand is searched as a second, ordinary batch.

use std::ops::Range;
use std::sync::Arc;

use super::alphabet::Encoding;
use super::batch::Batch;
use super::builder::{Builder, CutSummary};
use super::fragment::Fragment;
use super::planes::Planes;
use crate::base::runtime::Runtime;
use crate::message::error::Result;

/// The number of positions that are reverse-complemented at a time.
const POSITIONS_PER_COPY: usize = 1 << 16;

impl Batch {
    /// Attaches the batch's reverse complement, whose records are in the opposite order. Its `owned` range is the
    /// mirror image of this batch's.
    pub fn with_other_strand(self, encoding: Encoding, runtime: &Runtime) -> Result<Self> {
        // Assembly gaps are already cut out of the source, so the builder need not look for them.
        let mut builder = Builder::new(Encoding { gap_len: usize::MAX, ..encoding }, runtime);
        let all = self.circle().cloned().unwrap_or(0..self.sequence.len() - 1);
        for done in (0..all.len()).step_by(POSITIONS_PER_COPY) {
            let fragment = reverse_complement(&self.sequence, all.end - done, POSITIONS_PER_COPY.min(all.len() - done));
            builder.append(&fragment, 0..fragment.len())?;
        }
        builder.separate()?;
        let mut sequence = builder.finish()?.0;
        if self.is_circle {
            sequence = sequence.into_circle(all.len(), usize::MAX, &mut CutSummary::default()).0;
        }
        let mirror = |range: &Range<usize>| {
            self.mirror_sum().saturating_sub(range.end)..self.mirror_sum().saturating_sub(range.start)
        };
        let other = Self {
            sequence,
            records: self.records.iter().rev().map(mirror).collect(),
            names: Arc::default(),
            owned: mirror(&self.owned),
            input_name: Arc::default(),
            other_strand: None,
            is_minus: true,
            surroundings: None,
            ..self
        };
        Ok(Self { other_strand: Some(other.into()), ..self })
    }

    /// The sum of an offset on this strand and the matching offset on the other. Offsets lie between positions.
    fn mirror_sum(&self) -> usize {
        self.circle().map_or(self.sequence.len() - 1, |canonical| canonical.start + canonical.end)
    }

    /// The start, on the other strand, of a range that ends at `end` on this strand.
    pub fn start_on_other_strand(&self, end: usize) -> usize {
        match self.circle() {
            Some(canonical) if end > canonical.end => self.mirror_sum() + canonical.len() - end,
            _ => self.mirror_sum() - end,
        }
    }
}

/// The reverse complement of the `len` positions before `end`.
fn reverse_complement(planes: &Planes, end: usize, len: usize) -> Fragment {
    let mut fragment = Fragment { len, has_four_planes: true, ..Fragment::default() };
    for position in (0..len).step_by(64).map(|done| (end - done) as isize - 64) {
        let complements = planes.sets_at(position).into_iter().rev();
        fragment.planes.iter_mut().zip(complements).for_each(|(plane, bits)| plane.push(bits.reverse_bits()));
        fragment.soft.push(planes.soft_at(position).reverse_bits());
    }
    fragment.clear_past_end();
    fragment
}
