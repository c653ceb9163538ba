//! The counts behind the plot, in memory that does not grow with the hits or the records.

use std::ops::Range;

use super::named::NamedBatch;
use crate::hit::Hit;
use crate::printable;

const MOST_TRACKS: usize = 6;
const MOST_TRACK_BINS: usize = 250;
const MOST_LENGTH_BINS: usize = 1 << 14;

#[derive(Default)]
pub(crate) struct Tally {
    /// The longest records so far, longest first.
    pub(super) tracks: Vec<Track>,
    pub(super) arms: Histogram,
    pub(super) spacers: Histogram,
}

/// The hits along one record.
pub(super) struct Track {
    pub name: String,
    /// The record's coordinates that are searched.
    pub span: Range<usize>,
    pub bin_width: usize,
    pub counts: Vec<u64>,
    /// Its batch, and its positions there.
    serial: u64,
    positions: Range<usize>,
}

/// Counts of values, in bins that double in width whenever they would be too many.
#[derive(Default)]
pub(super) struct Histogram {
    pub width_log2: u32,
    pub counts: Vec<u64>,
}

impl Histogram {
    fn add(&mut self, value: usize) {
        while value >> self.width_log2 >= MOST_LENGTH_BINS {
            self.counts = self.counts.chunks(2).map(|pair| pair.iter().sum()).collect();
            self.width_log2 += 1;
        }
        let bin = value >> self.width_log2;
        self.counts.resize(self.counts.len().max(bin + 1), 0);
        self.counts[bin] += 1;
    }
}

impl Tally {
    /// Considers a batch's records for a track, before any of their hits come.
    pub fn add_records(&mut self, named: &NamedBatch) {
        let owned = &named.batch.owned;
        for (number, record) in named.batch.records.iter().enumerate() {
            let positions = record.start.max(owned.start)..record.end.min(owned.end);
            let rank = self.tracks.partition_point(|track| track.span.len() >= positions.len());
            if rank < MOST_TRACKS && !positions.is_empty() {
                let start = named.names.origin(number) + positions.start - record.start;
                let bin_width = positions.len().div_ceil(MOST_TRACK_BINS).max(50);
                let track = Track {
                    name: printable::name(named.names.name(number)),
                    span: start..start + positions.len(),
                    bin_width,
                    counts: vec![0; positions.len().div_ceil(bin_width)],
                    serial: named.serial,
                    positions,
                };
                self.tracks.insert(rank, track);
                self.tracks.truncate(MOST_TRACKS);
            }
        }
    }

    pub fn add_hits(&mut self, named: &NamedBatch, hits: &[Hit]) {
        for hit in hits {
            self.arms.add(hit.arm);
            self.spacers.add(hit.spacer());
        }
        for track in self.tracks.iter_mut().filter(|track| track.serial == named.serial) {
            for hit in hits.iter().filter(|hit| track.positions.contains(&hit.start)) {
                track.counts[(hit.start - track.positions.start) / track.bin_width] += 1;
            }
        }
    }
}
