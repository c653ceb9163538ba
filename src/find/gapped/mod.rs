//! The search for arms that align with insertions and deletions, in steps that know nothing of the later ones.
//!
//! 1. Words that pair exactly are the [`seeds`]: every one near the spacers asked for, and rows of sparse ones beyond.
//! 2. A seed is aligned, by dynamic programming in a [`band`], into a [`piece`] that ends at any wide gap.
//! 3. The best piece first, each becomes a [`chain`] with those that lie beyond insertions and cuts.
//! 4. The user's limits come last, and leave a chain's [`cores`]. Of those that are one repeat, [`rivals`] keeps one.
//!
//! The [`searcher`] takes these steps for a stretch of a record. At a record's [`ends`], the first and the last differ.

mod arm_reader;
mod band;
mod chain;
mod covered;
pub(crate) mod dedup;
mod depth;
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
