//! Black-box tests of the `palfind` binary.

/// The command is a client of the public library, or this does not compile.
#[path = "../../src/cli/mod.rs"]
#[allow(dead_code)]
mod as_a_client;
mod calls;
mod circles;
#[path = "../support/compress.rs"]
mod compress;
mod dna;
mod files;
mod formats;
mod indels;
mod input;
mod jobs;
mod noise;
mod other_inputs;
mod primers;
mod records;
mod regions;
mod results;
mod sequences;
mod shards;
#[path = "../support/mod.rs"]
mod support;
mod tables;
