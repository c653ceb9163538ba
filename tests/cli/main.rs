//! Black-box tests of the `palfind` binary.

mod calls;
mod circles;
#[path = "../support/compress.rs"]
mod compress;
mod dna;
mod files;
mod formats;
mod indels;
mod input;
mod noise;
mod other_inputs;
mod regions;
mod results;
mod shards;
#[path = "../support/mod.rs"]
mod support;
