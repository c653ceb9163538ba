//! Divides the inputs among the jobs of an array.
//!
//! The inputs are laid end to end, by bytes or by the lengths of regions, and each shard owns an equal
//! interval. A record across a border is read whole by both shards, since a palindrome may span it
//! all, and each searches its own share.

use std::ops::Range;
use std::str::FromStr;

use anyhow::{Context as _, Result};

use super::parser::Parser;
use super::recorder::Recorder;
use super::seekable::{Seekable, Unseekable};
use super::warnings::Warning;
use super::{Context, Discard, Regions, Sink, Source, Warnings};
use crate::error::WrongCall;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    /// From 1 to `count`.
    pub number: u64,
    pub count: u64,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('/').map(|(number, count)| (number.parse(), count.parse())) {
            Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("expected I/N with 1 <= I <= N, such as 3/10"),
        }
    }
}

impl Shard {
    fn interval(self, total: u64) -> Range<u64> {
        scale(total, self.number - 1, self.count)..scale(total, self.number, self.count)
    }
}

fn scale(value: u64, numerator: u64, denominator: u64) -> u64 {
    (u128::from(value) * u128::from(numerator) / u128::from(denominator)) as u64
}

/// A part of some records, in any unit of which they have `total`.
#[derive(Clone, Debug)]
pub(crate) struct Share {
    part: Range<u64>,
    total: u64,
}

impl Share {
    /// The share of `span` that lies in `interval`, which overlaps it; `None` if it all does.
    fn of(span: &Range<u64>, interval: &Range<u64>) -> Option<Self> {
        let part = interval.start.saturating_sub(span.start)..interval.end.min(span.end) - span.start;
        let total = span.end - span.start;
        (part != (0..total)).then_some(Self { part, total })
    }

    pub fn positions(&self, len: usize) -> Range<usize> {
        let position = |unit: u64| scale(len as u64, unit, self.total) as usize;
        position(self.part.start)..position(self.part.end)
    }
}

fn refusal(source: &Source, reason: &str) -> anyhow::Error {
    WrongCall(format!("--shard cannot divide {}: {reason}", source.label())).into()
}

/// Reads the records that have bytes in the shard's interval.
pub(super) fn read_bytes(sources: &[Source], shard: Shard, context: Context, sink: &mut dyn Sink) -> Result<()> {
    let open = |source: &Source, context: Context| {
        Seekable::open(source, context)?.map_err(|Unseekable(reason)| refusal(source, &reason))
    };
    let ignored = Warnings::default();
    let quiet = Context { warnings: &ignored, progress: &|_| (), ..context };
    let mut lengths = Vec::new();
    for source in sources {
        let file = open(source, context)?;
        if file.len == file.body_start {
            context.warnings.add(Warning::EmptyFile, || source.label());
        }
        lengths.push(file.len - file.body_start);
    }
    let interval = shard.interval(lengths.iter().sum());
    let mut passed = 0;
    for (number, (source, len)) in sources.iter().zip(lengths).enumerate() {
        let within = |offset: u64| offset.saturating_sub(passed).min(len);
        let (start, end) = (within(interval.start), within(interval.end));
        passed += len;
        if start == end {
            continue;
        }
        sink.file(number)?;
        let mut file = open(source, quiet)?;
        let interval = file.body_start + start..file.body_start + end;
        for span in spans(&mut file, &interval).with_context(|| source.label())? {
            let earlier_records = || parse(&mut open(source, quiet)?, 0..span.start, source, quiet, None, &mut Discard);
            sink.share(Share::of(&span, &interval))?;
            parse(&mut file, span.clone(), source, context, Some(&earlier_records), sink)?;
        }
    }
    Ok(())
}

/// The whole records that cover an interval: the first, the last, and those between them.
fn spans(file: &mut Seekable, interval: &Range<u64>) -> std::io::Result<Vec<Range<u64>>> {
    let first = file.header_before(interval.start)?..file.header_after(interval.start + 1)?;
    if first.end >= interval.end {
        return Ok(vec![first]);
    }
    let last = file.header_before(interval.end - 1)?..file.header_after(interval.end)?;
    let between = first.end..last.start;
    Ok([first, between, last].into_iter().filter(|span| !span.is_empty()).collect())
}

/// Returns the number of records.
fn parse(
    file: &mut Seekable,
    span: Range<u64>,
    source: &Source,
    context: Context,
    earlier_records: Option<&dyn Fn() -> Result<u64>>,
    sink: &mut dyn Sink,
) -> Result<u64> {
    let input =
        file.range(span.start.max(file.body_start)..span.end, context.progress).with_context(|| source.label())?;
    let mut recorder = Recorder::new(source, context, sink);
    recorder.earlier_records = earlier_records;
    Parser::new(input, recorder).fasta()
}

/// Reads the regions twice: for their lengths, and then for the shard's share.
pub(super) fn read_regions(
    sources: &[Source],
    regions: &Regions,
    shard: Shard,
    context: Context,
    sink: &mut dyn Sink,
) -> Result<()> {
    if let Some(stream) = sources.iter().find(|source| source.regular_file().is_none()) {
        return Err(refusal(stream, "it is a stream; save it as a file and name that"));
    }
    let mut lengths = Lengths(vec![]);
    super::read_regions(
        sources,
        regions,
        Context { warnings: &Warnings::default(), progress: &|_| (), ..context },
        &mut lengths,
    )?;
    let interval = shard.interval(lengths.0.iter().sum());
    let mut sink = ShareSink { inner: sink, lengths: lengths.0.into_iter(), interval, passed: 0, is_wanted: false };
    super::read_regions(sources, regions, context, &mut sink)
}

/// Notes the length of each record.
struct Lengths(Vec<u64>);

impl Sink for Lengths {
    fn begin(&mut self, _: &[u8], _: usize) -> Result<()> {
        self.0.push(0);
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        if let Some(length) = self.0.last_mut() {
            *length += letters.len() as u64;
        }
        Ok(())
    }
}

/// Passes on the records that overlap an interval of their summed lengths.
struct ShareSink<'a> {
    inner: &'a mut dyn Sink,
    lengths: std::vec::IntoIter<u64>,
    interval: Range<u64>,
    passed: u64,
    is_wanted: bool,
}

impl Sink for ShareSink<'_> {
    fn file(&mut self, number: usize) -> Result<()> {
        self.inner.file(number)
    }

    fn begin(&mut self, name: &[u8], origin: usize) -> Result<()> {
        let span = self.passed..self.passed + self.lengths.next().context("an input changed while it was read")?;
        self.passed = span.end;
        self.is_wanted = span.start.max(self.interval.start) < span.end.min(self.interval.end);
        if self.is_wanted {
            self.inner.share(Share::of(&span, &self.interval))?;
            self.inner.begin(name, origin)?;
        }
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        if self.is_wanted { self.inner.letters(letters) } else { Ok(()) }
    }

    fn end(&mut self) -> Result<()> {
        if self.is_wanted { self.inner.end() } else { Ok(()) }
    }
}
