//! The hits' sequences, named as `bedtools getfasta` would name them.

use crate::results::number::{Line, push_number};
use crate::write::row::Row;

pub(super) fn write(row: &Row, out: &mut Vec<u8>) {
    let repeat = &row.repeat;
    out.push(b'>');
    out.extend_from_slice(repeat.record());
    out.push(b':');
    push_number(out, repeat.start(), b'-');
    push_number(out, repeat.end(), b' ');
    if repeat.query.both_strands || repeat.arms.is_minus {
        out.pop();
        out.extend([b'(', row.strand(), b')', b' ']);
    }
    Line::append(out, |line| row.append_label(line));
    out.push(b'\n');
    let push_flank = |is_before: bool, out: &mut Vec<u8>| {
        let first = out.len();
        repeat.append_flank(is_before, out);
        out[first..].make_ascii_lowercase();
    };
    push_flank(true, out);
    repeat.append_letters(repeat.start()..repeat.end(), out);
    push_flank(false, out);
    out.push(b'\n');
}
