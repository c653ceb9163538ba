//! What the fuzz target and the benchmarks need beyond the public API. It may change in any release.

use std::time::{Duration, Instant};

use crate::find::ungapped::lcew::Lcew;
use crate::find::ungapped::{Extender, Limits};
use crate::message::algorithm_error::Error;
use crate::sequence::{Centre, Matching, Pairing, Text};

pub use crate::native::timer::time_in_jobs;
#[cfg(feature = "formats")]
pub use crate::read::in_memory::Records;

/// Parses `bytes`, delivered `bytes_per_read` at a time, into records. Returns `None` if the input is invalid.
#[cfg(feature = "formats")]
pub fn read_records(bytes: &[u8], bytes_per_read: usize, alphabet: crate::sequence::Alphabet) -> Option<Records> {
    crate::read::in_memory::read(bytes, bytes_per_read, alphabet, fearless_simd::Level::new()).ok()
}

/// The memory and time that the `lcew` algorithm took on one string, and the radii that it found.
pub struct LcewCosts {
    pub table_bytes: usize,
    pub building: Duration,
    pub querying: Duration,
    pub radii: Vec<usize>,
}

/// Runs `lcew` on text whose wildcard is `?`, querying on one thread.
pub fn lcew_costs(symbols: &[u8], tradeoff: usize) -> Result<LcewCosts, Error> {
    let pairing = Pairing { matching: Matching::Equal { wildcard: Some(b'?') }, revcomp: false, wobble: false };
    let text = Text::new(symbols.to_vec(), pairing);
    let started = Instant::now();
    let limits = Limits { pairing, max_mismatches: 0, inner_depths: [0..1, 0..1], trim: 0, longest_span: usize::MAX };
    let lcew = Lcew::new(&text, &limits, Some(tradeoff))?;
    let building = started.elapsed();
    let radii = (1..2 * text.len()).map(|centre| lcew.extend(Centre(centre), 0).depth).collect();
    Ok(LcewCosts { table_bytes: lcew.table_bytes(), building, querying: started.elapsed() - building, radii })
}
