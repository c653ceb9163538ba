//! Finds the headers nearest to an offset, without parsing.

use std::io::{self, Read};
use std::ops::Range;

use super::census::Census;
use super::fai::Entry;
use super::seekable::Seekable;
use crate::base::sizes::Sizes;
use crate::native::ordered::Ordered;
use crate::read::text::letters::is_break;
use crate::read::text::parser::BOM;

/// Headers are looked for in pieces that double from this size to that of a chunk.
const FIRST_PIECE: u64 = 1 << 9;

/// So many bytes fit the buffer of [`Seekable::range`].
const AT_ONCE: u64 = 120_000;

/// How far before a `>` its line may begin.
const LONGEST_INDENT: u64 = 32;

/// How far from a body its headers may begin.
pub(super) const LONGEST_HEADER: u64 = 1 << 12;

/// Every shard must find the same headers, from wherever it looks.
pub(super) struct Headers<'a> {
    file: &'a mut Seekable,
    census: Option<&'a mut Census>,
    longest_piece: u64,
    /// Where an index has the letters of long records, in order. One that lies between two headers is not looked into.
    bodies: Vec<Range<u64>>,
}

impl<'a> Headers<'a> {
    pub fn new(file: &'a mut Seekable, census: Option<&'a mut Census>, index: &[Entry], sizes: &Sizes) -> Self {
        let bodies = index.iter().map(Entry::body).collect();
        Self { file, census, longest_piece: FIRST_PIECE.max(sizes.chunk as u64), bodies }
    }

    /// Where the last header at or before an offset starts, or else the first record.
    pub fn before(&mut self, offset: u64) -> io::Result<u64> {
        let mut end = offset + 1;
        for number in (0..self.bodies.partition_point(|body| body.start < end)).rev() {
            let body = self.bodies[number].clone();
            if let Some(header) = self.last_in(body.end..end)? {
                return Ok(header);
            }
            end = if self.is_between_headers(&body)? { body.start } else { end.min(body.end) };
        }
        Ok(self.last_in(self.file.body_start + 1..end)?.unwrap_or(self.file.body_start))
    }

    /// Where the first header at or after an offset inside the body starts, or else the end.
    pub fn after(&mut self, mut offset: u64) -> io::Result<u64> {
        for number in self.bodies.partition_point(|body| body.end <= offset)..self.bodies.len() {
            let body = self.bodies[number].clone();
            if let Some(header) = self.first_in(offset..body.start)? {
                return Ok(header);
            }
            offset = if self.is_between_headers(&body)? { body.end } else { offset.max(body.start) };
        }
        Ok(self.first_in(offset..self.file.len)?.unwrap_or(self.file.len))
    }

    /// Whether a header ends just before a body, and another or the end of the file comes just after it.
    fn is_between_headers(&mut self, body: &Range<u64>) -> io::Result<bool> {
        let mut text = |range: Range<u64>| {
            let mut bytes = Vec::new();
            self.file.range(range, &|_| ())?.read_to_end(&mut bytes).map(|_| bytes)
        };
        let before = text(body.start.saturating_sub(LONGEST_HEADER)..body.start)?;
        let after = text(body.end..body.end + LONGEST_INDENT)?;
        let line = before.trim_ascii_end().rsplit(|&byte| is_break(byte)).next();
        Ok(before.ends_with(b"\n")
            && line.is_some_and(|line| line.starts_with(b">"))
            && after.trim_ascii_start().first().is_none_or(|&byte| byte == b'>'))
    }

    fn first_in(&mut self, range: Range<u64>) -> io::Result<Option<u64>> {
        let on = |bytes: u64| range.end.min(range.start + bytes);
        Ok(self.in_nearest_piece(|piece| on(piece.start)..on(piece.end))?.first().copied())
    }

    fn last_in(&mut self, range: Range<u64>) -> io::Result<Option<u64>> {
        let back = |bytes: u64| range.start.max(range.end.saturating_sub(bytes));
        Ok(self.in_nearest_piece(|piece| back(piece.end)..back(piece.start))?.pop())
    }

    /// The headers of the first piece that has any. `place` turns distances into offsets.
    fn in_nearest_piece(&mut self, place: impl Fn(Range<u64>) -> Range<u64>) -> io::Result<Vec<u64>> {
        let longest = self.longest_piece;
        let distances =
            std::iter::successors(Some(0..FIRST_PIECE), |last| Some(last.end..last.end + last.end.min(longest)));
        let (mut pieces, mut suspects) = (distances.map(place).take_while(|piece| !piece.is_empty()), Ordered::new(2));
        loop {
            // Workers rule out the pieces that have no `>` at all.
            while let Some(census) = self.census.as_ref().filter(|_| !suspects.is_full())
                && let Some(piece) = pieces.next()
            {
                let survey = census.survey(piece.clone());
                suspects.spawn(move || survey().map(|survey| (survey, piece)));
            }
            let surveyed = suspects.wait().transpose()?.zip(self.census.as_mut()).map(|((survey, piece), census)| {
                census.note(&survey);
                if survey.has_marker { piece } else { 0..0 }
            });
            let Some(piece) = surveyed.or_else(|| pieces.next()) else { return Ok(Vec::new()) };
            let mut headers = Vec::new();
            for start in piece.clone().step_by(AT_ONCE as usize) {
                headers.extend(self.all_in(start..piece.end.min(start + AT_ONCE))?);
            }
            if !headers.is_empty() {
                return Ok(headers);
            }
        }
    }

    /// The offsets in a range of each `>` that begins a line, or would but for byte-order marks and spaces.
    /// The parser takes a few more for headers, such as one after a mark within a line. A shard still gives
    /// their records the right rows, but not an even share.
    fn all_in(&mut self, range: Range<u64>) -> io::Result<Vec<u64>> {
        let (before, end) = (range.start.saturating_sub(LONGEST_INDENT), range.end.min(self.file.len));
        let skips_spaces = self.file.skips_spaces;
        let mut input = self.file.range(before..end, &|_| ())?;
        let bytes = input.peek(end.saturating_sub(before) as usize)?;
        let begins_line = |at: usize| {
            let mut lead = &bytes[at.saturating_sub(LONGEST_INDENT as usize)..at];
            let space = |lead: &[u8]| lead.last().filter(|byte| skips_spaces && b" \t".contains(byte)).map(|_| 1);
            while let Some(len) = space(lead).or(lead.ends_with(BOM).then_some(BOM.len())) {
                lead = &lead[..lead.len() - len];
            }
            lead.last().is_some_and(|&byte| is_break(byte))
        };
        let offsets = memchr::memchr_iter(b'>', bytes).filter(|&at| begins_line(at)).map(|at| before + at as u64);
        Ok(offsets.filter(|&offset| offset >= range.start).collect())
    }
}
