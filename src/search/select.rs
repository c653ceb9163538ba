//! The filters that compare hits with each other, applied to a sorted stream.

use super::batch::Batch;
use super::query::Selection;
use crate::hit::Hit;

pub(super) struct Selector<'a> {
    selection: Selection,
    batch: &'a Batch,
    /// The latest hit, or the one that a later hit may still replace.
    held: Option<Hit>,
    /// The end of the current record, or the furthest end selected so far.
    boundary: usize,
}

impl<'a> Selector<'a> {
    pub fn new(selection: Selection, batch: &'a Batch) -> Self {
        Self { selection, batch, held: None, boundary: 0 }
    }

    /// Replaces the next hits of the stream with those now known to be selected, each once.
    pub fn select(&mut self, hits: &mut Vec<Hit>, is_last: bool) {
        match self.selection {
            Selection::All => self.drop_copies(hits),
            Selection::NotNested => self.keep_winners(hits, is_last, Self::push_not_nested),
            Selection::Longest => self.keep_winners(hits, is_last, Self::push_longest),
        }
    }

    fn drop_copies(&mut self, hits: &mut Vec<Hit>) {
        hits.dedup();
        if hits.first().is_some_and(|&first| Some(first) == self.held) {
            hits.remove(0);
        }
        self.held = hits.last().copied().or(self.held);
    }

    /// `push` takes the next hit, and returns an earlier one that nothing can replace any more.
    fn keep_winners(&mut self, hits: &mut Vec<Hit>, is_last: bool, push: impl Fn(&mut Self, Hit) -> Option<Hit>) {
        hits.retain_mut(|hit| push(self, *hit).map(|selected| *hit = selected).is_some());
        hits.extend(self.held.take_if(|_| is_last));
    }

    fn push_not_nested(&mut self, hit: Hit) -> Option<Hit> {
        if hit.end <= self.boundary {
            return None;
        }
        self.boundary = hit.end;
        self.held.replace(hit).filter(|earlier| earlier.start != hit.start)
    }

    fn push_longest(&mut self, hit: Hit) -> Option<Hit> {
        if hit.start >= self.boundary {
            self.boundary = self.batch.records[self.batch.record_at(hit.start)].end;
            return self.held.replace(hit);
        }
        self.held = self.held.filter(|best| best.arm >= hit.arm).or(Some(hit));
        None
    }
}
