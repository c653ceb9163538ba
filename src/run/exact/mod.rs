//! Runs the exact search.

pub(crate) mod far;
pub(crate) mod merge;
pub(crate) mod tile;
pub(crate) mod window;
