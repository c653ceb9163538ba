//! From hits to files: the formats, compression and its index, the summary and the plot.

mod format;
mod index;
mod order;
mod plot;
mod row;
mod summary;
mod writer;

pub(crate) use format::{Format, Style};
pub(crate) use index::Indexer;
pub(crate) use plot::Tally;
pub(crate) use summary::{multiqc_json, summary_json};
pub(crate) use writer::Writer;
