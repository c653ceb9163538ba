//! Records packed into one sequence, so that short reads and chromosomes are searched alike.

use std::ops::Range;
use std::sync::Arc;

use super::builder::{Builder, Cuts, Sequence};
use super::names::Names;
use super::surroundings::Surroundings;
use crate::message::error::Result;

pub(crate) struct Batch {
    /// The records, with a cut after each.
    pub sequence: Sequence,
    /// Where each record lies in the sequence.
    pub records: Arc<[Range<usize>]>,
    pub names: Arc<Names>,
    /// Only hits that start here are reported: all of the records, except in a shard.
    pub owned: Range<usize>,
    /// A circle has its batch to itself.
    pub is_circle: bool,
    /// The number and the name of its input.
    pub input: usize,
    pub input_name: Arc<[u8]>,
    /// Its reverse complement, if both strands are searched; and whether it is that of another.
    pub other_strand: Option<Arc<Batch>>,
    pub is_minus: bool,
    /// If flanks are asked for.
    pub surroundings: Option<Surroundings>,
}

impl Batch {
    /// One linear record, of letters that the alphabet accepts, that starts at `origin` of a longer one.
    pub fn of_letters(mut builder: Builder, name: &[u8], origin: usize, letters: &[u8]) -> Result<Self> {
        builder.extend(letters)?;
        builder.separate()?;
        let (sequence, mut names) = (builder.finish()?.0, Names::default());
        names.push(name);
        names.latest_spelling().note(letters);
        names.place(origin, Arc::default());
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

    /// The number of the record that holds a position.
    pub fn record_at(&self, position: usize) -> usize {
        self.records.partition_point(|record| record.end <= position)
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        const PER_RECORD: usize = 40;
        let positions = self.circle().map_or(self.sequence.len(), Range::len);
        let other_strand = self.other_strand.as_ref().map_or(0, |other| other.bytes());
        let records = PER_RECORD * self.records.len() + self.names.name_start(self.names.len());
        size_of::<Self>()
            + (positions + self.surroundings.as_ref().map_or(0, |copy| copy.sequence.len())) / 2
            + records
            + other_strand
    }

    /// The home of its record, if that is a circle.
    #[inline]
    pub fn circle(&self) -> Option<&Range<usize>> {
        self.is_circle.then(|| &self.records[0])
    }

    /// Makes a circle of the only record, unless it is empty.
    pub fn into_circle(self, gap_len: usize, cuts: &mut Cuts) -> Self {
        let len = self.records[0].len();
        if len == 0 {
            return self;
        }
        let (sequence, canonical) = self.sequence.into_circle(len, gap_len, cuts);
        let owned = if self.owned.is_empty() { canonical.start..canonical.start } else { canonical.clone() };
        Self { sequence, records: [canonical].into(), owned, is_circle: true, ..self }
    }
}
