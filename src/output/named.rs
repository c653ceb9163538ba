//! A batch together with what its records are called.

use std::sync::Arc;

use crate::search::Batch;

pub(crate) struct NamedBatch {
    pub batch: Batch,
    pub names: Names,
    /// Counts the batches of a run.
    pub serial: u64,
    /// The number and the name of the input.
    pub file: usize,
    pub file_name: Arc<[u8]>,
}

/// The names of a batch's records, in one allocation.
#[derive(Default)]
pub(crate) struct Names {
    text: Vec<u8>,
    entries: Vec<Entry>,
    pub longest: usize,
}

struct Entry {
    name_end: usize,
    /// The position in its record of the first symbol: not 0 for a region.
    origin: usize,
    has_t: bool,
    has_u: bool,
}

impl Names {
    pub fn push(&mut self, name: &[u8], origin: usize) {
        self.text.extend_from_slice(name);
        self.longest = self.longest.max(name.len());
        self.entries.push(Entry { name_end: self.text.len(), origin, has_t: false, has_u: false });
    }

    /// Notes how the latest record spells thymine, which packing forgets.
    pub fn note_spelling(&mut self, letters: &[u8]) {
        if let Some(entry) = self.entries.last_mut().filter(|entry| !entry.has_t) {
            entry.has_t = memchr::memchr2(b'T', b't', letters).is_some();
            entry.has_u |= memchr::memchr2(b'U', b'u', letters).is_some();
        }
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    pub(super) fn name(&self, record: usize) -> &[u8] {
        let start = record.checked_sub(1).map_or(0, |before| self.entries[before].name_end);
        &self.text[start..self.entries[record].name_end]
    }

    pub(super) fn origin(&self, record: usize) -> usize {
        self.entries[record].origin
    }

    pub(super) fn is_rna(&self, record: usize) -> bool {
        self.entries[record].has_u && !self.entries[record].has_t
    }
}
