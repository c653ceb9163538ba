//! The selections that need to remember only one hit: dropping nested hits, and keeping the best hit of a record.

use std::borrow::Borrow;
use std::cmp::Reverse;

use crate::measure::rank::rank_key;
use crate::query::{Query, Selection};
use crate::sequence::Batch;
use crate::stem::arms::Stem;
use crate::stem::hit::Hit;

/// Selects from a sorted stream of hits. With `All` or `NoOverlap`, every hit passes through unchanged.
pub(crate) struct Selector<'a, T> {
    query: &'a Query,
    batch: &'a Batch,
    /// The hit that a later one may still replace. Its rank key is computed only when it is first compared.
    held: Option<T>,
    held_rank: Option<u32>,
    /// The end of the current record, or the furthest end selected so far.
    boundary: usize,
}

impl<'a, T: Stem> Selector<'a, T> {
    pub fn new(query: &'a Query, batch: &'a Batch) -> Self {
        Self { query, batch, held: None, held_rank: None, boundary: 0 }
    }

    /// Replaces the next hits of the stream with those now known to be selected.
    pub fn select(&mut self, hits: &mut Vec<T>, is_last: bool) {
        match self.query.selection {
            Selection::NotNested => self.keep_selected(hits, Self::push_not_nested),
            Selection::Longest => self.keep_selected(hits, Self::push_longest),
            Selection::All | Selection::NoOverlap => {}
        }
        hits.extend(self.held.take_if(|_| is_last));
    }

    /// `push` takes the next hit, and returns an earlier one that nothing can replace any more.
    fn keep_selected(&mut self, hits: &mut Vec<T>, push: impl Fn(&mut Self, &T) -> Option<T>) {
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
            (self.boundary, self.held_rank) = (self.batch.records[self.batch.record_at(hit.start)].end, None);
            return self.held.replace(next.clone());
        }
        // With both strands a tie goes to the first hit in plus-strand coordinates, which on the minus strand arrives last.
        let key = |rank: u32, hit: &Hit| {
            let in_record = (self.batch.is_minus && self.query.both_strands)
                .then(|| (self.batch.start_on_other_strand(hit.end), hit.end - hit.start));
            (rank, Reverse(hit.arm), in_record)
        };
        let (best, rank) = (self.held.as_ref()?, rank_key(self.query, self.batch, next.arms().borrow()));
        let best_rank = *self.held_rank.get_or_insert_with(|| rank_key(self.query, self.batch, best.arms().borrow()));
        if key(rank, hit) < key(best_rank, best.hit()) {
            (self.held, self.held_rank) = (Some(next.clone()), Some(rank));
        }
        None
    }
}
