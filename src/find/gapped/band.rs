//! The alignment kernel: extends from a point for as long as the score keeps reaching new heights.
//!
//! Cell (x, y) has taken x symbols of one arm and y of the other. The cells with one x + y form a *row*, and depend
//! only on the rows before, so a vector computes [`LANES`] of them at once. Along a row x rises as y falls, so the
//! symbols of y are stored backwards. The band of cells follows the best score sideways. Ties and the band favour
//! one side, so the symbols say which arm is x, and both readers of a record get the same alignment.
//!
//! A gap opens only after two symbols that face each other, since two gaps in a row never pay. A row then need not
//! wait for the one before. Only the best score of each cell is stored: the way back is the neighbour or the gap that explains
//! it. A long arm is aligned in legs, each from the best cell of the last, so memory stays fixed.

use std::hint::select_unpredictable;

use fearless_simd::{Level, dispatch, i16x32, mask16x32, prelude::*};

use super::arm_reader::{ArmReader, reversed};
use super::covered::Covered;
use super::path::{Direction, Point, append_runs, facing_runs};
use super::settings::Scores;
use crate::base::bits::{funnel_shift, low_bits};
use crate::base::runtime::Runtime;
use crate::sequence::{Pairing, Planes};
use crate::stem::arms::{Column, Run};

const LANES: usize = 32;

/// A pair of these bases scores one more than a pair does on average, and any other one less. Else random DNA of
/// over 80% AT would align without end.
const C_OR_G: i16 = 0b0110;

/// CollinearSeeds computed between two looks at the best score. The band moves by half as many cells in x and in y.
const STRIDE: usize = 16;

/// The most rows in a leg.
const LONGEST_LEG: usize = 4096;

/// The next leg starts this many rows before the best cell, since what follows may show a better way there.
const OVERLAP: usize = 96;

/// Symbols kept beyond each end of a leg's, so that no load needs a check.
const MARGIN: usize = 128;
const BUFFER: usize = LONGEST_LEG + 3 * MARGIN;

/// The score of a cell outside the band: low enough to lose, and far from overflow.
const OUTSIDE: i16 = i16::MIN / 2;

/// The band moves when its best cell is further than this from the middle.
const OFF_CENTRE: usize = 3;

/// An extension ends when it has fallen this far below its best. A bare seed is allowed a gap of eight,
/// so that chance costs little, and a long alignment one as wide as the band. Wider ones are left to the chain.
#[inline(always)]
fn x_drop(score: i64) -> i64 {
    (56 + score / 2).min(280)
}

/// The most symbols that an extension may take: of the left arm, of the right arm, and of both.
#[derive(Clone, Copy, Debug)]
pub(super) struct Room {
    pub arms: [usize; 2],
    pub both: usize,
}

impl Room {
    pub fn after(self, [left, right]: [usize; 2]) -> Self {
        Self { arms: [self.arms[0] - left, self.arms[1] - right], both: self.both - left - right }
    }
}

pub(super) struct Request<'a> {
    pub from: Point,
    pub direction: Direction,
    pub room: Room,
    /// The score of what is being extended.
    pub credit: i64,
    /// It ends after a leg that runs into one of these, since the rest is covered.
    pub covered: &'a Covered,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extension {
    /// Of the left and the right arm.
    pub lens: [usize; 2],
    pub score: i64,
}

#[derive(Clone, Copy)]
struct Cell {
    x: usize,
    y: usize,
    score: i16,
}

impl Cell {
    fn row(self) -> usize {
        self.x + self.y
    }
}

/// The end of a leg.
struct Best {
    cell: Cell,
    /// Whether the leg's rows ran out before its score fell.
    goes_on: bool,
}

pub(super) struct Band {
    level: Level,
    leg_rows: usize,
    pairing: Pairing,
    scores: Scores,
    /// The score of two symbols, by the bases that they share.
    column_scores: [i16; 16],
    /// The x-th symbol is at `MARGIN + x - 1`, and the y-th at
    /// `BUFFER - MARGIN - y`. Each is a set of bases, and empty from a cut or the end of the room on.
    forwards: Box<[i16; BUFFER]>,
    backwards: Box<[i16; BUFFER]>,
    /// The same two as bit planes, in the order of the extension, after one spare word.
    words: [[[u64; 4]; BUFFER / 64]; 2],
    rows: Vec<[i16; LANES]>,
    /// The x of each row's first lane.
    first_x: Vec<i16>,
    reversed: Vec<Run>,
}

impl Band {
    pub fn new(runtime: &Runtime, pairing: Pairing, scores: Scores) -> Self {
        let (forwards, backwards) = (Box::new([0; BUFFER]), Box::new([0; BUFFER]));
        Self {
            level: runtime.level,
            leg_rows: runtime.sizes.leg.min(LONGEST_LEG),
            pairing,
            scores,
            column_scores: std::array::from_fn(|shared| match shared as i16 {
                0 => -scores.mismatch,
                shared => scores.pair + if shared & C_OR_G == 0 { -1 } else { 1 },
            }),
            forwards,
            backwards,
            words: [[[0; 4]; _]; 2],
            rows: Vec::new(),
            first_x: Vec::new(),
            reversed: Vec::new(),
        }
    }

    /// Appends the columns of the best extension to `runs`, in the order in which it passes them.
    pub fn extend(&mut self, planes: &Planes, request: &Request, mut runs: Option<&mut Vec<Run>>) -> Extension {
        let direction = request.direction;
        let mut done = Extension::default();
        loop {
            let (from, room) = (request.from.moved(direction, done.lens), request.room.after(done.lens));
            let [left, right] = [0, 1].map(|side| ArmReader::new(from, direction, side, room.arms[side]));
            let (best, x_is_left) = dispatch!(self.level, simd => {
                let x_is_left = left.sorts_before(right, planes, self.pairing);
                let readers = if x_is_left { [left, right] } else { [right, left] };
                (self.leg(simd, planes, readers, room.both, request.credit + done.score), x_is_left)
            });
            // If the best cell is still at the start of the leg, the next leg would repeat this one, so stop.
            let goes_on = best.goes_on && best.cell.row() >= STRIDE;
            let mut end = best.cell;
            self.reversed.clear();
            if goes_on || runs.is_some() {
                dispatch!(self.level, _simd => self.traceback(end));
            }
            let mut undone = 0;
            while goes_on && end.row() + OVERLAP > best.cell.row() && end.row() > self.leg_rows / 2 {
                let [x, y] = self.reversed[undone].lens();
                // A very long run of pairs is surely on the best path, so the next leg starts at its end.
                if end.row() - x - y <= self.leg_rows / 4 {
                    break;
                }
                (end, undone) =
                    (Cell { x: end.x - x, y: end.y - y, score: self.score(end.x - x, end.y - y) }, undone + 1);
            }
            let lens = if x_is_left { [end.x, end.y] } else { [end.y, end.x] };
            done = Extension {
                lens: [done.lens[0] + lens[0], done.lens[1] + lens[1]],
                score: done.score + i64::from(end.score),
            };
            if let Some(runs) = &mut runs {
                let passed = self.reversed[undone..].iter().rev();
                append_runs(runs, passed.map(|&run| if x_is_left { run } else { run.swapped() }));
            }
            if !goes_on || request.covered.covers(request.from.moved(direction, done.lens), 1) {
                return done;
            }
        }
    }

    #[inline(always)]
    fn leg<S: Simd>(
        &mut self,
        simd: S,
        planes: &Planes,
        mut readers: [ArmReader; 2],
        max_rows: usize,
        credit: i64,
    ) -> Best {
        let splat = |value: i16| i16x32::splat(simd, value);
        let (pair, mismatch) = (splat(self.scores.pair), splat(-self.scores.mismatch));
        let (open, symbol) = (splat(self.scores.gap_open + self.scores.gap_symbol), splat(self.scores.gap_symbol));
        let mut origin = [OUTSIDE; LANES];
        origin[LANES / 2] = 0;
        let mut first_x = -(LANES as isize / 2);
        self.make_room(0);
        (self.rows[0], self.first_x[0]) = (origin, first_x as i16);
        // The best scores of this row and the one before, and of the gaps that take x and y on from this row.
        let (mut latest, mut earlier) = (i16x32::from_slice(simd, &origin), splat(OUTSIDE));
        let (mut x_gap, mut y_gap) = (latest - open, latest - open);
        let (mut row, mut best_score, mut best_rows) = (0, 0, 0..1);
        let mut has_fallen = false;
        while row < max_rows.min(self.leg_rows) && !has_fallen {
            self.make_room(row);
            self.load(
                simd,
                planes,
                &mut readers,
                (first_x + (LANES + STRIDE) as isize) as usize,
                (row as isize - first_x) as usize + STRIDE,
            );
            let forwards = &self.forwards[(MARGIN as isize + first_x) as usize..][..LANES + STRIDE / 2];
            let backwards = &self.backwards[((BUFFER - MARGIN - row - STRIDE / 2) as isize + first_x) as usize..]
                [..LANES + STRIDE / 2];
            let (rows, first_xs) = (&mut self.rows[row + 1..][..STRIDE], &mut self.first_x[row + 1..][..STRIDE]);
            let mut highest = splat(OUTSIDE);
            for xs in 0..STRIDE / 2 {
                // The band takes a step in x, then one in y, so the diagonal neighbour is in the same lane.
                for takes_y in [false, true] {
                    let (step, ys) = (2 * xs + usize::from(takes_y), STRIDE / 2 - xs - usize::from(takes_y));
                    let shared = i16x32::from_slice(simd, &forwards[xs..][..LANES])
                        & i16x32::from_slice(simd, &backwards[ys..][..LANES]);
                    let column_score = (shared & C_OR_G).simd_eq(0).select(pair - 1, pair + 1);
                    let diagonal = earlier + shared.simd_eq(0).select(mismatch, column_score);
                    if takes_y {
                        x_gap = x_gap.shift_elements_right::<1>(OUTSIDE);
                    } else {
                        y_gap = y_gap.shift_elements_left::<1>(OUTSIDE);
                    }
                    (earlier, latest) = (latest, diagonal.max(x_gap.max(y_gap)));
                    let opened = diagonal - open;
                    (x_gap, y_gap) = ((x_gap - symbol).max(opened), (y_gap - symbol).max(opened));
                    latest.store_slice(&mut rows[step]);
                    first_xs[step] = (first_x + 1 + xs as isize) as i16;
                    highest = highest.max(latest);
                }
            }
            let count = STRIDE.min(max_rows - row);
            if count < STRIDE {
                highest = splat(OUTSIDE);
                for stored in &rows[..count] {
                    highest = highest.max(i16x32::from_slice(simd, stored));
                }
            }
            let highest = highest.reduce_max();
            if highest > best_score {
                (best_score, best_rows) = (highest, row + 1..row + 1 + count);
            }
            (row, first_x) = (row + STRIDE, first_x + STRIDE as isize / 2);

            let front = latest.max(earlier);
            let front_score = front.reduce_max();
            let drop = x_drop(credit + i64::from(best_score));
            has_fallen = i64::from(best_score - front_score) > drop;
            let leaders = front.simd_eq(front_score).to_bitmask();
            if leaders & low_bits(2 * OFF_CENTRE + 1) << (LANES / 2 - OFF_CENTRE) == 0 {
                let shift = (leaders.trailing_zeros() as isize - LANES as isize / 2)
                    .clamp(-(OFF_CENTRE as isize), OFF_CENTRE as isize);
                for vector in [&mut latest, &mut earlier, &mut x_gap, &mut y_gap] {
                    let mut padded = [OUTSIDE; 3 * LANES];
                    vector.store_slice(&mut padded[LANES..2 * LANES]);
                    *vector = i16x32::from_slice(simd, &padded[(LANES as isize + shift) as usize..][..LANES]);
                }
                first_x += shift;
            }
        }
        for best_row in best_rows {
            let lanes = i16x32::from_slice(simd, &self.rows[best_row]).simd_eq(best_score).to_bitmask();
            if lanes != 0 {
                let x = (isize::from(self.first_x[best_row]) + lanes.trailing_zeros() as isize) as usize;
                return Best {
                    cell: Cell { x, y: best_row - x, score: best_score },
                    goes_on: !has_fallen && row < max_rows,
                };
            }
        }
        unreachable!("the best score is in one of its rows")
    }

    #[inline(always)]
    fn make_room(&mut self, row: usize) {
        if self.first_x.len() <= row + STRIDE {
            self.first_x.resize((2 * (row + STRIDE)).min(self.leg_rows) + 1, 0);
            let len = self.rows.len().max(self.first_x.len());
            self.rows.resize(len, [0; LANES]);
        }
    }

    /// Unpacks at least this many symbols of each arm.
    #[inline(always)]
    fn load<S: Simd>(
        &mut self,
        simd: S,
        planes: &Planes,
        [forward, backward]: &mut [ArmReader; 2],
        xs: usize,
        ys: usize,
    ) {
        while forward.loaded < xs {
            let word = forward.next_word(planes, self.pairing);
            self.words[0][forward.loaded / 64] = word;
            unpack(simd, word, &mut self.forwards[MARGIN + forward.loaded - 64..][..64]);
        }
        while backward.loaded < ys {
            let word = backward.next_word(planes, self.pairing);
            self.words[1][backward.loaded / 64] = word;
            unpack(simd, reversed(word), &mut self.backwards[BUFFER - MARGIN - backward.loaded..][..64]);
        }
    }

    #[inline(always)]
    fn score(&self, x: usize, y: usize) -> i16 {
        let lane = x as isize - isize::from(self.first_x[x + y]);
        self.rows[x + y].get(lane as usize).copied().unwrap_or(OUTSIDE)
    }

    /// Whether the two symbols that face each other before a cell explain its score.
    #[inline(always)]
    fn follows_facing(&self, Cell { x, y, score }: Cell) -> bool {
        x.min(y) > 0 && {
            let shared = self.forwards[MARGIN + x - 1] & self.backwards[BUFFER - MARGIN - y];
            self.score(x - 1, y - 1) + self.column_scores[shared as usize & 15] == score
        }
    }

    /// Follows the way back from a cell, and leaves its runs in `reversed`, as if x were the left arm.
    #[inline(always)]
    fn traceback(&mut self, mut cell: Cell) {
        while cell.row() > 0 {
            // The 64 columns before the cell, the nearest in the lowest bit.
            let shared = |base: usize| {
                let bits = |words: &[[u64; 4]], end: usize| {
                    funnel_shift(words[end / 64][base], words[end / 64 + 1][base], end)
                };
                bits(&self.words[0], cell.x) & bits(&self.words[1], cell.y)
            };
            let strong = (shared(1) | shared(2)).reverse_bits();
            let pairs = strong | (shared(0) | shared(3)).reverse_bits();
            let (pair, mismatch, from) = (self.scores.pair, self.scores.mismatch, cell);
            // Bisects for the most of them that explain the score.
            let mut count = 0;
            for step in [32, 16, 8, 4, 2, 1] {
                let len = (count + step).min(from.x).min(from.y);
                let ones = |bits: u64| (bits & low_bits(len)).count_ones() as i16;
                let score = from.score - ones(pairs) * (pair - 1 + mismatch) - 2 * ones(strong) + len as i16 * mismatch;
                let before = Cell { x: from.x - len, y: from.y - len, score };
                (count, cell) =
                    select_unpredictable(self.score(before.x, before.y) == score, (len, before), (count, cell));
            }
            append_runs(&mut self.reversed, facing_runs(pairs, count));
            if count < 63 && cell.row() > 0 {
                let before = self.before_gap(cell);
                let column = if before.x < cell.x { Column::LeftOnly } else { Column::RightOnly };
                self.reversed.push(Run { column, len: (cell.row() - before.row()) as u32 });
                cell = before;
            }
        }
    }

    #[inline(always)]
    fn before_gap(&self, cell: Cell) -> Cell {
        let opening = |len: usize, x: usize, y: usize| {
            let score = cell.score + self.scores.gap_open + self.scores.gap_symbol * len as i16;
            let start = Cell { x: cell.x.checked_sub(x)?, y: cell.y.checked_sub(y)?, score };
            (self.follows_facing(start) || (start.row() == 0 && score == 0)).then_some(start)
        };
        let found = (1..=cell.x.max(cell.y)).find_map(|len| opening(len, len, 0).or_else(|| opening(len, 0, len)));
        found.expect("every score in the band comes from another")
    }
}

#[inline(always)]
fn unpack<S: Simd>(simd: S, planes: [u64; 4], symbols: &mut [i16]) {
    for (half, symbols) in symbols.chunks_exact_mut(LANES).enumerate() {
        let none = i16x32::splat(simd, 0);
        let mut sets = none;
        for (base, plane) in planes.into_iter().enumerate() {
            let bits = plane >> (LANES * half) & low_bits(LANES);
            sets |= mask16x32::from_bitmask(simd, bits).select(i16x32::splat(simd, 1 << base), none);
        }
        sets.store_slice(symbols);
    }
}
