//! The reverse complement of a batch, which is searched like any other.

use std::ops::Range;
use std::sync::Arc;

use super::alphabet::Encoding;
use super::batch::Batch;
use super::builder::{Builder, Cuts};
use super::fragment::Fragment;
use super::planes::Planes;
use crate::base::runtime::Runtime;
use crate::message::error::Result;

/// Positions reversed in one go.
const STEP: usize = 1 << 16;

impl Batch {
    /// Adds its reverse complement. That has the records in the opposite order, and owns the positions in which
    /// the hits of this one's owned positions end.
    pub fn with_other_strand(self, encoding: Encoding, runtime: &Runtime) -> Result<Self> {
        // Gaps are cut already.
        let mut builder = Builder::new(Encoding { gap_len: usize::MAX, ..encoding }, runtime);
        let all = self.circle().cloned().unwrap_or(0..self.sequence.len() - 1);
        for done in (0..all.len()).step_by(STEP) {
            let fragment = reverse_complement(&self.sequence, all.end - done, STEP.min(all.len() - done));
            builder.append(&fragment, 0..fragment.len())?;
        }
        builder.separate()?;
        let mut sequence = builder.finish()?.0;
        if self.is_circle {
            sequence = sequence.into_circle(all.len(), usize::MAX, &mut Cuts::default()).0;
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

    /// A border between positions and the same border on the other strand add up to this.
    fn mirror_sum(&self) -> usize {
        self.circle().map_or(self.sequence.len() - 1, |canonical| canonical.start + canonical.end)
    }

    /// Where something that ends here starts on the other strand.
    pub fn start_on_other_strand(&self, end: usize) -> usize {
        match self.circle() {
            Some(canonical) if end > canonical.end => self.mirror_sum() + canonical.len() - end,
            _ => self.mirror_sum() - end,
        }
    }
}

/// Of so many positions before `end`.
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
