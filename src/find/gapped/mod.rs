//! The search for arms that align with insertions and deletions, in steps that know nothing of the later ones.
//!
//! 1. Words that pair exactly are the [`seeds`]: every one near the spacers asked for, and rows of sparse ones beyond.
//! 2. A seed is aligned, by dynamic programming in a [`band`], into a [`piece`] that ends at any wide gap.
//! 3. The best piece first, each becomes a [`chain`] with those that lie beyond insertions and cuts.
//! 4. The user's limits come last, and leave a chain's [`cores`]. Of those that are one repeat, [`rivals`] keeps one.
//!
//! The [`seeker`] takes these steps for a stretch of a record. At a record's [`ends`], the first and the last differ.

mod band;
mod chain;
mod claims;
mod cores;
mod ends;
mod junction;
mod likeness;
mod path;
mod piece;
pub(crate) mod rivals;
mod sampling;
mod seeds;
pub(crate) mod seeker;
pub(crate) mod settings;
mod strand;

pub(crate) use chain::WALL;
