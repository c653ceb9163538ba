//! Everything about a hit, as a line of TSV or of JSON.

use super::number::push_number;
use super::row::Row;
use crate::printable;

pub(super) const COLUMNS: [&str; 16] = [
    "file",
    "record",
    "start",
    "end",
    "left_start",
    "left_end",
    "right_start",
    "right_end",
    "arm",
    "spacer",
    "mismatches",
    "wildcards",
    "mismatch_positions",
    "left_seq",
    "spacer_seq",
    "right_seq",
];

enum Field<'a> {
    Text(&'a [u8]),
    Number(usize),
    Numbers(&'a [usize]),
}

/// Shows `visit` the fields in the order of [`COLUMNS`].
fn for_each_field(row: &Row, mut visit: impl FnMut(&str, Field)) {
    use Field::{Number, Numbers, Text};
    let (hit, left, right) = (&row.hit, row.hit.left_arm(), row.hit.right_arm());
    let positions = row.mismatch_positions();
    let letters = row.letters(hit.start..hit.end);
    let (left_letters, rest) = letters.split_at(hit.arm);
    let (spacer_letters, right_letters) = rest.split_at(hit.spacer());
    let fields: [Field; COLUMNS.len()] = [
        Text(&row.named.file_name),
        Text(row.name),
        Number(hit.start),
        Number(hit.end),
        Number(left.start),
        Number(left.end),
        Number(right.start),
        Number(right.end),
        Number(hit.arm),
        Number(hit.spacer()),
        Number(hit.mismatches),
        Number(row.wildcards()),
        Numbers(&positions),
        Text(left_letters),
        Text(spacer_letters),
        Text(right_letters),
    ];
    COLUMNS.into_iter().zip(fields).for_each(|(column, field)| visit(column, field));
}

pub(super) fn tsv(row: &Row, out: &mut Vec<u8>) {
    for_each_field(row, |_, field| {
        match field {
            Field::Text(text) => push_cell(text, out),
            Field::Number(number) => push_list(&[number], out),
            Field::Numbers(numbers) => push_list(numbers, out),
        }
        out.push(b'\t');
    });
    out.pop();
    out.push(b'\n');
}

pub(super) fn jsonl(row: &Row, out: &mut Vec<u8>) {
    let mut before = b'{';
    for_each_field(row, |column, field| {
        out.extend([std::mem::replace(&mut before, b','), b'"']);
        out.extend(column.bytes().chain(*b"\":"));
        match field {
            Field::Text(text) => out.extend(serde_json::Value::from(printable::decode(text)).to_string().bytes()),
            Field::Number(number) => push_list(&[number], out),
            Field::Numbers(numbers) => {
                out.push(b'[');
                push_list(numbers, out);
                out.push(b']');
            }
        }
    });
    out.extend_from_slice(b"}\n");
}

fn push_list(numbers: &[usize], out: &mut Vec<u8>) {
    numbers.iter().for_each(|&number| push_number(out, number, b','));
    out.truncate(out.len() - numbers.len().min(1));
}

/// Writes text so that it stays one cell and is never a formula. A spreadsheet drops an opening quote
/// and looks at what follows, so that counts too.
pub(super) fn push_cell(text: &[u8], out: &mut Vec<u8>) {
    if matches!(text.trim_ascii_start().first(), Some(b'=' | b'+' | b'-' | b'@' | b'"')) {
        out.push(b'\'');
    }
    for &byte in text {
        match byte {
            b'\t' | b'\n' | b'\r' | b'\\' => out.extend(byte.escape_ascii()),
            _ => out.push(byte),
        }
    }
}
