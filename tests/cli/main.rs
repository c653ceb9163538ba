//! Black-box tests of the `palfind` binary.

mod calls;
#[path = "../support/compress.rs"]
mod compress;
mod files;
mod formats;
mod input;
mod regions;
mod results;
mod shards;
#[path = "../support/mod.rs"]
mod support;
