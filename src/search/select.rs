//! The filters that compare hits with each other, applied to a sorted stream.

use super::batch::Batch;
use super::query::Selection;
use crate::hit::Hit;

pub(super) struct Selector<'a> {
    selection: Selection,
    batch: &'a Batch,
    /// The best hit of the current group: equal hits, hits with one start, or a record's hits.
    best: Option<Hit>,
    /// The end of the current record, or the furthest end selected so far.
    boundary: usize,
}

impl<'a> Selector<'a> {
    pub fn new(selection: Selection, batch: &'a Batch) -> Self {
        Self { selection, batch, best: None, boundary: 0 }
    }

    /// Takes the next hit, and returns an earlier one that is now known to be selected.
    #[inline]
    pub fn push(&mut self, hit: Hit) -> Option<Hit> {
        match self.selection {
            Selection::All => self.best.replace(hit).filter(|&earlier| earlier != hit),
            Selection::NotNested if hit.end <= self.boundary => None,
            Selection::NotNested => {
                self.boundary = hit.end;
                self.best.replace(hit).filter(|earlier| earlier.start != hit.start)
            }
            Selection::Longest if hit.start >= self.boundary => {
                self.boundary = self.batch.records[self.batch.record_at(hit.start)].end;
                self.best.replace(hit)
            }
            Selection::Longest => {
                self.best = self.best.filter(|best| best.arm >= hit.arm).or(Some(hit));
                None
            }
        }
    }

    pub fn finish(self) -> Option<Hit> {
        self.best
    }

    /// Sorts some of a batch's hits and drops those that others among them rule out.
    pub fn thin(mut self, hits: &mut Vec<Hit>) {
        hits.sort_unstable();
        hits.retain_mut(|hit| self.push(*hit).map(|selected| *hit = selected).is_some());
        hits.extend(self.finish());
    }
}
