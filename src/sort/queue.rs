//! A priority queue of hits that moves to a temporary file when it grows large.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::sync::Arc;

use super::runs::{MergedRuns, SortedRuns};
use crate::message::error::Result;
use crate::stem::arms::{Alignment, Arms};
use crate::stem::hit::Hit;

/// A hit's priority: the smallest key is taken first. Keys must be unique within a queue.
pub(crate) type QueueKey = [usize; 3];

/// A sorted run is read back from the temporary file this many entries at a time.
const ENTRIES_PER_READ: usize = 256;

pub(crate) struct Queue {
    max_entries: usize,
    /// Each entry is a key, then the hit's start, end, arm, and `mismatches << 1 | is_minus`.
    heap: BinaryHeap<Reverse<[usize; 7]>>,
    stored: MergedRuns<7>,
    /// Few hits have a gapped alignment, so alignments always stay in memory.
    alignments: BTreeMap<QueueKey, Arc<Alignment>>,
}

impl Queue {
    pub fn new(max_entries: usize) -> Result<Self> {
        let stored = SortedRuns::default().merge(Vec::new(), ENTRIES_PER_READ)?;
        Ok(Self { max_entries, heap: BinaryHeap::new(), stored, alignments: BTreeMap::new() })
    }

    pub fn push(&mut self, key: QueueKey, arms: Arms) -> Result<()> {
        let ([first, second, third], [start, end, arm, mismatches]) = (key, arms.hit.fields());
        self.heap.push(Reverse([first, second, third, start, end, arm, mismatches << 1 | usize::from(arms.is_minus)]));
        self.alignments.extend(arms.alignment.map(|alignment| (key, alignment)));
        if self.heap.len() >= self.max_entries {
            let mut entries: Vec<[usize; 7]> = self.heap.drain().map(|Reverse(entry)| entry).collect();
            entries.sort_unstable();
            self.stored.store(entries.into_iter())?;
        }
        Ok(())
    }

    /// Takes the first hit, if the first number of its key is below `limit`.
    pub fn pop_before(&mut self, limit: usize) -> Result<Option<(QueueKey, Arms)>> {
        let heap_min = self.heap.peek().map(|&Reverse(entry)| entry);
        let first = heap_min.into_iter().chain(self.stored.peek()).min().filter(|entry| entry[0] < limit);
        let Some(entry @ [first, second, third, start, end, arm, last]) = first else { return Ok(None) };
        if Some(entry) == heap_min {
            self.heap.pop();
        } else {
            self.stored.next_up_to(None)?;
        }
        let key = [first, second, third];
        let hit = Hit { start, end, arm, mismatches: last >> 1 };
        Ok(Some((key, Arms { hit, alignment: self.alignments.remove(&key), is_minus: last & 1 != 0 })))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::test_support::for_seeds;

    #[test]
    fn gives_hits_in_order_however_few_it_holds() {
        for_seeds(40, |rng| {
            let (mut queue, mut expected) = (Queue::new(rng.usize(1..600)).unwrap(), BTreeSet::new());
            let arms = |key: QueueKey| Arms::from(Hit::from_fields([key[2], key[0], 1, 0]));
            for now in 0..2000 {
                let key = [now + rng.usize(..1500), rng.usize(..2), now];
                queue.push(key, arms(key)).unwrap();
                expected.insert(key);
                let limit = if now == 1999 { usize::MAX } else { now };
                for key in expected.extract_if(.., |key| key[0] < limit).collect::<Vec<QueueKey>>() {
                    assert_eq!(queue.pop_before(limit).unwrap(), Some((key, arms(key))));
                }
                assert_eq!(queue.pop_before(limit).unwrap(), None);
            }
        });
    }
}
