//! From hits to files: the formats, compression and its index, the summary and the plot.

mod bed;
mod destination;
mod fasta;
mod format;
mod gff3;
mod index;
mod named;
mod number;
mod plot;
mod pretty;
mod row;
mod summary;
mod table;
mod tally;
mod writer;

pub(crate) use destination::{Destination, commit_all, is_closed_pipe};
pub(crate) use format::{Format, Style};
pub(crate) use index::Indexer;
pub(crate) use named::{NamedBatch, Names};
pub(crate) use summary::{Totals, summary_json};
pub(crate) use tally::Tally;
pub(crate) use writer::Writer;
