//! What a job reports beside the sequences that it writes.

use crate::message::error::SearchError;
use crate::message::printable::{self, printable};
use crate::message::warning::WarningKind;
use crate::sequence::Batch;

#[derive(Default)]
pub(super) struct Changes {
    /// The index of the input that the records came from.
    pub input: usize,
    pub reads_cut: u64,
    pub bases_removed: u64,
    /// Each warning, with the place that it names.
    pub warnings: Vec<(WarningKind, String)>,
}

impl Changes {
    /// `detail` follows the record's name in the message.
    pub fn warn(&mut self, kind: WarningKind, batch: &Batch, record: usize, detail: &str) {
        let (input, name) = (printable(&batch.input_name), printable::name(batch.names.name(record)));
        self.warnings.push((kind, format!("{input}, record {name}{detail}")));
    }
}

/// The error for a record that cannot be written back as asked.
pub(super) fn refusal(batch: &Batch, record: usize, cause: impl std::fmt::Display) -> SearchError {
    SearchError::bad_input(cause).in_input(printable(&batch.input_name)).in_record(batch.names.name(record))
}
