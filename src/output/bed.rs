//! BED6, BED12 and BEDPE. noodles' writer is not used: it refuses names such as `NC_000913.3`.

use std::ops::Range;

use super::row::{Row, push_number};

const HIGHEST_SCORE: usize = 1000;

#[inline]
pub(super) fn bed6(row: &Row, out: &mut Vec<u8>) {
    push_interval(row, row.hit.start..row.hit.end, out);
    push_label_and_score(row, out);
    out.extend_from_slice(&[row.strand(), b'\n']);
}

pub(super) fn bed12(row: &Row, out: &mut Vec<u8>) {
    let hit = &row.hit;
    push_interval(row, hit.start..hit.end, out);
    push_label_and_score(row, out);
    out.extend_from_slice(&[row.strand(), b'\t']);
    // Thick start and end, colour, two blocks, their sizes and their starts.
    let fields = [hit.start, hit.end, 0, 2, hit.arm, hit.arm, 0, hit.arm + hit.spacer()];
    for (number, &then) in fields.into_iter().zip(b"\t\t\t\t,\t,\n") {
        push_number(out, number, then);
    }
}

pub(super) fn bedpe(row: &Row, out: &mut Vec<u8>) {
    push_interval(row, row.hit.left_arm(), out);
    push_interval(row, row.hit.right_arm(), out);
    push_label_and_score(row, out);
    out.extend_from_slice(&[row.strand(), b'\t', row.strand(), b'\n']);
}

#[inline(always)]
fn push_interval(row: &Row, range: Range<usize>, out: &mut Vec<u8>) {
    out.extend_from_slice(row.name);
    out.push(b'\t');
    push_number(out, range.start, b'\t');
    push_number(out, range.end, b'\t');
}

#[inline(always)]
fn push_label_and_score(row: &Row, out: &mut Vec<u8>) {
    row.push_label(out);
    out.push(b'\t');
    push_number(out, row.hit.mismatches.min(HIGHEST_SCORE), b'\t');
}
