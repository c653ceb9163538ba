//! A sink that reads each record with regions to its end before passing it on. The output then knows the record's length,
//! and has its original, from the first region on. A long record waits in a temporary file.

use std::ops::Range;

use super::regions::Regions;
use crate::base::ranges::split_range;
use crate::message::error::{Result, SearchError};
use crate::sequence::original::Original;
use crate::sequence::sink::{RecordHead, Sink};

const LETTERS_PER_CALL: usize = 1 << 18;

pub(super) struct WholeFirstSink<'a> {
    regions: &'a Regions,
    inner: Box<dyn Sink + 'a>,
    /// The name and the letters of the record that is held back.
    held: Option<(Vec<u8>, Original)>,
    original: Option<Original>,
}

impl<'a> WholeFirstSink<'a> {
    pub fn new(regions: &'a Regions, inner: Box<dyn Sink + 'a>) -> Self {
        Self { regions, inner, held: None, original: None }
    }
}

impl Sink for WholeFirstSink<'_> {
    fn begin(&mut self, head: RecordHead) -> Result<()> {
        if (head.record_len.is_some() && !self.wants_originals()) || self.regions.requests_for(head.name).is_empty() {
            return self.inner.begin(head);
        }
        self.held = Some((head.name.to_vec(), Original::default()));
        Ok(())
    }

    fn next_needed_range(&mut self, remaining: usize) -> Result<Range<usize>> {
        if self.held.is_some() { Ok(0..remaining) } else { self.inner.next_needed_range(remaining) }
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        let Some((_, held)) = &mut self.held else { return self.inner.letters(letters) };
        held.push_letters(letters)
            .map_err(|error| SearchError::from(error).while_doing("cannot keep the sequence in TMPDIR"))
    }

    fn wants_originals(&self) -> bool {
        self.inner.wants_originals()
    }

    fn original(&mut self, original: Original) {
        self.original = self.held.is_some().then_some(original);
    }

    fn end(&mut self) -> Result<()> {
        if let Some((name, held)) = self.held.take() {
            self.inner.begin(RecordHead { name: &name, record_len: Some(held.len()), ..RecordHead::default() })?;
            self.original.take().into_iter().for_each(|original| self.inner.original(original));
            split_range(0..held.len(), LETTERS_PER_CALL)
                .try_for_each(|range| self.inner.letters(&held.letters(range)?))?;
        }
        self.inner.end()
    }
}
