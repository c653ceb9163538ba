//! Computes the palindrome radius at every centre of a whole string, the problem that Amir et al. solve.

use super::plan::ExactPlan;
use super::window;
use crate::base::runtime::Runtime;
use crate::find::ungapped::Extender;
use crate::find::ungapped::approx::ApproxScope;
use crate::find::ungapped::precise::Precise;
use crate::message::error::Result;
use crate::native::threads;
use crate::query::{Algorithm, Query};
use crate::run::plan::Plan;
use crate::sequence::alphabet::{CUT, check_symbols};
use crate::sequence::{Centre, Text};

pub(crate) fn radii(sequence: &[u8], query: &Query, runtime: Runtime) -> Result<Vec<usize>> {
    let bare = Query { min_spacer: 0, max_spacer: 0, trim: 0, skip_masked: false, max_len: None, ..query.clone() };
    let bare = Query { ends: None, both_strands: false, ..bare };
    bare.check_for_hits()?;
    let (mut plan, encoding) = (ExactPlan::new(&Plan::new(&bare, runtime)), bare.encoding());
    plan.limits.inner_depths = [0..1, 0..1];
    check_symbols(sequence, |byte| query.alphabet.accepts(byte) && encoding.set(byte) != CUT)?;
    if sequence.is_empty() {
        return Ok(Vec::new());
    }
    let text = Text::new(sequence.iter().map(|&byte| encoding.symbol(byte)).collect(), plan.limits.pairing);
    let centres = 1..2 * text.len();
    let extender: Box<dyn Extender> = match query.algorithm {
        // With no minimum length the scan's filter would reject nothing, so only direct extension is needed.
        Algorithm::Scan => Box::new(Precise::without_bounds(&text, &plan.limits, plan.runtime.level)),
        _ => window::prepare_extender(
            &plan,
            &text,
            ApproxScope { centres: centres.clone(), offset: 0, horizon: usize::MAX },
            centres.len(),
        )?,
    };
    let radius =
        |centre| if plan.runtime.canceller.is_cancelled() { 0 } else { extender.extend(Centre(centre), 0).depth };
    let radii = threads::map_range(centres, radius);
    plan.runtime.canceller.check().map(|()| radii)
}
