//! What a search gives its caller: hits in their records' terms, their fields, and the counts of the run.

pub(crate) mod drawing;
pub(crate) mod field;
mod flanks;
pub(crate) mod number;
mod properties;
pub(crate) mod repeat;
pub(crate) mod report;
pub(crate) mod searched;
