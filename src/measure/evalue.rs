//! The e-value of a hit, as a field and as a filter. [`crate::stem::significance`] has the statistics.

use std::cell::RefCell;

use super::context::HitInContext;
use crate::stem::significance::{self, BitScorer};

thread_local! {
    /// One scorer per thread, so that its buffers are reused from one hit to the next.
    static SCORER: RefCell<BitScorer> = RefCell::default();
}

fn bit_score(hit: HitInContext) -> f64 {
    let compute = || SCORER.with_borrow_mut(|scorer| scorer.bits(hit.planes, hit.query.pairing(), hit.arms));
    hit.arms.bits().unwrap_or_else(compute)
}

/// The hit's e-value, to two significant digits.
pub(crate) fn of(hit: HitInContext) -> f64 {
    significance::evalue(bit_score(hit), hit.query.search_space())
}

pub(crate) fn is_at_most(max_evalue: f64, hit: HitInContext) -> bool {
    significance::is_at_most(max_evalue, bit_score(hit), hit.query.search_space())
}

/// False only if every part of an ungapped hit has a higher e-value than `max_evalue`.
pub(super) fn may_a_part_be_at_most(max_evalue: f64, hit: HitInContext) -> bool {
    let bits = SCORER.with_borrow_mut(|scorer| scorer.max_bits_of_a_part(hit.planes, hit.arms));
    significance::is_at_most(max_evalue, bits, hit.query.search_space())
}
