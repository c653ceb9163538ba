//! The entry points: a searcher, and two functions for one sequence in memory.

pub(crate) mod functions;
#[cfg(feature = "formats")]
pub(crate) mod inputs;
#[cfg(feature = "formats")]
mod reading;
pub(crate) mod searcher;
#[cfg(feature = "read")]
pub(crate) mod stream;

#[cfg(test)]
mod tests;
