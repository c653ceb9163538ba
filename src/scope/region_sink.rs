//! Cuts regions out of records as they pass.

use std::ops::Range;

use super::regions::{Regions, Request};
use crate::message::error::Result;
use crate::message::warning::Warnings;
use crate::read::Input;
use crate::sequence::sink::{Head, Sink};

pub(super) struct RegionSink<'a> {
    regions: &'a Regions,
    input: &'a Input,
    warnings: &'a Warnings,
    inner: &'a mut dyn Sink,
    name: Vec<u8>,
    record_len: Option<usize>,
    /// The record's requests, and those of them that come after `range`.
    requests: &'a [Request],
    later: &'a [Request],
    /// The next range to end, with all that overlap it merged in, and whether it has begun.
    range: Option<Range<usize>>,
    is_open: bool,
    position: usize,
}

impl<'a> RegionSink<'a> {
    pub fn new(regions: &'a Regions, input: &'a Input, warnings: &'a Warnings, inner: &'a mut dyn Sink) -> Self {
        let (name, requests, later) = (Vec::new(), &[][..], &[][..]);
        Self {
            regions,
            input,
            warnings,
            inner,
            name,
            record_len: None,
            requests,
            later,
            range: None,
            is_open: false,
            position: 0,
        }
    }

    fn next_range(&mut self) {
        self.range = None;
        while let Some((Request { range: next, .. }, later)) = self.later.split_first() {
            match &mut self.range {
                _ if next.is_empty() => {}
                None => self.range = Some(next.clone()),
                Some(range) if next.start < range.end => range.end = range.end.max(next.end),
                Some(_) => break,
            }
            self.later = later;
        }
    }

    fn open(&mut self, origin: usize) -> Result<()> {
        if std::mem::replace(&mut self.is_open, true) {
            return Ok(());
        }
        self.inner.begin(Head { name: &self.name, origin: Some(origin), record_len: self.record_len, is_circle: false })
    }

    fn close(&mut self) -> Result<()> {
        self.next_range();
        if std::mem::take(&mut self.is_open) { self.inner.end() } else { Ok(()) }
    }
}

impl Sink for RegionSink<'_> {
    fn begin(&mut self, head: Head) -> Result<()> {
        head.name.clone_into(&mut self.name);
        self.requests = self.regions.find(head.name)?;
        (self.later, self.record_len, self.position) = (self.requests, head.record_len, 0);
        self.next_range();
        Ok(())
    }

    fn wanted(&mut self, remaining: usize) -> Result<Range<usize>> {
        let (first, end) = (self.position, self.position + remaining);
        while let Some(range) = self.range.clone().filter(|range| range.start < end && self.position < end) {
            self.open(range.start)?;
            let start = self.position.max(range.start);
            let wanted = self.inner.wanted(range.end.min(end) - start)?;
            self.position = start + wanted.start;
            if !wanted.is_empty() {
                return Ok(self.position - first..start + wanted.end - first);
            }
            self.close()?;
        }
        self.position = end;
        Ok(remaining..remaining)
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        let (start, end) = (self.position, self.position + letters.len());
        self.position = end;
        while let Some(range) = self.range.clone().filter(|range| range.start < end) {
            self.open(range.start)?;
            self.inner.letters(&letters[range.start.max(start) - start..range.end.min(end) - start])?;
            if range.end > end {
                break;
            }
            self.close()?;
        }
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.regions.check_length(self.requests, self.input, self.position, self.warnings)?;
        self.close()?;
        if self.requests.is_empty() { Ok(()) } else { self.inner.record_len(self.position) }
    }
}
