//! The flags as typed. Help, the man page and the completions all come from here.

use std::path::PathBuf;

use clap::{Parser, ValueHint};

use super::generate::Generated;
use super::help;
use crate::write::Format;
use crate::{Algorithm, Alphabet, Energy, Preset};

fn shard(text: &str) -> Result<(u64, u64), &'static str> {
    match text.split_once('/').map(|(number, count)| (number.parse(), count.parse())) {
        Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => Ok((number, count)),
        _ => Err("expected I/N with 1 <= I <= N, such as 3/10"),
    }
}

fn one_byte(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        &[byte] => Ok(byte),
        _ => Err("expected one ASCII character"),
    }
}

const STEMS: &str = "What is a repeat";
const FILTERS: &str = "Filters";
const SCOPE: &str = "What is searched";
const OUTPUT: &str = "Output";
const RUNNING: &str = "Algorithm and speed";

#[derive(Debug, Parser)]
#[command(name = "palfind", version, about = help::short_about(), long_about = help::long_about())]
#[command(after_help = help::SHORT_ENDING, after_long_help = help::reference())]
#[command(args_override_self = true, allow_negative_numbers = true, max_term_width = 110)]
pub(super) struct Args {
    /// FASTA, FASTQ, GenBank, EMBL, SnapGene, 2bit, SAM or BAM; none or - is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,

    /// Flags for a common job; any other flag wins over them
    #[arg(long, value_name = "NAME", hide_possible_values = true)]
    pub preset: Option<Preset>,

    /// Print the man page or shell completions, and exit
    #[arg(long, value_name = "WHAT", exclusive = true, hide_short_help = true)]
    pub generate: Option<Generated>,

    /// Complement one arm: inverted repeats and hairpins
    #[arg(short, long, help_heading = STEMS)]
    pub revcomp: bool,

    /// With --revcomp, also pair G with T or U
    #[arg(long, help_heading = STEMS, hide_short_help = true)]
    pub wobble: bool,

    /// The symbols of the input
    #[arg(long, default_value = "dna", help_heading = STEMS, hide_short_help = true)]
    pub alphabet: Alphabet,

    /// The wildcard of --alphabet text [default: ?]
    #[arg(long, value_name = "CHAR", value_parser = one_byte, help_heading = STEMS, hide_short_help = true)]
    pub wildcard: Option<u8>,

    /// Most facing pairs that may fail to pair [default: 0]
    #[arg(short, long, visible_alias = "mismatches", value_name = "N", help_heading = STEMS)]
    pub k: Option<usize>,

    /// Align the arms with insertions and deletions
    ///
    /// It takes --min-identity in place of --k. The defaults become --min-arm 50 --max-spacer 2000.
    #[arg(long, help_heading = STEMS)]
    pub indels: bool,

    /// With --indels, the least identity in percent [default: 85]
    ///
    /// The identity is 100 x pairs / (pairs + mismatches + gaps). A gap counts once, however long.
    #[arg(long, value_name = "P", help_heading = STEMS)]
    pub min_identity: Option<f64>,

    /// Fewest symbols between the arms [default: 0]
    #[arg(long, value_name = "N", help_heading = STEMS, hide_short_help = true)]
    pub min_spacer: Option<usize>,

    /// Most symbols between the arms: the loop of a hairpin [default: 0]
    ///
    /// Without --revcomp, 0 counts as 1: the middle symbol of an odd palindrome.
    #[arg(long, value_name = "N", help_heading = STEMS)]
    pub max_spacer: Option<usize>,

    /// Require the N innermost and N outermost pairs to pair; --trim alone is --trim=1
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "1", help_heading = STEMS, hide_short_help = true)]
    pub trim: Option<usize>,

    /// Keep hits of at least this length [default: 20]
    ///
    /// The length is both arms, plus the middle symbol of an odd mirror palindrome.
    #[arg(short = 'l', long, value_name = "N", help_heading = FILTERS, hide_short_help = true)]
    pub min_len: Option<usize>,

    /// Keep hits with arms at least this long, instead of --min-len
    #[arg(long, value_name = "N", conflicts_with = "min_len", help_heading = FILTERS)]
    pub min_arm: Option<usize>,

    /// Keep hits of at most this length
    #[arg(long, value_name = "N", help_heading = FILTERS, hide_short_help = true)]
    pub max_len: Option<usize>,

    /// Keep hits with at most this many wildcards in the arms
    #[arg(long, value_name = "N", help_heading = FILTERS, hide_short_help = true)]
    pub max_wildcards: Option<usize>,

    /// Drop hits whose arms are a microsatellite
    ///
    /// They are one if, for some period of 1 to 6, three quarters of their symbols equal the one a period later.
    #[arg(long, help_heading = FILTERS)]
    pub no_simple: bool,

    /// Keep mirror repeats whose arms are at least P% purines, or P% pyrimidines
    #[arg(long, value_name = "P", help_heading = FILTERS, hide_short_help = true)]
    pub min_purity: Option<f64>,

    /// With --energy, keep hits of at most this many kcal/mol
    #[arg(long, value_name = "X", help_heading = FILTERS, hide_short_help = true)]
    pub max_energy: Option<f64>,

    /// Keep one hit to a place: the best, then the best that overlaps none kept, and so on
    #[arg(long, conflicts_with_all = ["no_nested", "longest"], help_heading = FILTERS, hide_short_help = true)]
    pub no_overlap: bool,

    /// Drop hits that lie inside another
    #[arg(long, help_heading = FILTERS, hide_short_help = true)]
    pub no_nested: bool,

    /// Keep only the hit with the longest arm in each record or region
    #[arg(long, conflicts_with = "no_nested", help_heading = FILTERS, hide_short_help = true)]
    pub longest: bool,

    /// Records are circles: all, or those whose header has one of the words
    ///
    /// GenBank, EMBL and SnapGene records have the topology that they state. A region is always linear.
    #[arg(long, value_name = "WORD", num_args = 0..=1, require_equals = true, value_delimiter = ',', help_heading = SCOPE)]
    pub circular: Option<Vec<String>>,

    /// No record is a circle, whatever it states
    #[arg(long, conflicts_with = "circular", help_heading = SCOPE, hide_short_help = true)]
    pub linear: bool,

    /// Make each line of a file with no headers a record, line_N
    #[arg(long, help_heading = SCOPE, hide_short_help = true)]
    pub per_line: bool,

    /// Cut out runs of at least this many wildcards; 0 never does [default: 10, and 0 for text]
    #[arg(long, value_name = "N", help_heading = SCOPE, hide_short_help = true)]
    pub gap_len: Option<usize>,

    /// Cut out lower-case letters; with --indels they start no hit, but arms run through them
    #[arg(long, help_heading = SCOPE, hide_short_help = true)]
    pub skip_masked: bool,

    /// Search only NAME or NAME:START-END, 1-based as in samtools; repeatable
    ///
    /// Each region is searched as if cut out, and reported in its record's coordinates. Overlapping
    /// regions are merged first. A .fai index, with .gzi for BGZF, is used if there is one.
    #[arg(long, help_heading = SCOPE, hide_short_help = true)]
    pub region: Vec<String>,

    /// Search only the regions in a BED file; repeatable
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = SCOPE, hide_short_help = true)]
    pub regions_file: Vec<PathBuf>,

    /// Do the I-th of N equal parts of the work, for job arrays
    ///
    /// The outputs of shards 1 to N, concatenated in order, are the output of a single run. Needs files:
    /// FASTA, plain or BGZF with a .gzi index, 2bit, GenBank, EMBL or SnapGene.
    #[arg(long, value_name = "I/N", value_parser = shard, help_heading = SCOPE, hide_short_help = true)]
    pub shard: Option<(u64, u64)>,

    /// Write to this file
    ///
    /// It appears only when complete. A name ending in .gz gives BGZF.
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = OUTPUT)]
    pub output: Option<PathBuf>,

    /// bed, bed12, bedpe, gff3, tsv, jsonl, fasta, paf, or pretty to draw each stem
    ///
    /// The default comes from the name given to --output, and is otherwise bed.
    #[arg(short, long, value_name = "NAME", hide_possible_values = true, help_heading = OUTPUT)]
    pub format: Option<Format>,

    /// With --revcomp, add each stem's folding energy: dna or rna
    ///
    /// It is the free energy at 37 C of the structure as drawn, by Mathews 2004 for dna and Turner 2004 for
    /// rna: not that of the best fold, nor of cruciform extrusion. It shows in tsv, jsonl, gff3 and pretty.
    #[arg(long, value_name = "KIND", hide_possible_values = true, help_heading = OUTPUT)]
    pub energy: Option<Energy>,

    /// Count the hits of N shuffled copies too: what chance explains
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true, help_heading = OUTPUT)]
    pub shuffles: usize,

    /// Fixes the shuffles, for any number of threads
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = OUTPUT, hide_short_help = true)]
    pub seed: u64,

    /// Write a tabix index beside a .gz output
    #[arg(long, help_heading = OUTPUT, hide_short_help = true)]
    pub index: bool,

    /// Write the parameters and each input's counts as JSON; a name ending in _mqc.json is for MultiQC
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = OUTPUT, hide_short_help = true)]
    pub summary: Option<PathBuf>,

    /// Draw where the hits lie, and their lengths, as SVG
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = OUTPUT)]
    pub plot: Option<PathBuf>,

    /// Print nothing on standard error but errors
    #[arg(short, long, help_heading = OUTPUT, hide_short_help = true)]
    pub quiet: bool,

    /// Threads to use; 0 is every CPU allowed, and at most SLURM_CPUS_PER_TASK
    #[arg(short, long, value_name = "N", default_value_t = 0, help_heading = RUNNING, hide_short_help = true)]
    pub threads: usize,

    /// How to search; all give the same hits, except that approx can miss those just above the length threshold
    /// [default: auto]
    #[arg(short, long, help_heading = RUNNING, hide_short_help = true)]
    pub algorithm: Option<Algorithm>,

    /// With --indels, skip seeds that have more partners within reach, as satellites do; 0 never does [default: 64]
    #[arg(long, value_name = "N", help_heading = RUNNING, hide_short_help = true)]
    pub max_seed_copies: Option<usize>,

    /// For lcew: runs of wildcards per table row; larger saves memory [default: the paper's balance]
    #[arg(long, value_name = "T", help_heading = RUNNING, hide_short_help = true)]
    pub tradeoff: Option<usize>,

    /// For precise: symbols between two convolved prefixes [default: from measured costs]
    #[arg(long, value_name = "U", help_heading = RUNNING, hide_short_help = true)]
    pub block_size: Option<usize>,

    /// For approx: the allowed error in arm length, above 0 and at most 0.5 [default: 0.1]
    #[arg(long, value_name = "E", help_heading = RUNNING, hide_short_help = true)]
    pub epsilon: Option<f64>,
}
