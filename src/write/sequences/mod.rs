//! Writes the sequences back.

pub(super) mod genbank;
