//! PAF: the left arm is the target, and the right arm the query on the reverse strand.

use crate::results::number::push_number;
use crate::results::repeat::Repeat;
use crate::stem::arms::{Counts, Run};
use crate::write::row::Row;

/// Writes a hit as PAF. Positions may not pass a record's end, so the line is split where an arm crosses an origin.
pub(super) fn write(row: &Row, out: &mut Vec<u8>) {
    let (repeat, origin) = (&row.repeat, row.repeat.circle_len().unwrap_or(usize::MAX));
    // The outer ends of the alignment's unwritten part, and the CIGAR runs collected from there inwards.
    let (mut outer, mut runs) = ([repeat.start(), repeat.end()], Vec::new());
    let [mut left, mut right] = outer;
    repeat.for_each_run(|mut run| {
        while run.len > 0 {
            let [in_left, in_right] = run.lens().map(|len| len > 0);
            let to_origin = [
                origin.checked_sub(left).filter(|&len| in_left && len > 0),
                right.checked_sub(origin).filter(|&len| in_right && len > 0),
            ];
            let part = Run { len: to_origin.into_iter().flatten().fold(run.len as usize, usize::min) as u32, ..run };
            runs.push(part);
            (left, right, run.len) = (left + part.lens()[0], right - part.lens()[1], run.len - part.len);
            if (in_left && left == origin) || (in_right && right == origin) {
                write_part(repeat, outer, &std::mem::take(&mut runs), out);
                outer = [left, right];
            }
        }
    });
    write_part(repeat, outer, &runs, out);
}

/// Writes one PAF line for `runs`, which go inwards from `start` and `end`. Drops gaps left at either end by a split.
fn write_part(repeat: &Repeat, [start, end]: [usize; 2], runs: &[Run], out: &mut Vec<u8>) {
    let is_aligned = |run: &Run| !run.is_gap();
    let Some((first, last)) = runs.iter().position(is_aligned).zip(runs.iter().rposition(is_aligned)) else { return };
    let (skipped, runs) = (Counts::of(&runs[..first]).lens, &runs[first..=last]);
    let counts = Counts::of(runs);
    let arms = [(end - skipped[1] - counts.lens[1], counts.lens[1], "-\t"), (start + skipped[0], counts.lens[0], "")];
    for (start, len, strand_column) in arms {
        let start = repeat.circle_len().map_or(start, |circle_len| start % circle_len);
        out.extend_from_slice(repeat.record());
        out.push(b'\t');
        [repeat.record_len(), start, start + len].into_iter().for_each(|number| push_number(out, number, b'\t'));
        out.extend_from_slice(strand_column.as_bytes());
    }
    let columns = counts.lens[0] + counts.lens[1] - counts.pairs - counts.mismatches;
    let (differences, divergence) = (columns - counts.pairs, 1.0 - counts.identity() / 100.0);
    // In PAF, a mapping quality of 255 means "not available".
    out.extend(format!("{}\t{columns}\t255\tNM:i:{differences}\tde:f:{divergence:.4}\tcg:Z:", counts.pairs).bytes());
    runs.iter().for_each(|run| push_number(out, run.len as usize, run.column.cigar_letter()));
    if repeat.query.both_strands || repeat.arms.is_minus {
        out.extend(format!("\tts:A:{}", repeat.strand()).bytes());
    }
    out.push(b'\n');
}
