//! Writes the sequences back: annotated as GenBank, with their folds cut off, or opened at the same place.
//!
//! When a search keeps sequences, the readers attach each record's `Original` to its batch. Only this folder reads it.

mod bam;
mod changes;
mod format;
pub(super) mod genbank;
mod modifications;
mod orient;
mod unfold;
mod writer;

pub use format::SequenceFormat;
pub use writer::SequenceWriter;
