//! The tabix index of compressed output: TBI, or CSI once a hit ends past 2^29.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use noodles::bgzf::VirtualPosition;
use noodles::core::Position;
use noodles::csi::binning_index::index::header::format::CoordinateSystem;
use noodles::csi::binning_index::index::header::{self, ReferenceSequenceNames};
use noodles::csi::binning_index::index::reference_sequence::bin::Chunk;
use noodles::csi::binning_index::index::reference_sequence::index::{BinnedIndex, LinearIndex};
use noodles::csi::binning_index::{self, ReferenceSequence as _, index::ReferenceSequence};
use noodles::{csi, tabix};

use super::format::{gff3, table};
use super::row::Row;
use super::style::Format;
use crate::message::error::SearchError;
use crate::message::printable;
use crate::message::wording::setting;

/// The largest 1-based position that a TBI index can store.
const TBI_LIMIT: usize = 1 << 29;

/// The smallest CSI bins span 2^14 positions. Eight levels, each 8 times as wide, cover positions up to 2^38.
const CSI_MIN_SHIFT: u8 = 14;
const CSI_DEPTH: u8 = 8;

/// An output row's interval in its record, and its byte range in the BGZF data of the job that formatted it.
pub(super) struct IndexEntry {
    record: usize,
    /// The record's name, escaped as in the output.
    name: Arc<[u8]>,
    interval: Range<usize>,
    pub bytes: Range<VirtualPosition>,
}

impl IndexEntry {
    pub fn new(row: &Row, previous: Option<&Self>, bytes: Range<VirtualPosition>) -> Self {
        let name = match previous.filter(|previous| previous.record == row.repeat.record_index) {
            Some(previous) => Arc::clone(&previous.name),
            None => {
                let mut name = Vec::new();
                match row.style.format {
                    Format::Gff3 => gff3::push_seqid(row.repeat.record(), &mut name),
                    Format::Tsv => table::push_cell(row.repeat.record(), &mut name),
                    _ => name.extend_from_slice(row.repeat.record()),
                }
                name.into()
            }
        };
        Self { record: row.repeat.record_index, name, interval: row.interval(), bytes }
    }
}

/// The tabix index of compressed output.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Index {
    /// The extension to append to the output's file name: `tbi`, or `csi` if any hit ends past 2²⁹.
    pub ending: &'static str,
    /// The contents of the index file.
    pub bytes: Vec<u8>,
}

/// Builds a TBI and a CSI index together, and drops the TBI if a position is too large for it.
pub(super) struct Indexer {
    header_builder: header::Builder,
    names: ReferenceSequenceNames,
    tbi: Option<binning_index::Indexer<LinearIndex>>,
    csi: binning_index::Indexer<BinnedIndex>,
    /// (record, last 2^14-position bin overlapped, file offset) of each row that reaches a later bin than all rows
    /// before it. A binary search here finds the first row that overlaps any bin.
    overlaps: Vec<(usize, usize, VirtualPosition)>,
    /// For each level of the bin hierarchy, the (record, bin, end offset in the file) of the last row added there.
    last_row_by_level: [Option<(usize, usize, VirtualPosition)>; usize::BITS as usize / 3],
}

impl Indexer {
    /// Returns `None` for a format that tabix cannot read.
    pub fn new(format: Format, has_header: bool) -> Option<Self> {
        let header_builder = match format {
            Format::Bed | Format::Bed12 | Format::Bedpe => header::Builder::bed(),
            Format::Gff3 => header::Builder::gff(),
            Format::Tsv => header::Builder::default()
                .set_format(header::Format::Generic(CoordinateSystem::Bed))
                .set_reference_sequence_name_index(1)
                .set_start_position_index(2)
                .set_end_position_index(Some(3))
                .set_line_skip_count(u32::from(has_header)),
            _ => return None,
        };
        let csi = binning_index::Indexer::new(CSI_MIN_SHIFT, CSI_DEPTH)?;
        Some(Self {
            header_builder,
            names: Default::default(),
            tbi: Some(Default::default()),
            csi,
            overlaps: Vec::new(),
            last_row_by_level: Default::default(),
        })
    }

    /// Indexes the rows of one formatting job, whose compressed output starts at byte `offset` of the file.
    pub(super) fn add(&mut self, entries: Vec<IndexEntry>, offset: u64) -> io::Result<()> {
        let shifted = |position: VirtualPosition| VirtualPosition::from(u64::from(position) + (offset << 16));
        for IndexEntry { name, interval, bytes, .. } in entries {
            let record = match self.names.last() {
                Some(last) if last.as_slice() == &*name => self.names.len() - 1,
                _ => self.names.insert_full(name.to_vec().into()).0,
            };
            let position = |offset: usize| Position::MIN.checked_add(offset).unwrap_or(Position::MAX);
            let location = Some((record, position(interval.start), position(interval.end - 1), true));
            let chunk = self.chunk(record, &interval, shifted(bytes.start)..shifted(bytes.end));
            let furthest = (record, (interval.end - 1) >> CSI_MIN_SHIFT);
            if self.overlaps.last().is_none_or(|&(record, bin, _)| (record, bin) < furthest) {
                self.overlaps.push((furthest.0, furthest.1, chunk.start()));
            }
            self.tbi.take_if(|_| interval.end > TBI_LIMIT);
            let added = self
                .csi
                .add_record(location, chunk)
                .and_then(|()| self.tbi.as_mut().map_or(Ok(()), |tbi| tbi.add_record(location, chunk)));
            added.map_err(|error| {
                let name = printable::name(&name);
                let (index, remedy) =
                    (setting("index"), "tabix needs each name once, so rename repeated records or drop");
                io::Error::other(SearchError::bad_input(format!(
                    "{index} cannot add record {name} ({error}); {remedy} {index}"
                )))
            })?;
        }
        Ok(())
    }

    /// The byte range to index for a row. If the previous row of its bin ends in the same BGZF block, which a reader
    /// must decompress anyway, the range starts there. The two then merge into one index entry, even with rows of other
    /// bins between them. A bin's first row keeps its true start, which tabix takes as the end of earlier bins.
    fn chunk(&mut self, record: usize, interval: &Range<usize>, bytes: Range<VirtualPosition>) -> Chunk {
        let [first, last] = [interval.start, interval.end - 1].map(|position| position >> CSI_MIN_SHIFT);
        let level = (first ^ last).checked_ilog(8).map_or(0, |level| level + 1);
        let bin = first >> (3 * level);
        let start = match self.last_row_by_level[level as usize].replace((record, bin, bytes.end)) {
            Some((last_record, last_bin, end))
                if (last_record, last_bin, end.compressed()) == (record, bin, bytes.start.compressed()) =>
            {
                end
            }
            _ => bytes.start,
        };
        Chunk::new(start, bytes.end)
    }

    pub(super) fn finish(self) -> io::Result<Index> {
        let count = self.names.len();
        let header = self.header_builder.set_reference_sequence_names(self.names).build();
        let (bytes, ending) = match self.tbi {
            Some(tbi) => {
                let mut writer = tabix::io::Writer::new(Vec::new());
                let written = writer.write_index(&tbi.set_header(header).build(count));
                (written.and_then(|()| writer.into_inner().finish()), "tbi")
            }
            None => {
                let mut writer = csi::io::Writer::new(Vec::new());
                let written = writer.write_index(&with_overlap_offsets(&self.csi.build(count), header, &self.overlaps));
                (written.and_then(|()| writer.into_inner().finish()), "csi")
            }
        };
        Ok(Index { ending, bytes: bytes? })
    }
}

/// Sets each CSI bin's offset to that of the first row that overlaps the bin. noodles uses the first row contained in
/// the bin, which would make htslib skip a row that starts in the previous bin.
fn with_overlap_offsets(
    index: &csi::Index,
    header: header::Header,
    overlaps: &[(usize, usize, VirtualPosition)],
) -> csi::Index {
    let first_smallest_bin = |id: usize| {
        // Level l has 8^l bins, whose IDs follow those of level l - 1.
        let level = (7 * id + 1).ilog(8);
        (id - (8usize.pow(level) - 1) / 7) << (3 * (u32::from(CSI_DEPTH) - level))
    };
    let records = index.reference_sequences().iter().enumerate().map(|(number, record)| {
        let offset = |id: usize| {
            overlaps[overlaps.partition_point(|&(record, bin, _)| (record, bin) < (number, first_smallest_bin(id)))].2
        };
        let offsets = record.bins().keys().map(|&id| (id, offset(id))).collect();
        ReferenceSequence::new(record.bins().clone(), offsets, record.metadata().cloned())
    });
    let builder = csi::Index::builder().set_min_shift(CSI_MIN_SHIFT).set_depth(CSI_DEPTH).set_header(header);
    builder.set_reference_sequences(records.collect()).set_unplaced_unmapped_record_count(0).build()
}
