//! The regions asked for, and whether the inputs have them.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::io::BufRead;
use std::ops::Range;
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};

use super::letters::find_break;
use super::lookahead::Lookahead;
use super::parser::{BOM, LONGEST_NAME};
use super::{Source, decode};
use crate::printable;

const WHOLE: Range<usize> = 0..usize::MAX;

/// A region as samtools writes it. Names may hold colons, so there can be two readings.
#[derive(Clone, Debug)]
pub(crate) struct RegionArgument {
    pub text: String,
    readings: Vec<(String, Range<usize>)>,
}

impl FromStr for RegionArgument {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let readings = match text.strip_prefix('{').and_then(|rest| rest.rsplit_once('}')) {
            Some((name, "")) => vec![(name, WHOLE)],
            Some((name, rest)) => {
                vec![(name, rest.strip_prefix(':').and_then(parse_range).ok_or("expected {NAME}:START-END")??)]
            }
            None => match text.rsplit_once(':').and_then(|(name, range)| Some((name, parse_range(range)?))) {
                Some((name, range)) => vec![(name, range?), (text, WHOLE)],
                None => vec![(text, WHOLE)],
            },
        };
        if readings[0].0.is_empty() {
            return Err("expected NAME or NAME:START-END".to_owned());
        }
        Ok(Self {
            text: text.to_owned(),
            readings: readings.into_iter().map(|(name, range)| (name.to_owned(), range)).collect(),
        })
    }
}

/// `None` if the text is no range at all, and so part of a name.
fn parse_range(text: &str) -> Option<Result<Range<usize>, String>> {
    let (start, end) = text.split_once('-').unwrap_or((text, ""));
    let number = |digits: &str, default: usize| match digits.replace(',', "") {
        digits if digits.is_empty() => Some(default),
        digits => digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().unwrap_or(usize::MAX)),
    };
    let (start, end) = (number(start, 1)?, number(end, usize::MAX)?);
    let complaint = |cause: &str| Err(format!("{cause} (if all of this is a record's name, put it in braces)"));
    Some(match start {
        0 => complaint("positions start at 1"),
        _ if start > end => complaint("the start is after the end"),
        _ => Ok(start - 1..end),
    })
}

struct Request {
    /// Where the region was asked for.
    origin: Origin,
    name: Box<[u8]>,
    /// The reading that a record has matched.
    found: Cell<Option<usize>>,
}

enum Origin {
    Flag(String),
    Line { file: usize, number: usize },
}

struct Reading {
    request: usize,
    number: usize,
    range: Range<usize>,
}

#[derive(Default)]
pub(crate) struct Regions {
    requests: Vec<Request>,
    files: Vec<String>,
    by_name: HashMap<Box<[u8]>, Vec<Reading>>,
    /// For the loose form of each name asked for, a record that has the same.
    lookalikes: RefCell<HashMap<Vec<u8>, Option<Vec<u8>>>>,
    first_record: RefCell<Option<Vec<u8>>>,
}

impl Regions {
    pub fn new(arguments: &[RegionArgument], files: &[Source]) -> Result<Self> {
        let mut regions = Self::default();
        for RegionArgument { text, readings } in arguments {
            let readings: Vec<_> = readings.iter().map(|(name, range)| (name.as_bytes(), range.clone())).collect();
            regions.add(Origin::Flag(text.clone()), &readings);
        }
        for file in files {
            regions.read_bed(file).with_context(|| file.label())?;
        }
        Ok(regions)
    }

    pub fn is_empty(&self) -> bool {
        self.requests.is_empty()
    }

    fn add(&mut self, origin: Origin, readings: &[(&[u8], Range<usize>)]) {
        for (number, (name, range)) in readings.iter().enumerate() {
            let reading = Reading { request: self.requests.len(), number, range: range.clone() };
            self.by_name.entry((*name).into()).or_default().push(reading);
        }
        self.lookalikes.get_mut().insert(loose_form(readings[0].0), None);
        self.requests.push(Request { origin, name: readings[0].0.into(), found: Cell::new(None) });
    }

    fn read_bed(&mut self, source: &Source) -> Result<()> {
        let file = self.files.len();
        self.files.push(source.label());
        let mut input = decode(Lookahead::new(source.open()?))?;
        for number in 1.. {
            if input.peek(1)?.is_empty() {
                break;
            }
            let mut line = Vec::new();
            input.consume_until(find_break, |piece| line.extend(piece.iter().take(2 * LONGEST_NAME - line.len())))?;
            let ending = input.peek(2)?;
            let ending = if ending.starts_with(b"\r\n") { 2 } else { ending.len().min(1) };
            input.consume(ending);

            let line = line.strip_prefix(BOM).unwrap_or(&line);
            let fields: Vec<&[u8]> =
                line.split(u8::is_ascii_whitespace).filter(|field| !field.is_empty()).take(3).collect();
            let position = |index: usize| str::from_utf8(fields.get(index)?).ok()?.parse::<usize>().ok();
            match (fields.first(), position(1), position(2)) {
                (None | Some([b'#', ..]), ..) | (Some(&(b"track" | b"browser")), None, _) => {}
                (Some(name), Some(start), Some(end)) if start <= end => {
                    self.add(Origin::Line { file, number }, &[(name, start..end)])
                }
                (_, Some(_), Some(_)) => bail!("line {number}: the start is after the end"),
                _ => bail!("line {number}: expected BED (name, 0-based start, end), not '{}'", printable::name(line)),
            }
        }
        Ok(())
    }

    /// The ranges to search in a record: sorted, with overlapping ones merged.
    pub(super) fn ranges(&self, name: &[u8]) -> Result<Vec<Range<usize>>> {
        self.first_record.borrow_mut().get_or_insert_with(|| name.to_vec());
        if let Some(lookalike) = self.lookalikes.borrow_mut().get_mut(&loose_form(name)) {
            *lookalike = Some(name.to_vec());
        }
        let readings = self.by_name.get(name).map_or(&[][..], Vec::as_slice);
        for reading in readings {
            let request = &self.requests[reading.request];
            let earlier = request.found.replace(Some(reading.number));
            ensure!(
                earlier.is_none_or(|earlier| earlier == reading.number),
                "{} is both a record and a range of another; put the name in braces, as {{NAME}}:START-END",
                self.describe(request)
            );
        }
        let mut ranges: Vec<Range<usize>> =
            readings.iter().map(|reading| reading.range.clone()).filter(|range| !range.is_empty()).collect();
        ranges.sort_unstable_by_key(|range| range.start);
        ranges.dedup_by(|next, kept| {
            let overlaps = next.start < kept.end;
            if overlaps {
                kept.end = kept.end.max(next.end);
            }
            overlaps
        });
        Ok(ranges)
    }

    pub(super) fn check_length(&self, source: &Source, name: &[u8], len: usize) -> Result<()> {
        let is_past = |reading: &&Reading| {
            reading.range != WHOLE && reading.range.start >= len + usize::from(reading.range.is_empty())
        };
        if let Some(reading) = self.by_name.get(name).and_then(|readings| readings.iter().find(is_past)) {
            let (region, length) =
                (self.describe(&self.requests[reading.request]), printable::counted(len as u64, "position"));
            bail!("{}: {region} starts past the end of {}, which has {length}", source.label(), printable::name(name));
        }
        Ok(())
    }

    pub(super) fn check_all_found(&self, sources: &[Source]) -> Result<()> {
        let Some(request) = self.requests.iter().find(|request| request.found.get().is_none()) else { return Ok(()) };
        let hint = match (&self.lookalikes.borrow()[&loose_form(&request.name)], &*self.first_record.borrow()) {
            (Some(lookalike), _) => format!("did you mean '{}'?", printable::name(lookalike)),
            (None, Some(first)) => {
                format!("names must match exactly ('chr1' is not '1'), and the first is '{}'", printable::name(first))
            }
            (None, None) => "there are no records".to_owned(),
        };
        let inputs =
            if let [only] = sources { only.label() } else { format!("{} and the other inputs", sources[0].label()) };
        bail!(
            "{inputs}: no record is named '{}', as in {}; {hint}",
            printable::name(&request.name),
            self.describe(request)
        )
    }

    fn describe(&self, request: &Request) -> String {
        match &request.origin {
            Origin::Flag(text) => format!("--region {}", printable::name(text.as_bytes())),
            Origin::Line { file, number } => format!("the region on line {number} of {}", self.files[*file]),
        }
    }
}

/// A name without what differs between UCSC and Ensembl.
fn loose_form(name: &[u8]) -> Vec<u8> {
    let name = name.to_ascii_lowercase();
    match name.strip_prefix(b"chr").unwrap_or(&name) {
        b"mt" => b"m".to_vec(),
        rest => rest.to_vec(),
    }
}
