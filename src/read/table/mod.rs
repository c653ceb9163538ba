//! Tables of sequences, such as order sheets of oligos, as text or as workbooks.
//!
//! Reading one has three steps: [`cells`] or [`workbook`] reads the cells, [`columns`] chooses those with sequences and
//! names, and [`marks`] cleans each sequence. This file passes the records on. It leaves no sequence out without a warning.

pub(crate) mod cells;
pub(super) mod columns;
pub(super) mod content;
pub(super) mod detect;
pub(super) mod marks;
mod words;
pub(crate) mod workbook;

use super::lookahead::Lookahead;
use super::name::{NO_BREAK_SPACE, name_len};
use super::recorder::RecordEmitter;
use super::text::advice::is_vendor_notation;
use super::text::letters::LetterScanner;
use crate::message::error::{Result, SearchError};
use crate::message::printable;
use crate::message::warning::WarningKind;
use crate::message::wording::with_settings;
use crate::sequence::Alphabet;
use cells::{ONE_COLUMN, Row, TextRows};
use columns::{Layout, describe, is_bases, is_comment};
use content::{Content, Heading, MIN_SURE_LEN, is_placeholder, letters_of};
use workbook::Rows;

/// The columns are chosen from the rows that hold the first this many cells, or bytes.
const SAMPLE_CELLS: usize = 200_000;
const SAMPLE_BYTES: usize = 4 << 20;

pub(super) fn read_text(input: &mut Lookahead, separator: u8, recorder: &mut RecordEmitter) -> Result<()> {
    let rows = TextRows::new(input, separator, true);
    let mut rows = rows.map(|row| if separator == b' ' { row.map(|row| words::join_blocks(&row)) } else { row });
    let has_sequences = read_rows(&mut rows, Some(separator), "line", recorder)?;
    if has_sequences { Ok(()) } else { Err(recorder.failure(no_sequences())) }
}

/// Reads every sheet that has sequences.
pub(super) fn read_workbook(input: &mut Lookahead, recorder: &mut RecordEmitter) -> Result<()> {
    let mut has_sequences = false;
    let outcome = workbook::for_each_sheet(input, |sheet, rows| {
        has_sequences |= read_rows(rows, None, &format!("{sheet}, row"), recorder)?;
        Ok(())
    });
    let outcome = outcome.and_then(|()| if has_sequences { Ok(()) } else { Err(no_sequences()) });
    outcome.map_err(|error| if error.input().is_some() { error } else { error.in_input(recorder.source.label()) })
}

pub(super) fn no_sequences() -> SearchError {
    SearchError::bad_input(with_settings(
        "this is a table, but no column of it holds sequences; call that column 'sequence' in a header, or give the \
         FASTA file and name a table of regions with [regions_file]",
    ))
}

/// Returns false if no column holds sequences. `separator` is `None` for a sheet, and `unit` is what a row is called.
fn read_rows(rows: Rows, separator: Option<u8>, unit: &str, recorder: &mut RecordEmitter) -> Result<bool> {
    let (mut sample, mut cells, mut bytes) = (Vec::new(), 0, 0);
    while cells < SAMPLE_CELLS
        && bytes < SAMPLE_BYTES
        && let Some(row) = rows.next().transpose().map_err(|error| recorder.failure(error))?
    {
        (cells, bytes) = (cells + row.len(), bytes + row.cells().map(<[u8]>::len).sum::<usize>());
        sample.push(row);
    }
    let has_loose_names = separator == Some(b' ') && words::is_ragged(&sample);
    let regroup = |row: Row| if has_loose_names { words::join_name(&row) } else { row };
    let sample: Vec<Row> = sample.into_iter().map(regroup).collect();
    let layout = Layout::of(&sample, recorder.alphabet(), separator.is_some());
    let layout = layout.transpose().map_err(|ambiguity| recorder.bad_input_error(ambiguity))?;
    let is_one_line = separator == Some(ONE_COLUMN) && sample.len() == 1;
    let mut table = Table {
        checker: LetterScanner::new(recorder.alphabet(), recorder.context.runtime.level),
        is_named_after_file: is_one_line && recorder.context.query.keeps_name_of_one_line(),
        layout: layout.unwrap_or_default(),
        separator,
        unit,
        recorder,
    };
    if table.layout.has_title {
        table.recorder.warn(WarningKind::Title);
    }
    for (index, row) in sample.into_iter().map(Ok).chain(rows.map(|row| row.map(regroup))).enumerate() {
        let row = row.map_err(|error| table.recorder.failure(error))?;
        table.check_quotes(&row)?;
        if index >= table.layout.heading_rows {
            table.read_row(&row)?;
        } else if row.number != table.layout.header.number {
            table.warn_of_unread_sequences(&row, &[]);
        }
    }
    Ok(!table.layout.sequences.is_empty())
}

struct Table<'a, 'b> {
    layout: Layout,
    separator: Option<u8>,
    unit: &'a str,
    is_named_after_file: bool,
    checker: LetterScanner,
    recorder: &'a mut RecordEmitter<'b>,
}

impl Table<'_, '_> {
    /// A stray quote would swallow the rows up to the next one.
    fn check_quotes(&self, row: &Row) -> Result<()> {
        let Some(separator) = self.separator else { return Ok(()) };
        let is_row = |line: &[u8]| {
            let has_cells = line.contains(&separator) || separator == ONE_COLUMN;
            has_cells && line.split(|&byte| byte == separator).any(is_bases)
        };
        let holds_rows = |cell: &[u8]| cell.contains(&b'\n') && cell.split(|&byte| byte == b'\n').skip(1).any(is_row);
        if row.has_open_quote || row.cells().any(holds_rows) {
            let cause = format!("line {} has a quote that is not closed in its row; remove it", row.number);
            return Err(self.recorder.bad_input_error(cause));
        }
        Ok(())
    }

    fn read_row(&mut self, row: &Row) -> Result<()> {
        let (alphabet, Layout { header, sequences, names, .. }) = (self.recorder.alphabet(), &self.layout);
        let has_sequence = || sequences.iter().any(|&column| Content::of(row.cell(column), alphabet).has_sequence());
        // Concatenated files repeat their header.
        if row.has_same_cells(header) || (is_comment(row) && !has_sequence()) {
            self.warn_of_unread_sequences(row, &[]);
            return Ok(());
        }
        if let Some(column) = sequences.first().filter(|&&first| first >= row.len() && row.cells().any(is_bases)) {
            return Err(self.recorder.bad_input_error(format_args!(
                "{} {} has no column {}, which holds this table's sequences; correct or remove it",
                self.unit,
                row.number,
                column + 1
            )));
        }
        self.warn_of_unread_sequences(row, &[&sequences[..], names].concat());
        (0..sequences.len()).try_for_each(|index| self.read_cell(row, self.layout.sequences[index]))
    }

    fn read_cell(&mut self, row: &Row, column: usize) -> Result<()> {
        let (alphabet, cell) = (self.recorder.alphabet(), row.cell(column));
        let letters = letters_of(cell, alphabet);
        let are_accepted = self.checker.accepts(&letters);
        // A sheet may have several blocks, each with a header of its own.
        if letters.is_empty() || is_placeholder(cell) || (!are_accepted && Heading::is_known(cell) && !is_bases(cell)) {
            self.warn(WarningKind::EmptyCell, row, column);
            return Ok(());
        }
        let name = self.record_name(row, column);
        self.recorder.begin_titled(&name, false)?;
        let line = self.separator.map(|_| row.number);
        self.recorder.unchecked_letters(&letters, are_accepted, line).map_err(|error| match line {
            Some(_) => error,
            None => error.while_doing(&format!("{} {}", self.unit, row.number)),
        })?;
        if alphabet == Alphabet::Dna && *letters != *cell {
            self.recorder.warn(WarningKind::RemovedMarks);
        }
        if alphabet == Alphabet::Dna && is_vendor_notation(&letters) {
            self.recorder.warn(WarningKind::VendorNotation);
        }
        self.recorder.end()
    }

    fn record_name(&self, row: &Row, column: usize) -> Vec<u8> {
        let Layout { header, sequences, names, .. } = &self.layout;
        let mut name = Vec::new();
        for cell in names.iter().map(|&column| row.cell(column)) {
            push_words(cell.strip_prefix(b">").unwrap_or(cell), &mut name);
        }
        if name.is_empty() && self.is_named_after_file {
            name = self.recorder.source.default_name();
        } else if name.is_empty() {
            name = format!("line_{}", row.number).into_bytes();
        }
        if sequences.len() > 1 {
            let heading = header.cell(column);
            let is_unique = sequences.iter().filter(|&&other| header.cell(other) == heading).count() == 1;
            let number = (column + 1).to_string();
            push_words(if is_unique && !heading.is_empty() { heading } else { number.as_bytes() }, &mut name);
        }
        name
    }

    /// Warns of the sequences in a row that are in none of the columns `used`.
    fn warn_of_unread_sequences(&self, row: &Row, used: &[usize]) {
        for (column, cell) in row.cells().enumerate().filter(|(column, _)| !used.contains(column)) {
            let is_passed_over = self.layout.passed_over.contains(&column);
            if (cell.len() >= MIN_SURE_LEN || is_passed_over)
                && Content::of(cell, self.recorder.alphabet()).has_sequence()
                && cell != self.layout.header.cell(column)
            {
                self.warn(WarningKind::UnreadSequence, row, column);
            }
        }
    }

    fn warn(&self, kind: WarningKind, row: &Row, column: usize) {
        self.recorder.context.warnings.add(kind, || {
            let Layout { header, passed_over, sequences, .. } = &self.layout;
            let place = format!("{}, {} {}", self.recorder.source.label(), self.unit, row.number);
            if !passed_over.contains(&column) {
                return format!("{place}, column {}", describe(header, &[column], ""));
            }
            let (others, only) = (describe(header, passed_over, " and "), printable::name(header.cell(sequences[0])));
            format!("{place}; column '{only}' alone is read, so rename it to read column {others} too")
        });
    }
}

/// Appends the words of a cell to a name, with `_` before each but the first.
fn push_words(mut cell: &[u8], name: &mut Vec<u8>) {
    while !cell.is_empty() {
        let len = name_len(cell).unwrap_or(cell.len());
        name.extend((len > 0 && !name.is_empty()).then_some(b'_'));
        name.extend_from_slice(&cell[..len]);
        let space = if cell[len..].starts_with(NO_BREAK_SPACE) { 2 } else { 1 };
        cell = &cell[cell.len().min(len + space)..];
    }
}
