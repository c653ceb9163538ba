//! Quick runs over the host's input, on which the page bases its hints.

use palfind::{Found, Input};

use crate::failure::Failure;
use crate::host::Reader;
use crate::options::Flags;

pub fn has_hits(flags: &Flags) -> Result<bool, Failure> {
    let stop = |found: Found| if found.is_empty() { Ok(()) } else { Err(Failure::new("hits", "")) };
    let outcome = flags.searcher()?.shuffles(0).run([Input::reader("", Reader::default())], stop);
    Ok(outcome.is_err_and(|failure| failure.is("hits")))
}

/// Whether a record near the start of the input has more than `length` bases. It reads only that start.
pub fn has_longer_record(flags: &Flags, length: usize) -> Result<bool, Failure> {
    /// Short records are seen only when their batch is full, so several batches are read.
    const SAMPLED_BASES: u64 = 4_000_000;
    let mut longest = None;
    let counter = flags.counter()?.most_symbols(length as u64 + SAMPLED_BASES);
    let outcome = counter.run([Input::reader("", Reader::default())], |found| {
        longest = longest.max((0..).map_while(|index| found.record(index)).map(|record| record.span().len()).max());
        Ok::<(), Failure>(())
    });
    Ok(longest.map_or(outcome.is_err_and(|failure| failure.is("bases")), |longest| longest > length))
}
