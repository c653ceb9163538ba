//! The first step of reading a table: from text to rows of cells. Tables of sequences and of regions share it.

use std::io::{self, Read};

use csv::ByteRecord;

use crate::read::lookahead::Lookahead;
use crate::read::name::NO_BREAK_SPACE;
use crate::read::text::parser::BOM;
use crate::read::text::split::next_line;

/// The separator of a table that has one column. No text has this byte.
pub(crate) const ONE_COLUMN: u8 = 0;

#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    /// The number of its first line, or of its row in a sheet, from 1.
    pub number: u64,
    cells: ByteRecord,
    /// Whether its last cell opens a quote that the text never closes.
    pub has_open_quote: bool,
}

impl Row {
    pub fn new(number: u64, cells: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        Self { number, cells: cells.into_iter().collect(), has_open_quote: false }
    }

    /// The same line of the text, divided into other cells.
    pub fn with_cells(&self, cells: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        Self { has_open_quote: self.has_open_quote, ..Self::new(self.number, cells) }
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// A cell without its padding. It is empty if the row ends before it.
    pub fn cell(&self, column: usize) -> &[u8] {
        trim(self.cells.get(column).unwrap_or_default())
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u8]> {
        self.cells.iter().map(trim)
    }

    pub fn filled_cells(&self) -> usize {
        self.cells().filter(|cell| !cell.is_empty()).count()
    }

    pub fn has_same_cells(&self, other: &Self) -> bool {
        (0..self.len().max(other.len())).all(|column| self.cell(column) == other.cell(column))
    }
}

/// Removes white space, the end-of-file byte of DOS, and quotes that padding has hidden from the CSV parser.
fn trim(mut cell: &[u8]) -> &[u8] {
    loop {
        cell = cell.trim_ascii();
        let is_plain = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_alphanumeric);
        if is_plain(cell.first()) && is_plain(cell.last()) {
            return cell;
        }
        let shorter = (cell.strip_prefix(NO_BREAK_SPACE).or(cell.strip_suffix(NO_BREAK_SPACE)))
            .or(cell.strip_suffix(b"\x1a"))
            .or(cell.strip_prefix(b"\"").and_then(|cell| cell.strip_suffix(b"\"")));
        let Some(shorter) = shorter else { return cell };
        cell = shorter;
    }
}

/// The rows of a text, without the empty ones. A space as the separator stands for any run of spaces and tabs.
pub(crate) struct TextRows<'a, 'b> {
    reader: csv::Reader<Lines<'a, 'b>>,
    separator: u8,
    record: ByteRecord,
}

impl<'a, 'b> TextRows<'a, 'b> {
    /// With `has_quoting`, a cell in quotes may hold separators and line breaks, as RFC 4180 has it.
    pub fn new(input: &'a mut Lookahead<'b>, separator: u8, has_quoting: bool) -> Self {
        let lines =
            Lines { input, line: Vec::new(), sent: 0, number: 0, has_ended: false, joins_tabs: separator == b' ' };
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(separator).quoting(has_quoting).has_headers(false).flexible(true);
        Self { reader: builder.from_reader(lines), separator, record: ByteRecord::new() }
    }
}

/// The rows of some text in memory.
pub(crate) fn rows_of(text: &[u8], separator: u8, has_quoting: bool) -> Vec<Row> {
    TextRows::new(&mut Lookahead::of_slice(text), separator, has_quoting).map_while(Result::ok).collect()
}

impl Iterator for TextRows<'_, '_> {
    type Item = io::Result<Row>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.reader.read_byte_record(&mut self.record).map_err(csv::Error::into_kind) {
                Ok(true) => {}
                Ok(false) => return None,
                Err(csv::ErrorKind::Io(error)) => return Some(Err(error)),
                Err(other) => return Some(Err(io::Error::other(format!("{other:?}")))),
            }
            // Every line is sent with its line break, so a row runs into the end of the text only inside quotes.
            let &Lines { number, has_ended: has_open_quote, .. } = self.reader.get_ref();
            let line_breaks = memchr::memchr_iter(b'\n', self.record.as_slice()).count() as u64;
            let cells = match self.separator {
                b' ' => self.record.iter().filter(|cell| !cell.is_empty()).collect(),
                _ => self.record.clone(),
            };
            let row = Row { number: number + u64::from(has_open_quote) - line_breaks, cells, has_open_quote };
            if row.cells().any(|cell| !cell.is_empty()) {
                return Some(Ok(row));
            }
        }
    }
}

/// Gives the CSV parser one line at a time, so that the lines can be counted whatever ends them.
struct Lines<'a, 'b> {
    input: &'a mut Lookahead<'b>,
    line: Vec<u8>,
    /// How many bytes of `line` the parser has had.
    sent: usize,
    number: u64,
    has_ended: bool,
    joins_tabs: bool,
}

impl Read for Lines<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.sent == self.line.len() {
            self.has_ended = !next_line(self.input, &mut self.line, usize::MAX)?;
            self.line.extend((!self.has_ended).then_some(b'\n'));
            self.number += u64::from(!self.has_ended);
            // Concatenated files have a byte-order mark on any line.
            self.sent = if self.line.starts_with(BOM) { BOM.len() } else { 0 };
            if self.joins_tabs {
                self.line.iter_mut().filter(|byte| **byte == b'\t').for_each(|byte| *byte = b' ');
            }
        }
        let count = (&self.line[self.sent..]).read(buffer)?;
        self.sent += count;
        Ok(count)
    }
}
