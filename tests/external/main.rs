//! Tests on whole genomes and against other programs. `.ci/run` installs those, and sets
//! `PALFIND_GENOMES` to a directory that `bench/fetch-genomes` has filled.

mod gapped;
mod genomes;
mod manual;
mod programs;
#[allow(dead_code)]
#[path = "../support/mod.rs"]
mod support;
mod workflow;

/// A scratch directory in which `genomes` leads to the real sequences.
fn with_genomes() -> support::Scratch {
    let directory = std::env::var("PALFIND_GENOMES").expect("PALFIND_GENOMES names the output of bench/fetch-genomes");
    let scratch = support::Scratch::new();
    std::os::unix::fs::symlink(std::fs::canonicalize(directory).unwrap(), scratch.path("genomes")).unwrap();
    scratch
}
