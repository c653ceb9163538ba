//! Divides the inputs into shards, one for each job of a cluster's job array.
//!
//! The inputs are laid end to end, and each shard owns an equal interval. A shard reads all of a record that crosses
//! its border, since a palindrome may span all of it, but reports only the hits that start in its share of the record.
//!
//! FASTA is divided by bytes, which lets a shard read only its own records. Regions and other formats are divided by
//! sequence lengths, which means reading every such input twice.

use std::io;
use std::ops::Range;

use super::regions::Regions;
use super::seekable::{SeekableFasta, UnseekableReason, format_of};
use super::{fai, headers};
use crate::message::error::{ErrorKind, Result, SearchError};
use crate::message::warning::WarningKind;
use crate::message::wording::setting;
use crate::read::recorder::RecordEmitter;
use crate::read::sniff::InputFormat;
use crate::read::text::parser::Parser;
use crate::read::{self, ChunkSource, Context, Input, read_in_chunks};
use crate::sequence::original::Original;
use crate::sequence::sink::{DiscardSink, RecordHead, Share, Sink, scale};
use crate::sort::spill_list::SpillList;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    /// From 1 to `count`.
    pub number: u64,
    pub count: u64,
}

impl Shard {
    fn interval(self, total: u64) -> Range<u64> {
        scale(total, self.number - 1, self.count)..scale(total, self.number, self.count)
    }
}

fn shard_error(source: &Input, reason: &str) -> SearchError {
    SearchError::new(
        ErrorKind::InvalidSettings,
        format_args!("{} cannot divide {}: {reason}", setting("shard"), source.label()),
    )
}

/// Opens FASTA for sharding by bytes. Returns `None` for a file that must be sharded by its records' lengths.
fn open(source: &Input, context: Context) -> Result<Option<SeekableFasta>> {
    let format =
        source.regular_file().map(|_| context.without_warnings(|context| format_of(source, context))).transpose()?;
    match format.map(|(format, _)| format) {
        Some(format) if format.has_no_headers() => Ok(None),
        Some(InputFormat::Bare { skipped_lines: Some(_) }) if context.query.per_line => Ok(None),
        _ => SeekableFasta::open(source, None, context)?
            .map(Some)
            .map_err(|UnseekableReason(reason)| shard_error(source, &reason)),
    }
}

/// Reads the records that have bytes in the shard's interval.
pub(super) fn read_by_bytes(sources: &[Input], shard: Shard, context: Context, sink: &mut dyn Sink) -> Result<()> {
    let mut lengths = Vec::new();
    for source in sources {
        let whole = source.regular_file().map_or(0, |(_, len)| len);
        lengths.push(open(source, context)?.map_or(whole, |file| file.len - file.body_start));
        if lengths.last() == Some(&0) {
            context.warnings.add(WarningKind::EmptyFile, || source.label());
        }
    }
    let interval = shard.interval(lengths.iter().sum());
    let mut preceding_len = 0;
    for (number, (source, len)) in sources.iter().zip(lengths).enumerate() {
        let within = |offset: u64| offset.saturating_sub(preceding_len).min(len);
        let (start, end) = (within(interval.start), within(interval.end));
        preceding_len += len;
        if start == end {
            continue;
        }
        sink.input(number)?;
        let Some(mut file) = context.without_warnings(|context| open(source, context))? else {
            let read = |context: Context, sink: &mut dyn Sink| read::read(source, context, sink);
            if end - start == len {
                sink.share(None).and_then(|()| read(context, sink))?;
            } else {
                read_by_lengths(&read, |total| scale(total, start, len)..scale(total, end, len), context, sink)?;
            }
            continue;
        };
        let interval = file.body_start + start..file.body_start + end;
        read_interval(&mut file, &interval, source, context, sink)?;
    }
    Ok(())
}

/// Reads the records that have bytes in an interval of a FASTA file.
fn read_interval(
    file: &mut SeekableFasta,
    interval: &Range<u64>,
    source: &Input,
    context: Context,
    sink: &mut dyn Sink,
) -> Result<()> {
    let mut start = first_record(file, interval.start, source, context).map_err(source.failure())?;
    let first = start;
    // An unnamed record is named by its number in the file. Earlier records are counted only if such a record occurs.
    let count_earlier_records = || {
        context.without_warnings(|context| {
            let Some(mut file) = open(source, context)? else { return Ok(0) };
            let (range, mut sink) = (file.body_start..first, DiscardSink);
            let mut recorder = RecordEmitter::new(source, context, &mut sink);
            read_whole_records(&mut file, range, &mut recorder).map(|()| recorder.records)
        })
    };
    let mut recorder = RecordEmitter::new(source, context, sink);
    recorder.count_earlier_records = Some(&count_earlier_records);
    while start <= interval.start {
        start = read_shared_record(file, start, interval, &mut recorder)?;
    }
    if let Some(last) = headers::last_in(file, start + 1..interval.end).map_err(source.failure())? {
        recorder.share(None)?;
        read_whole_records(file, start..last, &mut recorder)?;
        start = last;
    }
    while start < interval.end {
        start = read_shared_record(file, start, interval, &mut recorder)?;
    }
    recorder.finish()
}

/// The byte offset of a record that begins at or before `offset`: nearly always the record that contains `offset`.
///
/// Within a long record, a `.fai` tells where to look for the header, which makes a shard of a BGZF chromosome a third
/// faster. The index is only a hint: whatever it says, the header is found in the file, and all that follows is parsed.
fn first_record(file: &mut SeekableFasta, offset: u64, source: &Input, context: Context) -> io::Result<u64> {
    let (second_byte, end) = (file.body_start + 1, offset + 1);
    let near = second_byte.max(end.saturating_sub(context.runtime.sizes.sniff_bytes as u64));
    if let Some(header) = headers::last_in(file, near..end)? {
        return Ok(header);
    }
    let entries = fai::entries(&source.name.with_added_extension("fai"), file.len).into_iter().flatten().flatten();
    let hint = entries.map(|entry| entry.offset).take_while(|&letters_start| letters_start <= offset).last();
    Ok(headers::last_in(file, second_byte..hint.unwrap_or(near))?.unwrap_or(file.body_start))
}

/// Reads the record at `start`, of which the shard may own only a part, and returns where the next one starts.
fn read_shared_record(
    file: &mut SeekableFasta,
    start: u64,
    interval: &Range<u64>,
    recorder: &mut RecordEmitter,
) -> Result<u64> {
    let (source, context, len) = (recorder.source, recorder.context, file.len);
    let mut bytes = file.range(start..len, context.progress).map_err(source.failure())?;
    // The shard's share depends on the record's size, so nothing may be searched until the record has been read.
    recorder.share(Some(Share::NOTHING))?;
    Parser::new(&mut bytes, recorder).one_record()?;
    let end = start + bytes.position;
    recorder.share(Share::of(&(start..end), interval))?;
    recorder.end()?;
    if end == start { Err(recorder.bad_input_error("the file changed while it was read")) } else { Ok(end) }
}

fn read_whole_records(file: &mut SeekableFasta, range: Range<u64>, recorder: &mut RecordEmitter) -> Result<()> {
    let (source, context) = (recorder.source, recorder.context);
    let stored = file.plain_file().map(|file| ChunkSource::File { file, range: range.clone() });
    let mut bytes = file.range(range, context.progress).map_err(source.failure())?;
    read_in_chunks(stored.unwrap_or(ChunkSource::Stream(&mut bytes)), InputFormat::Fasta, recorder)?;
    recorder.end()
}

pub(super) fn read_regions(
    sources: &[Input],
    regions: &Regions,
    shard: Shard,
    context: Context,
    sink: &mut dyn Sink,
) -> Result<()> {
    if let Some(stream) = sources.iter().find(|source| source.regular_file().is_none()) {
        return Err(shard_error(stream, "it is a stream; save it as a file and name that"));
    }
    read_by_lengths(
        &|context, sink| super::in_regions::read_regions(sources, regions, context, sink),
        |total| shard.interval(total),
        context,
        sink,
    )
}

/// Reads twice: first to measure the records, then to pass on those that overlap `interval_of(total length)`.
fn read_by_lengths(
    read: &dyn Fn(Context, &mut dyn Sink) -> Result<()>,
    interval_of: impl Fn(u64) -> Range<u64>,
    context: Context,
    sink: &mut dyn Sink,
) -> Result<()> {
    let mut lengths = LengthSink { list: SpillList::new(context.runtime.sizes.sorted_hits), current_len: 0, total: 0 };
    context.without_warnings(|context| read(context, &mut lengths))?;
    let interval = interval_of(lengths.total);
    let next_len = &mut lengths.list.rewind()?;
    read(context, &mut ShareSink { inner: sink, next_len, interval, preceding_len: 0, is_wanted: false })
}

/// A sink that only stores the length of each record or region.
struct LengthSink {
    list: SpillList,
    current_len: usize,
    total: u64,
}

impl Sink for LengthSink {
    fn next_needed_range(&mut self, remaining: usize) -> Result<Range<usize>> {
        self.current_len += remaining;
        Ok(remaining..remaining)
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.current_len += letters.len();
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.total += self.current_len as u64;
        self.list.push(std::mem::take(&mut self.current_len))
    }
}

/// Passes on only the records that overlap `interval`, a range of positions in all records laid end to end.
struct ShareSink<'a> {
    inner: &'a mut dyn Sink,
    next_len: &'a mut dyn FnMut() -> Result<Option<usize>>,
    interval: Range<u64>,
    preceding_len: u64,
    is_wanted: bool,
}

impl Sink for ShareSink<'_> {
    fn input(&mut self, number: usize) -> Result<()> {
        self.inner.input(number)
    }

    fn begin(&mut self, head: RecordHead) -> Result<()> {
        let len = (self.next_len)()?.ok_or_else(|| SearchError::bad_input("an input changed while it was read"))?;
        let span = self.preceding_len..self.preceding_len + len as u64;
        self.preceding_len = span.end;
        // An empty record belongs to the shard of the position before it.
        let is_empty_and_ours = span.is_empty() && self.interval.contains(&span.start.saturating_sub(1));
        self.is_wanted = is_empty_and_ours || span.start.max(self.interval.start) < span.end.min(self.interval.end);
        if self.is_wanted {
            self.inner.share(if span.is_empty() { None } else { Share::of(&span, &self.interval) })?;
            self.inner.begin(head)?;
        }
        Ok(())
    }

    fn next_needed_range(&mut self, remaining: usize) -> Result<Range<usize>> {
        Ok(if self.is_wanted { 0 } else { remaining }..remaining)
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        if self.is_wanted { self.inner.letters(letters) } else { Ok(()) }
    }

    fn wants_originals(&self) -> bool {
        self.inner.wants_originals()
    }

    fn original(&mut self, original: Original) {
        if self.is_wanted {
            self.inner.original(original);
        }
    }

    fn margin(&mut self, letters: &[u8]) -> Result<()> {
        if self.is_wanted { self.inner.margin(letters) } else { Ok(()) }
    }

    fn end(&mut self) -> Result<()> {
        if self.is_wanted { self.inner.end() } else { Ok(()) }
    }

    fn record_len(&mut self, len: usize) -> Result<()> {
        self.inner.record_len(len)
    }
}
