//! A search of the host's input, and all that can be asked of its hits afterwards.

use std::ops::Range;

use palfind::{Field, Format, Found, Input, OptionValue, Options, Report, Scratch, Searcher, Value, Writer, printable};
use serde_json::json;

use crate::failure::{Failure, marked};
use crate::host::{Output, Reader, show_progress};
use crate::limits::{self, MOST_BASES, MOST_BYTES};
use crate::listing::Listing;
use crate::row::Row;

/// Later records are listed only if they have a hit.
const FIRST_RECORDS: usize = 1000;

/// The options that decide which symbols are read.
const READING: [&str; 4] = ["alphabet", "wildcard", "per_line", "region"];

pub struct Search {
    searcher: Searcher,
    report: Report,
    /// Each with the number of hits before it.
    groups: Vec<(usize, Found)>,
    /// For each listed record, a group that has it and its index there.
    records: Vec<(usize, usize)>,
}

/// The options come as pairs of a name and a text, or `true` for a switch.
fn parse(options: &str, takes: impl Fn(&str) -> bool) -> Result<Options, Failure> {
    let pairs: Vec<(String, serde_json::Value)> = serde_json::from_str(options).map_err(Failure::input)?;
    let mut options = Options::new();
    for (name, value) in pairs.iter().filter(|(name, _)| takes(name)) {
        limits::check_count(name, value.as_str().unwrap_or_default())?;
        options.set(name, value.as_str().map_or(OptionValue::Switch(true), |text| OptionValue::Text(text.into())))?;
    }
    Ok(options)
}

pub fn has_hits(options: &str) -> bool {
    let search = || {
        let searcher = Searcher::with_options(&parse(options, |name| name != "shuffles")?)?;
        let stop = |found: Found| if found.is_empty() { Ok(()) } else { Err(Failure::new("hits", "")) };
        searcher.run([Input::reader("", Reader::default())], stop)
    };
    search().is_err_and(|failure| failure.is("hits"))
}

impl Search {
    pub fn run(name: &str, options: &str) -> Result<(Self, Listing), Failure> {
        let mut reading = parse(options, |name| READING.contains(&name))?;
        let searcher = Searcher::with_options(&parse(options, |_| true)?)?.most_symbols(MOST_BASES);
        reading.set("ends", OptionValue::Count(0))?;
        reading.set("min_arm", OptionValue::Count(MOST_BASES))?;
        limits::check_bases(Searcher::with_options(&reading)?)?;

        let mut listing = Listing::new(searcher.fields());
        let mut search =
            Self { searcher: searcher.clone(), report: Report::default(), groups: Vec::new(), records: Vec::new() };
        let mut passed = 0;
        let searcher =
            searcher.on_search_progress(|reached, given| show_progress(reached as f64 / given.max(1) as f64));
        search.report = searcher.run([Input::reader(name, Reader::default())], |found| {
            search.list(&found, &mut passed, &mut listing)?;
            search.groups.push((listing.records.len() - found.len(), found));
            Ok::<(), Failure>(())
        })?;
        Ok((search, listing))
    }

    /// `passed` counts the records of the present stretch that have been listed or left out.
    fn list(&mut self, found: &Found, passed: &mut usize, listing: &mut Listing) -> Result<(), Failure> {
        let mut pass = |end: usize, has_hit: bool, listing: &mut Listing| {
            for (index, record) in (*passed..end).map_while(|index| Some((index, found.record(index)?))) {
                if listing.names.len() < FIRST_RECORDS || (has_hit && index + 1 == end) {
                    let span = record.span().start as f64..record.span().end as f64;
                    listing.push_record(printable(record.name()), span, record.is_circle());
                    self.records.push((self.groups.len(), index));
                }
            }
            *passed = if has_hit { end } else { 0 };
        };
        if found.is_empty() {
            pass(usize::MAX, false, listing);
        }
        let mut scratch = Scratch::default();
        for repeat in found.iter() {
            pass(repeat.record_index() + 1, true, listing);
            listing.push_hit(listing.names.len() as u32 - 1, |field| match repeat.value(field, &mut scratch) {
                Value::Number(number) => number as f64,
                Value::Decimal(Some(number)) | Value::Scientific(number) => number,
                Value::Text(b"+") => 1.0,
                Value::Text(b"-") => -1.0,
                _ => f64::NAN,
            })?;
        }
        Ok(())
    }

    pub fn summary(&self) -> serde_json::Value {
        let (report, total) = (&self.report, self.report.total());
        let summary: serde_json::Value = serde_json::from_str(&report.summary_json(Format::Bed)).unwrap_or_default();
        json!({
            "records": total.records,
            "bases": total.bases,
            "chance": total.expected_hits().zip(total.expected_sd()),
            "warnings": report.warnings().iter().map(|warning| warning.spelled(marked)).collect::<Vec<_>>(),
            "notes": report.notes(marked),
            "parameters": summary["parameters"],
        })
    }

    pub fn row(&self, hit: usize) -> Row<'static> {
        let (before, found) = &self.groups[self.groups.partition_point(|(before, _)| *before <= hit) - 1];
        let Some(repeat) = found.get(hit - before) else { return Row::new() };
        let mut scratch = Scratch::default();
        let mut text = |field: Field| match repeat.value(field, &mut scratch) {
            Value::Text(text) if matches!(field, Field::File | Field::Record) => printable(text),
            Value::Text(letters) => shown_letters(letters),
            Value::Number(number) => number.to_string(),
            Value::Numbers(numbers) => numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(","),
            Value::Decimal(Some(number)) => format!("{number:.*}", field.decimals()),
            Value::Scientific(number) => format!("{number:.1e}"),
            _ => String::new(),
        };
        self.searcher.fields().into_iter().map(|field| (field, text(field).into())).collect()
    }

    pub fn letters(&self, record: usize, range: Range<usize>) -> String {
        let (group, index) = self.records[record];
        self.groups[group].1.record(index).map_or_else(String::new, |record| shown_letters(&record.letters(range)))
    }

    pub fn write(&self, format: &str) -> Result<(), Failure> {
        let format = Format::from_name(format).ok_or_else(|| Failure::input("there is no such format"))?;
        let mut writer = Writer::new(Output { room: MOST_BYTES }, format, &self.searcher)?;
        self.groups.iter().try_for_each(|(_, found)| writer.write(found.clone()))?;
        Ok(writer.finish().map(drop)?)
    }
}

/// One character for each symbol, so that the arms of a text still face each other.
fn shown_letters(letters: &[u8]) -> String {
    letters.iter().map(|&letter| if matches!(letter, b' '..=b'~') { char::from(letter) } else { '·' }).collect()
}
