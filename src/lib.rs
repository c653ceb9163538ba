//! Finds maximal palindromes with mismatches and wildcards: mirror repeats, inverted repeats and
//! hairpins in DNA, and palindromes in protein or any text.
//!
//! Describe what you want in a [`Query`] and pass it to [`search()`]:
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
//! [`radii`] and [`convolution`] give the results of Amir, Butman, Itzhaki and Sokol, *On Time-Memory
//! Tradeoffs for Maximal Palindromes with Wildcards and k-Mismatches*, in the paper's own terms.
//!
//! Depend on the crate with `default-features = false` to leave out the command-line tool.

// Streaming, shards and counts of cuts have no caller without the tool.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod algorithm;
pub mod convolution;
mod error;
mod hit;
mod ordered;
mod search;
mod sequence;
mod simd;
mod suffix_index;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod input;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
#[cfg(feature = "cli")]
mod output;
#[cfg(feature = "cli")]
mod printable;

#[cfg(test)]
mod test_support;

pub use algorithm::Algorithm;
pub use error::Error;
pub use hit::Hit;
pub use search::{Query, Selection, radii, search};
pub use sequence::Alphabet;
