//! The properties of a hit that filters, ranks and output fields use, and the shuffles that serve as a control.

pub(crate) mod composition;
pub(crate) mod context;
pub(crate) mod degenerate;
pub(crate) mod energy;
pub(crate) mod evalue;
pub(crate) mod filters;
mod forms;
pub(crate) mod rank;
mod shrink;
pub(crate) mod shuffle;
pub(crate) mod structure;
mod tandem;
pub(crate) mod terminator;
pub(crate) mod tm;
