//! The selections that need only the best hit so far: no nested hits, and the longest.

use crate::query::Selection;
use crate::sequence::Batch;
use crate::stem::arms::Stem;

/// Selects from a sorted stream. Other selections pass through it unchanged.
pub(crate) struct Winnower<'a, T> {
    selection: Selection,
    batch: &'a Batch,
    /// The hit that a later one may still replace.
    held: Option<T>,
    /// The end of the current record, or the furthest end selected so far.
    boundary: usize,
}

impl<'a, T: Stem> Winnower<'a, T> {
    pub fn new(selection: Selection, batch: &'a Batch) -> Self {
        Self { selection, batch, held: None, boundary: 0 }
    }

    /// Replaces the next hits of the stream with those now known to be selected.
    pub fn winnow(&mut self, hits: &mut Vec<T>, is_last: bool) {
        match self.selection {
            Selection::NotNested => self.keep_winners(hits, Self::push_not_nested),
            Selection::Longest => self.keep_winners(hits, Self::push_longest),
            Selection::All | Selection::NoOverlap => {}
        }
        hits.extend(self.held.take_if(|_| is_last));
    }

    /// `push` takes the next hit, and returns an earlier one that nothing can replace any more.
    fn keep_winners(&mut self, hits: &mut Vec<T>, push: impl Fn(&mut Self, &T) -> Option<T>) {
        hits.retain_mut(|hit| push(self, hit).map(|selected| *hit = selected).is_some());
    }

    fn push_not_nested(&mut self, next: &T) -> Option<T> {
        let hit = next.hit();
        if hit.end <= self.boundary {
            return None;
        }
        self.boundary = hit.end;
        self.held.replace(next.clone()).filter(|earlier| earlier.hit().start != hit.start)
    }

    fn push_longest(&mut self, next: &T) -> Option<T> {
        let hit = next.hit();
        if hit.start >= self.boundary {
            self.boundary = self.batch.records[self.batch.record_at(hit.start)].end;
            return self.held.replace(next.clone());
        }
        if self.held.as_ref().is_none_or(|best| best.hit().arm < hit.arm) {
            self.held = Some(next.clone());
        }
        None
    }
}
