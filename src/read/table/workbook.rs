//! The first step of reading a workbook: from .xlsx, .xls or .ods to rows of cells.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{Data, Reader, Sheets, Xlsx};

use super::cells::Row;
use crate::message::error::{Result, SearchError};
use crate::message::printable;

/// The largest workbook that is read, in bytes after unpacking. The reader holds much of one in memory.
const MAX_UNPACKED_BYTES: u64 = 100_000_000;

/// A sheet has no more columns than this.
const MAX_COLUMNS: usize = 1 << 14;

pub(crate) type Rows<'a> = &'a mut dyn Iterator<Item = io::Result<Row>>;

/// Whether an input begins as a ZIP archive or an old Office file does, and so may be a workbook.
pub(crate) fn may_be_workbook(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04") || start.starts_with(b"\xd0\xcf\x11\xe0")
}

/// Calls `visit` with a label for each sheet, and its rows that are not empty. Errors lack the input's name.
pub(crate) fn for_each_sheet(input: impl Read, mut visit: impl FnMut(&str, Rows) -> Result<()>) -> Result<()> {
    let mut bytes = Vec::new();
    input.take(MAX_UNPACKED_BYTES + 1).read_to_end(&mut bytes)?;
    if is_too_large(&bytes) {
        return Err(SearchError::bad_input(
            "this workbook or ZIP archive is over 100 MB when unpacked; save a table as CSV, or unpack an archive",
        ));
    }
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(&bytes[..])).map_err(|_| {
        SearchError::bad_input(
            "this is a word-processor file, a ZIP archive, or a workbook that is damaged or locked; save a sequence as \
             plain text and a table as CSV, or unpack an archive",
        )
    })?;
    for name in workbook.sheet_names() {
        let label = format!("sheet '{}'", printable::name(name.as_bytes()));
        let damaged = |cause: &dyn Display| {
            let cause = printable::name(cause.to_string().as_bytes());
            io::Error::other(format!("{label} cannot be read ({cause}); save it as CSV"))
        };
        match &mut workbook {
            // A grid would take gigabytes for one stray cell in a far corner, so the usual format is streamed.
            Sheets::Xlsx(workbook) => match Xlsx::worksheet_cells_reader(workbook, &name) {
                Err(calamine::XlsxError::NotAWorksheet(_)) => {}
                reader => {
                    let mut reader = reader.map_err(|error| damaged(&error))?;
                    let cells = std::iter::from_fn(|| reader.next_cell().transpose()).map(|cell| {
                        let cell = cell.map_err(|error| damaged(&error))?;
                        Ok((cell.get_position(), Data::from(cell.get_value().clone()).to_string()))
                    });
                    visit(&label, &mut rows_of_cells(cells))?;
                }
            },
            workbook => {
                let grid = workbook.worksheet_range(&name).map_err(|error| damaged(&error))?;
                let (top, left) = grid.start().unwrap_or_default();
                let cells = grid
                    .used_cells()
                    .map(|(row, column, value)| Ok(((top + row as u32, left + column as u32), value.to_string())));
                visit(&label, &mut rows_of_cells(cells))?;
            }
        }
    }
    Ok(())
}

/// An archive may state wrong sizes, so its members are unpacked and counted.
fn is_too_large(bytes: &[u8]) -> bool {
    let mut unpacked = 0;
    if let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) {
        for index in 0..archive.len() {
            let Ok(member) = archive.by_index(index) else { continue };
            let mut member = member.take(MAX_UNPACKED_BYTES + 1 - unpacked);
            // A damaged member is reported when it is read.
            let _ = io::copy(&mut member, &mut io::sink());
            unpacked = MAX_UNPACKED_BYTES + 1 - member.limit();
        }
    }
    unpacked.max(bytes.len() as u64) > MAX_UNPACKED_BYTES
}

/// Groups cells, each with its row and column from 0, into rows.
fn rows_of_cells(
    cells: impl Iterator<Item = io::Result<((u32, u32), String)>>,
) -> impl Iterator<Item = io::Result<Row>> {
    let mut cells = cells.filter(|cell| !cell.as_ref().is_ok_and(|(_, text)| text.trim().is_empty())).peekable();
    std::iter::from_fn(move || {
        let (mut texts, mut number) = (Vec::new(), None);
        while let Some(cell) =
            cells.next_if(|cell| !cell.as_ref().is_ok_and(|((row, _), _)| number.is_some_and(|number| number != *row)))
        {
            let ((row, column), text) = match cell {
                Ok(cell) => cell,
                Err(error) => return Some(Err(error)),
            };
            let column = (column as usize).min(MAX_COLUMNS);
            texts.resize(texts.len().max(column + 1), String::new());
            (texts[column], number) = (text, Some(row));
        }
        Some(Ok(Row::new(u64::from(number?) + 1, texts)))
    })
}
