//! One repeat, one row. Two hits are *rivals* if one has both arms inside those of the other, or if they
//! pair the same two positions. A hit is dropped if it has a better rival, kept or not, so that the
//! outcome depends on its neighbours alone and is the same in every shard.

use std::cmp::{Ordering, Reverse};
use std::collections::VecDeque;
use std::ops::Range;

use crate::stem::arms::{Arms, Run};

/// A hit, or on a circle its copy from another turn or from the other side, which only competes.
pub(crate) struct Candidate {
    pub arms: Arms,
    /// For a copy, the hit itself.
    pub original: Option<Arms>,
}

struct Entry {
    candidate: Candidate,
    left_end: usize,
    /// The sums of the two positions of its pairs.
    anti_diagonals: Range<usize>,
    is_redundant: bool,
}

#[derive(Default)]
pub(crate) struct Deduplicator {
    waiting: Vec<Candidate>,
    /// In order, those that are not handed on yet.
    entries: VecDeque<Entry>,
    handed_on: usize,
    /// The numbers of the entries whose left arm a later one may still overlap.
    open: Vec<usize>,
}

impl Deduplicator {
    pub fn enter(&mut self, candidate: Candidate) {
        self.waiting.push(candidate);
    }

    /// The next take_kept, in order, given that no later candidate starts before `frontier`.
    pub fn take_kept(&mut self, frontier: usize) -> Vec<Arms> {
        self.waiting.sort_by_key(|candidate| candidate.arms.hit);
        let due = self.waiting.partition_point(|candidate| candidate.arms.hit.start < frontier);
        for candidate in self.waiting.drain(..due) {
            let segments = || paired(&candidate.arms).map(|(_, anti_diagonal)| anti_diagonal);
            let anti_diagonals = segments().min().unwrap_or(0)..segments().max().unwrap_or(0) + 1;
            let mut entry =
                Entry { left_end: candidate.arms.left().end, anti_diagonals, is_redundant: false, candidate };
            self.open.retain(|&number| {
                let Some(earlier) = self.entries.get_mut(number.wrapping_sub(self.handed_on)) else { return false };
                let is_open = earlier.left_end > entry.candidate.arms.hit.start;
                if is_open && let Some(redundancy) = redundancy(earlier, &entry) {
                    match compare(&earlier.candidate, &entry.candidate, redundancy) {
                        Ordering::Less => entry.is_redundant = true,
                        Ordering::Greater => earlier.is_redundant = true,
                        // One hit found twice, unless one of them is its copy.
                        Ordering::Equal => entry.is_redundant |= earlier.candidate.original.is_none(),
                    }
                }
                is_open
            });
            self.open.push(self.handed_on + self.entries.len());
            self.entries.push_back(entry);
        }
        let decided = self.entries.iter().take_while(|entry| entry.left_end <= frontier).count();
        self.handed_on += decided;
        let take_kept =
            self.entries.drain(..decided).filter(|entry| !entry.is_redundant && entry.candidate.original.is_none());
        take_kept.map(|entry| entry.candidate.arms).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Redundancy {
    Nested,
    SharedPair,
}

/// The better sorts first. No hit loses to one that chance explains more readily. Of two alignments of one repeat the
/// better has more pairs for its differences, and else it is the one that holds the other.
fn compare(one: &Candidate, other: &Candidate, redundancy: Redundancy) -> Ordering {
    let [one, other] = [one, other].map(|candidate| candidate.original.as_ref().unwrap_or(&candidate.arms));
    let key = |arms: &Arms| {
        let counts = arms.counts();
        let score =
            (redundancy == Redundancy::SharedPair).then(|| counts.pairs as isize - arms.hit.mismatches as isize);
        let size = Reverse((score, counts.lens[0] + counts.lens[1]));
        (arms.significance(), size, arms.hit.mismatches, Reverse(counts.pairs), arms.spacer().len())
    };
    let columns = |run: &Run| (run.column as u8, run.len);
    let by_columns = || one.runs().iter().map(columns).cmp(other.runs().iter().map(columns));
    key(one).cmp(&key(other)).then_with(by_columns).then(one.hit.cmp(&other.hit))
}

fn redundancy(one: &Entry, other: &Entry) -> Option<Redundancy> {
    let (one_arms, other_arms) = (&one.candidate.arms, &other.candidate.arms);
    let holds = |outer: Range<usize>, inner: Range<usize>| outer.start <= inner.start && inner.end <= outer.end;
    let nests = |outer: &Arms, inner: &Arms| holds(outer.left(), inner.left()) && holds(outer.right(), inner.right());
    if overlap(&one.anti_diagonals, &other.anti_diagonals) && share_a_pair(one_arms, other_arms) {
        return Some(Redundancy::SharedPair);
    }
    (nests(one_arms, other_arms) || nests(other_arms, one_arms)).then_some(Redundancy::Nested)
}

fn overlap(one: &Range<usize>, other: &Range<usize>) -> bool {
    one.start < other.end && other.start < one.end
}

/// Each run of facing symbols as its positions in the left arm and its anti_diagonal.
fn paired(arms: &Arms) -> impl Iterator<Item = (Range<usize>, usize)> {
    let (mut left, mut right) = (arms.hit.start, arms.hit.end);
    arms.runs().iter().filter_map(move |run| {
        let (start, anti_diagonal, lens) = (left, left + right, run.lens());
        (left, right) = (left + lens[0], right - lens[1]);
        (!run.is_gap()).then_some((start..left, anti_diagonal))
    })
}

fn share_a_pair(one: &Arms, other: &Arms) -> bool {
    let (mut ones, mut others) = (paired(one).peekable(), paired(other).peekable());
    while let (Some((one, one_diagonal)), Some((other, other_diagonal))) = (ones.peek(), others.peek()) {
        if one_diagonal == other_diagonal && overlap(one, other) {
            return true;
        }
        if one.end <= other.end {
            ones.next()
        } else {
            others.next()
        };
    }
    false
}
