//! From hits to bytes: the formats, compression and its index, the summaries and the plot.

mod format;
mod index;
mod multiqc;
mod order;
mod output;
mod plot;
mod render;
mod row;
mod sequences;
mod style;
mod summary;
mod writer;

pub use index::Index;
pub use plot::Plot;
pub use sequences::{SequenceFormat, SequenceWriter};
pub use style::Format;
pub use writer::Writer;
