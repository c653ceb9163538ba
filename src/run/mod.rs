//! From a query and batches of records to sorted hits, in parallel.
//!
//! A hit can start anywhere left of its centre, so none can be reported before its record is complete.
//! [`tile`] finds the compact hits meanwhile; [`far`] or [`aligned`] then finds the rest and joins
//! them in order, and [`finish`] selects among them.

mod aligned;
mod batch;
#[cfg(feature = "read")]
mod batcher;
mod check;
mod disjoint;
mod far;
mod finish;
mod merge;
mod names;
mod pipeline;
mod plain;
mod plan;
mod report;
#[cfg(feature = "read")]
mod scan;
mod searcher;
mod selection;
mod sorter;
mod tile;
mod window;

#[cfg(test)]
mod tests;

pub(crate) use batch::Batch;
pub(crate) use names::{Names, Spelling};
pub use plain::{radii, search};
pub(crate) use plan::Plan;
pub use report::{Report, Totals};
#[cfg(feature = "read")]
pub use scan::Scan;
pub use searcher::Searcher;
