//! Regions in a file: BED, also as R and spreadsheets save it.

use std::io::BufRead;
use std::ops::Range;

use super::region_argument::parse_decimal;
use crate::message::error::{Result, SearchError};
use crate::message::printable;
use crate::message::warning::{WarningKind, Warnings};
use crate::read::compression::EndMarker;
use crate::read::lookahead::Lookahead;
use crate::read::text::letters::find_break;
use crate::read::text::parser::{BOM, LONGEST_NAME};
use crate::read::{Input, decode};

/// A title and column names are this many lines at most; more are a file of another kind.
const MOST_HEADING_LINES: usize = 5;

/// What may lie between cells, in the order in which it is tried. A space stands for any run of white space.
const SEPARATORS: [u8; 4] = *b" \t;,";

/// Shows `visit` the line number, name and range of each region.
pub(super) fn read(
    source: &Input,
    warnings: &Warnings,
    mut visit: impl FnMut(usize, &[u8], Range<usize>) -> Result<()>,
) -> Result<()> {
    let mut input = decode(Lookahead::new(source.open()?.0), &EndMarker::default()).map_err(source.failure())?;
    let fault = |number: usize, cause: &str| {
        SearchError::bad_input(format_args!("line {number}: {cause}")).in_input(source.label())
    };
    let not_bed = |number: usize, line: &[u8]| {
        fault(number, &format!("expected BED (name, 0-based start, end), not '{}'", printable::name(line)))
    };
    let (mut line, mut heading, mut first_column) = (Vec::new(), Vec::<(usize, Vec<u8>)>::new(), None);
    for number in 1.. {
        if !next_line(&mut input, &mut line).map_err(source.failure())? {
            break;
        }
        let line = line.strip_prefix(BOM).unwrap_or(&line);
        let is_blank = line.iter().all(|byte| byte.is_ascii_whitespace() || b",;\"\xc2\xa0\x1a".contains(byte));
        if is_blank || line.trim_ascii_start().starts_with(b"#") || line.starts_with(b"\"#") {
            continue;
        }
        let names = heading.last().map(|(_, names)| &names[..]);
        let region = SEPARATORS.into_iter().find_map(|separator| {
            let column = first_column.unwrap_or_else(|| usize::from(has_row_names(names, line, separator)));
            let mut cells = cells(line, separator).skip(column);
            Some((
                column,
                cells.next().filter(|name| !name.is_empty())?,
                position(cells.next()?)?,
                position(cells.next()?)?,
            ))
        });
        match region {
            Some((column, name, start, end)) if start <= end => {
                first_column = Some(column);
                visit(number, name, start..end)?;
            }
            Some(_) => return Err(fault(number, "the start is after the end")),
            None if cells(line, b' ').next().is_some_and(|word| word == b"track" || word == b"browser") => {}
            // Joined files repeat their column names.
            None if names == Some(line) => {}
            None if first_column.is_none()
                && heading.len() < MOST_HEADING_LINES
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

fn next_line(input: &mut Lookahead, line: &mut Vec<u8>) -> std::io::Result<bool> {
    line.clear();
    let has_line = !input.peek(1)?.is_empty();
    input.consume_until(find_break, |piece| {
        line.extend_from_slice(&piece[..piece.len().min(2 * LONGEST_NAME - line.len())])
    })?;
    let ending = input.peek(2)?;
    let ending = if ending.starts_with(b"\r\n") { 2 } else { ending.len().min(1) };
    input.consume(ending);
    Ok(has_line)
}

/// The cells of a line, without their quotes and padding.
fn cells(line: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    let mut is_quoted = false;
    let parts = line.split(move |&byte| {
        is_quoted ^= byte == b'"';
        !is_quoted && (byte == separator || (separator == b' ' && byte.is_ascii_whitespace()))
    });
    parts.filter(move |part| separator != b' ' || !part.is_empty()).map(|part| {
        let mut cell = part.trim_ascii();
        cell = cell.strip_prefix(b"\"").and_then(|cell| cell.strip_suffix(b"\"")).unwrap_or(cell).trim_ascii();
        cell = cell.strip_prefix("\u{a0}".as_bytes()).unwrap_or(cell);
        cell.strip_suffix("\u{a0}".as_bytes()).unwrap_or(cell)
    })
}

fn are_column_names(line: &[u8]) -> bool {
    let is_start = |name: &[u8]| name.to_ascii_lowercase().ends_with(b"start");
    SEPARATORS
        .into_iter()
        .any(|separator| cells(line, separator).skip(1).take(2).any(is_start) && cells(line, separator).count() >= 3)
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

/// A whole number: plain, as `1e+05` or `100.0`, or with its thousands grouped.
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

/// Whether a line that is no region was meant as one, and so is no title.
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
