//! The number by which a selection compares hits before it looks at their arms.

use super::energy::Folder;
use super::terminator::terminator_score;
use crate::query::{Query, Rank};
use crate::sequence::Batch;
use crate::stem::arms::Arms;
use crate::stem::significance::{Coder, evalue};

pub(crate) struct Ranker<'a> {
    query: &'a Query,
    batch: &'a Batch,
    /// Made when first needed, since most selections need neither.
    tools: Option<Box<(Folder, Coder)>>,
}

impl<'a> Ranker<'a> {
    pub fn new(query: &'a Query, batch: &'a Batch) -> Self {
        Self { query, batch, tools: None }
    }

    /// Lower is better, and hits whose field shows the same value tie. One that has no energy comes last.
    #[inline]
    pub fn place(&mut self, arms: &Arms) -> u32 {
        if self.query.rank == Rank::Arm { 0 } else { self.measure(arms) }
    }

    fn measure(&mut self, arms: &Arms) -> u32 {
        let (planes, arms) = arms.as_found(self.batch);
        let (query, pairing, arms) = (self.query, self.query.pairing(), &*arms);
        let (folder, coder) = &mut **self.tools.get_or_insert_default();
        let number = match (query.rank, query.energy) {
            (Rank::Energy, Some(model)) => folder.energy(model, planes, pairing, arms),
            (Rank::Terminator, Some(model)) => {
                terminator_score(folder, model, planes, pairing, arms).map(|score| -score)
            }
            // Two digits differ by a hundredth at least, which these steps tell apart.
            _ => Some((evalue(coder.bits(planes, pairing, arms), query.tries()).log2() * 1024.0) as i64),
        };
        number.map_or(u32::MAX, |number| number.saturating_add(1 << 31).clamp(0, i64::from(u32::MAX - 1)) as u32)
    }
}
