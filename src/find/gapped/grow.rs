//! Grows a seed into a path: the whole of an alignment, across insertions too wide for the band.

use super::path::Path;
use std::ops::Range;

use super::band::{Band, Extension, Request, Room};
use super::path::{Direction, Point};
use super::settings::Settings;
use super::tidy;
use crate::base::runtime::Runtime;
use crate::find::words::{Area, Sampling, WordTable};
use crate::sequence::Planes;
use crate::stem::arms::{Column, Counts, Run, push_run};

/// Only paths with arms this long look for wide insertions. A tenth of a shorter arm fits in the band.
const BRIDGED_FROM: usize = 60;

/// An insertion is bridged up to this length, and up to this part of the two pieces that it joins.
const LONGEST_INSERTION: usize = 10_500;
const INSERTION_PART: usize = 5;

/// The piece beyond an insertion must have a word this near its start, and this many bases at most may be
/// unalike in both arms before it.
const FURTHEST_WORD: usize = 200;
const MOST_UNALIKE: usize = 40;

/// It must be no chance match: worth this many pairs, and one more for each so many bases inserted…
const LEAST_PIECE: usize = 18;
const INSERTED_PER_PAIR: usize = 20;
/// …and no other repeat that happens to lie near: within this many points of the identity so far.
const IDENTITY_SLACK: f64 = 10.0;

/// Outwards, every so many words are tried up to this many times the length so far.
const SPARSE_STRIDE: usize = 12;
const FURTHEST_PER_ARM: usize = 10;

/// Words tried at each end, most of which are chance, and pieces that are not.
const MOST_WORDS: usize = 24;
const MOST_PIECES: usize = 4;

/// Where the arms of a seed may go.
pub(super) struct Fence {
    pub lefts: Range<usize>,
    pub rights: Range<usize>,
    /// The length of a circle.
    pub longest_span: usize,
}

pub(super) struct Grower<'a> {
    planes: &'a Planes,
    settings: &'a Settings,
    band: Band,
    table: WordTable,
}

impl<'a> Grower<'a> {
    pub fn new(planes: &'a Planes, settings: &'a Settings, runtime: &Runtime) -> Self {
        let mut table = WordTable::new(runtime, settings.pairing.revcomp);
        table.takes_any_word = true;
        Self { planes, settings, band: Band::new(runtime, settings.pairing, settings.scores), table }
    }

    /// `seed` is the outer end of a word. The inner end is found first and the path aligned from there,
    /// so that a seed beside the best path does not bend it.
    pub fn grow(&mut self, seed: Point, fence: &Fence) -> Path {
        let bridged_from = BRIDGED_FROM.max(self.settings.min_arm / 8);
        let traced_from = bridged_from.min(self.settings.min_arm);
        let mut path = self.align(seed, fence, traced_from);
        if self.begins_with_a_loss(&path.runs) {
            // The seed itself was a chance match beside a real repeat, so align again from that repeat's outer end.
            path = self.align(path.outer, fence, traced_from);
        }
        if path.arm() >= bridged_from {
            let identity = Counts::of(&path.runs).identity();
            // The widest insertion allowed grows with the path. So after one end has been extended, the other is
            // tried again, until both fail in a row.
            let mut failures = 0;
            for direction in [Direction::Outwards, Direction::Inwards].into_iter().cycle() {
                failures += 1;
                while self.bridge(&mut path, direction, fence, identity) {
                    failures = 1;
                }
                path.runs.reverse();
                if failures == 2 {
                    if direction == Direction::Outwards {
                        path.runs.reverse();
                    }
                    break;
                }
            }
        }
        if path.arm() >= self.settings.min_arm {
            tidy::join_gaps(&mut path, self.planes, self.settings.pairing);
        }
        path
    }

    fn align(&mut self, from: Point, fence: &Fence, traced_from: usize) -> Path {
        let mut runs = Vec::new();
        let inwards = self.request(from, Direction::Inwards, fence, 0);
        let found = self.band.extend(self.planes, &Request { traced_from: usize::MAX, ..inwards }, &mut runs);
        let inner = from.moved(Direction::Inwards, found.lens);
        let outwards = self.request(inner, Direction::Outwards, fence, found.score);
        let Extension { lens, .. } = self.band.extend(self.planes, &Request { traced_from, ..outwards }, &mut runs);
        Path { inner, outer: inner.moved(Direction::Outwards, lens), runs }
    }

    fn begins_with_a_loss(&self, runs: &[Run]) -> bool {
        let mut sum = 0;
        runs.iter().any(|&run| {
            sum += self.settings.scores.of(run);
            sum < 0
        })
    }

    fn request(&self, from: Point, direction: Direction, fence: &Fence, credit: i64) -> Request {
        let room = match direction {
            Direction::Inwards => Room {
                arms: [fence.lefts.end.saturating_sub(from.left), from.right.saturating_sub(fence.rights.start)],
                both: from.distance().saturating_sub(self.settings.spacers.start),
            },
            Direction::Outwards => Room {
                arms: [from.left - fence.lefts.start, fence.rights.end - from.right],
                both: fence.longest_span - from.distance(),
            },
        };
        Request { from, direction, room, credit, traced_from: 0 }
    }

    /// Joins a piece that lies beyond an insertion to the end of a path whose runs lead to that end.
    fn bridge(&mut self, path: &mut Path, direction: Direction, fence: &Fence, identity: f64) -> bool {
        let (planes, scores) = (self.planes, self.settings.scores);
        let end = if direction == Direction::Inwards { path.inner } else { path.outer };
        let room = self.request(end, direction, fence, 0).room;
        let (mut tried, mut pieces) = (Vec::<isize>::new(), 0);
        for offsets in self.words_ahead(end, direction, room, path.arm()) {
            let diagonal = offsets[0] as isize - offsets[1] as isize;
            if tried.len() == MOST_WORDS
                || pieces == MOST_PIECES
                || tried.iter().any(|&other| other.abs_diff(diagonal) < 8)
            {
                continue;
            }
            tried.push(diagonal);
            let word_end = end.moved(direction, offsets);
            let room_back = Room { arms: offsets, both: usize::MAX };
            let back = Request {
                from: word_end,
                direction: direction.opposite(),
                room: room_back,
                credit: 0,
                traced_from: usize::MAX,
            };
            let mut runs = Vec::new();
            let taken = self.band.extend(planes, &back, &mut runs).lens;
            let skipped = [offsets[0] - taken[0], offsets[1] - taken[1]];
            let (unalike, inserted) = (skipped[0].min(skipped[1]), skipped[0].abs_diff(skipped[1]));
            let start = end.moved(direction, skipped);
            let between = |one: usize, other: usize| one.min(other)..one.max(other);
            if unalike > MOST_UNALIKE
                || planes.has_cut(between(end.left, start.left))
                || planes.has_cut(between(end.right, start.right))
            {
                continue;
            }
            let least_score = i64::from(scores.pair) * (LEAST_PIECE + inserted / INSERTED_PER_PAIR + unalike) as i64;
            let piece = self.band.extend(planes, &self.request(start, direction, fence, 0), &mut runs);
            pieces += usize::from(piece.score >= least_score);
            if piece.score < least_score
                || inserted > LONGEST_INSERTION.min((path.arm() + piece.lens[0].min(piece.lens[1])) / INSERTION_PART)
                || Counts::of(&runs).identity() < (identity - IDENTITY_SLACK).min(self.settings.min_identity)
            {
                continue;
            }
            self.push_facing(end, direction, unalike, &mut path.runs);
            push_run(
                &mut path.runs,
                if skipped[0] > skipped[1] { Column::LeftOnly } else { Column::RightOnly },
                inserted,
            );
            runs.iter().for_each(|run| push_run(&mut path.runs, run.column, run.len as usize));
            *(if direction == Direction::Inwards { &mut path.inner } else { &mut path.outer }) =
                start.moved(direction, piece.lens);
            return true;
        }
        false
    }

    /// The words that pair close ahead in one arm and anywhere within an insertion's length in the other:
    /// how far each ends from `end` in the left and the right arm, the nearest first.
    fn words_ahead(&mut self, end: Point, direction: Direction, room: Room, arm: usize) -> Vec<[usize; 2]> {
        let word = if self.settings.min_identity < 85.0 && arm < 2000 { 9 } else { 11 };
        let near = (arm / 8 + 32).min(FURTHEST_WORD);
        let far = near + (2 * arm / INSERTION_PART).min(LONGEST_INSERTION);
        // Each area to search as its length and its stride in both arms.
        let mut shapes = if far < 3 * near {
            vec![([far, far], [1, 1])]
        } else {
            vec![([near, far], [1, 1]), ([far, near], [1, 1])]
        };
        // A longer piece further out may have no seeds of its own, for lying beyond the widest spacer.
        let furthest = near + (FURTHEST_PER_ARM * arm).min(LONGEST_INSERTION);
        if direction == Direction::Outwards && furthest > far {
            shapes.extend([([near, furthest], [1, SPARSE_STRIDE]), ([furthest, near], [SPARSE_STRIDE, 1])]);
        }
        let mut found = Vec::new();
        for (shape, [left_stride, right_stride]) in shapes {
            let lens = [0, 1].map(|side| shape[side].min(room.arms[side]).min(room.both));
            if lens[0].min(lens[1]) < word {
                continue;
            }
            let corner = end.moved(direction, lens);
            let words = |one: usize, other: usize| one.min(other)..one.max(other) + 1 - word;
            let (lefts, rights) = (words(end.left, corner.left), words(end.right, corner.right));
            let area =
                Area { distances: 1..rights.end.saturating_sub(lefts.start) + 1, lefts, rights, origin: end.right };
            let sampling = Sampling { word, left_stride, right_stride };
            self.table.for_each_match(self.planes, sampling, &area, MOST_PIECES, &mut |right, lefts| {
                let offsets = |left: usize| match direction {
                    Direction::Inwards => [left + word - end.left, end.right - right],
                    Direction::Outwards => [end.left - left, right + word - end.right],
                };
                let fits = |&[left, right]: &[usize; 2]| left.min(right) <= near && left + right <= room.both;
                found.extend(lefts.iter().map(|&left| offsets(left)).filter(fits));
                right
            });
        }
        found.sort_unstable_by_key(|&[left, right]| (left + right, left));
        found
    }

    /// Appends up to 64 columns without gaps.
    fn push_facing(&self, from: Point, direction: Direction, count: usize, runs: &mut Vec<Run>) {
        let inner = if direction == Direction::Inwards { from.moved(direction, [count; 2]) } else { from };
        let mismatches = self.planes.facing(self.settings.pairing, inner.left, inner.right).mismatches;
        for column in 0..count {
            let depth = if direction == Direction::Inwards { count - 1 - column } else { column };
            push_run(runs, if mismatches >> depth & 1 == 0 { Column::Pair } else { Column::Mismatch }, 1);
        }
    }
}
