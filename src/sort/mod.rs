//! Sorting in bounded memory.

pub(crate) mod sorter;
