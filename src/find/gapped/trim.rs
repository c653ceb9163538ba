//! `--trim` for gapped hits.

use super::path::{Path, max_subarray};
use super::scores::Scores;
use crate::sequence::Planes;
use crate::stem::arms::Run;

/// Keeps the best part of an alignment, at +1 for a pair, -2 for a mismatch and -2 - 2n for a gap of n.
pub(super) fn cut_back(path: &mut Path, planes: &Planes) {
    let scores = Scores { pair: 1, mismatch: 2, gap_open: 2, gap_extend: 2 };
    let (mut weights, points) = (Vec::new(), path.points());
    for group in path.runs.chunk_by(|one, other| one.is_gap() && other.is_gap()) {
        let (inner, outer) = (points[weights.len()], points[weights.len() + group.len()]);
        // A run of N, with whatever it replaces in the other arm, costs as much as a gap of one.
        let crosses_cut = planes.has_cut(outer.left..inner.left) || planes.has_cut(inner.right..outer.right);
        let per_run = scores.of(Run { len: 1, ..group[0] }) / group.len() as f64;
        weights.extend(group.iter().map(|&run| if crosses_cut { per_run } else { scores.of(run) }));
    }
    path.keep(max_subarray(0..weights.len(), |index| weights[index]).1);
}
