//! Reads a file of regions: BED, GFF3, GTF, or a table like BED as R or a spreadsheet saves it.

use std::ops::Range;

use super::feature_line::{self, Feature};
use super::region_argument::parse_decimal;
use crate::message::error::{Result, SearchError};
use crate::message::printable;
use crate::message::warning::{WarningKind, Warnings};
use crate::read::compression::EndMarkerPolicy;
use crate::read::lookahead::Lookahead;
use crate::read::table::cells::{Row, TextRows, rows_of};
use crate::read::table::workbook::{self, Rows};
use crate::read::text::gff;
use crate::read::{Input, decode};

/// The most lines that a title and column names may take up. A file with more is refused as not being BED.
const MAX_HEADING_LINES: usize = 5;

/// The cell separators, in the order in which they are tried.
const SEPARATORS: [u8; 4] = *b"\t;, ";

/// The separator is chosen from this many bytes.
const SAMPLE_BYTES: usize = 1 << 14;

#[derive(Clone)]
pub(super) struct Region<'a> {
    pub record: &'a [u8],
    pub range: Range<usize>,
    /// The region's own name; empty if it has none.
    pub name: &'a [u8],
    pub is_minus: bool,
}

impl<'a> Region<'a> {
    /// From the columns with the record, the start, the end, the name and the strand.
    fn of(row: &'a Row, columns: [Option<usize>; 5]) -> Option<Self> {
        let [record, start, end, name, strand] =
            columns.map(|column| column.map_or(&[][..], |column| row.cell(column)));
        Some(Self {
            record: Some(record).filter(|record| !record.is_empty())?,
            range: position(start)?..position(end)?,
            name: if name == b"." { b"" } else { name },
            is_minus: matches!(strand, b"-" | b"-1" | b"'-"),
        })
    }

    fn in_bed_order(row: &'a Row, first_column: usize) -> Option<Self> {
        Self::of(row, [0, 1, 2, 3, 5].map(|column| Some(first_column + column)))
    }
}

/// Calls `visit` with each region and its line number.
pub(super) fn read(
    source: &Input,
    warnings: &Warnings,
    mut visit: impl FnMut(usize, Region) -> Result<()>,
) -> Result<()> {
    let mut input = decode(Lookahead::new(source.open()?.0), &EndMarkerPolicy::default()).map_err(source.failure())?;
    let start = input.peek(SAMPLE_BYTES).map_err(source.failure())?;
    let start = &start[..start.len().min(SAMPLE_BYTES)];
    let mut table = RegionTable { source, warnings, separator: b'\t', is_from_r: false };
    if workbook::may_be_workbook(start) {
        let outcome = workbook::for_each_sheet(input, |_, rows| table.read(rows, &mut visit));
        return outcome.map_err(|error| if error.input().is_some() { error } else { error.in_input(source.label()) });
    }
    // BED and GFF have no quoting, and a name there may start with a quote.
    let has_regions = |&separator: &u8| {
        let is_regular = |row: &Row| {
            NamedColumns::of(row).is_some() || (0..2).any(|first| Region::in_bed_order(row, first).is_some())
        };
        rows_of(start, separator, separator != b'\t').iter().any(is_regular)
    };
    table.separator = SEPARATORS.into_iter().find(has_regions).unwrap_or(b'\t');
    table.is_from_r = start.starts_with(b"\"");
    table.read(&mut TextRows::new(&mut input, table.separator, table.separator != b'\t'), &mut visit)
}

struct RegionTable<'a> {
    source: &'a Input,
    warnings: &'a Warnings,
    separator: u8,
    /// Whether the text starts with a quote, as R writes it. Only then can a header lack the cell for a column of row numbers.
    is_from_r: bool,
}

impl RegionTable<'_> {
    fn read(&self, rows: Rows, visit: &mut impl FnMut(usize, Region) -> Result<()>) -> Result<()> {
        let (mut heading, mut first_column, mut named, mut is_gff) = (Vec::<Row>::new(), None, None, false);
        for row in rows {
            let mut row = row.map_err(self.source.failure())?;
            let number = row.number as usize;
            if first_column.is_none() {
                named = NamedColumns::of(&row).or(named);
                is_gff |= row.cell(0).starts_with(b"##gff-version");
            }
            // GFF3 may end with sequences.
            if is_gff && (row.cell(0).starts_with(b"##FASTA") || row.cell(0).starts_with(b">")) {
                break;
            }
            if row.has_open_quote || (self.separator != b'\t' && self.holds_regions(&row)) {
                return Err(self.error(&row, "a quote is not closed in its row; remove it"));
            }
            if is_comment(row.cell(0)) {
                continue;
            }
            if is_gff
                || (first_column.is_none()
                    && Region::in_bed_order(&row, 0).is_none()
                    && gff::is_feature(&self.line(&row)))
            {
                let line = self.line(&row);
                let not_gff = |error| {
                    self.error(&row, &format!("expected GFF3 or GTF, but {error}: '{}'", printable::name(&line)))
                };
                let Feature { record, range, name, is_minus } = feature_line::parse(&line).map_err(not_gff)?;
                (is_gff, first_column) = (true, Some(0));
                visit(number, Region { record: &record, range, name: &name, is_minus })?;
                continue;
            }
            let header = heading.last();
            let column = first_column.unwrap_or_else(|| usize::from(self.has_row_numbers(header, &row)));
            if named.is_none_or(NamedColumns::is_in_order) && Region::in_bed_order(&row, column).is_none() {
                // A line that was typed by hand, or comes from another file, may have another separator.
                let line = self.line(&row);
                let mut others = SEPARATORS.into_iter().rev().flat_map(|separator| rows_of(&line, separator, true));
                row = others
                    .find(|other| Region::in_bed_order(other, column).is_some())
                    .map_or(row.clone(), |other| row.with_cells(other.cells()));
            }
            let by_names = named.and_then(|named| named.region(&row, self.is_from_r));
            let region = match named {
                // If the header gives another order, never fall back on BED's: that could mix the columns up.
                Some(named) if !named.is_in_order() => by_names,
                _ => Region::in_bed_order(&row, column).map(|region| {
                    let has_labels = named.is_some_and(|named| named.columns[3..].iter().any(Option::is_some));
                    by_names
                        .filter(|same| has_labels && (same.record, &same.range) == (region.record, &region.range))
                        .unwrap_or(region)
                }),
            };
            match region {
                Some(region) if region.range.start <= region.range.end => {
                    first_column = Some(column);
                    visit(number, region)?;
                }
                Some(_) => return Err(self.error(&row, "the start is after the end")),
                None if matches!(row.cell(0).split(u8::is_ascii_whitespace).next(), Some(b"track" | b"browser")) => {}
                // Concatenated files repeat their column names.
                None if header.is_some_and(|header| header.has_same_cells(&row)) => {}
                None if first_column.is_none()
                    && heading.len() < MAX_HEADING_LINES
                    && !header.is_some_and(are_column_names)
                    && !is_like_a_region(&self.line(&row)) =>
                {
                    heading.push(row)
                }
                None => return Err(self.not_bed(&row)),
            }
        }
        if let Some(row) =
            heading.first().filter(|_| first_column.is_none() && !heading.last().is_some_and(are_column_names))
        {
            return Err(self.not_bed(row));
        }
        for row in heading {
            self.warnings.add(WarningKind::RegionHeading, || format!("{}, line {}", self.source.label(), row.number));
        }
        Ok(())
    }

    fn line(&self, row: &Row) -> Vec<u8> {
        row.cells().collect::<Vec<_>>().join(&self.separator)
    }

    /// Whether a stray quote has drawn further rows into a cell.
    fn holds_regions(&self, row: &Row) -> bool {
        let later_lines = row.cells().filter_map(|cell| Some(&cell[memchr::memchr(b'\n', cell)?..]));
        later_lines.into_iter().any(|lines| lines.split(|&byte| byte == b'\n').any(is_like_a_region))
    }

    /// R and pandas put a column of row numbers first, whose own header is empty or missing.
    fn has_row_numbers(&self, header: Option<&Row>, row: &Row) -> bool {
        let lacks_a_cell = |header: &Row| {
            let is_in_order = header.cell(1) == b"V2" || header.cell(1).to_ascii_lowercase().ends_with(b"start");
            header.cell(0).is_empty() || (is_in_order && header.len() + 1 == row.len() && self.is_from_r)
        };
        position(row.cell(0)).is_some() && row.len() >= 4 && header.is_some_and(lacks_a_cell)
    }

    fn error(&self, row: &Row, cause: &str) -> SearchError {
        SearchError::bad_input(format_args!("line {}: {cause}", row.number)).in_input(self.source.label())
    }

    fn not_bed(&self, row: &Row) -> SearchError {
        self.error(row, &format!("expected BED (name, 0-based start, end), not '{}'", printable::name(&self.line(row))))
    }
}

/// Whether a first cell starts a `#` comment. A spreadsheet error such as `#N/A` does not, so that its row is not skipped.
fn is_comment(cell: &[u8]) -> bool {
    const SPREADSHEET_ERRORS: [&str; 6] = ["N/A", "REF!", "VALUE!", "NAME?", "DIV/0!", "NUM!"];
    let rest = cell.strip_prefix(b"#");
    rest.is_some_and(|rest| !SPREADSHEET_ERRORS.iter().any(|failure| rest.starts_with(failure.as_bytes())))
}

/// The columns of the record, the start, the end, the region's name and its strand, by a header of `count` cells.
#[derive(Clone, Copy)]
struct NamedColumns {
    columns: [Option<usize>; 5],
    count: usize,
}

impl NamedColumns {
    fn of(header: &Row) -> Option<Self> {
        /// The accepted names of the record, start and end columns, each in order of preference.
        const NAMES: [&str; 3] = [
            "chrom chr chromosome chromosomename seqnames seqname seqid contig scaffold record sequence name",
            "start chromstart begin from",
            "end chromend stop to",
        ];
        let letters =
            |cell: &[u8]| cell.iter().filter(|byte| byte.is_ascii_alphanumeric()).map(u8::to_ascii_lowercase).collect();
        let names: Vec<Vec<u8>> = header.cells().map(letters).collect();
        let column =
            |known: &str| known.split(' ').find_map(|known| names.iter().position(|name| name == known.as_bytes()));
        let [record, start, end] = [column(NAMES[0])?, column(NAMES[1])?, column(NAMES[2])?];
        let name = ["name", "id", "region", "gene"].into_iter().filter_map(column).find(|&name| name != record);
        Some(Self { columns: [Some(record), Some(start), Some(end), name, column("strand")], count: names.len() })
    }

    fn is_in_order(self) -> bool {
        self.columns[..3] == [0, 1, 2].map(Some)
    }

    fn region(self, row: &Row, is_from_r: bool) -> Option<Region<'_>> {
        let shift = usize::from(is_from_r && row.len() == self.count + 1);
        Region::of(row, self.columns.map(|column| Some(column? + shift)))
    }
}

fn are_column_names(row: &Row) -> bool {
    let is_start = |name: &[u8]| name.to_ascii_lowercase().ends_with(b"start");
    NamedColumns::of(row).is_some() || (row.len() >= 3 && row.cells().skip(1).take(2).any(is_start))
}

/// Parses a whole number: plain, as `1e+05` or `100.0`, or with thousands separators.
fn position(cell: &[u8]) -> Option<usize> {
    let text = str::from_utf8(cell).ok()?;
    if let Ok(number) = text.parse() {
        return Some(number);
    }
    if text.ends_with(',') {
        return None;
    }
    let is_grouped = |mark: char| {
        text.contains(mark)
            && !text.starts_with('0')
            && text.split(mark).skip(1).all(|group| group.len() == 3 && group.parse::<u16>().is_ok())
    };
    match [',', '\u{a0}', '\u{202f}', '\'', '.'].into_iter().find(|&mark| is_grouped(mark)) {
        // 1.000 is one in some countries and a thousand in others.
        Some('.') if text.matches('.').count() == 1 => None,
        Some(mark) => text.replace(mark, "").parse().ok(),
        None => parse_decimal(&text.replace(',', "."), 0).filter(|&(_, is_whole)| is_whole).map(|(number, _)| number),
    }
}

/// Whether a line that failed to parse looks like an attempted region, and so must not be skipped as a title.
fn is_like_a_region(line: &[u8]) -> bool {
    let is_numeric = |cell: &[u8]| cell.strip_prefix(b"-").unwrap_or(cell).first().is_some_and(u8::is_ascii_digit);
    let has_numbers = |separator: u8| {
        rows_of(line, separator, true).first().is_some_and(|row| {
            let numbers = row.cells().skip(1).take(3).filter(|cell| is_numeric(cell)).count();
            numbers >= if separator == b'\t' || (separator != b' ' && row.len() >= 3) { 1 } else { 2 }
        })
    };
    let is_samtools_form = !line.iter().any(u8::is_ascii_whitespace)
        && line.rsplitn(2, |&byte| byte == b':').next().is_some_and(|range| range != line && is_numeric(range));
    is_samtools_form || SEPARATORS.into_iter().any(has_numbers)
}
