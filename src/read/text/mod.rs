//! The text formats.

pub(super) mod advice;
mod fastq;
pub(super) mod flat;
mod flat_header;
pub(crate) mod letters;
pub(crate) mod parser;
pub(super) mod sam;
