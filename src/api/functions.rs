//! Functions that search one sequence in memory, on the current rayon pool.

use crate::base::runtime::Runtime;
use crate::message::algorithm_error::Error;
use crate::message::error::SearchError;
use crate::native::threads;
use crate::query::{Config, Query};
use crate::run;
use crate::stem::hit::Hit;

/// Sequences up to this many symbols are searched on the calling thread, which is faster than starting threads.
pub(crate) const MAX_SINGLE_THREAD_LEN: usize = 1000;

fn on_current_pool<T: Send>(sequence: &[u8], work: impl FnOnce() -> T + Send) -> T {
    if sequence.len() <= MAX_SINGLE_THREAD_LEN { work() } else { threads::in_current_pool(work) }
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
        query.check_for_hits()?;
        let mut runtime = Runtime { threads: threads::count(), ..Runtime::new()? };
        // Lift the memory limits for hits, since all of them are returned in one vector anyway.
        (runtime.sizes.max_kept_words, runtime.sizes.sorted_hits) = (usize::MAX, usize::MAX / 64);
        let (config, mut hits) = (Config { query: query.clone(), ..Config::default() }, Vec::new());
        run::search_sequence(&config, runtime, sequence, &mut |found| {
            hits.extend(found.iter().map(|repeat| Hit { start: repeat.start(), end: repeat.end(), ..repeat.arms.hit }));
            Ok(())
        })?;
        Ok(hits)
    };
    on_current_pool(sequence, search).map_err(SearchError::into_algorithm_error)
}

/// Returns the radius (arm length) of the maximal palindrome at each of the `2n - 1` centres of a string, as defined by
/// Amir et al. (see the crate's documentation). The query's algorithm runs on the whole string at once.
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
    on_current_pool(sequence, || run::radii(sequence, query, Runtime::new()?))
        .map_err(SearchError::into_algorithm_error)
}
