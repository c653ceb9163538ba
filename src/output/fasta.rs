//! The hits' sequences, named as `bedtools getfasta` would name them.

use super::number::push_number;
use super::row::Row;

pub(super) fn write(row: &Row, out: &mut Vec<u8>) {
    out.push(b'>');
    out.extend_from_slice(row.name);
    out.push(b':');
    push_number(out, row.hit.start, b'-');
    push_number(out, row.hit.end, b' ');
    row.push_label(out);
    out.push(b'\n');
    out.extend(row.letters(row.hit.start..row.hit.end));
    out.push(b'\n');
}
