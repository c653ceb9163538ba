//! What to search for, as the caller states it. [`table`] defines each option once.

mod check;
mod choices;
mod define;
mod info;
mod methods;
mod options;
mod preset;
mod table;

pub(crate) use choices::Minimum;
pub use choices::{Algorithm, Energy, Rank, Selection, Topology};
pub use info::{OptionInfo, OptionKind, OptionValue};
pub(crate) use methods::UNLIMITED;
pub use options::Options;
pub use preset::Preset;
pub(crate) use table::Config;
pub use table::Query;
