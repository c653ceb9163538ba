//! Sorting in bounded memory.

pub(crate) mod queue;
pub(crate) mod runs;
pub(crate) mod sorter;
