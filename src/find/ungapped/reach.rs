//! Tells from which distant centres an arm can reach a border, such as that of a shard's share.
//!
//! Every such arm covers the same *probe*, a stretch just beside the border, and pairs with a clean run of it. So the
//! probe's words are compared with a sparse sample of all that lies beyond, which is far cheaper than seeding that.

use std::ops::Range;

use super::Comparer;
use crate::base::ranges::divide;
use crate::find::words::{Area, Match, Sampling, WordTable};
use crate::native::threads;
use crate::sequence::{Centre, Mark};

/// The sample's stride, in lengths of a word. A longer one would only lengthen the probe.
const LONGEST_STRIDE: usize = 8;

/// With more seeds than this for each word of the probe, as in a satellite, any centre may reach.
const SEEDS_PER_WORD: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Before,
    After,
}

impl Side {
    /// The nearer and the further part of a range on this side.
    pub fn parted_at(self, range: &Range<usize>, position: usize) -> (Range<usize>, Range<usize>) {
        let position = position.clamp(range.start, range.end);
        match self {
            Self::Before => (position..range.end, range.start..position),
            Self::After => (range.start..position, position..range.end),
        }
    }
}

pub(crate) struct Probe<'a> {
    comparer: Comparer<'a>,
    side: Side,
    positions: Range<usize>,
    /// Where the other arm can be.
    beyond: Range<usize>,
    stride: usize,
}

impl<'a> Probe<'a> {
    /// For the stems that lie in `room` as far as they go on that side of the border, which is its nearer end. `None` if
    /// a probe would not pay.
    pub fn new(comparer: Comparer<'a>, side: Side, room: Range<usize>) -> Option<Self> {
        let (limits, sizes) = (comparer.limits, &comparer.runtime.sizes);
        // Words are blind to ambiguity codes and wildcards, so each of those may end a run too.
        let runs = limits.max_mismatches + 1 + comparer.planes.count(Mark::Loose, room.clone());
        let stride = (sizes.probe_words / runs).min(LONGEST_STRIDE * sizes.probe_word);
        let len = runs.saturating_mul(stride + sizes.probe_word);
        (stride >= sizes.probe_word && !limits.pairing.wobble && len <= room.len() / 4).then(|| {
            let border = if side == Side::Before { room.end - len } else { room.start + len };
            let (positions, beyond) = side.parted_at(&room, border);
            Self { comparer, side, positions, beyond, stride }
        })
    }

    /// Where the middles begin whose spacers, with inner depths below this one, lie clear of the probe.
    pub fn clear_of(&self, depth: usize) -> usize {
        match self.side {
            Side::Before => self.positions.start.saturating_sub(depth),
            Side::After => self.positions.end + depth,
        }
    }

    /// The part of such middles outside which no arm covers the probe.
    pub fn narrow(&self, middles: Range<usize>) -> Range<usize> {
        let jobs = divide(self.beyond.clone(), self.comparer.runtime.sizes.probe_words * self.stride);
        let found = threads::map_all(jobs.collect(), |part| self.reaching(part, &middles));
        found.into_iter().flatten().reduce(hull).unwrap_or(middles.end..middles.end)
    }

    /// The same for the seeds that have a word in a part of what lies beyond.
    fn reaching(&self, part: Range<usize>, middles: &Range<usize>) -> Option<Range<usize>> {
        let Comparer { planes, limits, runtime } = self.comparer;
        let (every, probe) = (Sampling::every(runtime.sizes.probe_word), self.positions.clone());
        let (lefts, rights, sampling) = match self.side {
            Side::Before => (part, probe, Sampling { left_stride: self.stride, ..every }),
            Side::After => (probe, part, Sampling { right_stride: self.stride, ..every }),
        };
        let area = Area { distances: 1..rights.end - lefts.start, lefts, rights, origin: 0 };
        let (mut found, mut seeds, most) = (None, 0, SEEDS_PER_WORD * runtime.sizes.probe_words);
        WordTable::new(runtime, limits.pairing.revcomp).for_each_batch(planes, sampling, &area, most, &mut |matches| {
            seeds += matches.len();
            if seeds > most || matches.iter().any(|seed| seed.is_crowd()) {
                found = Some(middles.clone());
                return usize::MAX;
            }
            for &Match { left, right } in &*matches {
                let centre = Centre(left + right + sampling.word);
                let is_new = found.as_ref().is_none_or(|found| !found.contains(&centre.middle()));
                if is_new && middles.contains(&centre.middle()) && self.is_covered_from(centre) {
                    let middle = centre.middle()..centre.middle() + 1;
                    found = Some(hull(found.take().unwrap_or(middle.clone()), middle));
                }
            }
            0
        });
        found
    }

    fn is_covered_from(&self, centre: Centre) -> bool {
        let first = match self.side {
            Side::Before => self.positions.start - centre.right(0),
            Side::After => centre.left(0) - self.positions.end,
        };
        let depths = first..first + self.positions.len();
        self.comparer.walk_outwards(centre, depths.clone(), self.comparer.limits.max_mismatches).depth == depths.end
    }
}

fn hull(one: Range<usize>, other: Range<usize>) -> Range<usize> {
    one.start.min(other.start)..one.end.max(other.end)
}
