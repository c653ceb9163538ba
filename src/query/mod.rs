//! What to search for, as the caller states it.

pub(crate) mod check;
pub(crate) mod preset;
pub(crate) mod settings;
