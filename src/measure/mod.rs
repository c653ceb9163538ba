//! What is computed about a hit and filtered on, and the shuffles that tell how many hits chance gives.

mod composition;
mod energy;
mod filters;
mod rank;
mod shrink;
mod shuffle;
mod terminator;

pub(crate) use composition::RunningCounts;
pub(crate) use energy::{Folder, structure};
pub(crate) use filters::{Filters, is_kept_view};
pub(crate) use rank::Ranker;
pub(crate) use shuffle::shuffle;
pub(crate) use terminator::terminator_score;
