//! Records packed into one sequence, so that short reads and chromosomes are searched alike.

use std::ops::Range;
use std::sync::Arc;

use super::builder::{Builder, CutSummary, Sequence};
use super::names::{Names, RegionInfo};
use super::original::Original;
use super::surroundings::Surroundings;
use crate::message::error::Result;

pub(crate) struct Batch {
    /// The records, with a cut after each.
    pub sequence: Sequence,
    /// Where each record lies in the sequence.
    pub records: Arc<[Range<usize>]>,
    pub names: Arc<Names>,
    /// Only hits that start in this range are reported. It covers all records, except in a shard.
    pub owned: Range<usize>,
    /// Whether the batch is one circular record. A circular record never shares its batch.
    pub is_circle: bool,
    /// The index and the name of the input that the records came from.
    pub input: usize,
    pub input_name: Arc<[u8]>,
    /// The batch's reverse complement, if both strands are searched. `is_minus` is true in that copy.
    pub other_strand: Option<Arc<Batch>>,
    pub is_minus: bool,
    /// An uncut copy of the records, kept only if flanks are to be reported.
    pub surroundings: Option<Surroundings>,
}

impl Batch {
    /// A batch of one linear region, which starts at offset `origin` of its record. `letters` must be in the alphabet.
    pub fn of_letters(mut builder: Builder, name: &[u8], origin: usize, letters: &[u8]) -> Result<Self> {
        builder.extend(letters)?;
        builder.separate()?;
        let (sequence, mut names) = (builder.finish()?.0, Names::default());
        names.push(name);
        names.latest_thymine_use().observe(letters);
        names.set_region(RegionInfo { origin, ..RegionInfo::default() });
        let (records, owned) = (std::iter::once(0..letters.len()).collect(), 0..sequence.len());
        Ok(Self {
            sequence,
            records,
            names: names.into(),
            owned,
            is_circle: false,
            input: 0,
            input_name: Arc::default(),
            other_strand: None,
            is_minus: false,
            surroundings: None,
        })
    }

    /// The index of the record that holds a position.
    pub fn record_at(&self, position: usize) -> usize {
        self.records.partition_point(|record| record.end <= position)
    }

    /// Appends a region's name from the regions file, or else `record:start-end`, counted from 1.
    pub fn append_region_name(&self, record: usize, text: &mut Vec<u8>) {
        match self.names.regions().get(record).filter(|region| !region.name.is_empty()) {
            Some(region) => text.extend_from_slice(&region.name),
            None => {
                let start = self.names.origin(record);
                text.extend_from_slice(self.names.name(record));
                text.extend(format!(":{}-{}", start + 1, start + self.records[record].len()).bytes());
            }
        }
    }

    /// A record as it was read, or a region's whole record. The search must keep those.
    pub fn original(&self, record: usize) -> &Original {
        self.names.original(record).expect("a writer of sequences checks that the search keeps them")
    }

    /// The approximate memory that the batch uses, in bytes.
    pub fn bytes(&self) -> usize {
        const BYTES_PER_RECORD: usize = 40;
        let positions = self.circle().map_or(self.sequence.len(), Range::len);
        let other_strand = self.other_strand.as_ref().map_or(0, |other| other.bytes());
        let records = BYTES_PER_RECORD * self.records.len() + self.names.name_start(self.names.len());
        size_of::<Self>()
            + (positions + self.surroundings.as_ref().map_or(0, |copy| copy.sequence.len())) / 2
            + records
            + self.names.original_bytes
            + other_strand
    }

    /// If the record is circular, its canonical range: the positions at which it is stored (see `circle.rs`).
    #[inline]
    pub fn circle(&self) -> Option<&Range<usize>> {
        self.is_circle.then(|| &self.records[0])
    }

    /// Makes the batch's only record circular, unless it is empty.
    pub fn into_circle(self, gap_len: usize, cuts: &mut CutSummary) -> Self {
        let len = self.records[0].len();
        if len == 0 {
            return self;
        }
        let (sequence, canonical) = self.sequence.into_circle(len, gap_len, cuts);
        let owned = if self.owned.is_empty() { canonical.start..canonical.start } else { canonical.clone() };
        Self { sequence, records: [canonical].into(), owned, is_circle: true, ..self }
    }
}
