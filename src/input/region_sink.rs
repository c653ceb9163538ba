//! Cuts regions out of records as they stream by.

use std::collections::VecDeque;
use std::ops::Range;

use anyhow::Result;

use super::{Regions, Sink, Source};

pub(super) struct RegionSink<'a> {
    regions: &'a Regions,
    source: &'a Source,
    inner: &'a mut dyn Sink,
    name: Vec<u8>,
    /// The record's ranges that have not ended yet.
    ranges: VecDeque<Range<usize>>,
    position: usize,
}

impl<'a> RegionSink<'a> {
    pub fn new(regions: &'a Regions, source: &'a Source, inner: &'a mut dyn Sink) -> Self {
        Self { regions, source, inner, name: Vec::new(), ranges: VecDeque::new(), position: 0 }
    }
}

impl Sink for RegionSink<'_> {
    fn begin(&mut self, name: &[u8], _origin: usize) -> Result<()> {
        name.clone_into(&mut self.name);
        (self.ranges, self.position) = (self.regions.ranges(name)?.into(), 0);
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        let (start, end) = (self.position, self.position + letters.len());
        self.position = end;
        while let Some(range) = self.ranges.front().filter(|range| range.start < end) {
            if range.start >= start {
                self.inner.begin(&self.name, range.start)?;
            }
            self.inner.letters(&letters[range.start.max(start) - start..range.end.min(end) - start])?;
            if range.end > end {
                break;
            }
            self.inner.end()?;
            self.ranges.pop_front();
        }
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.regions.check_length(self.source, &self.name, self.position)?;
        if self.ranges.front().is_some_and(|range| range.start < self.position) { self.inner.end() } else { Ok(()) }
    }
}
