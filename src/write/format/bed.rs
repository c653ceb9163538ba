//! BED6, BED12 and BEDPE. noodles' writer is not used: it refuses names such as `NC_000913.3`.

use std::ops::Range;

use super::table::push_value;
use crate::results::field::Scratch;
use crate::results::number::{CoordinatePrefix, LINE_BUFFER_BYTES, Line, push_number};
use crate::write::row::Row;

const HIGHEST_SCORE: usize = 1000;

/// BED6, and then any columns of `--fields`. An empty one is a dot, since bedtools drops empty columns at a line's end.
pub(super) fn bed6(row: &Row, scratch: &mut Scratch, out: &mut Vec<u8>) {
    push_six_columns(row, row.interval(), b'\t', out);
    for &field in &row.style.fields {
        let start = out.len();
        push_value(row.repeat.query, field, row.repeat.value(field, scratch), out);
        out.extend_from_slice(if out.len() == start { b".\t" } else { b"\t" });
    }
    out.pop();
    out.push(b'\n');
}

/// Formats many BED6 rows directly into one buffer, since a search can give a row every few bases. Without this and the
/// number formatting in `results/number.rs`, the quickest search takes 1.1 to 1.15 times as long.
pub(in crate::write) fn bed6_rows<'a>(rows: impl ExactSizeIterator<Item = Row<'a>>, longest_name: usize) -> Vec<u8> {
    const TYPICAL_COLUMN_BYTES: usize = 40;
    const SHORT_NAME_BYTES: usize = 32;
    let (mut text, mut len) = (vec![0; rows.len() * (longest_name + TYPICAL_COLUMN_BYTES) + LINE_BUFFER_BYTES], 0);
    let (mut prefix, mut record, mut short_name) = (CoordinatePrefix::default(), None, [0; SHORT_NAME_BYTES]);
    rows.for_each(
        #[inline(always)]
        |row| {
            let name = row.repeat.record();
            if text.len() < len + name.len() + LINE_BUFFER_BYTES {
                text.resize(2 * text.len() + name.len(), 0);
            }
            if name.len() > SHORT_NAME_BYTES {
                text[len..len + name.len()].copy_from_slice(name);
            } else {
                if record != Some(row.repeat.record_index) {
                    short_name[..name.len()].copy_from_slice(name);
                    record = Some(row.repeat.record_index);
                }
                text[len..len + SHORT_NAME_BYTES].copy_from_slice(&short_name);
            }
            len += name.len();
            len += Line::write(
                &mut text[len..],
                #[inline(always)]
                |line| push_five_columns(&row, row.span(), b'\n', &mut prefix, line),
            );
        },
    );
    text.truncate(len);
    text
}

pub(super) fn bed12(row: &Row, out: &mut Vec<u8>) {
    let interval = row.interval();
    push_six_columns(row, interval.clone(), b'\t', out);
    // The columns thickStart, thickEnd, itemRgb and blockCount, followed by blockSizes and blockStarts.
    [interval.start, interval.end, 0, row.blocks().count()]
        .into_iter()
        .for_each(|number| push_number(out, number, b'\t'));
    row.blocks().for_each(|block| push_number(out, block.len(), b','));
    out.pop();
    out.push(b'\t');
    row.blocks().for_each(|block| push_number(out, block.start - interval.start, b','));
    out.pop();
    out.push(b'\n');
}

pub(super) fn bedpe(row: &Row, out: &mut Vec<u8>) {
    let (left, right) = (row.repeat.left_arm(), row.repeat.right_arm());
    let start = row.repeat.circle_len().map_or(right.start, |len| right.start % len);
    out.extend_from_slice(row.repeat.record());
    out.push(b'\t');
    push_number(out, left.start, b'\t');
    push_number(out, left.end, b'\t');
    push_six_columns(row, start..start + right.len(), b'\t', out);
    out.extend_from_slice(&[row.strand(), b'\n']);
}

fn push_six_columns(row: &Row, interval: Range<usize>, separator: u8, out: &mut Vec<u8>) {
    out.extend_from_slice(row.repeat.record());
    Line::append(out, |line| push_five_columns(row, interval, separator, &mut CoordinatePrefix::default(), line));
}

#[inline(always)]
fn push_five_columns(row: &Row, interval: Range<usize>, separator: u8, prefix: &mut CoordinatePrefix, line: &mut Line) {
    line.push(*b"\t");
    line.push_coordinate(interval.start, prefix);
    line.push(*b"\t");
    line.push_coordinate(interval.end, prefix);
    line.push(*b"\t");
    row.append_label(line);
    line.push(*b"\t");
    line.push_number(row.repeat.arms.hit.mismatches.min(HIGHEST_SCORE));
    line.push([b'\t', row.strand(), separator]);
}
