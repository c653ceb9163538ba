//! The results of a search: hits in record coordinates, their fields, and the counts of the run.

pub(crate) mod column;
pub(crate) mod drawing;
pub(crate) mod field;
mod flanks;
pub(crate) mod number;
mod properties;
pub(crate) mod records;
pub(crate) mod repeat;
pub(crate) mod report;
pub(crate) mod searched;
