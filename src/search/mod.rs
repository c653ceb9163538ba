//! From a query and a sequence to sorted hits.
//!
//! A hit can start anywhere left of its centre, so none can be reported before its record is
//! complete. [`tile`] finds the compact hits meanwhile, [`far`] then the rest, and [`merge`] joins them.

mod auto;
mod batch;
mod far;
mod merge;
mod pipeline;
mod plan;
mod query;
mod select;
mod sorter;
mod tile;
mod window;

#[cfg(test)]
mod tests;

use rayon::prelude::*;

pub(crate) use batch::Batch;
pub(crate) use plan::Plan;
pub use query::{Query, Selection};
#[cfg(feature = "cli")]
pub(crate) use {
    pipeline::{Consumer, Pipeline},
    plan::wildcards,
    query::Minimum,
};

use crate::algorithm::approx::Scope;
use crate::algorithm::precise::Precise;
use crate::algorithm::{Algorithm, Extender};
use crate::error::Error;
use crate::hit::Hit;
use crate::sequence::{Centre, Text};

/// Finds the hits in one sequence, sorted by start and then end, on the current rayon pool.
///
/// The bytes are the symbols alone, with no header or line breaks.
///
/// ```
/// use palfind::{Query, search};
///
/// let hits = search(b"TTGAATTCTT", &Query::new().revcomp(true).min_len(6))?;
/// assert_eq!(hits.len(), 1);
/// assert_eq!((hits[0].start(), hits[0].end(), hits[0].arm()), (2, 8, 3));
/// # Ok::<(), palfind::Error>(())
/// ```
pub fn search(sequence: &[u8], query: &Query) -> Result<Vec<Hit>, Error> {
    let mut plan = Plan::new(query)?;
    // The caller gets every hit in memory anyway.
    (plan.tuning.kept_hits, plan.tuning.sorted_hits) = (usize::MAX, usize::MAX / 64);
    check_symbols(sequence, |byte| query.alphabet.accepts(byte))?;
    let mut builder = plan.builder();
    builder.extend(sequence);
    let whole = 0..sequence.len();
    pipeline::search_batch(plan, Batch { sequence: builder.finish().0, records: [whole.clone()].into(), owned: whole })
}

/// The paper's own result: the radius of the maximal palindrome at each of the `2n - 1` centres of
/// a string, by the query's algorithm run on the string as a whole.
///
/// Entry `2i` is the centre on symbol `i`, which is not counted or compared, and entry `2i + 1` the
/// centre after it. Only the query's alphabet, pairing, mismatches and algorithm matter: nothing is
/// cut, trimmed or filtered, and `-`, `.` and `*` are errors in DNA and protein.
///
/// ```
/// use palfind::{Algorithm, Alphabet, Query, radii};
///
/// let query = Query::new().alphabet(Alphabet::Text).algorithm(Algorithm::Precise).block_size(3);
/// let on_symbols: Vec<usize> = radii(b"b?baac?cec?cc", &query)?.into_iter().step_by(2).collect();
/// assert_eq!(on_symbols, [0, 1, 1, 0, 0, 1, 1, 3, 3, 3, 1, 1, 0]);
/// # Ok::<(), palfind::Error>(())
/// ```
pub fn radii(sequence: &[u8], query: &Query) -> Result<Vec<usize>, Error> {
    let bare = Query { min_spacer: 0, max_spacer: 0, trim: false, skip_masked: false, max_len: None, ..query.clone() };
    let mut plan = Plan::new(&bare)?;
    plan.rules.starts = [0..1, 0..1];
    let encoding = plan.encoding;
    check_symbols(sequence, |byte| {
        query.alphabet.accepts(byte) && encoding.set(byte) != crate::sequence::alphabet::CUT
    })?;
    if sequence.is_empty() {
        return Ok(Vec::new());
    }
    let text = Text::new(sequence.iter().map(|&byte| encoding.symbol(byte)).collect(), plan.rules.pairing);
    let centres = 1..2 * text.len();
    let extender: Box<dyn Extender> = match query.algorithm {
        // With no minimum length there is nothing to filter, which leaves the scan's extension.
        Algorithm::Scan => Box::new(Precise::without_bounds(&text, &plan.rules, plan.level)),
        _ => window::prepare(
            &plan,
            &text,
            Scope { centres: centres.clone(), offset: 0, reach: usize::MAX },
            centres.len(),
        )?,
    };
    Ok(centres.into_par_iter().map(|centre| extender.extend(Centre(centre), 0).depth).collect())
}

fn check_symbols(sequence: &[u8], accepts: impl Fn(u8) -> bool) -> Result<(), Error> {
    let accepted: [bool; 256] = std::array::from_fn(|byte| accepts(byte as u8));
    match sequence.iter().position(|&byte| !accepted[usize::from(byte)]) {
        Some(offset) => Err(Error::InvalidSymbol { symbol: sequence[offset], offset }),
        None => Ok(()),
    }
}
