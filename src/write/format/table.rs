//! Writes the fields of a hit as a line of TSV or JSON, and the rows of the records table.

use std::ops::Range;

use crate::message::printable;
use crate::query::Query;
use crate::results::column::Column;
use crate::results::field::{Field, Scratch, Value};
use crate::results::number::{push_decimal, push_number, scientific};
use crate::results::records::RecordRows;
use crate::sequence::Alphabet;
use crate::write::output::JOB_BYTES;
use crate::write::row::Row;

pub(super) fn tsv(row: &Row, scratch: &mut Scratch, out: &mut Vec<u8>) {
    for &field in &row.style.fields {
        push_value(row.repeat.query, field, row.repeat.value(field, scratch), out);
        out.push(b'\t');
    }
    out.pop();
    out.push(b'\n');
}

/// Some rows of the records table.
pub(in crate::write) fn records(rows: &RecordRows, range: Range<usize>, columns: &[Column]) -> Vec<u8> {
    let (mut out, mut scratch) = (Vec::with_capacity(JOB_BYTES), Scratch::default());
    // Most rows of short reads have no hit, and then the last columns are empty.
    let without_hit = columns.iter().rposition(|column| !column.needs_hit()).map_or(0, |last| last + 1);
    for row in range {
        let best = rows.best(row);
        let filled = if best.is_some() { columns.len() } else { without_hit };
        for &column in &columns[..filled] {
            if let Some(value) = rows.cell(row, best.as_ref(), column, &mut scratch) {
                // The field matters only for text, which the other columns do not have.
                let field = if let Column::Field(field) = column { field } else { Field::Record };
                push_value(&rows.found.query, field, value, &mut out);
            }
            out.push(b'\t');
        }
        out.resize(out.len() + columns.len() - filled, b'\t');
        out.pop();
        out.push(b'\n');
    }
    out
}

/// Appends a value as a cell of TSV.
#[inline(always)]
pub(in crate::write) fn push_value(query: &Query, field: Field, value: Value, out: &mut Vec<u8>) {
    match value {
        Value::Text(text) if needs_no_escaping(query, field, text) => out.extend_from_slice(text),
        Value::Text(text) => push_cell(text, out),
        Value::Number(number) => {
            push_number(out, number, b'\t');
            out.pop();
        }
        Value::Numbers(numbers) => push_list(numbers, out),
        Value::Decimal(decimal) => decimal.into_iter().for_each(|decimal| push_decimal(out, decimal, field.decimals())),
        Value::Scientific(value) => out.extend(scientific(value).bytes()),
    }
}

pub(super) fn jsonl(row: &Row, scratch: &mut Scratch, out: &mut Vec<u8>) {
    let mut separator = b'{';
    for &field in &row.style.fields {
        out.extend([std::mem::replace(&mut separator, b','), b'"']);
        out.extend_from_slice(field.name().as_bytes());
        out.extend_from_slice(b"\":");
        match row.repeat.value(field, scratch) {
            Value::Text(text)
                if text.iter().fold(true, |all, byte| all & matches!(byte, b'#'..=b'[' | b']'..=b'~')) =>
            {
                [b"\"", text, b"\""].into_iter().for_each(|part| out.extend_from_slice(part));
            }
            Value::Text(text) => out.extend(serde_json::Value::from(printable::decode(text)).to_string().bytes()),
            Value::Number(number) => push_list(&[number], out),
            Value::Numbers(numbers) => {
                out.push(b'[');
                push_list(numbers, out);
                out.push(b']');
            }
            Value::Decimal(Some(decimal)) => push_decimal(out, decimal, field.decimals()),
            Value::Scientific(value) => out.extend(scientific(value).bytes()),
            Value::Decimal(None) => out.extend_from_slice(b"null"),
        }
    }
    out.extend_from_slice(b"}\n");
}

/// Whether `text` can go into a TSV cell unescaped: it is not free text from the user and cannot look like a formula.
fn needs_no_escaping(query: &Query, field: Field, text: &[u8]) -> bool {
    let is_user_text = matches!(field, Field::File | Field::Record | Field::Region) || query.alphabet == Alphabet::Text;
    !is_user_text && (field == Field::Strand || !text.starts_with(b"-"))
}

fn push_list(numbers: &[usize], out: &mut Vec<u8>) {
    numbers.iter().for_each(|&number| push_number(out, number, b','));
    out.truncate(out.len() - numbers.len().min(1));
}

/// Writes a TSV cell, escaping tabs and line breaks, and prefixing `'` if a spreadsheet could read it as a formula. A
/// leading `"` gets the prefix too, since spreadsheets strip it and evaluate what follows.
pub(in crate::write) fn push_cell(text: &[u8], out: &mut Vec<u8>) {
    if matches!(text.trim_ascii_start().first(), Some(b'=' | b'+' | b'-' | b'@' | b'"')) {
        out.push(b'\'');
    }
    if text.iter().fold(true, |is_plain, &byte| is_plain & (byte >= b' ') & (byte != b'\\')) {
        return out.extend_from_slice(text);
    }
    for &byte in text {
        match byte {
            b'\t' | b'\n' | b'\r' | b'\\' => out.extend(byte.escape_ascii()),
            _ => out.push(byte),
        }
    }
}
