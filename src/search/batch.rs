//! Records packed into one sequence, so that short reads and chromosomes are searched alike.

use std::ops::Range;
use std::sync::Arc;

use crate::sequence::Sequence;

#[derive(Clone)]
pub(crate) struct Batch {
    /// The records, with a cut between neighbours.
    pub sequence: Sequence,
    /// Where each record lies in the sequence.
    pub records: Arc<[Range<usize>]>,
    /// Only hits that start here are reported: the whole sequence, except in a shard.
    pub owned: Range<usize>,
}

impl Batch {
    /// The number of the record that holds a position.
    pub fn record_at(&self, position: usize) -> usize {
        self.records.partition_point(|record| record.end <= position)
    }

    pub fn is_whole(&self) -> bool {
        self.owned.len() == self.sequence.len()
    }
}
