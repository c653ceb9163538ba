//! The search for arms that align with insertions and deletions.
//!
//! Words that pair exactly are the [`seeds`]. One that looks promising [`grow`]s in both directions, by
//! dynamic programming in a [`band`], into a path that ends where the likeness does. The stretches of it
//! that meet the limits are its [`cores`], and of those that describe one repeat, [`rivals`] keeps one.

mod band;
mod cores;
mod grow;
mod path;
pub(crate) mod rivals;
mod sampling;
pub(crate) mod seeds;
pub(crate) mod settings;
mod tidy;
