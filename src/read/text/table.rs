//! A table of names and sequences, one record to a row.

use super::advice::is_vendor_notation;
use super::layout::{Layout, is_row};
use super::letters::LetterScanner;
use super::parser::BOM;
use super::split::{cells, next_line};
use crate::message::error::Result;
use crate::message::warning::WarningKind;
use crate::read::lookahead::Lookahead;
use crate::read::recorder::RecordEmitter;
use crate::sequence::Alphabet;

/// The most extra lines that a row may span when a quoted cell contains line breaks.
const MAX_LINES_OF_A_ROW: usize = 20;

pub(in crate::read) fn read(
    input: &mut Lookahead,
    layout: Layout,
    skipped_lines: u64,
    recorder: &mut RecordEmitter,
) -> Result<()> {
    let checker = LetterScanner::new(recorder.alphabet(), recorder.context.runtime.level);
    let (mut row, mut line, mut headings) = (Vec::new(), Vec::new(), Vec::<Vec<u8>>::new());
    let (mut number, mut rows) = (skipped_lines, 0);
    let mut next = |line: &mut Vec<u8>, recorder: &RecordEmitter| {
        next_line(input, line, usize::MAX).map_err(|error| recorder.failure(error))
    };
    while next(&mut row, recorder)? {
        number += 1;
        row.drain(..if row.starts_with(BOM) { BOM.len() } else { 0 });
        // Concatenated files repeat their column names.
        if !is_row(&row) || headings.contains(&row) {
            continue;
        }
        rows += 1;
        if rows <= layout.heading_rows {
            headings.push(row.clone());
            if rows == layout.title_rows {
                recorder.warn(WarningKind::Title);
            }
            continue;
        }
        let first = number;
        while cells(&row, layout.separator).last().is_some_and(is_open_quote) {
            if number - first == MAX_LINES_OF_A_ROW as u64 || !next(&mut line, recorder)? {
                return Err(
                    recorder.bad_input_error(format_args!("line {first} has a quote that is never closed; remove it"))
                );
            }
            number += 1;
            row.extend(b" ".iter().chain(&line));
        }
        let cell = |column: usize| cells(&row, layout.separator).nth(column);
        let Some(letters) = cell(layout.sequence) else {
            let column = layout.sequence + 1;
            return Err(recorder.bad_input_error(format_args!(
                "line {first} has no column {column}, which holds this table's sequences; mend or remove it"
            )));
        };
        let numbered = format!("line_{first}");
        let title = layout.name.and_then(cell).unwrap_or(numbered.as_bytes());
        recorder.begin_titled(title, false)?;
        for word in letters.split(|byte| b" \xc2\xa0".contains(byte)) {
            recorder.unchecked_letters(word, checker.accepts(word), Some(first))?;
        }
        if recorder.alphabet() == Alphabet::Dna && is_vendor_notation(letters) {
            recorder.warn(WarningKind::VendorNotation);
        }
        recorder.end()?;
    }
    Ok(())
}

fn is_open_quote(cell: &[u8]) -> bool {
    cell.starts_with(b"\"") && cell.iter().filter(|&&byte| byte == b'"').count() % 2 == 1
}
