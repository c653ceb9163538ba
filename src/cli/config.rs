//! The flags checked and resolved.

use std::fs;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use same_file::Handle;
use serde_json::{Value, json};

use super::args::Args;
use crate::error::WrongCall;
use crate::input::Source;
use crate::output::{Format, Indexer};
use crate::printable;
use crate::search::{Minimum, Plan};
use crate::{Alphabet, Query, Selection};

pub(super) struct Config {
    pub args: Args,
    pub plan: Arc<Plan>,
    pub sources: Vec<Source>,
    pub region_files: Vec<Source>,
    /// `-` for standard output.
    pub output: PathBuf,
    pub format: Format,
    pub compresses: bool,
}

/// The threads to start. Far more than there are CPUs would only cost memory.
pub(super) fn threads(asked: usize) -> usize {
    let cpus = std::thread::available_parallelism().map_or(1, NonZero::get);
    let granted =
        std::env::var("SLURM_CPUS_PER_TASK").ok().and_then(|count| count.trim().parse::<NonZero<usize>>().ok());
    match asked {
        0 => granted.map_or(cpus, |granted| cpus.min(granted.get())),
        _ => asked.min(4 * cpus + 8),
    }
}

impl Config {
    pub fn new(args: Args) -> Result<Self> {
        let plan = Arc::new(Plan::new(&query(&args))?);
        let sources = if args.files.is_empty() {
            vec![Source::Stdin]
        } else {
            args.files.iter().map(|path| Source::new(path)).collect()
        };
        let region_files: Vec<Source> = args.regions_file.iter().map(|path| Source::new(path)).collect();
        let output = args.output.clone().unwrap_or_else(|| "-".into());
        let has_ending = |endings: &[&str]| {
            output.extension().is_some_and(|ending| endings.iter().any(|known| ending.eq_ignore_ascii_case(known)))
        };
        let compresses = has_ending(&["gz", "bgz"]);
        let format = args
            .format
            .unwrap_or_else(|| Format::of_path(&if compresses { output.with_extension("") } else { output.clone() }));

        let require = |holds: bool, complaint: &str| if holds { Ok(()) } else { Err(WrongCall(complaint.to_owned())) };
        require(
            !has_ending(&["bz2", "xz", "zst"]),
            "--output compresses only to BGZF; end the name in .gz, or use a pipe",
        )?;
        require(!args.index || compresses, "--index needs an --output whose name ends in .gz")?;
        let has_stdin = |sources: &[Source]| sources.iter().any(|source| matches!(source, Source::Stdin));
        require(
            !has_stdin(&sources) || !has_stdin(&region_files),
            "--regions-file and the sequence cannot both be standard input",
        )?;
        let config = Self { args, plan, sources, region_files, output, format, compresses };
        config.check_outputs_are_distinct()?;
        Ok(config)
    }

    fn check_outputs_are_distinct(&self) -> Result<()> {
        let mut outputs =
            vec![(if self.args.output.is_some() { "--output" } else { "standard output" }, self.output.clone())];
        outputs.extend(self.args.summary.clone().map(|path| ("--summary", path)));
        outputs.extend(self.args.plot.clone().map(|path| ("--plot", path)));
        if self.args.index {
            outputs.extend(Indexer::paths(&self.output).map(|path| ("--index", path)));
        }
        for (number, (flag, path)) in outputs.iter().enumerate() {
            let identity = Identity::of(path, Handle::stdout);
            let shown = if path == "-" { (*flag).to_owned() } else { format!("{flag} {}", printable::path(path)) };
            for input in
                self.sources.iter().chain(&self.region_files).filter(|_| matches!(identity, Some(Identity::File(_))))
            {
                let input_path = if let Source::Path(path) = input { path } else { Path::new("-") };
                let differs = Identity::of(input_path, Handle::stdin) != identity;
                ensure!(
                    differs,
                    WrongCall(format!("{shown} is also an input ({}); write to another file", input.label()))
                );
            }
            for (other_flag, other) in &outputs[..number] {
                let collides = (path == "-" && other == "-")
                    || (identity.is_some() && identity == Identity::of(other, Handle::stdout));
                ensure!(!collides, WrongCall(format!("{shown} and {other_flag} are the same file; give each its own")));
            }
        }
        Ok(())
    }

    /// The mode of the search in a few words.
    pub fn mode(&self) -> String {
        let args = &self.args;
        let kind = if args.revcomp { "inverted repeats" } else { "mirror repeats" };
        let minimum = args.min_arm.map_or_else(|| format!("length ≥ {}", args.min_len), |arm| format!("arm ≥ {arm}"));
        let spacer = if args.max_spacer > 0 {
            format!(", spacer {}–{}", args.min_spacer, args.max_spacer)
        } else {
            String::new()
        };
        format!("{kind}, k = {}, {minimum}{spacer}{}", args.k, if args.wobble { ", wobble" } else { "" })
    }

    /// Every option that shapes the output, with defaults filled in.
    pub fn parameters(&self) -> Value {
        fn name(value: &impl ValueEnum) -> Option<String> {
            value.to_possible_value().map(|value| value.get_name().to_owned())
        }
        let (args, encoding) = (&self.args, &self.plan.encoding);
        json!({
            "alphabet": name(&args.alphabet),
            "wildcard": if args.alphabet == Alphabet::Dna { 'N' } else { char::from(encoding.wildcard) },
            "revcomp": args.revcomp,
            "wobble": args.wobble,
            "k": args.k,
            "min_spacer": args.min_spacer,
            "max_spacer": args.max_spacer,
            "trim": args.trim,
            "min_len": args.min_arm.is_none().then_some(args.min_len),
            "min_arm": args.min_arm,
            "max_len": args.max_len,
            "max_wildcards": args.max_wildcards,
            "no_nested": args.no_nested,
            "longest": args.longest,
            "gap_len": args.gap_len.unwrap_or(if encoding.gap_len == usize::MAX { 0 } else { encoding.gap_len }),
            "skip_masked": args.skip_masked,
            "regions": args.region.iter().map(|region| region.text.as_str()).collect::<Vec<&str>>(),
            "regions_files": self.region_files.iter().map(|file| printable::decode(file.name())).collect::<Vec<_>>(),
            "shard": args.shard.map(|shard| format!("{}/{}", shard.number, shard.count)),
            "format": name(&self.format),
            "algorithm": name(&args.algorithm),
            "tradeoff": args.tradeoff,
            "block_size": args.block_size,
            "epsilon": (args.algorithm == crate::Algorithm::Approx).then(|| self.plan.epsilon()),
        })
    }
}

fn query(args: &Args) -> Query {
    Query {
        alphabet: args.alphabet,
        wildcard: args.wildcard,
        revcomp: args.revcomp,
        wobble: args.wobble,
        mismatches: args.k,
        min_spacer: args.min_spacer,
        max_spacer: args.max_spacer,
        trim: args.trim,
        gap_len: args.gap_len,
        skip_masked: args.skip_masked,
        minimum: args.min_arm.map_or(Minimum::Length(args.min_len), Minimum::Arm),
        max_len: args.max_len,
        max_wildcards: args.max_wildcards,
        selection: match (args.longest, args.no_nested) {
            (true, _) => Selection::Longest,
            (_, true) => Selection::NotNested,
            _ => Selection::All,
        },
        algorithm: args.algorithm,
        tradeoff: args.tradeoff,
        block_size: args.block_size,
        epsilon: args.epsilon,
    }
}

/// What makes two paths the same regular file, through links and redirections.
#[derive(PartialEq)]
enum Identity {
    File(Handle),
    NotYet(PathBuf),
}

impl Identity {
    /// `None` for devices and pipes, which can be shared. `standard` opens the stream that `-` means.
    fn of(path: &Path, standard: fn() -> std::io::Result<Handle>) -> Option<Self> {
        if path == "-" {
            return standard()
                .ok()
                .filter(|handle| handle.as_file().metadata().is_ok_and(|metadata| metadata.is_file()))
                .map(Self::File);
        }
        match fs::metadata(path) {
            Ok(metadata) if metadata.is_file() => Handle::from_path(path).ok().map(Self::File),
            Ok(_) => None,
            Err(_) => Some(Self::NotYet(
                std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?),
            )),
        }
    }
}
