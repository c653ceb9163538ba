//! The extension kernel: banded dynamic programming with affine gaps, which stops at an X-drop.
//!
//! Cell (x, y) has consumed x symbols of one arm and y of the other. A *step* computes the cells with one value of x + y
//! in a single vector, since they depend only on earlier steps. The band moves sideways to follow the best score. Ties
//! and the band favour one side, so the symbols decide which arm is x, and both strands get the same alignment.
//!
//! A gap opens only after a pair or a mismatch, since two gaps in a row never pay. Only each cell's best score is stored,
//! and the traceback looks for the neighbour or the gap that explains it. A long arm is aligned in *legs*, each from the
//! best cell of the one before, so memory stays fixed.

use fearless_simd::{Level, dispatch, i8x32, i16x32, mask8x32, prelude::*, u8x32};

use super::arm_reader::{ArmReader, reversed};
use super::path::{Direction, Point, append_runs};
use super::scores::Scores;
use crate::base::bits::low_bits;
use crate::base::runtime::Runtime;
use crate::sequence::{Pairing, Planes};
use crate::stem::arms::{Column, Run, push_run};

/// The width of the band in cells. Half as many lose noisy fold-backs and short ends beyond a gap, and more are slower.
const LANES: usize = 32;

/// The steps between two tests of the X-drop. Fewer are slower, and with more the best path can leave the band.
const STRIDE: usize = 16;

/// The band moves if its best cell is over this many cells from its middle. Fewer are slower, and more lose short gaps.
const MAX_DRIFT: isize = 3;

/// The most steps in a leg. With more, a score would overflow 16 bits.
const LONGEST_LEG: usize = 4096;

/// The symbols kept beyond each end of a leg, so that no load needs a bounds check.
const MARGIN: usize = 128;

/// The score of a cell outside the band: low enough to lose, and far from overflow.
const OUTSIDE: i16 = i16::MIN / 2;

/// The X-drop, in score points, grows from the first value to the second with the score so far. Higher values waste time
/// on random seeds and at the ends of arms. Lower ones stop at the poor stretches of noisy reads.
const X_DROP: [i64; 2] = [56, 200];

/// The most symbols that an extension may consume: of the left arm, of the right arm, and of both together.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub arms: [usize; 2],
    pub both: usize,
}

#[derive(Clone, Copy)]
struct Cell {
    x: usize,
    y: usize,
    score: i16,
}

impl Cell {
    fn step(self) -> usize {
        self.x + self.y
    }
}

pub(super) struct Band {
    level: Level,
    leg_steps: usize,
    pairing: Pairing,
    scores: Scores,
    /// The score of a column, by the set of bases that its two symbols share.
    column_scores: [i8; 16],
    /// The symbols of x, forwards from `MARGIN`, and those of y, backwards from `MARGIN` before the end. Each is a set
    /// of bases, and is empty from a cut or the end of the room on.
    symbols: Box<[[u8; LONGEST_LEG + 3 * MARGIN]; 2]>,
    /// The scores of each step, and the x of its first cell.
    steps: Vec<([i16; LANES], i16)>,
}

impl Band {
    pub fn new(runtime: &Runtime, pairing: Pairing, scores: Scores) -> Self {
        let (level, leg_steps) = (runtime.level, runtime.sizes.leg.min(LONGEST_LEG));
        // A pair of C and G scores one more than the mean, and any other one less. Otherwise random DNA of over 80% AT
        // would align without end.
        let column_scores = std::array::from_fn(|shared| match shared {
            0 => -scores.mismatch as i8,
            _ => scores.pair as i8 + if shared & 0b0110 == 0 { -1 } else { 1 },
        });
        let steps = vec![([0; LANES], 0); leg_steps + 1];
        Self { level, leg_steps, pairing, scores, column_scores, symbols: Box::new([[0; _]; 2]), steps }
    }

    /// Aligns one leg, after an alignment that scored `so_far`, and appends its columns to `runs`. Returns the symbols that
    /// it consumed of each arm, its score, and whether the extension goes on.
    pub fn extend(
        &mut self,
        planes: &Planes,
        from: Point,
        direction: Direction,
        room: Room,
        so_far: i64,
        runs: Option<&mut Vec<Run>>,
    ) -> ([usize; 2], i64, bool) {
        let [left, right] = [0, 1].map(|side| ArmReader::new(from, direction, side, room.arms[side]));
        dispatch!(self.level, simd => {
            let x_is_left = left.sorts_before(right, planes, self.pairing);
            let readers = if x_is_left { [left, right] } else { [right, left] };
            let (best, goes_on) = self.fill(simd, planes, readers, room.both, so_far);
            if let Some(runs) = runs {
                let forwards = self.traceback(best).into_iter().rev();
                append_runs(runs, forwards.map(|run| if x_is_left { run } else { run.swapped() }));
            }
            // If the best cell is still at the start of the leg, the next leg would repeat this one.
            (if x_is_left { [best.x, best.y] } else { [best.y, best.x] }, best.score.into(), goes_on && best.step() >= STRIDE)
        })
    }

    /// Computes the scores of a leg. Returns its best cell, and whether its steps ran out before its score dropped.
    #[inline(always)]
    fn fill<S: Simd>(
        &mut self,
        simd: S,
        planes: &Planes,
        mut readers: [ArmReader; 2],
        max_steps: usize,
        so_far: i64,
    ) -> (Cell, bool) {
        let splat = |value: i16| i16x32::splat(simd, value);
        let column_scores = i8x32::from_fn(simd, |lane| self.column_scores[lane % 16]);
        let (open, extend) = (splat(self.scores.gap_open + self.scores.gap_extend), splat(self.scores.gap_extend));
        let mut first_x = -(LANES as isize / 2);
        self.steps[0] = (std::array::from_fn(|lane| if lane == LANES / 2 { 0 } else { OUTSIDE }), first_x as i16);
        // The scores of this step and the one before, and of the gaps that go on from this step in x and in y.
        let (mut latest, mut earlier) = (i16x32::from_slice(simd, &self.steps[0].0), splat(OUTSIDE));
        let (mut x_gap, mut y_gap) = (latest - open, latest - open);
        let (mut step, mut best_score, mut best_steps, mut has_dropped) = (0, 0, 0..1, false);
        while step < max_steps.min(self.leg_steps) && !has_dropped {
            let needed = [first_x + LANES as isize, step as isize - first_x].map(|len| len as usize + STRIDE);
            self.load(simd, planes, &mut readers, needed);
            let [xs, ys] = &*self.symbols;
            let xs = &xs[(MARGIN as isize + first_x) as usize..][..LANES + STRIDE / 2];
            let ys = &ys[((ys.len() - MARGIN - step - STRIDE / 2) as isize + first_x) as usize..][..LANES + STRIDE / 2];
            let (stored, mut highest) = (&mut self.steps[step + 1..][..STRIDE], splat(OUTSIDE));
            for x in 0..STRIDE / 2 {
                // The band moves on in x and then in y, so a cell's diagonal neighbour is in the same lane.
                for moves_y in [false, true] {
                    let shared = u8x32::from_slice(simd, &xs[x..][..LANES])
                        & u8x32::from_slice(simd, &ys[STRIDE / 2 - x - usize::from(moves_y)..][..LANES]);
                    let (low, high) = column_scores.swizzle_dyn_within_blocks(shared).widen();
                    let diagonal = earlier + low.combine(high);
                    if moves_y {
                        x_gap = x_gap.shift_elements_right::<1>(OUTSIDE);
                    } else {
                        y_gap = y_gap.shift_elements_left::<1>(OUTSIDE);
                    }
                    (earlier, latest) = (latest, diagonal.max(x_gap.max(y_gap)));
                    (x_gap, y_gap) = ((x_gap - extend).max(diagonal - open), (y_gap - extend).max(diagonal - open));
                    stored[2 * x + usize::from(moves_y)] = (latest.into(), (first_x + 1 + x as isize) as i16);
                    highest = highest.max(latest);
                }
            }
            let count = STRIDE.min(max_steps - step);
            let highest = match count {
                STRIDE => highest.reduce_max(),
                _ => stored[..count].iter().flat_map(|(scores, _)| *scores).fold(OUTSIDE, i16::max),
            };
            if highest > best_score {
                (best_score, best_steps) = (highest, step + 1..step + 1 + count);
            }
            (step, first_x) = (step + STRIDE, first_x + STRIDE as isize / 2);

            let front = latest.max(earlier);
            let front_score = front.reduce_max();
            let x_drop = (X_DROP[0] + (so_far + i64::from(best_score)) / 2).min(X_DROP[1]);
            has_dropped = i64::from(best_score - front_score) > x_drop;
            let drift = front.simd_eq(front_score).to_bitmask().trailing_zeros() as isize - LANES as isize / 2;
            if drift.abs() > MAX_DRIFT {
                let shift = drift.clamp(-MAX_DRIFT, MAX_DRIFT);
                for vector in [&mut latest, &mut earlier, &mut x_gap, &mut y_gap] {
                    let padded = [[OUTSIDE; LANES], (*vector).into(), [OUTSIDE; LANES]];
                    *vector =
                        i16x32::from_slice(simd, &padded.as_flattened()[(LANES as isize + shift) as usize..][..LANES]);
                }
                first_x += shift;
            }
        }
        for best_step in best_steps {
            let (scores, first_x) = &self.steps[best_step];
            let lanes = i16x32::from_slice(simd, scores).simd_eq(best_score).to_bitmask();
            if lanes != 0 {
                let x = (isize::from(*first_x) + lanes.trailing_zeros() as isize) as usize;
                return (Cell { x, y: best_step - x, score: best_score }, !has_dropped && step < max_steps);
            }
        }
        unreachable!("the best score is in one of its steps")
    }

    /// Unpacks at least `needed` symbols of x and of y.
    #[inline(always)]
    fn load<S: Simd>(&mut self, simd: S, planes: &Planes, readers: &mut [ArmReader; 2], needed: [usize; 2]) {
        for (side, reader) in readers.iter_mut().enumerate() {
            while reader.loaded < needed[side] {
                let (word, symbols) = (reader.next_word(planes, self.pairing), &mut self.symbols[side]);
                let first =
                    if side == 0 { MARGIN + reader.loaded - 64 } else { symbols.len() - MARGIN - reader.loaded };
                let (word, none) = (if side == 0 { word } else { reversed(word) }, u8x32::splat(simd, 0));
                for (part, symbols) in symbols[first..][..64].chunks_exact_mut(LANES).enumerate() {
                    let mut sets = none;
                    for (base, plane) in word.into_iter().enumerate() {
                        let has_base = mask8x32::from_bitmask(simd, plane >> (LANES * part) & low_bits(LANES));
                        sets |= has_base.select(u8x32::splat(simd, 1 << base), none);
                    }
                    sets.store_slice(symbols);
                }
            }
        }
    }

    /// The cell before `cell` on its diagonal and the column between them, if that column explains `cell`'s score.
    #[inline(always)]
    fn before_column(&self, Cell { x, y, score }: Cell) -> Option<(Cell, Column)> {
        let [xs, ys] = &*self.symbols;
        let shared = xs[MARGIN + x - 1] & ys[ys.len() - MARGIN - y];
        let score = score - i16::from(self.column_scores[usize::from(shared & 15)]);
        let before = Cell { x: x.checked_sub(1)?, y: y.checked_sub(1)?, score };
        let (scores, first_x) = &self.steps[before.step()];
        let is_stored = scores.get((before.x as isize - isize::from(*first_x)) as usize) == Some(&score);
        is_stored.then_some((before, if shared == 0 { Column::Mismatch } else { Column::Pair }))
    }

    /// The runs from `cell` back to the start of the leg, as if x were the left arm.
    #[inline(always)]
    fn traceback(&self, mut cell: Cell) -> Vec<Run> {
        let mut runs = Vec::with_capacity(cell.step() / 4);
        while cell.step() > 0 {
            if let Some((before, column)) = self.before_column(cell) {
                push_run(&mut runs, column, 1);
                cell = before;
                continue;
            }
            let gap = |len: usize, column: Column, [x, y]: [usize; 2]| {
                let score = cell.score + self.scores.gap_open + self.scores.gap_extend * len as i16;
                let before = Cell { x: cell.x.checked_sub(x)?, y: cell.y.checked_sub(y)?, score };
                let opens = self.before_column(before).is_some() || (before.step() == 0 && score == 0);
                opens.then_some((before, Run { column, len: len as u32 }))
            };
            let either = |len| gap(len, Column::LeftOnly, [len, 0]).or_else(|| gap(len, Column::RightOnly, [0, len]));
            let (before, run) = (1..=cell.step()).find_map(either).expect("every score in the band comes from another");
            runs.push(run);
            cell = before;
        }
        runs
    }
}
