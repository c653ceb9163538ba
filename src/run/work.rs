//! Records packed into one sequence, so that short reads and chromosomes are searched alike.

use std::ops::Range;
use std::sync::Arc;

use super::plan::Plan;
use crate::sequence::{Cuts, Names, Sequence};

pub(crate) struct Batch {
    /// The records, with a cut after each.
    pub sequence: Sequence,
    /// Where each record lies in the sequence.
    pub records: Arc<[Range<usize>]>,
    pub names: Arc<Names>,
    /// Only hits that start here are reported: all of the records, except in a shard.
    pub owned: Range<usize>,
    /// A circle has its batch to itself.
    pub is_circle: bool,
    /// The number and the name of its input.
    pub input: usize,
    pub input_name: Arc<[u8]>,
}

impl Batch {
    /// The number of the record that holds a position.
    pub fn record_at(&self, position: usize) -> usize {
        self.records.partition_point(|record| record.end <= position)
    }

    /// Makes a circle of the only record, unless it is empty.
    pub fn into_circle(self, gap_len: usize, cuts: &mut Cuts) -> Self {
        let len = self.records[0].len();
        if len == 0 {
            return self;
        }
        let (sequence, home) = self.sequence.into_circle(len, gap_len, cuts);
        let owned = if self.owned.is_empty() { home.start..home.start } else { home.clone() };
        Self { sequence, records: [home].into(), owned, is_circle: true, ..self }
    }
}

/// A search of some part of a batch.
#[derive(Clone)]
pub(crate) struct Work {
    pub plan: Arc<Plan>,
    pub batch: Arc<Batch>,
    /// Hits that start here are wanted…
    pub starts: Range<usize>,
    /// …and, if this is set, those that start earlier and end later than the first of these positions.
    pub wants_covering: bool,
}

impl Work {
    /// The search for the hits that start in the batch's owned positions.
    pub fn new(plan: &Arc<Plan>, batch: Arc<Batch>) -> Self {
        let plan = if batch.is_circle { Arc::new(plan.for_circle(batch.records[0].clone())) } else { Arc::clone(plan) };
        Self { starts: batch.owned.clone(), wants_covering: false, plan, batch }
    }

    #[inline]
    pub fn wants(&self, start: usize, end: usize) -> bool {
        self.starts.contains(&start) || (self.wants_covering && start < self.starts.start && end > self.starts.start)
    }
}
