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
//! A [`Searcher`] does everything that the command does: it streams files in bounded memory, on its own thread pool,
//! and returns each hit as a [`Repeat`] with its record, sequences and alignment.
//!
//! [`radii`] and [`convolution`] give the results of Amir, Butman, Itzhaki and Sokol, *On Time-Memory
//! Tradeoffs for Maximal Palindromes with Wildcards and k-Mismatches*, in the paper's own terms.
//!
//! # Features
//!
//! With `default-features = false` the crate searches sequences in memory, on one thread, and needs no
//! operating system.
//!
//! | Feature | Adds |
//! |---|---|
//! | `native` | Threads, huge pages, temporary files, and a faster suffix array in C |
//! | `formats` | Every input format, with gzip, BGZF and bzip2, in pure Rust |
//! | `read` | Both of those, xz and zstd, and searches that run in the background |
//! | `write` | Every output format, the summaries and the plot, in pure Rust |
//! | `cli` (default) | All of the above, and the command |

// Some helpers are called only by the readers or the writers, so they are unused without those features.
#![cfg_attr(not(all(feature = "read", feature = "write")), allow(dead_code, unused_imports))]

// Lets `cli` import the library as `palfind::`, as an external client would.
#[cfg(feature = "cli")]
extern crate self as palfind;

mod api;
mod base;
mod find;
mod measure;
mod message;
mod native;
mod query;
mod results;
mod run;
mod sequence;
mod sort;
mod stem;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
#[cfg(feature = "formats")]
mod read;
#[cfg(feature = "formats")]
mod scope;
#[cfg(feature = "write")]
mod write;

#[cfg(test)]
mod test_support;

pub use api::functions::{radii, search};
pub use api::searcher::Searcher;
#[cfg(feature = "read")]
pub use api::stream::Scan;
pub use base::backend::simd_backend;
pub use base::cancel::Canceller;
pub use find::ungapped::convolution;
pub use message::algorithm_error::Error;
pub use message::error::{ErrorKind, SearchError};
pub use message::printable::{decode, printable};
pub use message::warning::{Warning, WarningKind};
pub use message::wording::Setting;
pub use query::{
    Algorithm, Energy, OptionInfo, OptionKind, OptionValue, Options, Preset, Query, Rank, Selection, Topology,
};
#[cfg(feature = "formats")]
pub use read::{Input, Record};
pub use results::column::Column;
pub use results::field::{Field, Scratch, Value};
pub use results::records::{RecordRows, RecordTable};
pub use results::repeat::{Found, Repeat};
pub use results::report::{Report, Totals};
pub use results::searched::Searched;
pub use sequence::Alphabet;
pub use stem::hit::Hit;
#[cfg(feature = "write")]
pub use write::{Format, Index, Plot, SequenceFormat, SequenceWriter, Writer};
