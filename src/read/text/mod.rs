//! The text formats.

pub(super) mod advice;
mod fastq;
pub(super) mod flat;
mod flat_annotation;
mod flat_header;
pub(super) mod flat_start;
pub(super) mod gfa;
pub(crate) mod gff;
pub(crate) mod letters;
pub(crate) mod parser;
pub(super) mod sam;
pub(crate) mod split;
