//! Sorting in bounded memory.

pub(crate) mod hits;
pub(crate) mod queue;
pub(crate) mod runs;
pub(crate) mod spill_list;
