//! Deduplication, so that one repeat gives one row. Two hits are redundant if one has both arms inside those of the other,
//! or if they pair the same two positions. The worse one is dropped even if the better one is dropped too, so that the
//! outcome depends only on a hit's neighbours and is the same in every shard.

use std::cmp::{Ordering, Reverse};
use std::collections::VecDeque;
use std::ops::Range;

use crate::base::ranges::overlap;
use crate::stem::arms::{Arms, Run};

struct Entry {
    arms: Arms,
    /// On a circle, a hit has copies a turn away and with the other arc as spacer. A copy only competes, as this hit.
    original: Option<Arms>,
    /// The range of anti-diagonals on which it has columns.
    anti_diagonals: Range<usize>,
    is_redundant: bool,
}

#[derive(Default)]
pub(crate) struct Deduplicator {
    waiting: Vec<Entry>,
    /// The entries that have been compared but not yet returned, by their start, and the number of those before them.
    entries: VecDeque<Entry>,
    returned: usize,
    /// The numbers of the entries whose left arm a later one may still overlap.
    open: Vec<usize>,
}

impl Deduplicator {
    pub fn add(&mut self, arms: Arms, original: Option<Arms>) {
        let all = || segments(&arms).map(|(_, anti_diagonal)| anti_diagonal);
        let anti_diagonals = all().min().unwrap_or(0)..all().max().unwrap_or(0) + 1;
        self.waiting.push(Entry { arms, original, anti_diagonals, is_redundant: false });
    }

    /// The next hits that are kept, in order, given that no hit added later starts before `frontier`.
    pub fn take_kept(&mut self, frontier: usize) -> Vec<Arms> {
        self.waiting.sort_by_key(|entry| entry.arms.hit);
        let due = self.waiting.partition_point(|entry| entry.arms.hit.start < frontier);
        for mut entry in self.waiting.drain(..due) {
            self.open.retain(|&number| {
                let Some(earlier) = self.entries.get_mut(number.wrapping_sub(self.returned)) else { return false };
                let is_open = earlier.arms.left().end > entry.arms.hit.start;
                match is_open.then(|| compare(earlier, &entry)).flatten() {
                    Some(Ordering::Less) => entry.is_redundant = true,
                    Some(Ordering::Greater) => earlier.is_redundant = true,
                    // The same hit was found twice, unless the earlier one is a copy.
                    Some(Ordering::Equal) => entry.is_redundant |= earlier.original.is_none(),
                    None => {}
                }
                is_open
            });
            self.open.push(self.returned + self.entries.len());
            self.entries.push_back(entry);
        }
        let decided = self.entries.iter().take_while(|entry| entry.arms.left().end <= frontier).count();
        self.returned += decided;
        let kept = self.entries.drain(..decided).filter(|entry| !entry.is_redundant && entry.original.is_none());
        kept.map(|entry| entry.arms).collect()
    }
}

/// `None` unless the two are redundant. The better one sorts first: the more significant, then the one with more pairs
/// for its differences if they share a pair, and then the longer.
fn compare(one: &Entry, other: &Entry) -> Option<Ordering> {
    let holds = |outer: Range<usize>, inner: Range<usize>| outer.start <= inner.start && inner.end <= outer.end;
    let nests = |outer: &Arms, inner: &Arms| holds(outer.left(), inner.left()) && holds(outer.right(), inner.right());
    let share_pair = overlap(&one.anti_diagonals, &other.anti_diagonals) && share_a_pair(&one.arms, &other.arms);
    if !share_pair && !nests(&one.arms, &other.arms) && !nests(&other.arms, &one.arms) {
        return None;
    }
    let [one, other] = [one, other].map(|entry| entry.original.as_ref().unwrap_or(&entry.arms));
    let key = |arms: &Arms| {
        let counts = arms.counts();
        let score = share_pair.then(|| counts.pairs as isize - arms.hit.mismatches as isize);
        let size = Reverse((score, counts.lens[0] + counts.lens[1]));
        (arms.significance(), size, arms.hit.mismatches, Reverse(counts.pairs), arms.spacer().len())
    };
    let columns = |run: &Run| (run.column as u8, run.len);
    let by_columns = || one.runs().iter().map(columns).cmp(other.runs().iter().map(columns));
    Some(key(one).cmp(&key(other)).then_with(by_columns).then(one.hit.cmp(&other.hit)))
}

/// Each run of pairs or mismatches, as its positions in the left arm and its anti-diagonal.
fn segments(arms: &Arms) -> impl Iterator<Item = (Range<usize>, usize)> {
    let (mut left, mut right) = (arms.hit.start, arms.hit.end);
    arms.runs().iter().filter_map(move |run| {
        let (start, anti_diagonal, lens) = (left, left + right, run.lens());
        (left, right) = (left + lens[0], right - lens[1]);
        (!run.is_gap()).then_some((start..left, anti_diagonal))
    })
}

fn share_a_pair(one: &Arms, other: &Arms) -> bool {
    let (mut ones, mut others) = (segments(one).peekable(), segments(other).peekable());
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
