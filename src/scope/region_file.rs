//! Reads a file of regions: BED, GFF3, GTF, or a table like BED as R or a spreadsheet saves it.

use std::ops::Range;

use super::feature_line::{self, Feature};
use super::region_argument::parse_decimal;
use crate::message::error::{Result, SearchError};
use crate::message::printable;
use crate::message::warning::{WarningKind, Warnings};
use crate::read::compression::EndMarkerPolicy;
use crate::read::lookahead::Lookahead;
use crate::read::name::LONGEST_NAME;
use crate::read::text::gff;
use crate::read::text::parser::BOM;
use crate::read::text::split::{cells, is_empty_row, next_line};
use crate::read::{Input, decode};

/// The most lines that a title and column names may take up. A file with more is refused as not being BED.
const MAX_HEADING_LINES: usize = 5;

/// The cell separators, in the order in which they are tried.
const SEPARATORS: [u8; 4] = *b" \t;,";

#[derive(Clone)]
pub(super) struct Region<'a> {
    pub record: &'a [u8],
    pub range: Range<usize>,
    /// The region's own name; empty if it has none.
    pub name: &'a [u8],
    pub is_minus: bool,
}

impl<'a> Region<'a> {
    /// From the cells with the record, the start, the end, the name and the strand.
    fn of_cells([record, start, end, name, strand]: [Option<&'a [u8]>; 5]) -> Option<Self> {
        Some(Self {
            record: record.filter(|record| !record.is_empty())?,
            range: position(start?)?..position(end?)?,
            name: name.filter(|name| *name != b".").unwrap_or_default(),
            is_minus: matches!(strand, Some(b"-" | b"-1" | b"'-")),
        })
    }
}

/// Calls `visit` with each region and its line number.
pub(super) fn read(
    source: &Input,
    warnings: &Warnings,
    mut visit: impl FnMut(usize, Region) -> Result<()>,
) -> Result<()> {
    let mut input = decode(Lookahead::new(source.open()?.0), &EndMarkerPolicy::default()).map_err(source.failure())?;
    let bad_input_error = |number: usize, cause: &str| {
        SearchError::bad_input(format_args!("line {number}: {cause}")).in_input(source.label())
    };
    let not_bed = |number: usize, line: &[u8]| {
        bad_input_error(number, &format!("expected BED (name, 0-based start, end), not '{}'", printable::name(line)))
    };
    let (mut line, mut heading, mut first_column) = (Vec::new(), Vec::<(usize, Vec<u8>)>::new(), None);
    let (mut named, mut is_gff) = (None, false);
    for number in 1.. {
        if !next_line(&mut input, &mut line, 2 * LONGEST_NAME).map_err(source.failure())? {
            break;
        }
        let line = line.strip_prefix(BOM).unwrap_or(&line);
        if first_column.is_none() {
            named = NamedColumns::of(line).or(named);
            is_gff |= line.starts_with(b"##gff-version");
        }
        // GFF3 may end with sequences.
        if is_gff && (line.starts_with(b"##FASTA") || line.starts_with(b">")) {
            break;
        }
        if is_empty_row(line) || is_comment(line) {
            continue;
        }
        let names = heading.last().map(|(_, names)| &names[..]);
        let in_bed_order = |separator: u8| {
            let column = first_column.unwrap_or_else(|| usize::from(has_row_names(names, line, separator)));
            let mut cells = cells(line, separator).skip(column);
            let [record, start, end, name, _score, strand] = std::array::from_fn(|_| cells.next());
            Region::of_cells([record, start, end, name, strand]).map(|region| (column, separator, region))
        };
        // If the header names the columns in an order other than BED's, never fall back on BED's: it could mix them up.
        let region = match named {
            Some(named) if !named.is_in_order() => named.region(line).map(|region| (0, region)),
            _ => SEPARATORS.into_iter().find_map(in_bed_order).map(|(column, separator, region)| {
                // Spaces may separate the columns, but in a line with tabs a name can contain them.
                let with_tabs = in_bed_order(b'\t').filter(|_| separator == b' ').map(|(.., region)| region);
                let better = named.and_then(|named| named.labelled(line)).or(with_tabs);
                (
                    column,
                    better
                        .filter(|better| (better.record, &better.range) == (region.record, &region.range))
                        .unwrap_or(region),
                )
            }),
        };
        match region {
            None if is_gff || (first_column.is_none() && gff::is_feature(line)) => {
                let not_gff = |error| {
                    bad_input_error(number, &format!("expected GFF3 or GTF, but {error}: '{}'", printable::name(line)))
                };
                let Feature { record, range, name, is_minus } = feature_line::parse(line).map_err(not_gff)?;
                (is_gff, first_column) = (true, Some(0));
                visit(number, Region { record: &record, range, name: &name, is_minus })?;
            }
            Some((column, region)) if region.range.start <= region.range.end => {
                first_column = Some(column);
                visit(number, region)?;
            }
            Some(_) => return Err(bad_input_error(number, "the start is after the end")),
            None if cells(line, b' ').next().is_some_and(|word| word == b"track" || word == b"browser") => {}
            // Concatenated files repeat their column names.
            None if names == Some(line) => {}
            None if first_column.is_none()
                && heading.len() < MAX_HEADING_LINES
                && !names.is_some_and(are_column_names)
                && !is_like_a_region(line) =>
            {
                heading.push((number, line.to_vec()))
            }
            None => return Err(not_bed(number, line)),
        }
    }
    let has_column_names = heading.last().is_some_and(|(_, names)| are_column_names(names));
    match heading.first() {
        Some((number, line)) if first_column.is_none() && !has_column_names => return Err(not_bed(*number, line)),
        _ => heading.iter().for_each(|(number, _)| {
            warnings.add(WarningKind::RegionHeading, || format!("{}, line {number}", source.label()))
        }),
    }
    Ok(())
}

/// Whether a line is a `#` comment. A spreadsheet error such as `#N/A` is not one, so that its row is not skipped.
fn is_comment(line: &[u8]) -> bool {
    const SPREADSHEET_ERRORS: [&str; 6] = ["N/A", "REF!", "VALUE!", "NAME?", "DIV/0!", "NUM!"];
    let rest = line.trim_ascii_start().strip_prefix(b"#").or_else(|| line.strip_prefix(b"\"#"));
    rest.is_some_and(|rest| !SPREADSHEET_ERRORS.iter().any(|failure| rest.starts_with(failure.as_bytes())))
}

/// The column indexes of the record name, start and end, according to a header line of `count` columns. `labels` has
/// those of the region's own name and its strand.
#[derive(Clone, Copy)]
struct NamedColumns {
    separator: u8,
    columns: [usize; 3],
    labels: [Option<usize>; 2],
    count: usize,
}

impl NamedColumns {
    fn of(line: &[u8]) -> Option<Self> {
        /// The accepted names of the record, start and end columns, each in order of preference.
        const NAMES: [&str; 3] = [
            "chrom chr chromosome chromosomename seqnames seqname seqid contig scaffold record sequence name",
            "start chromstart begin from",
            "end chromend stop to",
        ];
        // Column names can contain spaces, so the space is the last separator tried.
        SEPARATORS.into_iter().rev().find_map(|separator| {
            let letters = |cell: &[u8]| {
                cell.iter().filter(|byte| byte.is_ascii_alphanumeric()).map(u8::to_ascii_lowercase).collect()
            };
            let names: Vec<Vec<u8>> = cells(line, separator).map(letters).collect();
            let column =
                |known: &str| known.split(' ').find_map(|known| names.iter().position(|name| name == known.as_bytes()));
            let columns = [column(NAMES[0])?, column(NAMES[1])?, column(NAMES[2])?];
            let name = ["name", "id", "region", "gene"].into_iter().filter_map(column).find(|&name| name != columns[0]);
            Some(Self { separator, columns, labels: [name, column("strand")], count: names.len() })
        })
    }

    fn is_in_order(self) -> bool {
        self.columns == [0, 1, 2]
    }

    /// The region, if the header also names a column for its name or its strand.
    fn labelled(self, line: &[u8]) -> Option<Region<'_>> {
        self.labels.iter().any(Option::is_some).then(|| self.region(line))?
    }

    fn region(self, line: &[u8]) -> Option<Region<'_>> {
        let cells: Vec<&[u8]> = cells(line, self.separator).collect();
        // R puts a column of row numbers first, and gives it no name.
        let shift = usize::from(cells.len() == self.count + 1 && line[0] == b'"');
        let ([record, start, end], [name, strand]) = (self.columns.map(Some), self.labels);
        Region::of_cells([record, start, end, name, strand].map(|column| cells.get(column? + shift).copied()))
    }
}

fn are_column_names(line: &[u8]) -> bool {
    let is_start = |name: &[u8]| name.to_ascii_lowercase().ends_with(b"start");
    NamedColumns::of(line).is_some()
        || SEPARATORS.into_iter().any(|separator| {
            cells(line, separator).skip(1).take(2).any(is_start) && cells(line, separator).count() >= 3
        })
}

/// R and pandas put a column of row numbers first, whose own name is empty or missing.
fn has_row_names(names: Option<&[u8]>, line: &[u8], separator: u8) -> bool {
    let starts_with_number =
        cells(line, separator).next().and_then(position).is_some() && cells(line, separator).count() >= 4;
    let lacks_a_name = |names: &[u8]| {
        let count = cells(names, separator).count();
        let is_named_in_order = cells(names, separator)
            .nth(1)
            .is_some_and(|name| name == b"V2" || name.to_ascii_lowercase().ends_with(b"start"));
        cells(names, separator).next() == Some(b"")
            || (is_named_in_order && count + 1 == cells(line, separator).count() && line[0] == b'"')
            || names[0] == b'\t'
    };
    starts_with_number && names.is_some_and(lacks_a_name)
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
        let numbers = cells(line, separator).skip(1).take(3).filter(|cell| is_numeric(cell)).count();
        numbers >= if separator == b'\t' || (separator != b' ' && cells(line, separator).count() >= 3) { 1 } else { 2 }
    };
    let is_samtools_form = cells(line, b' ').count() == 1
        && line.rsplitn(2, |&byte| byte == b':').next().is_some_and(|range| range != line && is_numeric(range));
    is_samtools_form || SEPARATORS.into_iter().any(has_numbers)
}
