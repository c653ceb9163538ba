//! The counts behind the plot, in memory that does not grow with the hits or the records.

use std::ops::Range;
use std::sync::{Arc, Weak};

use crate::message::printable;
use crate::results::repeat::Found;
use crate::sequence::Batch;

const MAX_TRACKS: usize = 6;
const MAX_TRACK_BINS: usize = 250;
const MAX_LENGTH_BINS: usize = 1 << 14;

/// Only this many of a record's longest hits are drawn as arcs or chords, since more would hide each other.
pub(super) const MAX_LINKS: usize = 300;

/// Circular records up to this many bases, enough for bacterial genomes, are drawn as a ring.
const LONGEST_DRAWN_CIRCLE: usize = 15_000_000;

/// Collects hits for the command's `--plot` figure of their positions and lengths. Its memory use is bounded.
#[derive(Default)]
pub struct Plot {
    /// The longest records so far, longest first.
    pub(super) tracks: Vec<Track>,
    pub(super) arms: Histogram,
    pub(super) spacers: Histogram,
    /// The batch of the last group added, used to detect a new one. `batches` counts the batches seen.
    batch: Weak<Batch>,
    batches: u64,
}

/// The hits along one record.
pub(super) struct Track {
    pub name: String,
    /// The searched range, in record coordinates.
    pub span: Range<usize>,
    pub bin_width: usize,
    pub counts: Vec<u64>,
    pub is_circle: bool,
    /// The hits with the longest arms, at most twice [`MAX_LINKS`]. `None` unless on a circle or with indels.
    pub links: Option<Vec<Link>>,
    /// The serial number of the batch that holds the record. `positions` is the searched range within that batch.
    batch_number: u64,
    positions: Range<usize>,
}

pub(super) struct Link {
    pub arms: [Range<usize>; 2],
    pub identity: f64,
}

/// A histogram whose bin width doubles whenever a value would need more than [`MAX_LENGTH_BINS`] bins.
#[derive(Default)]
pub(super) struct Histogram {
    pub width_log2: u32,
    pub counts: Vec<u64>,
}

impl Histogram {
    fn add(&mut self, value: usize) {
        while value >> self.width_log2 >= MAX_LENGTH_BINS {
            self.counts = self.counts.chunks(2).map(|pair| pair.iter().sum()).collect();
            self.width_log2 += 1;
        }
        let bin = value >> self.width_log2;
        self.counts.resize(self.counts.len().max(bin + 1), 0);
        self.counts[bin] += 1;
    }
}

impl Plot {
    /// Adds the next group of hits from a search.
    pub fn add(&mut self, found: &Found) {
        if self.batch.as_ptr() != Arc::as_ptr(&found.batch) {
            (self.batch, self.batches) = (Arc::downgrade(&found.batch), self.batches + 1);
            self.add_records(&found.batch, found.query.indels);
        }
        for arms in &found.hits {
            self.arms.add(arms.hit.arm);
            self.spacers.add(arms.spacer().len());
        }
        for track in self.tracks.iter_mut().filter(|track| track.batch_number == self.batches) {
            for repeat in found.iter().filter(|repeat| track.positions.contains(&repeat.arms.hit.start)) {
                track.counts[(repeat.start() - track.span.start) / track.bin_width] += 1;
                if let Some(links) = &mut track.links {
                    links.push(Link { arms: [repeat.left_arm(), repeat.right_arm()], identity: repeat.identity() });
                    if links.len() == 2 * MAX_LINKS {
                        keep_longest(links);
                    }
                }
            }
        }
    }

    /// Adds a track for each record of a new batch that is among the [`MAX_TRACKS`] longest so far.
    fn add_records(&mut self, batch: &Batch, has_indels: bool) {
        for (number, record) in batch.records.iter().enumerate() {
            let positions = record.start.max(batch.owned.start)..record.end.min(batch.owned.end);
            let rank = self.tracks.partition_point(|track| track.span.len() >= positions.len());
            if rank < MAX_TRACKS && !positions.is_empty() {
                let start = batch.names.origin(number) + positions.start - record.start;
                let bin_width = positions.len().div_ceil(MAX_TRACK_BINS).max(50);
                let is_circle = batch.is_circle && positions.len() <= LONGEST_DRAWN_CIRCLE;
                let track = Track {
                    name: printable::name(batch.names.name(number)),
                    span: start..start + positions.len(),
                    bin_width,
                    counts: vec![0; positions.len().div_ceil(bin_width)],
                    is_circle,
                    links: (is_circle || has_indels).then(Vec::new),
                    batch_number: self.batches,
                    positions,
                };
                self.tracks.insert(rank, track);
                self.tracks.truncate(MAX_TRACKS);
            }
        }
    }
}

/// Keeps the [`MAX_LINKS`] links with the longest arms, sorted longest first.
pub(super) fn keep_longest(links: &mut Vec<Link>) {
    links.sort_by_key(|link| std::cmp::Reverse(link.arms[0].len().min(link.arms[1].len())));
    links.truncate(MAX_LINKS);
}
