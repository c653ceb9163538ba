//! The searches of one sequence in memory, on the current rayon pool.

use std::sync::Arc;

use crate::base::cancel::Canceller;
use crate::base::runtime::Runtime;
use crate::find::ungapped::Extender;
use crate::find::ungapped::approx::Scope;
use crate::find::ungapped::precise::Precise;
use crate::message::algorithm_error::Error;
use crate::message::error::{self, SearchError};
use crate::native::threads;
use crate::query::{Algorithm, Query, Topology};
use crate::run::exact::window;
use crate::run::plan::Plan;
use crate::run::work::Batch;
use crate::run::{finish, pipeline};
use crate::sequence::alphabet::CUT;
use crate::sequence::{Centre, Cuts, Names, Text};
use crate::stem::hit::Hit;

/// A sequence up to this long is searched sooner than threads start.
pub(crate) const SHORT_SEQUENCE: usize = 1000;

fn on_current_pool<T: Send>(sequence: &[u8], work: impl FnOnce() -> T + Send) -> T {
    if sequence.len() <= SHORT_SEQUENCE { work() } else { threads::in_current_pool(work) }
}

/// Finds the hits in one sequence, sorted by start and then end, on the current rayon pool.
///
/// The bytes are the symbols alone, with no header or line breaks. For [`Query::indels`], use a
/// [`Searcher`](crate::Searcher).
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
    let search = || {
        let mut plan = exact_plan(query)?;
        // The caller gets every hit in memory anyway.
        (plan.runtime.sizes.kept_words, plan.runtime.sizes.sorted_hits) = (usize::MAX, usize::MAX / 64);
        let plan = Arc::new(plan);
        let work = finish::work_for(&plan, Arc::new(one_record(&plan, sequence)?.0))?;
        let (origin, mut hits) = (work.batch.records[0].start, Vec::new());
        finish::select(&work, pipeline::tiles_of(&work)?, &mut |found| {
            hits.extend(found.iter().map(|arms| arms.moved_to(arms.hit.start - origin).hit));
            Ok(())
        })?;
        Ok(hits)
    };
    on_current_pool(sequence, search).map_err(SearchError::into_plain)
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
    on_current_pool(sequence, || radii_of(sequence, query, &Canceller::default())).map_err(SearchError::into_plain)
}

pub(crate) fn radii_of(sequence: &[u8], query: &Query, canceller: &Canceller) -> error::Result<Vec<usize>> {
    let bare = Query { min_spacer: 0, max_spacer: 0, trim: 0, skip_masked: false, max_len: None, ..query.clone() };
    let mut plan = exact_plan(&bare)?;
    plan.limits.inner_depths = [0..1, 0..1];
    let encoding = plan.encoding;
    check_symbols(sequence, |byte| query.alphabet.accepts(byte) && encoding.set(byte) != CUT)?;
    if sequence.is_empty() {
        return Ok(Vec::new());
    }
    let text = Text::new(sequence.iter().map(|&byte| encoding.symbol(byte)).collect(), plan.limits.pairing);
    let centres = 1..2 * text.len();
    let extender: Box<dyn Extender> = match query.algorithm {
        // With no minimum length there is nothing to filter, which leaves the scan's extension.
        Algorithm::Scan => Box::new(Precise::without_bounds(&text, &plan.limits, plan.runtime.level)),
        _ => window::prepare(
            &plan,
            &text,
            Scope { centres: centres.clone(), offset: 0, horizon: usize::MAX },
            centres.len(),
        )?,
    };
    let radius = |centre| if canceller.is_cancelled() { 0 } else { extender.extend(Centre(centre), 0).depth };
    let radii = threads::map_range(centres, radius);
    canceller.check().map(|()| radii)
}

fn exact_plan(query: &Query) -> error::Result<Plan> {
    if query.indels {
        return Err(SearchError::invalid_settings(
            "arms with [indels] differ in length; search for them with a Searcher",
        ));
    }
    Plan::new(query, Runtime { threads: threads::count(), ..Runtime::new()? })
}

/// A batch of one record with no name.
pub(crate) fn one_record(plan: &Plan, letters: &[u8]) -> error::Result<(Batch, Cuts)> {
    check_symbols(letters, |byte| plan.query.alphabet.accepts(byte))?;
    let mut builder = plan.builder();
    builder.extend(letters)?;
    builder.separate()?;
    let (sequence, mut cuts) = builder.finish()?;
    let mut names = Names::default();
    names.push(b"");
    names.latest_spelling().note(letters);
    let (records, owned) = (std::iter::once(0..letters.len()).collect(), 0..sequence.len());
    let batch =
        Batch { sequence, records, names: names.into(), owned, is_circle: false, input: 0, input_name: Arc::default() };
    let is_circle = plan.query.topology == Topology::Circular;
    Ok((if is_circle { batch.into_circle(plan.encoding.gap_len, &mut cuts) } else { batch }, cuts))
}

fn check_symbols(sequence: &[u8], accepts: impl Fn(u8) -> bool) -> Result<(), Error> {
    match sequence.iter().position(|&byte| !accepts(byte)) {
        Some(offset) => Err(Error::InvalidSymbol { symbol: sequence[offset], offset }),
        None => Ok(()),
    }
}
