//! What the bit planes do not store about a batch's records: names, region offsets, and whether T is written as U.

use std::sync::{Arc, OnceLock};

use super::original::Original;

/// The names of records, in one allocation.
#[derive(Default)]
pub(crate) struct Names {
    text: Vec<u8>,
    entries: Vec<Entry>,
    /// Where each region lies in its record. Empty if whole records are searched.
    regions: Vec<RegionInfo>,
    pub longest: usize,
    /// Each whole record as it was read, if sequences are written back, and the bytes that those take.
    originals: Vec<Original>,
    pub original_bytes: usize,
}

#[derive(Clone, Copy)]
struct Entry {
    name_end: u32,
    spelling: ThymineUse,
    has_uracil: bool,
}

#[derive(Default)]
pub(crate) struct RegionInfo {
    /// The offset at which the region starts in its record.
    pub origin: usize,
    pub name: Box<[u8]>,
    pub is_minus: bool,
    /// All regions of a record share this, even across batches.
    pub record: Arc<WholeRecord>,
}

/// What may be known of a region's record only once that has been read to its end.
#[derive(Default)]
pub(crate) struct WholeRecord {
    pub len: OnceLock<usize>,
    pub original: OnceLock<Original>,
}

/// Whether a record contains T, only U, or neither. A record with only U is treated as RNA.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum ThymineUse {
    #[default]
    Neither,
    OnlyU,
    SomeT,
}

impl ThymineUse {
    #[inline]
    pub fn observe(&mut self, letters: &[u8]) {
        // Nearly every read has a T among its first 16 letters, which saves the call to `memchr2`.
        let early = letters
            .first_chunk::<16>()
            .is_some_and(|first| first.iter().fold(false, |any, &letter| any | (letter == b'T')));
        if *self == Self::SomeT || early || memchr::memchr2(b'T', b't', letters).is_some() {
            *self = Self::SomeT;
        } else if memchr::memchr2(b'U', b'u', letters).is_some() {
            *self = Self::OnlyU;
        }
    }
}

impl Names {
    #[inline]
    pub fn push(&mut self, name: &[u8]) {
        self.text.extend_from_slice(name);
        self.longest = self.longest.max(name.len());
        self.entries.push(Entry { name_end: self.text.len() as u32, spelling: ThymineUse::Neither, has_uracil: false });
    }

    /// Makes the latest record a region.
    pub fn set_region(&mut self, region: RegionInfo) {
        self.regions.push(region);
    }

    /// An entry for each record if they are regions, and otherwise none.
    pub fn regions(&self) -> &[RegionInfo] {
        &self.regions
    }

    pub fn push_original(&mut self, original: Original) {
        self.original_bytes += original.bytes();
        self.originals.push(original);
    }

    /// A record as it was read. For a region, that is its whole record.
    pub fn original(&self, record: usize) -> Option<&Original> {
        self.regions.get(record).map_or(self.originals.get(record), |region| region.record.original.get())
    }

    /// Whether the last region's record is still being read.
    pub fn lacks_record_len(&self) -> bool {
        self.regions.last().is_some_and(|place| place.record.len.get().is_none())
    }

    #[inline]
    pub fn latest_thymine_use(&mut self) -> &mut ThymineUse {
        &mut self.entries.last_mut().expect("letters belong to a record").spelling
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The byte offset of a record's name in `text`.
    pub fn name_start(&self, record: usize) -> usize {
        record.checked_sub(1).map_or(0, |before| self.entries[before].name_end as usize)
    }

    pub fn name(&self, record: usize) -> &[u8] {
        &self.text[self.name_start(record)..self.name_start(record + 1)]
    }

    /// The offset at which a region starts in its record; 0 for a whole record.
    pub fn origin(&self, record: usize) -> usize {
        self.regions.get(record).map_or(0, |place| place.origin)
    }

    /// For a region, the length of its record, once that is known.
    pub fn record_len(&self, record: usize) -> Option<usize> {
        self.regions.get(record)?.record.len.get().copied()
    }

    /// Notes whether these letters of the latest record have a U. Only searches that warn of it call this.
    pub fn note_uracil(&mut self, letters: &[u8]) {
        self.entries
            .last_mut()
            .into_iter()
            .for_each(|entry| entry.has_uracil |= memchr::memchr2(b'U', b'u', letters).is_some());
    }

    pub fn has_uracil(&self, record: usize) -> bool {
        self.entries[record].has_uracil || self.is_rna(record)
    }

    pub fn is_rna(&self, record: usize) -> bool {
        self.entries[record].spelling == ThymineUse::OnlyU
    }
}
