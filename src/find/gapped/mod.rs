//! The gapped search, for arms that align with insertions and deletions. Like minimap2 it seeds, extends and chains, but
//! it aligns a sequence with its own reverse. Two positions that pair therefore lie on the *anti-diagonal* of their sum.
//!
//! 1. Seeding. K-mers that pair exactly are seeds: see [`sampling`] for near ones, and [`sparse`] for distant ones. The
//!    [`seed_filter`] rejects most by an ungapped score. [`covered`] diagonals and the [`depth`] cap reject others.
//! 2. Extension. [`extend`] grows a seed into a local alignment, by dynamic programming in a [`band`] with an X-drop.
//! 3. Chaining. Best first, each local alignment is linked into a [`chain`] with those beyond long gaps and cuts.
//! 4. The user's [`limits`] cut each chain into hits, which [`trim`] may shorten. [`dedup`] drops redundant ones.
//!
//! [`search`] runs these steps. Under `--ends`, the module [`ends`] replaces the seeding and the limits.

mod arm_reader;
mod band;
mod chain;
mod covered;
pub(crate) mod dedup;
pub(crate) mod depth;
mod ends;
mod extend;
mod limits;
mod path;
mod sampling;
pub(crate) mod scores;
pub(crate) mod search;
mod seed_filter;
pub(crate) mod settings;
mod sparse;
mod trim;

pub(crate) use chain::LONGEST_LINK;
