//! From a query and batches of records to sorted hits, in parallel.

#[cfg(feature = "formats")]
pub(crate) mod batcher;
pub(crate) mod choose;
pub(crate) mod exact;
pub(crate) mod finish;
pub(crate) mod gapped;
pub(crate) mod pipeline;
pub(crate) mod plan;
pub(crate) mod work;
