//! A search of the host's input, and all that can be asked of its hits afterwards.

use std::ops::Range;

use memchr::memmem;
use palfind::{
    Column, Field, Format, Found, Input, RecordRows, RecordTable, Report, Scratch, Searched, Searcher, Value, printable,
};
use serde_json::json;

use crate::download::{self, Written};
use crate::failure::{Failure, marked};
use crate::features::{self, Feature};
use crate::host::{self, Reader, show_progress};
use crate::limits;
use crate::listing::Listing;
use crate::options::Flags;
use crate::row::Row;

/// The columns of the records table that the page cannot take from a record's span or its best hit.
const RECORD_COLUMNS: [Column; 6] =
    [Column::HitsPerMb, Column::ExpectedHits, Column::Lsc, Column::Irb, Column::Ssc, Column::Ira];

pub struct Search {
    searcher: Searcher,
    name: String,
    report: Report,
    /// Each with the number of hits before it.
    groups: Vec<(usize, Found)>,
    /// For each batch of records: the number of records before it, its rows, and its last group.
    batches: Vec<(usize, RecordRows, Found)>,
    names_parts: bool,
}

/// Whether the input may be GenBank, EMBL or SnapGene. Only those are worth the time and memory of keeping records.
fn may_have_features() -> bool {
    let start = host::start_of(host::unpacked(), 1 << 16);
    let signs = ["LOCUS", "FEATURES", "FT   ", "ID   ", "SnapGene"];
    start.starts_with(b"BZh") || signs.iter().any(|sign| memmem::find(&start, sign.as_bytes()).is_some())
}

fn number(value: Option<Value>) -> f64 {
    match value {
        Some(Value::Number(number)) => number as f64,
        Some(Value::Decimal(Some(number)) | Value::Scientific(number)) => number,
        Some(Value::Text(b"+")) => 1.0,
        Some(Value::Text(b"-")) => -1.0,
        _ => f64::NAN,
    }
}

impl Search {
    pub fn run(name: &str, flags: &Flags) -> Result<(Self, Listing), Failure> {
        let searcher = flags.searcher()?;
        limits::check_bases(flags.counter()?)?;
        let searcher =
            searcher.on_search_progress(|reached, given| show_progress(reached as f64 / given.max(1) as f64));

        let mut listing = Listing::new(searcher.fields());
        let columns = searcher.clone().for_format(Format::Records).record_columns()?;
        listing.record_columns =
            RECORD_COLUMNS.into_iter().filter(|own| columns.contains(own)).map(|own| (own, Vec::new())).collect();
        let mut search = Self {
            searcher: searcher.clone(),
            name: name.to_owned(),
            report: Report::default(),
            groups: Vec::new(),
            batches: Vec::new(),
            names_parts: columns.contains(&Column::Lsc),
        };
        let (mut table, mut first_hit) = (RecordTable::default(), 0);
        let inputs = [Input::reader(name, Reader::default())];
        search.report = searcher.keep_sequences(may_have_features()).run(inputs, |found| {
            search.groups.push((listing.records.len(), found.clone()));
            let (first_record, mut scratch) = (listing.record_count(), Scratch::default());
            for repeat in found.iter() {
                let record = first_record + repeat.record_index();
                listing.push_hit(record, |field| number(Some(repeat.value(field, &mut scratch))))?;
            }
            if let Some(rows) = table.add(&found) {
                search.list_records(&rows, &found, &mut first_hit, &mut listing);
                search.batches.push((first_record, rows, found));
            }
            Ok::<(), Failure>(())
        })?;
        Ok((search, listing))
    }

    /// `next_hit` is the number of the first hit of these records, and is moved past their last.
    fn list_records(&self, rows: &RecordRows, batch: &Found, next_hit: &mut usize, listing: &mut Listing) {
        let mut scratch = Scratch::default();
        for (row, record) in (0..rows.len()).filter_map(|row| Some((row, batch.record(row)?))) {
            let hits = *next_hit..*next_hit + number(rows.value(row, Column::Hits, &mut scratch)) as usize;
            *next_hit = hits.end;
            let place = |repeat: palfind::Repeat| (repeat.left_arm(), repeat.right_arm(), repeat.strand());
            let best = rows.best(row).and_then(|best| {
                let starts = listing.hit_column(Field::LeftStart);
                let mut candidates = hits.filter(|&hit| starts[hit] == best.start() as f64);
                candidates.find(|&hit| self.repeat(hit).map(place) == Some(place(best)))
            });
            let span = record.span().start as f64..record.span().end as f64;
            listing.push_record(&printable(record.name()), span, record.is_circle(), best);
            for (column, values) in &mut listing.record_columns {
                values.push(number(rows.value(row, *column, &mut scratch)));
            }
        }
    }

    pub fn summary(&self) -> serde_json::Value {
        let (report, total) = (&self.report, self.report.total());
        let summary: serde_json::Value = serde_json::from_str(&report.summary_json(Format::Bed)).unwrap_or_default();
        json!({
            "records": total.records,
            "recordsWithHits": total.records_with_hits,
            "bases": total.bases,
            "chance": total.expected_hits().zip(total.expected_sd()),
            "warnings": report.warnings().iter().map(|warning| warning.spelled(marked)).collect::<Vec<_>>(),
            "notes": report.notes(marked),
            "parameters": summary["parameters"],
        })
    }

    fn repeat(&self, hit: usize) -> Option<palfind::Repeat<'_>> {
        let (before, found) = &self.groups[self.groups.partition_point(|(before, _)| *before <= hit) - 1];
        found.get(hit - before)
    }

    /// A record with its best hit.
    fn record(&self, record: usize) -> Option<(Searched<'_>, Option<palfind::Repeat<'_>>)> {
        let (before, rows, found) = &self.batches[self.batches.partition_point(|(before, ..)| *before <= record) - 1];
        Some((found.record(record - before)?, rows.best(record - before)))
    }

    pub fn row(&self, hit: usize) -> Row<'static> {
        let Some(repeat) = self.repeat(hit) else { return Row::new() };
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
        self.record(record).map_or_else(String::new, |(record, _)| shown_letters(&record.letters(range)))
    }

    pub fn features(&self, record: usize) -> Vec<Feature> {
        let Some((record, best)) = self.record(record) else { return Vec::new() };
        let mut all = Vec::new();
        if let Some(best) = best.filter(|_| self.names_parts && record.is_circle()) {
            let (irb, ira) = (best.left_arm(), best.right_arm());
            let (lsc, ssc) = (ira.end..irb.start + record.span().len(), irb.end..ira.start);
            let parts = [("LSC", lsc), ("IRb", irb), ("SSC", ssc), ("IRa", ira)];
            all.extend(parts.map(|(name, range)| Feature::part(name, range)));
        }
        all.extend(record.annotation().into_iter().flat_map(features::of_annotation));
        all
    }

    pub fn write(&self, kind: &str) -> Result<Written, Failure> {
        download::write(kind, &self.searcher, &self.name, self.groups.iter().map(|(_, found)| found))
    }
}

/// One character for each symbol, so that the arms of a text still face each other.
fn shown_letters(letters: &[u8]) -> String {
    letters.iter().map(|&letter| if matches!(letter, b' '..=b'~') { char::from(letter) } else { '·' }).collect()
}
