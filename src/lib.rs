//! Finds palindromes: mirror repeats, inverted repeats and hairpins in DNA, with mismatches, wildcards
//! and indels, and palindromes in protein or any text.
//!
//! Describe what you want in a [`Query`], or start from a [`Preset`]. For a sequence in memory, pass it
//! to [`search()`]:
//!
//! ```
//! use palfind::{Query, search};
//!
//! let hairpins = Query::new().revcomp(true).mismatches(1).min_arm(8).max_spacer(7).trim(true);
//! let hits = search(b"CAGATCGCATCCCCCCCATGCGAACTG", &hairpins)?;
//! assert_eq!((hits[0].arm(), hits[0].spacer(), hits[0].mismatches()), (10, 7, 1));
//! # Ok::<(), palfind::Error>(())
//! ```
//!
//! A [`Searcher`] does everything that the command does: it streams files in bounded memory, on threads
//! of its own, and gives each hit as a [`Repeat`] with its record, sequences and alignment.
//!
//! [`radii`] and [`convolution`] give the results of Amir, Butman, Itzhaki and Sokol, *On Time-Memory
//! Tradeoffs for Maximal Palindromes with Wildcards and k-Mismatches*, in the paper's own terms.
//!
//! The default feature `cli` is the command. With `default-features = false` the crate searches sequences
//! in memory, and the feature `read` adds files.

// Streaming, shards and what the formats need have no caller without the command.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod arms;
mod cancel;
mod drawing;
mod error;
mod failure;
mod field;
mod find;
mod hit;
mod measure;
mod number;
mod ordered;
mod preset;
mod printable;
mod query;
mod repeat;
mod run;
mod sequence;
mod simd;
mod warning;
mod wording;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
#[cfg(feature = "read")]
mod read;
#[cfg(feature = "read")]
mod select;
#[cfg(feature = "cli")]
mod write;

#[cfg(test)]
mod test_support;

pub use cancel::Canceller;
pub use error::Error;
pub use failure::{ErrorKind, SearchError};
pub use field::{Field, Scratch, Value};
pub use find::ungapped::{Algorithm, convolution};
pub use hit::Hit;
pub use measure::Energy;
pub use preset::Preset;
pub use query::{Query, Selection, Topology};
pub use repeat::{Found, Repeat};
pub use run::{Report, Searcher, Totals, radii, search};
pub use sequence::Alphabet;
pub use warning::{Warning, WarningKind};
pub use wording::Setting;
#[cfg(feature = "read")]
pub use {read::Input, run::Scan};
