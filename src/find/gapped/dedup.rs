//! One repeat, one row. Two hits are *rivals* if one has both arms inside those of the other, or if they
//! pair the same two positions. A hit is dropped if it has a better rival, kept or not, so that the
//! outcome depends on its neighbours alone and is the same in every shard.

use std::cmp::{Ordering, Reverse};
use std::collections::VecDeque;
use std::ops::Range;

use crate::stem::arms::{Arms, Run};

/// A hit, or on a circle its copy from another turn or from the other side, which only competes.
pub(crate) struct Entrant {
    pub arms: Arms,
    /// For a copy, the hit itself.
    pub original: Option<Arms>,
}

struct Entry {
    entrant: Entrant,
    left_end: usize,
    /// The sums of the two positions of its pairs.
    centres: Range<usize>,
    is_beaten: bool,
}

#[derive(Default)]
pub(crate) struct Contest {
    waiting: Vec<Entrant>,
    /// In order, those that are not handed on yet.
    entries: VecDeque<Entry>,
    handed_on: usize,
    /// The numbers of the entries whose left arm a later one may still overlap.
    open: Vec<usize>,
}

impl Contest {
    pub fn enter(&mut self, entrant: Entrant) {
        self.waiting.push(entrant);
    }

    /// The next winners, in order, given that no later entrant starts before `frontier`.
    pub fn winners(&mut self, frontier: usize) -> Vec<Arms> {
        self.waiting.sort_by_key(|entrant| entrant.arms.hit);
        let due = self.waiting.partition_point(|entrant| entrant.arms.hit.start < frontier);
        for entrant in self.waiting.drain(..due) {
            let stretches = || paired(&entrant.arms).map(|(_, centre)| centre);
            let centres = stretches().min().unwrap_or(0)..stretches().max().unwrap_or(0) + 1;
            let mut entry = Entry { left_end: entrant.arms.left().end, centres, is_beaten: false, entrant };
            self.open.retain(|&number| {
                let Some(earlier) = self.entries.get_mut(number.wrapping_sub(self.handed_on)) else { return false };
                let is_open = earlier.left_end > entry.entrant.arms.hit.start;
                if is_open && let Some(rivalry) = rivalry(earlier, &entry) {
                    match compare(&earlier.entrant, &entry.entrant, rivalry) {
                        Ordering::Less => entry.is_beaten = true,
                        Ordering::Greater => earlier.is_beaten = true,
                        // One hit found twice, unless one of them is its copy.
                        Ordering::Equal => entry.is_beaten |= earlier.entrant.original.is_none(),
                    }
                }
                is_open
            });
            self.open.push(self.handed_on + self.entries.len());
            self.entries.push_back(entry);
        }
        let decided = self.entries.iter().take_while(|entry| entry.left_end <= frontier).count();
        self.handed_on += decided;
        let winners =
            self.entries.drain(..decided).filter(|entry| !entry.is_beaten && entry.entrant.original.is_none());
        winners.map(|entry| entry.entrant.arms).collect()
    }
}

fn runs(arms: &Arms) -> &[Run] {
    arms.alignment.as_ref().map_or(&[], |alignment| &alignment.runs)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Rivalry {
    Nested,
    SharedPair,
}

/// The better sorts first. No hit loses to one that chance explains more readily. Of two alignments of one repeat the
/// better has more pairs for its differences, and else it is the one that holds the other.
fn compare(one: &Entrant, other: &Entrant, rivalry: Rivalry) -> Ordering {
    let [one, other] = [one, other].map(|entrant| entrant.original.as_ref().unwrap_or(&entrant.arms));
    let key = |arms: &Arms| {
        let counts = arms.counts();
        let score = (rivalry == Rivalry::SharedPair).then(|| counts.pairs as isize - arms.hit.mismatches as isize);
        let size = Reverse((score, counts.lens[0] + counts.lens[1]));
        (arms.significance(), size, arms.hit.mismatches, Reverse(counts.pairs), arms.spacer().len())
    };
    let columns = |run: &Run| (run.column as u8, run.len);
    let by_columns = || runs(one).iter().map(columns).cmp(runs(other).iter().map(columns));
    key(one).cmp(&key(other)).then_with(by_columns).then(one.hit.cmp(&other.hit))
}

fn rivalry(one: &Entry, other: &Entry) -> Option<Rivalry> {
    let (one_arms, other_arms) = (&one.entrant.arms, &other.entrant.arms);
    let holds = |outer: Range<usize>, inner: Range<usize>| outer.start <= inner.start && inner.end <= outer.end;
    let nests = |outer: &Arms, inner: &Arms| holds(outer.left(), inner.left()) && holds(outer.right(), inner.right());
    if overlap(&one.centres, &other.centres) && share_a_pair(one_arms, other_arms) {
        return Some(Rivalry::SharedPair);
    }
    (nests(one_arms, other_arms) || nests(other_arms, one_arms)).then_some(Rivalry::Nested)
}

fn overlap(one: &Range<usize>, other: &Range<usize>) -> bool {
    one.start < other.end && other.start < one.end
}

/// Each run of facing symbols as its positions in the left arm and its centre.
fn paired(arms: &Arms) -> impl Iterator<Item = (Range<usize>, usize)> {
    let (mut left, mut right) = (arms.hit.start, arms.hit.end);
    runs(arms).iter().filter_map(move |run| {
        let (start, centre, lens) = (left, left + right, run.lens());
        (left, right) = (left + lens[0], right - lens[1]);
        (!run.is_gap()).then_some((start..left, centre))
    })
}

fn share_a_pair(one: &Arms, other: &Arms) -> bool {
    let (mut ones, mut others) = (paired(one).peekable(), paired(other).peekable());
    while let (Some((one, one_centre)), Some((other, other_centre))) = (ones.peek(), others.peek()) {
        if one_centre == other_centre && overlap(one, other) {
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
