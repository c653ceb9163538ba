//! BED6, BED12 and BEDPE. noodles' writer is not used: it refuses names such as `NC_000913.3`.

use std::ops::Range;

use super::number::{Line, push_number};
use super::row::Row;

const HIGHEST_SCORE: usize = 1000;

#[inline(always)]
pub(super) fn bed6(row: &Row, out: &mut Vec<u8>) {
    push_six_columns(row, row.hit.start..row.hit.end, b'\n', out);
}

pub(super) fn bed12(row: &Row, out: &mut Vec<u8>) {
    let hit = &row.hit;
    push_six_columns(row, hit.start..hit.end, b'\t', out);
    // Thick start and end, colour, two blocks, their sizes and their starts.
    let fields = [hit.start, hit.end, 0, 2, hit.arm, hit.arm, 0, hit.arm + hit.spacer()];
    for (number, &then) in fields.into_iter().zip(b"\t\t\t\t,\t,\n") {
        push_number(out, number, then);
    }
}

pub(super) fn bedpe(row: &Row, out: &mut Vec<u8>) {
    out.extend_from_slice(row.name);
    out.push(b'\t');
    push_number(out, row.hit.start, b'\t');
    push_number(out, row.hit.left_arm().end, b'\t');
    push_six_columns(row, row.hit.right_arm(), b'\t', out);
    out.extend_from_slice(&[row.strand(), b'\n']);
}

#[inline(always)]
fn push_six_columns(row: &Row, interval: Range<usize>, then: u8, out: &mut Vec<u8>) {
    let mut line = Line::new();
    line.push(*b"\t");
    line.push_number(interval.start);
    line.push(*b"\t");
    line.push_number(interval.end);
    line.push(*b"\t");
    row.append_label(&mut line);
    line.push(*b"\t");
    line.push_number(row.hit.mismatches.min(HIGHEST_SCORE));
    line.push([b'\t', row.strand(), then]);
    out.extend_from_slice(row.name);
    out.extend_from_slice(line.as_bytes());
}
