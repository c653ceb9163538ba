//! The flags as typed. Help, the man page and the completions all come from here.

use std::path::PathBuf;

use clap::{Parser, ValueHint};

use super::generate::Generated;
use crate::input::{RegionArgument, Shard};
use crate::output::Format;
use crate::{Algorithm, Alphabet};

pub(super) const ABOUT: &str = "\
Find maximal palindromes with mismatches and wildcards in FASTA, FASTQ or BAM, and write them as BED.

By default a palindrome reads the same backwards (GATTAG): a mirror repeat.
What biologists call a palindrome (GAATTC), an inverted repeat or a hairpin needs --revcomp.";

pub(super) const EXAMPLES: [(&str, &str); 5] = [
    ("Mirror palindromes with one mismatch", "palfind --k 1 --min-len 20 genome.fa > pals.bed"),
    (
        "Hairpins with loops of up to 100 bases",
        "palfind --revcomp --min-arm 10 --max-spacer 100 --trim genome.fa > hairpins.bed",
    ),
    ("A quick look at one sequence", "echo GCGGAAAACTGC | palfind -r --wobble --min-arm 4 --max-spacer 4 -f pretty"),
    (
        "An indexed track, with a summary and a plot",
        "palfind -r genome.fa.gz -o pals.bed.gz --index --summary run.json --plot run.svg",
    ),
    ("The third of ten jobs on a cluster", "palfind -r --max-spacer 1000 --shard 3/10 genome.fa -o part3.bed"),
];

pub(super) const COLUMNS: [(&str, &str); 5] = [
    ("record", "its name up to the first whitespace"),
    ("start, end", "0-based and half-open, spanning both arms"),
    ("name", "MR (mirror) or IR (--revcomp), then _arm-spacer-mismatches"),
    ("score", "the mismatches, capped at 1000"),
    ("strand", "'.', or '+' with --wobble"),
];

pub(super) const EXIT_STATUSES: [(&str, &str); 3] = [
    ("0", "success, with or without hits; also when the reader of a pipe has gone"),
    ("1", "bad input, or failed reading or writing"),
    ("2", "a wrong call"),
];

pub(super) const ENVIRONMENT: [(&str, &str); 4] = [
    ("PALFIND_SIMD", "forces a back end: portable, avx2 or avx512"),
    ("SLURM_CPUS_PER_TASK", "limits the default number of threads"),
    ("NO_COLOR", "turns off colour in --format pretty"),
    ("TMPDIR", "where to sort when one record has very many long hits"),
];

fn examples() -> String {
    let lines = EXAMPLES.map(|(purpose, command)| format!("\n  # {purpose}\n  {command}"));
    format!("Examples:{}", lines.concat())
}

fn reference() -> String {
    let section = |title: &str, rows: &[(&str, &str)]| {
        let width = rows.iter().map(|(term, _)| term.len()).max().unwrap_or(0);
        rows.iter().fold(format!("\n\n{title}:"), |text, (term, meaning)| format!("{text}\n  {term:width$}  {meaning}"))
    };
    examples()
        + &section("BED columns", &COLUMNS)
        + &section("Exit status", &EXIT_STATUSES)
        + &section("Environment", &ENVIRONMENT)
}

fn one_byte(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        &[byte] => Ok(byte),
        _ => Err("expected one ASCII character"),
    }
}

const PAIRING: &str = "Pairing";
const STEMS: &str = "Stems";
const FILTERS: &str = "Filters";
const SCOPE: &str = "What is searched";
const OUTPUT: &str = "Output";
const RUNNING: &str = "Algorithm and speed";

#[derive(Debug, Parser)]
#[command(name = "palfind", version, about = ABOUT, after_help = examples(), after_long_help = reference())]
#[command(args_override_self = true, allow_negative_numbers = true, max_term_width = 110)]
pub(super) struct Args {
    /// FASTA, FASTQ or BAM, plain or compressed; none or - is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,

    /// Print the man page or shell completions, and exit
    #[arg(long, value_name = "WHAT", exclusive = true)]
    pub generate: Option<Generated>,

    /// Complement one arm: inverted repeats and hairpins
    #[arg(short, long, help_heading = PAIRING)]
    pub revcomp: bool,

    /// With --revcomp, also pair G with T or U
    #[arg(long, help_heading = PAIRING)]
    pub wobble: bool,

    /// The symbols of the input
    #[arg(long, default_value = "dna", help_heading = PAIRING)]
    pub alphabet: Alphabet,

    /// The wildcard of --alphabet text [default: ?]
    #[arg(long, value_name = "CHAR", value_parser = one_byte, help_heading = PAIRING)]
    pub wildcard: Option<u8>,

    /// Most facing pairs that may fail to pair
    #[arg(short, long, visible_alias = "mismatches", value_name = "N", default_value_t = 0, help_heading = STEMS)]
    pub k: usize,

    /// Fewest symbols between the arms
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = STEMS)]
    pub min_spacer: usize,

    /// Most symbols between the arms: the loop of a hairpin
    ///
    /// Without --revcomp, 0 counts as 1: the middle symbol of an odd palindrome.
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = STEMS)]
    pub max_spacer: usize,

    /// Require the innermost and outermost pairs to pair
    #[arg(long, help_heading = STEMS)]
    pub trim: bool,

    /// Keep hits of at least this length
    ///
    /// The length is both arms, plus the middle symbol of an odd mirror palindrome.
    #[arg(short = 'l', long, value_name = "N", default_value_t = 20, help_heading = FILTERS)]
    pub min_len: usize,

    /// Keep hits with arms at least this long, instead of --min-len
    #[arg(long, value_name = "N", conflicts_with = "min_len", help_heading = FILTERS)]
    pub min_arm: Option<usize>,

    /// Keep hits of at most this length
    #[arg(long, value_name = "N", help_heading = FILTERS)]
    pub max_len: Option<usize>,

    /// Keep hits with at most this many wildcards in the arms
    #[arg(long, value_name = "N", help_heading = FILTERS)]
    pub max_wildcards: Option<usize>,

    /// Drop hits that lie inside another
    #[arg(long, help_heading = FILTERS)]
    pub no_nested: bool,

    /// Keep only the hit with the longest arm in each record or region
    #[arg(long, conflicts_with = "no_nested", help_heading = FILTERS)]
    pub longest: bool,

    /// Cut out runs of at least this many wildcards; 0 never does [default: 10, and 0 for text]
    #[arg(long, value_name = "N", help_heading = SCOPE)]
    pub gap_len: Option<usize>,

    /// Cut out lower-case letters
    #[arg(long, help_heading = SCOPE)]
    pub skip_masked: bool,

    /// Search only NAME or NAME:START-END, 1-based as in samtools; repeatable
    ///
    /// Each region is searched as if cut out, and reported in its record's coordinates. Overlapping
    /// regions are merged first. A .fai index, with .gzi for BGZF, is used if there is one.
    #[arg(long, help_heading = SCOPE)]
    pub region: Vec<RegionArgument>,

    /// Search only the regions in a BED file; repeatable
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = SCOPE)]
    pub regions_file: Vec<PathBuf>,

    /// Do the I-th of N equal parts of the work, for job arrays
    ///
    /// The outputs of shards 1 to N, concatenated in order, are the output of a single run. Needs FASTA
    /// files, plain or BGZF with a .gzi index.
    #[arg(long, value_name = "I/N", help_heading = SCOPE)]
    pub shard: Option<Shard>,

    /// Write to this file, which appears only when complete; a name ending in .gz gives BGZF
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = OUTPUT)]
    pub output: Option<PathBuf>,

    /// The output format [default: from the name given to --output, or bed]
    #[arg(short, long, help_heading = OUTPUT)]
    pub format: Option<Format>,

    /// Write a tabix index beside a .gz output
    #[arg(long, help_heading = OUTPUT)]
    pub index: bool,

    /// Write the parameters and each input's counts as JSON
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = OUTPUT)]
    pub summary: Option<PathBuf>,

    /// Draw hit density and the lengths of arms and spacers as SVG
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = OUTPUT)]
    pub plot: Option<PathBuf>,

    /// Print nothing on standard error but errors
    #[arg(short, long, help_heading = OUTPUT)]
    pub quiet: bool,

    /// Threads to use; 0 is every CPU allowed, and at most SLURM_CPUS_PER_TASK
    #[arg(short, long, value_name = "N", default_value_t = 0, help_heading = RUNNING)]
    pub threads: usize,

    /// How to search; all give the same hits, except that approx can miss those just above the length threshold
    #[arg(short, long, default_value = "auto", help_heading = RUNNING)]
    pub algorithm: Algorithm,

    /// For lcew: runs of wildcards per table row; larger saves memory [default: the paper's balance]
    #[arg(long, value_name = "T", help_heading = RUNNING)]
    pub tradeoff: Option<usize>,

    /// For precise: symbols between two convolved prefixes [default: from measured costs]
    #[arg(long, value_name = "U", help_heading = RUNNING)]
    pub block_size: Option<usize>,

    /// For approx: the allowed error in arm length, above 0 and at most 0.5 [default: 0.1]
    #[arg(long, value_name = "E", help_heading = RUNNING)]
    pub epsilon: Option<f64>,
}
