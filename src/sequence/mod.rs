//! Alphabets, pairing rules, and sequences packed into bit planes. A *cut* is a position that is not searched.

pub(crate) mod alphabet;
mod batch;
mod block;
mod builder;
mod circle;
pub(crate) mod feature_table;
mod fragment;
mod lines;
mod names;
pub(crate) mod original;
mod pack;
mod pairing;
mod planes;
pub(crate) mod sink;
mod slab;
mod strand;
mod surroundings;
mod text;
mod wildcard_runs;

pub use alphabet::Alphabet;
pub(crate) use alphabet::Encoding;
pub(crate) use batch::Batch;
pub(crate) use block::PositionKind;
pub(crate) use builder::{Builder, CutSummary, Sequence, SequencePrefix};
pub(crate) use fragment::Fragment;
pub(crate) use names::{Names, RegionInfo, ThymineUse, WholeRecord};
pub(crate) use pairing::{Matching, Pairing};
pub(crate) use planes::{Bases, FacingPairs, Planes};
pub(crate) use surroundings::SurroundingsBuilder;
pub(crate) use text::{Centre, Text};
