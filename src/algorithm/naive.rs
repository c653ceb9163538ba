//! The definition of a hit, and extension one pair at a time.

use std::ops::Range;

use super::{Extender, Reach, Rules};
use crate::hit::Hit;
use crate::sequence::{Centre, Text};

pub(crate) struct Naive<'a> {
    pub text: &'a Text,
    pub max_mismatches: usize,
}

impl Naive<'_> {
    /// Grows a stem no deeper than `limit`.
    pub fn extend_within(&self, centre: Centre, mut reach: Reach, limit: usize) -> Reach {
        while reach.depth < limit {
            if !self.text.pairs(centre, reach.depth) {
                if reach.mismatches == self.max_mismatches {
                    break;
                }
                reach.mismatches += 1;
            }
            reach.depth += 1;
        }
        reach
    }
}

impl Extender for Naive<'_> {
    fn extend(&self, centre: Centre, start: usize) -> Reach {
        self.extend_within(centre, Reach { depth: start, mismatches: 0 }, centre.room(self.text.len()))
    }
}

/// Reports the hits around a centre that start within `starts`, which begins at the smallest spacer.
///
/// Stops at the first stem that gets as deep as `horizon`, and returns its start.
pub(crate) fn hits_around(
    text: &Text,
    extender: &dyn Extender,
    rules: &Rules,
    centre: Centre,
    starts: Range<usize>,
    horizon: usize,
    mut report: impl FnMut(Hit),
) -> Option<usize> {
    let room = centre.room(text.len());
    let mut covered = 0;
    let mut inner_pairs = false;
    for start in starts.start..starts.end.min(room) {
        let pairs = text.pairs(centre, start);
        let admissible = pairs || (start == starts.start && !rules.trim);
        // A stem that starts just outside a pair lies inside the one that starts on that pair.
        if admissible && !inner_pairs {
            let mut reach = extender.extend(centre, start);
            if reach.depth >= horizon {
                return Some(start);
            }
            while rules.trim && !text.pairs(centre, reach.depth - 1) {
                reach = Reach { depth: reach.depth - 1, mismatches: reach.mismatches - 1 };
            }
            if reach.depth > covered.max(start) {
                covered = reach.depth;
                report(reach.hit(centre, start));
            }
            if covered == room {
                break;
            }
        }
        inner_pairs = pairs;
    }
    None
}
