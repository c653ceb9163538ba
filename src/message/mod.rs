//! Errors, warnings and their wording.

pub(crate) mod algorithm_error;
pub(crate) mod error;
pub(crate) mod printable;
pub(crate) mod warning;
pub(crate) mod wording;
