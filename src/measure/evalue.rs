//! The e-value of a hit, as a field and as a filter. [`crate::stem::significance`] has the statistics.

use std::cell::RefCell;

use super::context::HitInContext;
use crate::stem::significance::{self, Coder};

thread_local! {
    /// Its buffers are reused from one hit to the next.
    static CODER: RefCell<Coder> = RefCell::default();
}

fn bit_score(hit: HitInContext) -> f64 {
    CODER.with_borrow_mut(|coder| coder.bits(hit.planes, hit.query.pairing(), hit.arms))
}

/// To two significant digits.
pub(crate) fn of(hit: HitInContext) -> f64 {
    significance::evalue(bit_score(hit), hit.query.tries())
}

pub(crate) fn is_at_most(most: f64, hit: HitInContext) -> bool {
    significance::is_at_most(most, bit_score(hit), hit.query.tries())
}
