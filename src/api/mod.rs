//! The entry points: a searcher, and two functions for one sequence in memory.

pub(crate) mod functions;
#[cfg(feature = "read")]
pub(crate) mod inputs;
pub(crate) mod searcher;

#[cfg(test)]
mod tests;
