//! A sink for `--each-region`, which passes on every region by itself. Regions may overlap, so it buffers the letters from
//! the start of the next region until that region is complete.

use std::ops::Range;

use super::regions::{RegionRequest, Regions};
use crate::message::error::Result;
use crate::message::warning::Warnings;
use crate::read::Input;
use crate::sequence::original::Original;
use crate::sequence::sink::{RecordHead, Sink};

pub(super) struct EachRegionSink<'a> {
    regions: &'a Regions,
    input: &'a Input,
    warnings: &'a Warnings,
    inner: &'a mut dyn Sink,
    /// The letters needed on each side of a region, for flanks.
    margin: usize,
    name: Vec<u8>,
    record_len: Option<usize>,
    /// The current record's regions, of which the first `done` have been passed on.
    requests: &'a [RegionRequest],
    done: usize,
    /// The letters just before `position`, which is that of the next letter in the record.
    window: Vec<u8>,
    position: usize,
}

impl<'a> EachRegionSink<'a> {
    pub fn new(
        regions: &'a Regions,
        input: &'a Input,
        warnings: &'a Warnings,
        margin: usize,
        inner: &'a mut dyn Sink,
    ) -> Self {
        let (name, window) = (Vec::new(), Vec::new());
        Self {
            regions,
            input,
            warnings,
            inner,
            margin,
            name,
            record_len: None,
            requests: &[],
            done: 0,
            window,
            position: 0,
        }
    }

    /// The next region with its margins. No later region needs a letter before it.
    fn needed(&self) -> Range<usize> {
        let next = self.requests.get(self.done).map_or(usize::MAX..usize::MAX, |request| request.range.clone());
        next.start.saturating_sub(self.margin)..next.end.saturating_add(self.margin)
    }

    fn pass_on_next(&mut self) -> Result<()> {
        let (request, needed, first) = (&self.requests[self.done], self.needed(), self.position - self.window.len());
        let [before, start, end, after] = [needed.start, request.range.start, request.range.end, needed.end]
            .map(|position| position.clamp(first, self.position) - first);
        self.done += 1;
        self.inner.begin(RecordHead {
            name: &self.name,
            origin: Some(request.range.start),
            record_len: self.record_len,
            is_circle: false,
            margin: &self.window[before..start],
            region_name: self.regions.label(request),
            is_minus: request.is_minus,
        })?;
        self.inner.letters(&self.window[start..end])?;
        self.inner.margin(&self.window[end..after])?;
        self.inner.end()
    }
}

impl Sink for EachRegionSink<'_> {
    fn begin(&mut self, head: RecordHead) -> Result<()> {
        head.name.clone_into(&mut self.name);
        (self.requests, self.done) = (self.regions.mark_found(head.name)?, 0);
        (self.record_len, self.position) = (head.record_len, 0);
        self.window.clear();
        Ok(())
    }

    fn wants_originals(&self) -> bool {
        self.inner.wants_originals()
    }

    fn original(&mut self, original: Original) {
        self.inner.original(original);
    }

    fn next_needed_range(&mut self, remaining: usize) -> Result<Range<usize>> {
        let Range { start, end } = self.needed();
        let [start, end] = [start, end].map(|position| position.saturating_sub(self.position).min(remaining));
        if start > 0 {
            self.window.clear();
            self.position += start;
        }
        // An empty region needs no letter, but the reader must make progress.
        Ok(start..end.max(start + 1).min(remaining))
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.window.extend_from_slice(letters);
        self.position += letters.len();
        while self.needed().end <= self.position {
            self.pass_on_next()?;
        }
        let kept = self.position.saturating_sub(self.needed().start);
        if 2 * kept <= self.window.len() {
            self.window.drain(..self.window.len() - kept);
        }
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.regions.check_length(self.requests, self.input, self.position, self.warnings)?;
        while self.done < self.requests.len() {
            self.pass_on_next()?;
        }
        if self.requests.is_empty() { Ok(()) } else { self.inner.record_len(self.position) }
    }
}
