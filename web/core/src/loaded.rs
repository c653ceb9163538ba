//! The output of a run of the command, read back.

use std::collections::{HashMap, HashSet};
use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;

use palfind::{Field, Value, decode, printable};

use crate::failure::Failure;
use crate::host::{self, unpacked};
use crate::limits::MOST_BYTES;
use crate::listing::Listing;
use crate::row::{self, Layout, PLACE, Row};

/// Every field that tells a format comes before a hit's sequences.
const SNIFFED: u64 = 1 << 14;

const BOM: char = '\u{feff}';
const LINES_PER_PROGRESS: u64 = 1000;

/// Whole numbers up to this are exact in the page's arithmetic.
const LAST_POSITION: f64 = 1e15;

pub struct Loaded {
    layout: Layout,
    /// That of each hit.
    lines: Vec<Box<str>>,
    /// Whether the file has the field `record_length`.
    pub has_lengths: bool,
}

/// Reads up to a line's end, which may be LF, CRLF or CR. Returns whether there was a line.
fn read_line(reader: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<bool> {
    line.clear();
    loop {
        let bytes = reader.fill_buf()?;
        let Some(end) = memchr::memchr2(b'\n', b'\r', bytes) else {
            let len = bytes.len();
            line.extend_from_slice(bytes);
            reader.consume(len);
            if len == 0 {
                return Ok(!line.is_empty());
            }
            continue;
        };
        let is_return = bytes[end] == b'\r';
        line.extend_from_slice(&bytes[..end]);
        reader.consume(end + 1);
        if is_return && reader.fill_buf()?.starts_with(b"\n") {
            reader.consume(1);
        }
        return Ok(true);
    }
}

/// `None` for anything but the command's output.
pub fn format_of_input() -> Result<Option<Layout>, Failure> {
    let start = host::start_of(unpacked(), SNIFFED);
    let start = String::from_utf8_lossy(&start);
    let line =
        start.trim_start_matches(BOM).split(['\r', '\n']).find(|line| !line.trim().is_empty()).unwrap_or_default();
    if let Some(format) = row::unusable_output(line, &start) {
        return Err(Failure::new("output", format));
    }
    match Layout::of(line) {
        None if !line.starts_with(['>', '@']) && PLACE.iter().all(|field| start.contains(field.name())) => {
            Err(Failure::input(
                "it looks like palfind's output, but has been changed; the header must come first, and tabs must separate the cells",
            ))
        }
        layout => Ok(layout),
    }
}

impl Loaded {
    pub fn read(name: &str, layout: Layout) -> Result<(Self, Listing), Failure> {
        let name = printable(name.as_bytes());
        let mut reader = BufReader::with_capacity(1 << 20, unpacked()).take(MOST_BYTES + 1);
        let (mut lines, mut lister, mut bytes) = (Vec::new(), Lister::default(), Vec::new());
        let mut header = None;
        for number in 1u64.. {
            let placed = |cause: String| Failure::input(format!("{name}, line {number}: {cause}"));
            if number % LINES_PER_PROGRESS == 0 {
                host::show_progress(1.0);
            }
            if !read_line(&mut reader, &mut bytes).map_err(|error| placed(format!("it is damaged ({error})")))? {
                break;
            } else if reader.limit() == 0 {
                return Err(Failure::new("bytes", ""));
            }
            let line = decode(&bytes);
            let line = line.trim_start_matches(BOM);
            // Runs that were joined with `cat` repeat their header.
            let has_header = matches!(layout, Layout::Tsv(_));
            if line.trim().is_empty() || (has_header && header.get_or_insert_with(|| line.to_owned()) == line) {
                continue;
            }
            let row = layout.parse(line).map_err(placed)?;
            let (record, place) = lister.place(&row).map_err(placed)?;
            let value = |field: Field| match PLACE.iter().position(|&known| known == field) {
                Some(index) => place[index],
                None => number_in(&row, field).unwrap_or(f64::NAN),
            };
            lister.listing.push_hit(record, value)?;
            lines.push(line.into());
        }
        let has_lengths = lister.records.iter().all(|record| record.length.is_some());
        Ok((Self { layout, lines, has_lengths }, lister.finish()))
    }

    pub fn row(&self, hit: usize) -> Row<'_> {
        let row = self.layout.parse(&self.lines[hit]).unwrap_or_default();
        row.into_iter().map(|(field, text)| (field, printable(text.as_bytes()).into())).collect()
    }
}

fn number_in(row: &Row, field: Field) -> Option<f64> {
    match row::text(row, field)? {
        "+" => Some(1.0),
        "-" => Some(-1.0),
        text => text.trim().parse().ok(),
    }
}

/// Finds the records among the rows.
#[derive(Default)]
struct Lister {
    listing: Listing,
    /// By file and name.
    numbers: HashMap<[String; 2], usize>,
    records: Vec<SeenRecord>,
}

/// What the rows tell of a record.
struct SeenRecord {
    file_and_name: [String; 2],
    /// From the start of its first hit to the end of its last.
    stretch: Range<f64>,
    length: Option<f64>,
    /// The length of the longest arm, and the number of that hit.
    best: (f64, usize),
}

impl Lister {
    /// Checks a row, and returns its record and its arms.
    fn place(&mut self, row: &Row) -> Result<(usize, [f64; 4]), String> {
        if self.records.is_empty() {
            self.listing = Listing::new(row.iter().map(|(field, _)| *field));
        }
        let length_field = row::text(row, Field::RecordLength).map(|_| Field::RecordLength);
        for field in
            PLACE.into_iter().chain(self.listing.hit_columns.iter().map(|(field, _)| *field)).chain(length_field)
        {
            let is_sound = match (field.blank(), number_in(row, field)) {
                (Value::Number(_), Some(number)) => number.fract() == 0.0 && (0.0..=LAST_POSITION).contains(&number),
                (Value::Number(_), None) => false,
                (_, number) => number.is_some() || matches!(row::text(row, field), None | Some("" | "NA")),
            };
            if !is_sound {
                return Err(format!("its {} is missing, or is not a valid number", field.name()));
            }
        }
        let mut place = PLACE.map(|field| number_in(row, field).unwrap_or_default());
        // BEDPE has a right arm past a circle's origin a turn earlier, which tells that circle's length.
        let turn = number_in(row, Field::Spacer).map_or(0.0, |spacer| place[1] + spacer - place[2]).max(0.0);
        (place[2], place[3]) = (place[2] + turn, place[3] + turn);
        if !place.is_sorted() {
            return Err("its arms are not in order".to_owned());
        }
        let name = row::text(row, Field::Record).filter(|name| !name.is_empty()).ok_or("it names no record")?;
        let key = [row::text(row, Field::File).unwrap_or_default(), name].map(str::to_owned);
        let number = *self.numbers.entry(key).or_insert_with_key(|key| {
            let (stretch, best) = (place[0]..place[3], (-1.0, 0));
            self.records.push(SeenRecord { file_and_name: key.clone(), stretch, length: None, best });
            self.records.len() - 1
        });
        let record = &mut self.records[number];
        record.stretch = record.stretch.start.min(place[0])..record.stretch.end.max(place[3]);
        record.length = number_in(row, Field::RecordLength).or(Some(turn)).filter(|&len| len > 0.0).or(record.length);
        let arm = (place[1] - place[0]).min(place[3] - place[2]);
        if arm > record.best.0 {
            record.best = (arm, self.listing.records.len());
        }
        Ok((number, place))
    }

    /// A record whose length is unknown spans its hits. One with a hit past its end is a circle.
    fn finish(mut self) -> Listing {
        let files: HashSet<&String> = self.records.iter().map(|record| &record.file_and_name[0]).collect();
        for SeenRecord { file_and_name: [file, name], stretch, length, best } in &self.records {
            let name = if files.len() > 1 { &format!("{name} ({file})") } else { name };
            let (span, is_circle) = length.map_or((stretch.clone(), false), |len| (0.0..len, stretch.end > len));
            self.listing.push_record(&printable(name.as_bytes()), span, is_circle, Some(best.1));
        }
        self.listing
    }
}
