//! Finds seeds, which are k-mers that pair exactly, in time that does not grow with their distance.
//!
//! Left k-mers go into a hash table as the search moves on, and each right k-mer's reverse (complement) is looked up
//! there. Only every p-th left k-mer and every q-th right one is sampled. Along an anti-diagonal the left k-mer steps
//! back as the right one steps on, so for coprime p and q a run of `k + pq - 1` pairs always holds a seed.

use std::ops::Range;

use fearless_simd::{Level, dispatch, prelude::*, u32x16};

use crate::base::bits::{SetBits, low_bits, run_starts};
use crate::base::runtime::Runtime;
use crate::native::pages::HugePageTable;
use crate::sequence::{Bases, Planes, PositionKind};

/// The longest k-mer, in bases: each of its two bit planes is hashed as 32 bits.
pub(super) const MAX_K: usize = 32;

/// The k-mers in one vector.
const LANES: usize = 16;

/// The k-mers that are hashed and looked up at a time. More leave the first-level cache, and fewer add overhead.
const GROUP: usize = 256;

/// Buckets for each k-mer in the window. With fewer, more lookups collide, and with more, they miss the cache.
const BUCKETS_PER_KMER: usize = 8;

/// The buckets that fit the second-level cache. A table has more only if it holds more k-mers than this.
const CACHED_BUCKETS: usize = 1 << 17;

/// Which k-mers are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sampling {
    pub k: usize,
    pub left_stride: usize,
    pub right_stride: usize,
}

impl Sampling {
    pub fn every(k: usize) -> Self {
        Self { k, left_stride: 1, right_stride: 1 }
    }

    /// The sparsest sampling of such k-mers that finds every run of pairs of this length.
    pub fn for_run(run: usize, k: usize) -> Self {
        // In pairs. A longer step saves no measurable time, and a shorter one is slower.
        const LONGEST_STEP: usize = 1 << 12;
        let step = (run - k + 1).min(LONGEST_STEP);
        let right_stride = (1..).take_while(|stride| stride * (stride + 1) <= step).last().unwrap_or(1);
        Self { k, left_stride: (right_stride + 1).min(step), right_stride }
    }

    /// The pairs from one seed of a run of pairs to the next.
    pub fn step(self) -> usize {
        self.left_stride * self.right_stride
    }

    /// The shortest run of pairs that is sure to hold a seed.
    pub fn guaranteed_run(self) -> usize {
        self.k + self.step() - 1
    }
}

/// The k-mers to look up, and where their partners may lie. A k-mer's position is that of its first symbol.
pub(super) struct Area {
    pub rights: Range<usize>,
    pub lefts: Range<usize>,
    /// From the left k-mer's position to the right one's.
    pub distances: Range<usize>,
    /// Strides count from here, so that the seeds do not depend on how the work is divided.
    pub origin: usize,
}

/// The positions of two k-mers that pair.
#[derive(Clone, Copy, Default)]
pub(super) struct Match {
    pub left: usize,
    pub right: usize,
}

impl Match {
    /// Whether this stands for all matches of a right k-mer that has more partners than the occurrence cap.
    pub fn exceeds_cap(self) -> bool {
        self.left == self.right
    }
}

/// A left k-mer in the table: its hash, and the number of the previous one in its bucket.
type Entry = [u32; 2];

/// The table's memory. K-mers are numbered on from one area to the next, so those of earlier areas count as
/// too old, and nothing needs clearing.
#[derive(Default)]
struct Storage {
    /// The number of the latest k-mer in each bucket.
    buckets: HugePageTable,
    /// The k-mers of the window, by their number modulo its size.
    ring: HugePageTable,
    numbers_used: usize,
}

pub(super) struct KmerTable {
    level: Level,
    group: usize,
    storage: Storage,
    matches: Vec<Match>,
    pub hasher: Hasher,
}

impl KmerTable {
    pub fn new(runtime: &Runtime, revcomp: bool) -> Self {
        let (level, group) = (runtime.level, runtime.sizes.kmer_group.min(GROUP));
        let hasher = Hasher { revcomp, takes_masked: false, skips_microsatellites: false };
        Self { level, group, storage: Storage::default(), matches: Vec::new(), hasher }
    }

    /// Passes the matches to `visit` in batches, by their right k-mer and then the nearest first. `max_partners` is the
    /// occurrence cap. `visit` returns the position from which it wants more matches.
    pub fn for_each_batch(
        &mut self,
        planes: &Planes,
        sampling: Sampling,
        area: &Area,
        max_partners: usize,
        visit: &mut dyn FnMut(&mut [Match]) -> usize,
    ) {
        if area.lefts.is_empty() || area.rights.is_empty() || area.distances.is_empty() {
            return;
        }
        let (Sampling { left_stride, right_stride, .. }, hasher) = (sampling, self.hasher);
        let on_grid =
            |position: usize, stride: usize| position + (area.origin % stride + stride - position % stride) % stride;
        let furthest = area.distances.end.saturating_sub(1);
        let first_left = on_grid(area.lefts.start.max(area.rights.start.saturating_sub(furthest)), left_stride);
        // Left k-mers are counted from the first: this many lie before a position.
        let lefts_before = |position: usize| position.saturating_sub(first_left).div_ceil(left_stride);
        let lefts_for = |right: usize| {
            lefts_before(right.saturating_sub(furthest))
                ..lefts_before(area.lefts.end.min((right + 1).saturating_sub(area.distances.start)))
        };
        let all_lefts = lefts_for(area.rights.end).end;
        let in_window = all_lefts.min((area.distances.len() + self.group * right_stride) / left_stride + 2);
        let (first_number, buckets, ring) = self.storage.make_room(in_window, all_lefts);
        let (level, matches, mask) = (self.level, &mut self.matches, ring.len() - 1);

        let mut right = on_grid(area.rights.start.max(first_left + area.distances.start), right_stride);
        let (mut hashes, mut latest) = ([0; GROUP + MAX_K], [0; GROUP]);
        let (mut inserted, mut resume, mut found) = (0, 0, 0);
        while right < area.rights.end && resume < area.rights.end {
            let count = self.group.min((area.rights.end - right).div_ceil(right_stride));
            let needed = lefts_for(right + (count - 1) * right_stride).end;
            while inserted < needed {
                let count = self.group.min(needed - inserted);
                dispatch!(level, simd => hasher.hash::<_, false>(simd, planes, sampling, first_left + inserted * left_stride, count, &mut hashes));
                insert(buckets, ring, first_number + inserted, &hashes[..count]);
                inserted += count;
            }

            let oldest = (first_number + lefts_for(right).start) as u32;
            let mut in_use = dispatch!(level, simd => {
                hasher.hash::<_, true>(simd, planes, sampling, right, count, &mut hashes);
                // The buckets are fetched in a loop of their own, so that their cache misses overlap.
                for (latest, &hash) in latest.iter_mut().zip(&hashes[..count]) {
                    *latest = buckets[bucket(hash, buckets.len())];
                }
                in_use(simd, &hashes, &latest, oldest)
            });
            for (first, bits) in (0..).step_by(64).zip(&mut in_use) {
                *bits &= low_bits(count.saturating_sub(first));
                // Most buckets in use hold one k-mer with another hash. The CPU cannot predict which, so those are
                // dropped here without a branch.
                for bit in SetBits(*bits) {
                    let [hash, previous] = ring[latest[first + bit] as usize & mask];
                    *bits ^= u64::from((hash != hashes[first + bit]) & (previous < oldest)) << bit;
                }
                for index in SetBits(*bits).map(|bit| first + bit) {
                    let (position, mut number) = (right + index * right_stride, latest[index]);
                    let before = found;
                    while number >= oldest && found - before <= max_partners && position >= resume {
                        let [hash, previous] = ring[number as usize & mask];
                        let left = first_left + (number as usize - first_number) * left_stride;
                        if found == matches.len() {
                            matches.resize(2 * found + 16, Match::default());
                        }
                        matches[found] = Match { left, right: position };
                        found += usize::from(
                            (hash == hashes[index]) & area.distances.contains(&position.wrapping_sub(left)),
                        );
                        number = previous;
                    }
                    let exceeds_cap = found - before > max_partners;
                    if exceeds_cap {
                        (matches[before].left, found) = (position, before + 1);
                    }
                    if found >= self.group || exceeds_cap {
                        resume = visit(&mut matches[..std::mem::take(&mut found)]);
                    }
                }
            }
            right += count * right_stride;
        }
        if found > 0 {
            visit(&mut matches[..found]);
        }
    }
}

impl Storage {
    /// The number of an area's first k-mer, and the buckets and the ring for it.
    fn make_room(&mut self, in_window: usize, in_all: usize) -> (usize, &mut [u32], &mut [Entry]) {
        let ring = (in_window + 1).next_power_of_two();
        let buckets = (BUCKETS_PER_KMER * ring).min(CACHED_BUCKETS).max(ring);
        if self.ring.numbers().len() < 2 * ring || self.numbers_used + in_all >= u32::MAX as usize {
            *self = Self { buckets: HugePageTable::new(buckets), ring: HugePageTable::new(2 * ring), numbers_used: 0 };
        }
        self.numbers_used += in_all;
        (
            self.numbers_used - in_all + 1,
            &mut self.buckets.numbers()[..buckets],
            self.ring.numbers()[..2 * ring].as_chunks_mut().0,
        )
    }
}

fn insert(buckets: &mut [u32], ring: &mut [Entry], first_number: usize, hashes: &[u32]) {
    let mask = ring.len() - 1;
    for (number, &hash) in (first_number..).zip(hashes) {
        let previous = std::mem::replace(&mut buckets[bucket(hash, buckets.len())], number as u32);
        ring[number & mask] = [hash, previous];
    }
}

#[derive(Clone, Copy)]
pub(super) struct Hasher {
    revcomp: bool,
    pub takes_masked: bool,
    /// Whether k-mers with a period of 1 or 2 are left out.
    pub skips_microsatellites: bool,
}

impl Hasher {
    /// Hashes `count` sampled k-mers from `first` on. A right k-mer gets the hash of the left one that it pairs with. A
    /// k-mer that is left out, or holds a cut or an ambiguity code, gets 0, and all other hashes are odd.
    ///
    /// Each load of 64 positions serves the k-mers that begin in its first half. Any lanes beyond those are overwritten.
    #[inline(always)]
    fn hash<S: Simd, const IS_RIGHT: bool>(
        self,
        simd: S,
        planes: &Planes,
        sampling: Sampling,
        first: usize,
        count: usize,
        hashes: &mut [u32],
    ) {
        // Arbitrary odd numbers with well-mixed bits. A collision only costs time, since every seed is compared again.
        const FACTORS: [u32; 3] = [0x9e37_79b1, 0x85eb_ca77, 0xc2b2_ae3d];
        let (k, stride) = (sampling.k, if IS_RIGHT { sampling.right_stride } else { sampling.left_stride });
        let splat = |value: u32| u32x16::splat(simd, value);
        let (per_load, flip) = (MAX_K.div_ceil(stride), if self.revcomp { u64::MAX } else { 0 });
        let shifts_from = |lane: usize| u32x16::from_fn(simd, |offset| ((lane + offset) * stride).min(31) as u32);
        let (all_shifts, spare_bits) = ([shifts_from(0), shifts_from(LANES)], (32 - k) as u32);
        let mut done = 0;
        while done < count {
            let position = (first + done * stride) as isize;
            let Bases { low, high, mut unambiguous } = planes.bases_at(position);
            if self.takes_masked && unambiguous != u64::MAX {
                let sets = planes.sets_at(position);
                unambiguous = !(PositionKind::Cut.bits(sets) | PositionKind::Ambiguous.bits(sets));
            }
            let mut usable = if unambiguous == u64::MAX { u64::MAX } else { run_starts(unambiguous, k) };
            if self.skips_microsatellites {
                usable &= !run_starts(!(low ^ low >> 2 | high ^ high >> 2), k.max(6) - 2);
            }
            let planes = if !IS_RIGHT { [low, high] } else { [low.reverse_bits() ^ flip, high.reverse_bits() ^ flip] };
            for (vector, shifts) in all_shifts.into_iter().enumerate() {
                if vector * LANES >= per_load {
                    break;
                }
                let mut sum = splat(FACTORS[2]);
                for (plane, factor) in planes.into_iter().zip(FACTORS) {
                    let (lower, upper, rest) = (splat(plane as u32), splat((plane >> 32) as u32), splat(31) - shifts);
                    let kmers = match IS_RIGHT {
                        false => (lower >> shifts | upper << 1 << rest) & (u32::MAX >> spare_bits),
                        true => (upper << shifts | lower >> 1 >> rest) >> spare_bits,
                    };
                    sum += kmers * factor;
                }
                let kept = splat(0) - (splat(usable as u32) >> shifts & 1);
                ((sum | 1) & kept).store_slice(&mut hashes[done + vector * LANES..][..LANES]);
            }
            done += per_load;
        }
    }
}

/// A bit for each usable k-mer whose bucket holds a k-mer of the window.
#[inline(always)]
fn in_use<S: Simd>(simd: S, hashes: &[u32], latest: &[u32; GROUP], oldest: u32) -> [u64; GROUP / 64] {
    let mut bits = [0; _];
    for first in (0..GROUP).step_by(LANES) {
        let is_recent = u32x16::from_slice(simd, &latest[first..first + LANES]).simd_ge(oldest);
        let is_usable = u32x16::from_slice(simd, &hashes[first..first + LANES]).simd_ne(0);
        bits[first / 64] |= (is_recent & is_usable).to_bitmask() << (first % 64);
    }
    bits
}

#[inline(always)]
fn bucket(hash: u32, buckets: usize) -> usize {
    ((u64::from(hash) * buckets as u64) >> 32) as usize
}
