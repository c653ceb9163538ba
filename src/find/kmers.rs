//! Seeds: short words that pair exactly, found in time that does not grow with their distance.
//!
//! Words on the left go into a hash table as the search moves on, and each word on the right is looked
//! up there backwards. Only every p-th left word and every q-th right word is taken. Around one centre
//! the left word steps back as the right one steps on, so for coprime p and q both are taken once in
//! every pq steps: a clean run of `k + pq - 1` pairs always holds a seed.

use std::ops::Range;

use fearless_simd::{Level, dispatch, prelude::*, u32x16};

use crate::base::bits::{SetBits, low_bits, run_starts};
use crate::base::runtime::Runtime;
use crate::native::pages::HugePageTable;
use crate::sequence::{Bases, Planes, PositionKind};

/// A word's two planes are hashed as 32 bits each.
pub(super) const MAX_K: usize = 32;

const LANES: usize = 16;

/// The most words that are hashed and looked up in one go.
const GROUP: usize = 256;

/// Buckets for each word in the window, so that few lookups meet a word with another hash.
const BUCKETS_PER_KMER: usize = 8;
/// The buckets that fit the second-level cache. A table has more only if it has more words than this.
const CACHED_BUCKETS: usize = 1 << 17;

/// The hash of a word that holds a cut, an ambiguity code or a masked letter. All others are odd.
const UNUSABLE: u32 = 0;

/// Which words are compared.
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

    /// The sparsest sampling of such words that finds every clean run of this length.
    pub fn for_run(run: usize, k: usize) -> Self {
        // Sparser than this saves nothing that can be measured.
        const LONGEST_STEP: usize = 1 << 12;
        let step = (run - k + 1).min(LONGEST_STEP);
        let right_stride = (1..).take_while(|stride| stride * (stride + 1) <= step).last().unwrap_or(1);
        Self { k, left_stride: (right_stride + 1).min(step), right_stride }
    }

    /// The pairs from one seed of a clean run to the next.
    pub fn step(self) -> usize {
        self.left_stride * self.right_stride
    }

    /// The shortest clean run that is sure to hold a seed.
    pub fn guaranteed_run(self) -> usize {
        self.k + self.step() - 1
    }
}

/// The words to look up, and where their partners may lie. A word's position is that of its first symbol.
pub(super) struct Area {
    pub rights: Range<usize>,
    pub lefts: Range<usize>,
    /// From the left word's position to the right one's.
    pub distances: Range<usize>,
    /// Strides count from here, so that the seeds do not depend on how the work is divided.
    pub origin: usize,
}

/// The positions of two words that pair.
#[derive(Clone, Copy, Default)]
pub(super) struct Match {
    pub left: usize,
    pub right: usize,
}

impl Match {
    /// The one match of a right word that has too many partners has this for its left.
    const OVER_CAP: usize = usize::MAX;

    pub fn exceeds_cap(self) -> bool {
        self.left == Self::OVER_CAP
    }
}

/// A left word in the table: its hash, and the number of the previous one in its bucket.
type Entry = [u32; 2];

/// The table's memory. Words are numbered on from one area to the next, so those of earlier areas count as
/// too old, and nothing needs clearing.
#[derive(Default)]
struct Storage {
    /// The number of the latest word in each bucket.
    buckets: HugePageTable,
    /// The words of the window, by their number modulo its size.
    ring: HugePageTable,
    numbers_used: usize,
}

pub(super) struct KmerTable {
    level: Level,
    group: usize,
    revcomp: bool,
    storage: Storage,
    matches: Vec<Match>,
    pub takes_masked_kmers: bool,
    /// Whether k-mers with a period of 1 or 2 are left out.
    pub skips_microsatellites: bool,
}

impl KmerTable {
    pub fn new(runtime: &Runtime, revcomp: bool) -> Self {
        Self {
            level: runtime.level,
            group: runtime.sizes.kmer_group.min(GROUP),
            revcomp,
            storage: Storage::default(),
            matches: Vec::new(),
            takes_masked_kmers: false,
            skips_microsatellites: false,
        }
    }

    /// Shows `visit` the matches in batches, by their right word and then the nearest first. A word with over `most`
    /// partners is a crowd. `visit` returns the position from which it wants to see more.
    pub fn for_each_batch(
        &mut self,
        planes: &Planes,
        sampling: Sampling,
        area: &Area,
        most: usize,
        visit: &mut dyn FnMut(&mut [Match]) -> usize,
    ) {
        if area.lefts.is_empty() || area.rights.is_empty() || area.distances.is_empty() {
            return;
        }
        let Sampling { left_stride, right_stride, .. } = sampling;
        let on_grid =
            |position: usize, stride: usize| position + (area.origin % stride + stride - position % stride) % stride;
        let furthest = area.distances.end.saturating_sub(1);
        let first_left = on_grid(area.lefts.start.max(area.rights.start.saturating_sub(furthest)), left_stride);
        // Left words are counted from the first: this many lie before a position.
        let lefts_before = |position: usize| position.saturating_sub(first_left).div_ceil(left_stride);
        let lefts_for = |right: usize| {
            lefts_before(right.saturating_sub(furthest))
                ..lefts_before(area.lefts.end.min((right + 1).saturating_sub(area.distances.start)))
        };
        let all_lefts = lefts_for(area.rights.end).end;
        let in_window = all_lefts.min((area.distances.len() + self.group * right_stride) / left_stride + 2);
        let (first_number, buckets, ring) = self.storage.make_room(in_window, all_lefts);
        let (level, matches, mask) = (self.level, &mut self.matches, ring.len() - 1);
        let kmers = |stride: usize| Kmers {
            planes,
            k: sampling.k,
            stride,
            revcomp: self.revcomp,
            takes_masked: self.takes_masked_kmers,
            skips_microsatellites: self.skips_microsatellites,
        };
        let (left_kmers, right_kmers) = (kmers(left_stride), kmers(right_stride));

        let mut right = on_grid(area.rights.start.max(first_left + area.distances.start), right_stride);
        let (mut hashes, mut latest) = ([0; GROUP + MAX_K], [0; GROUP]);
        let (mut inserted, mut resume, mut found) = (0, 0, 0);
        while right < area.rights.end && resume < area.rights.end {
            let count = self.group.min((area.rights.end - right).div_ceil(right_stride));
            let needed = lefts_for(right + (count - 1) * right_stride).end;
            while inserted < needed {
                let count = self.group.min(needed - inserted);
                dispatch!(level, simd => left_kmers.hash::<_, false>(simd, first_left + inserted * left_stride, count, &mut hashes));
                insert(buckets, ring, first_number + inserted, &hashes[..count]);
                inserted += count;
            }

            let oldest = (first_number + lefts_for(right).start) as u32;
            let mut in_use = dispatch!(level, simd => {
                right_kmers.hash::<_, true>(simd, right, count, &mut hashes);
                // The buckets are fetched in a loop of their own, so that their cache misses overlap.
                for (latest, &hash) in latest.iter_mut().zip(&hashes[..count]) {
                    *latest = buckets[bucket(hash, buckets.len())];
                }
                in_use(simd, &hashes, &latest, oldest)
            });
            for (first, bits) in (0..).step_by(64).zip(&mut in_use) {
                *bits &= low_bits(count.saturating_sub(first));
                // Most buckets in use hold one word with another hash. The CPU cannot predict which, so those are
                // dropped here without a branch.
                for bit in SetBits(*bits) {
                    let [hash, previous] = ring[latest[first + bit] as usize & mask];
                    *bits ^= u64::from((hash != hashes[first + bit]) & (previous < oldest)) << bit;
                }
                for index in SetBits(*bits).map(|bit| first + bit) {
                    let (position, mut number) = (right + index * right_stride, latest[index]);
                    let before = found;
                    while number >= oldest && found - before <= most && position >= resume {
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
                    let exceeds_cap = found - before > most;
                    if exceeds_cap {
                        (matches[before].left, found) = (Match::OVER_CAP, before + 1);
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
    /// The number of an area's first word, and the buckets and the ring for it.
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

/// Every so many words of one side.
struct Kmers<'a> {
    planes: &'a Planes,
    k: usize,
    stride: usize,
    revcomp: bool,
    takes_masked: bool,
    skips_microsatellites: bool,
}

impl Kmers<'_> {
    /// Hashes `count` words from `first` on. A right word gets the hash of the left word that it pairs with.
    ///
    /// Each load of 64 positions serves the words that begin in its first half, a vector of them at a time.
    /// Lanes beyond those are overwritten by the next load's.
    #[inline(always)]
    fn hash<S: Simd, const IS_RIGHT: bool>(&self, simd: S, first: usize, count: usize, hashes: &mut [u32]) {
        // Arbitrary odd numbers with well-mixed bits. Two words with one hash only cost their finder a
        // look: every seed is compared again.
        const FACTORS: [u32; 3] = [0x9e37_79b1, 0x85eb_ca77, 0xc2b2_ae3d];
        let splat = |value: u32| u32x16::splat(simd, value);
        let (per_load, flip) = (MAX_K.div_ceil(self.stride), if self.revcomp { u64::MAX } else { 0 });
        let shifts_from = |lane: usize| u32x16::from_fn(simd, |offset| ((lane + offset) * self.stride).min(31) as u32);
        let (all_shifts, spare_bits) = ([shifts_from(0), shifts_from(LANES)], (32 - self.k) as u32);
        let mut done = 0;
        while done < count {
            let position = (first + done * self.stride) as isize;
            let Bases { low, high, mut unambiguous } = self.planes.bases_at(position);
            if self.takes_masked && unambiguous != u64::MAX {
                let sets = self.planes.sets_at(position);
                unambiguous = !(PositionKind::Cut.bits(sets) | PositionKind::Ambiguous.bits(sets));
            }
            let mut usable = if unambiguous == u64::MAX { u64::MAX } else { run_starts(unambiguous, self.k) };
            if self.skips_microsatellites {
                usable &= !run_starts(!(low ^ low >> 2 | high ^ high >> 2), self.k.max(6) - 2);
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

/// A bit for each usable word whose bucket has one of the window.
#[inline(always)]
fn in_use<S: Simd>(simd: S, hashes: &[u32], latest: &[u32; GROUP], oldest: u32) -> [u64; GROUP / 64] {
    let mut bits = [0; _];
    for first in (0..GROUP).step_by(LANES) {
        let is_recent = u32x16::from_slice(simd, &latest[first..first + LANES]).simd_ge(oldest);
        let is_usable = u32x16::from_slice(simd, &hashes[first..first + LANES]).simd_ne(UNUSABLE);
        bits[first / 64] |= (is_recent & is_usable).to_bitmask() << (first % 64);
    }
    bits
}

#[inline(always)]
fn bucket(hash: u32, buckets: usize) -> usize {
    ((u64::from(hash) * buckets as u64) >> 32) as usize
}
