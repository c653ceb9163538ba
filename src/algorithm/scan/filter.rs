//! Discards the centres that cannot have a long enough stem, a vector of them at a time.
//!
//! A stem of the minimum length covers a *window* of depths with no more mismatches than allowed.
//! Without spacers, or when arms are much longer than the window, one window serves a whole band of
//! starts. Otherwise the window slides, and each pair is compared once for all spacers.

use std::ops::Range;

use fearless_simd::{Level, dispatch, prelude::*};

use super::counter::Counter;
use super::walker::{Arms, Walker};
use crate::algorithm::{Rules, Task};
use crate::sequence::Sequence;
use crate::simd::SetBits;

/// The starts that a sliding window reports together: half a word, so that the other half holds the
/// beginning of each stem.
pub(super) const GROUP: usize = 32;

/// Words in the widest vector.
const WIDEST: usize = 8;

/// Enough pairs for nearly every centre of random sequence to fail.
pub(super) fn window_len(max_mismatches: usize, min_arm: usize) -> usize {
    (2 * max_mismatches + 24).min(min_arm).min(1 << 15)
}

/// Of 64 neighbouring middles, the even and the odd centres that may have a stem from one of `starts`.
pub(super) struct Survivors {
    pub first_middle: usize,
    pub centres: [u64; 2],
    pub starts: Range<usize>,
}

pub(super) struct Filter<'a> {
    rules: &'a Rules,
    level: Level,
    window: usize,
    /// The limit on mismatches, kept small enough for the counters.
    allowed: usize,
    slides: bool,
    /// The most starts that one run takes.
    pub band: usize,
    arms: Arms,
    survivors: Vec<Survivors>,
}

/// The centres and starts of one run.
struct Area {
    first_middle: usize,
    words: usize,
    starts: Range<usize>,
}

impl<'a> Filter<'a> {
    pub fn new(rules: &'a Rules, level: Level, task: &Task) -> Self {
        let window = window_len(rules.max_mismatches, task.min_arm);
        let sharing_a_window = task.min_arm - window + 1;
        let slides = sharing_a_window < task.starts.len().min(window / 3 + 2);
        Self {
            rules,
            level,
            window,
            allowed: rules.max_mismatches.min(window),
            slides,
            band: if slides { (4 * window).max(192).next_multiple_of(GROUP) } else { sharing_a_window },
            arms: Arms::default(),
            survivors: Vec::new(),
        }
    }

    /// `middles` starts on a word.
    pub fn run(&mut self, sequence: &Sequence, middles: Range<usize>, starts: Range<usize>) -> &[Survivors] {
        let first_depth = if self.slides { starts.start } else { starts.end - 1 };
        let depths = first_depth..starts.end - 1 + self.window;
        let area =
            Area { first_middle: middles.start, words: middles.len().div_ceil(64).next_multiple_of(WIDEST), starts };
        self.survivors.clear();
        dispatch!(self.level, simd => match self.load(sequence, &area, depths) {
            2 => self.choose_kernel::<_, 2>(simd, &area),
            _ => self.choose_kernel::<_, 4>(simd, &area),
        });
        &self.survivors
    }

    /// Copies both arms at these depths, and returns the number of planes.
    #[inline(always)]
    fn load(&mut self, sequence: &Sequence, area: &Area, depths: Range<usize>) -> usize {
        let (arms, pairing) = (&mut self.arms, self.rules.pairing);
        arms.depth_words = depths.end.div_ceil(64) - depths.start / 64;
        let count = area.words + arms.depth_words;
        let left = (area.first_middle / 64) as isize - depths.end.div_ceil(64) as isize;
        let right = (area.first_middle / 64 + depths.start / 64) as isize;
        let is_plain = !pairing.wobble && sequence.is_plain(left, count) && sequence.is_plain(right, count);
        let planes = if is_plain { 2 } else { 4 };
        sequence.copy_planes(left, count, &mut arms.left[..planes]);
        sequence.copy_planes(right, count, &mut arms.right[..planes]);
        let [a, c, g, t] = &mut arms.right;
        if pairing.revcomp && is_plain {
            for plane in [a, c] {
                plane.iter_mut().for_each(|word| *word = !*word);
            }
        } else if pairing.revcomp {
            for ((a, c), (g, t)) in a.iter_mut().zip(c).zip(g.iter_mut().zip(t)) {
                [*a, *c, *g, *t] = pairing.partner_planes([*a, *c, *g, *t]);
            }
        }
        planes
    }

    /// Counters have as few bits as they can, and keep them in registers.
    #[inline(always)]
    fn choose_kernel<S: Simd, const PLANES: usize>(&mut self, simd: S, area: &Area) {
        if self.slides {
            match (self.allowed + 1).max(self.window - self.allowed) {
                ..=16 => self.sliding::<S, PLANES, 4>(simd, area),
                17..=64 => self.sliding::<S, PLANES, 6>(simd, area),
                _ => self.sliding::<S, PLANES, 16>(simd, area),
            }
        } else {
            match self.allowed {
                ..2 => self.fixed::<S, PLANES, 1>(simd, area),
                2..4 => self.fixed::<S, PLANES, 2>(simd, area),
                4..16 => self.fixed::<S, PLANES, 4>(simd, area),
                16..128 => self.fixed::<S, PLANES, 7>(simd, area),
                _ => self.fixed::<S, PLANES, 16>(simd, area),
            }
        }
    }

    /// All ones for the parity, if any, that can have no stem.
    #[inline(always)]
    fn unwanted<S: Simd>(&self, simd: S) -> [S::u64s; 2] {
        let bits = |parity: usize| if self.rules.starts[parity].is_empty() { u64::MAX } else { 0 };
        [S::u64s::splat(simd, bits(0)), S::u64s::splat(simd, bits(1))]
    }

    #[inline(always)]
    fn fixed<S: Simd, const PLANES: usize, const BITS: usize>(&mut self, simd: S, area: &Area) {
        let mut fresh = [Counter::<S, BITS>::new(simd, self.allowed); 2];
        [fresh[0].exceeded, fresh[1].exceeded] = self.unwanted(simd);
        // No whole vector of centres fails sooner, so there is no need to look.
        let first_look = (3 * self.allowed / 2 + 10).min(self.window);
        for word in (0..area.words).step_by(S::u64s::LEN) {
            let mut walker = Walker::<S, PLANES>::new(simd, &self.arms, word, area.starts.end - 1);
            let [mut even, mut odd] = fresh;
            let (mut steps, mut left) = (first_look, self.window);
            while steps > 0 {
                for _ in 0..steps {
                    let mismatches = walker.step();
                    even.add(mismatches[0]);
                    odd.add(mismatches[1]);
                }
                left -= steps;
                steps = left.min(4);
                if (even.exceeded & odd.exceeded).simd_eq(u64::MAX).all_true() {
                    break;
                }
            }
            keep::<S>(
                &mut self.survivors,
                area.first_middle + word * 64,
                [even.exceeded, odd.exceeded],
                area.starts.clone(),
            );
        }
    }

    #[inline(always)]
    fn sliding<S: Simd, const PLANES: usize, const BITS: usize>(&mut self, simd: S, area: &Area) {
        let (zero, unwanted) = (S::u64s::splat(simd, 0), self.unwanted(simd));
        // The mismatches at each depth, after one empty entry for the first slide to drop. Comparing and
        // counting are separate loops because AVX2 has too few registers for both.
        let mut mismatches = vec![[zero; 2]; area.starts.len() + self.window];
        for word in (0..area.words).step_by(S::u64s::LEN) {
            let mut walker = Walker::<S, PLANES>::new(simd, &self.arms, word, area.starts.start);
            for entry in &mut mismatches[1..] {
                *entry = walker.step();
            }
            let [mut even, mut odd] = [Counter::<S, BITS>::new(simd, self.allowed); 2];
            for entry in &mismatches[1..self.window] {
                even.add(entry[0]);
                odd.add(entry[1]);
            }
            let mut first = area.starts.start;
            for (entering, leaving) in mismatches[self.window..].chunks(GROUP).zip(mismatches.chunks(GROUP)) {
                let mut failed = [!zero; 2];
                for (entering, leaving) in entering.iter().zip(leaving) {
                    even.slide(entering[0], leaving[0]);
                    odd.slide(entering[1], leaving[1]);
                    failed = [failed[0] & even.exceeded, failed[1] & odd.exceeded];
                }
                let failed = [failed[0] | unwanted[0], failed[1] | unwanted[1]];
                keep::<S>(&mut self.survivors, area.first_middle + word * 64, failed, first..first + entering.len());
                first += GROUP;
            }
        }
    }
}

#[inline(always)]
fn keep<S: Simd>(survivors: &mut Vec<Survivors>, first_middle: usize, [even, odd]: [S::u64s; 2], starts: Range<usize>) {
    for lane in SetBits((even & odd).simd_ne(u64::MAX).to_bitmask()) {
        survivors.push(Survivors {
            first_middle: first_middle + lane * 64,
            centres: [!even[lane], !odd[lane]],
            starts: starts.clone(),
        });
    }
}
