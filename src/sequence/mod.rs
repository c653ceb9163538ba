//! Alphabets, pairing, and sequences packed into bit planes with their cuts.

pub(crate) mod alphabet;
mod block;
mod builder;
mod gaps;
mod pack;
mod packed;
mod pairing;
mod slab;
mod text;

pub use alphabet::Alphabet;
pub(crate) use alphabet::Encoding;
pub(crate) use block::Mark;
pub(crate) use builder::Builder;
pub(crate) use packed::{Facing, Sequence};
pub(crate) use pairing::{Pairing, Rule};
pub(crate) use text::{Centre, Text};
