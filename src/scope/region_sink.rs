//! A sink that extracts the requested regions from streamed records, and passes each to an inner sink.

use std::ops::Range;

use super::regions::{RegionRequest, Regions};
use crate::message::error::Result;
use crate::message::warning::Warnings;
use crate::read::Input;
use crate::sequence::original::Original;
use crate::sequence::sink::{RecordHead, Sink};

pub(super) struct RegionSink<'a> {
    regions: &'a Regions,
    input: &'a Input,
    warnings: &'a Warnings,
    inner: &'a mut dyn Sink,
    name: Vec<u8>,
    record_len: Option<usize>,
    /// All requests for the current record. `pending` are those that come after `range`.
    requests: &'a [RegionRequest],
    pending: &'a [RegionRequest],
    /// The current or next region, merged with all that overlap it. `is_open` tells whether it has begun in `inner`.
    range: Option<Range<usize>>,
    is_open: bool,
    /// The name of that region. One that was merged from several has none.
    region_name: &'a [u8],
    position: usize,
    /// The letters needed on each side of a region for flanks. Output lags behind the reader by this many letters.
    margin: usize,
    /// With a margin, the buffered letters around `position`. They start at `window_start` in the record.
    window: Vec<u8>,
    window_start: usize,
}

impl<'a> RegionSink<'a> {
    pub fn new(
        regions: &'a Regions,
        input: &'a Input,
        warnings: &'a Warnings,
        margin: usize,
        inner: &'a mut dyn Sink,
    ) -> Self {
        let (name, requests, pending) = (Vec::new(), &[][..], &[][..]);
        Self {
            regions,
            input,
            warnings,
            inner,
            name,
            record_len: None,
            requests,
            pending,
            range: None,
            is_open: false,
            region_name: &[],
            position: 0,
            margin,
            window: Vec::new(),
            window_start: 0,
        }
    }

    fn next_range(&mut self) {
        self.range = None;
        while let Some((request @ RegionRequest { range: next, .. }, pending)) = self.pending.split_first() {
            match &mut self.range {
                _ if next.is_empty() => {}
                None => (self.range, self.region_name) = (Some(next.clone()), self.regions.label(request)),
                Some(range) if next.start < range.end => (range.end, self.region_name) = (range.end.max(next.end), &[]),
                Some(_) => break,
            }
            self.pending = pending;
        }
    }

    fn open(&mut self, origin: usize, margin: &[u8]) -> Result<()> {
        if std::mem::replace(&mut self.is_open, true) {
            return Ok(());
        }
        let (name, record_len, region_name) = (&self.name, self.record_len, self.region_name);
        self.inner.begin(RecordHead {
            name,
            origin: Some(origin),
            record_len,
            margin,
            region_name,
            ..RecordHead::default()
        })
    }

    fn close(&mut self, margin: &[u8]) -> Result<()> {
        self.next_range();
        if !std::mem::take(&mut self.is_open) {
            return Ok(());
        }
        self.inner.margin(margin)?;
        self.inner.end()
    }

    /// Passes on the regions up to position `end`. `letters` starts at position `first`, and includes the margins.
    fn emit_regions(&mut self, letters: &[u8], first: usize, end: usize) -> Result<()> {
        let (start, margin) = (std::mem::replace(&mut self.position, end), self.margin);
        let offset = |position: usize| position.saturating_sub(first).min(letters.len());
        let part = |range: Range<usize>| &letters[offset(range.start)..offset(range.end)];
        while let Some(range) = self.range.clone().filter(|range| range.start < end) {
            self.open(range.start, part(range.start.saturating_sub(margin)..range.start))?;
            self.inner.letters(part(range.start.max(start)..range.end.min(end)))?;
            if range.end > end {
                break;
            }
            self.close(part(range.end..range.end + margin))?;
        }
        Ok(())
    }

    /// Passes on the regions in the window, except its last `held_back` letters. Drops letters that no margin needs.
    fn emit_from_window(&mut self, held_back: usize) -> Result<()> {
        let mut window = std::mem::take(&mut self.window);
        let end = (self.window_start + window.len()).saturating_sub(held_back);
        if end > self.position {
            self.emit_regions(&window, self.window_start, end)?;
        }
        let stale = (self.position - self.window_start).saturating_sub(self.margin);
        if 2 * stale >= window.len() {
            window.drain(..stale);
            self.window_start += stale;
        }
        self.window = window;
        Ok(())
    }

    fn wanted_with_margins(&mut self, remaining: usize) -> Range<usize> {
        let first = self.window_start + self.window.len();
        let Some(range) = &self.range else {
            self.skip_to(first + remaining);
            return remaining..remaining;
        };
        let offset = |position: usize| position.saturating_sub(first).min(remaining);
        let wanted = offset(range.start.saturating_sub(self.margin))..offset(range.end.saturating_add(self.margin));
        if wanted.start > 0 {
            self.skip_to(first + wanted.start);
        }
        wanted
    }

    fn skip_to(&mut self, position: usize) {
        self.window.clear();
        (self.window_start, self.position) = (position, position);
    }
}

impl Sink for RegionSink<'_> {
    fn begin(&mut self, head: RecordHead) -> Result<()> {
        head.name.clone_into(&mut self.name);
        self.requests = self.regions.mark_found(head.name)?;
        (self.pending, self.record_len, self.position) = (self.requests, head.record_len, 0);
        self.window.clear();
        self.window_start = 0;
        self.next_range();
        Ok(())
    }

    fn wants_originals(&self) -> bool {
        self.inner.wants_originals()
    }

    fn original(&mut self, original: Original) {
        self.inner.original(original);
    }

    fn next_needed_range(&mut self, remaining: usize) -> Result<Range<usize>> {
        if self.margin > 0 {
            return Ok(self.wanted_with_margins(remaining));
        }
        let (first, end) = (self.position, self.position + remaining);
        while let Some(range) = self.range.clone().filter(|range| range.start < end && self.position < end) {
            self.open(range.start, &[])?;
            let start = self.position.max(range.start);
            let wanted = self.inner.next_needed_range(range.end.min(end) - start)?;
            self.position = start + wanted.start;
            if !wanted.is_empty() {
                return Ok(self.position - first..start + wanted.end - first);
            }
            self.close(&[])?;
        }
        self.position = end;
        Ok(remaining..remaining)
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        if self.margin == 0 {
            return self.emit_regions(letters, self.position, self.position + letters.len());
        }
        if self.range.is_none() {
            self.skip_to(self.window_start + self.window.len() + letters.len());
            return Ok(());
        }
        self.window.extend_from_slice(letters);
        self.emit_from_window(self.margin)
    }

    fn end(&mut self) -> Result<()> {
        if self.margin > 0 {
            self.emit_from_window(0)?;
        }
        self.regions.check_length(self.requests, self.input, self.position, self.warnings)?;
        self.close(&[])?;
        if self.requests.is_empty() { Ok(()) } else { self.inner.record_len(self.position) }
    }
}
