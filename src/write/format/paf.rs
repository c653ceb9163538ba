//! PAF: the left arm is the target, and the right arm the query on the reverse strand.

use crate::results::number::push_number;
use crate::write::row::Row;

pub(super) fn write(row: &Row, out: &mut Vec<u8>) {
    let (repeat, counts) = (&row.repeat, row.repeat.arms.counts());
    for (arm, then) in [(repeat.right_arm(), "-\t"), (repeat.left_arm(), "")] {
        out.extend_from_slice(repeat.record());
        out.push(b'\t');
        [repeat.record_len(), arm.start, arm.end].into_iter().for_each(|number| push_number(out, number, b'\t'));
        out.extend_from_slice(then.as_bytes());
    }
    let columns = counts.lens[0] + counts.lens[1] - counts.pairs - counts.mismatches;
    let (differences, divergence) = (columns - counts.pairs, 1.0 - counts.identity() / 100.0);
    // A mapping quality of 255 means that there is none.
    out.extend(format!("{}\t{columns}\t255\tNM:i:{differences}\tde:f:{divergence:.4}\tcg:Z:", counts.pairs).bytes());
    repeat.append_cigar(out);
    out.push(b'\n');
}
