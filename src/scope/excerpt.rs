//! Reads only the part of a long record that the hits of a share can reach, which ends at the nearest walls.
//!
//! The letters beyond those are still counted, since they decide coordinates and shares. An index spares that too. It can
//! then be checked only where a shard reads, and a misfit is an error there, since other shards have gone by it.

use std::io;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::census::Census;
use super::fai::{self, Entry};
use super::gaps::{self, Gaps, bytes_for};
use super::headers::LONGEST_HEADER;
use super::seekable::Seekable;
use crate::message::error::Result;
use crate::native::storage::{FileRange, ReadAt};
use crate::read::lookahead::Lookahead;
use crate::read::recorder::Recorder;
use crate::read::sniff::InputFormat;
use crate::read::text::letters::find_break;
use crate::read::text::parser::Parser;
use crate::read::{Context, Feed, read_in_chunks};
use crate::sequence::Alphabet;
use crate::sequence::sink::{Share, Walls, scale};

/// Longer walls are too rare to look for.
const LONGEST_WALL: usize = 1 << 20;

/// A record's spelling of thymine is looked for at so many places, in so many bytes.
const SAMPLES: u64 = 8;
const SAMPLE_LEN: u64 = 64;

const CHANGED: &str = "the file changed while it was read";

pub(super) struct Excerpt {
    text: Arc<dyn ReadAt>,
    header: Range<u64>,
    /// What is read of the rest, in the file and in the record.
    bytes: Range<u64>,
    positions: Range<usize>,
    record_len: usize,
    is_by_index: bool,
}

/// A record of a file that a shard has only a share of.
pub(super) struct Shared<'a> {
    pub file: &'a Seekable,
    pub census: &'a mut Census,
    /// The entries that may be gone by.
    pub index: &'a [Entry],
    pub span: Range<u64>,
    pub share: &'a Share,
}

impl<'a> Shared<'a> {
    /// `None` if the record has no wall, or anything but plain lines of DNA.
    pub fn excerpt(mut self, walls: Walls, context: Context) -> io::Result<Option<Excerpt>> {
        let (encoding, text) = (context.query.encoding(), Arc::clone(&self.census.text));
        let least_len = walls.len.max(encoding.gap_len);
        if encoding.alphabet != Alphabet::Dna || context.circles.may_apply() || least_len > LONGEST_WALL {
            return Ok(None);
        }
        let Some(body) = self.body()? else { return Ok(None) };
        let (least_stride, letters) =
            (context.runtime.sizes.wall_stride, if encoding.skip_masked { *b"NN" } else { *b"Nn" });
        let gaps = Gaps { file: self.file, text: &text, body: body.clone(), least_len, least_stride, letters };
        // A wall found further out than this lies wholly outside the share.
        let (share, slack) = (self.share.bytes(&self.span), bytes_for(least_len) + (body.start - self.span.start));
        let near = body.start.max(share.start.saturating_sub(slack))..body.end.min(share.end + slack);
        let before = gaps.first(&mut gaps.places(body.start..near.start).rev())?;
        let after = gaps.first(&mut gaps.places(near.end..body.end))?;
        // All shards of a record go by its index, or none does, so a wall that is of no use to this one counts too.
        let has_wall = before.is_some() || after.is_some() || gaps.first(&mut gaps.places(near))?.is_some();
        if !has_wall || !self.has_thymine(&body)? {
            return Ok(None);
        }

        let entry = self.fitting_entry(&body, context.runtime.sizes.sniffed as u64)?;
        let mut position = |offset: u64| match entry {
            Some(entry) => Ok(Some(entry.position(offset))),
            None => self.census.letters(body.start..offset),
        };
        let Some(record_len) = position(body.end)? else { return Ok(None) };
        let mut position = |offset: u64| position(offset)?.ok_or_else(|| io::Error::other(CHANGED));
        let (owned, margin) = (self.share.positions(record_len + 1), bytes_for(walls.margin));
        let (mut bytes, mut positions) = (body.clone(), 0..record_len);
        // Uneven lines can put a wall elsewhere than its bytes suggest.
        if let Some(wall) = before.filter(|wall| wall.start - body.start > margin)
            && let start = position(wall.start - margin)?
            && start + walls.margin <= position(wall.start)?
            && position(wall.end)? <= owned.start
        {
            (bytes.start, positions.start) = (wall.start - margin, start);
        }
        if let Some(wall) = after.filter(|wall| body.end - wall.end > margin)
            && let end = position(wall.end + margin)?
            && position(wall.end)? + walls.margin <= end
            && owned.end <= position(wall.start)?
        {
            (bytes.end, positions.end) = (wall.end + margin, end);
        }
        let header = self.span.start..body.start;
        Ok(Some(Excerpt { text, header, bytes, positions, record_len, is_by_index: entry.is_some() }))
    }

    /// What follows the header's line.
    fn body(&self) -> io::Result<Option<Range<u64>>> {
        let first =
            gaps::read(&self.census.text, self.span.start..self.span.end.min(self.span.start + LONGEST_HEADER))?;
        let end = find_break(&first).filter(|_| first.starts_with(b">"));
        Ok(end
            .map(|end| self.span.start + end as u64 + 1 + u64::from(first[end..].starts_with(b"\r\n"))..self.span.end))
    }

    /// A record without T is written with U if it has one anywhere.
    fn has_thymine(&self, body: &Range<u64>) -> io::Result<bool> {
        for number in 0..SAMPLES {
            let start = body.start + scale(body.end - body.start, number, SAMPLES);
            let sample = gaps::read(&self.census.text, start..body.end.min(start + SAMPLE_LEN))?;
            if memchr::memchr2(b'T', b't', &sample).is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The record's entry, if so many bytes at each end hold the letters that it says.
    fn fitting_entry(&mut self, body: &Range<u64>, checked: u64) -> io::Result<Option<&'a Entry>> {
        let entry = self.index.iter().find(|entry| entry.offset == body.start && entry.body().end <= body.end);
        let Some(entry) = entry else { return Ok(None) };
        let last = entry.body().end.saturating_sub(checked).max(body.start);
        for bytes in [body.start..body.end.min(body.start + checked), last..body.end] {
            if self.census.letters(bytes.clone())? != Some(entry.position(bytes.end) - entry.position(bytes.start)) {
                return Ok(None);
            }
        }
        Ok(Some(entry))
    }
}

impl Excerpt {
    pub fn read(self, index_path: &Path, recorder: &mut Recorder) -> Result<()> {
        Parser::new(&mut Lookahead::of_file(FileRange::new(&self.text, self.header)), recorder).fasta()?;
        recorder.skip_to(self.positions.start)?;
        read_in_chunks(Feed::File { file: self.text, range: self.bytes }, InputFormat::Fasta, recorder)?;
        if recorder.records != 1 || recorder.position != self.positions.end {
            return Err(recorder.fault(if self.is_by_index { fai::misfit(index_path) } else { CHANGED.into() }));
        }
        recorder.skip_to(self.record_len)?;
        recorder.finish()
    }
}
