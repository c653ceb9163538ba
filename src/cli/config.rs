//! The command's configuration, validated and resolved from its flags.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::ArgMatches;
use palfind::{Format, SearchError, Searcher, Writer};

use super::args::{self, Args};
use super::messages::{UsageError, printable_path};

pub(super) struct Config {
    pub args: Args,
    pub searcher: Searcher,
    /// In `inputs`, `region_files` and `output`, `-` means standard input or output.
    pub inputs: Vec<PathBuf>,
    pub region_files: Vec<PathBuf>,
    pub output: PathBuf,
    /// Whether the inputs are read from start to end, and not just in regions or a shard.
    pub reads_all: bool,
    pub format: Format,
    /// A warning to print if BED is written to a file whose extension suggests another format.
    pub format_warning: Option<String>,
    compresses: bool,
}

impl Config {
    pub fn new(args: Args, matches: &ArgMatches) -> Result<Self> {
        let searcher = Searcher::with_options(&args::options(matches)?)?.lend_thread(true);
        let inputs = if args.files.is_empty() { vec!["-".into()] } else { args.files.clone() };
        let region_files = matches.get_raw("regions_file").into_iter().flatten().map(Into::into).collect();
        let reads_all = !["shard", "region", "regions_file"].iter().any(|name| matches.contains_id(name));

        let output = args.output.clone().unwrap_or_else(|| "-".into());
        let compresses = has_ending(&output, &["gz", "bgz"]);
        let named = Format::of_path(&if compresses { output.with_extension("") } else { output.clone() });
        let chosen = args
            .format
            .or(named.filter(|&format| format != Format::Paf || Writer::new(io::sink(), format, &searcher).is_ok()));
        let format_warning = chosen.is_none().then(|| {
            let cause = match named {
                Some(_) => "PAF needs --revcomp",
                None => "palfind does not write the format that this name suggests",
            };
            format!("{} is BED: {cause}; choose one with --format", printable_path(&output))
        });

        let require = |holds: bool, message: &str| if holds { Ok(()) } else { Err(UsageError(message.to_owned())) };
        require(
            !has_ending(&output, &["bz2", "xz", "zst"]),
            "--output compresses only to BGZF; end the name in .gz, or use a pipe",
        )?;
        require(!args.index || compresses, "--index needs an --output whose name ends in .gz")?;
        let format = chosen.unwrap_or(Format::Bed);
        let searcher = searcher.for_format(format);
        let config =
            Self { args, searcher, inputs, region_files, output, reads_all, format, format_warning, compresses };
        // Build a dummy writer, so that invalid flag combinations fail before any file is touched.
        config.writer(io::sink())?;
        Ok(config)
    }

    pub fn writer<W: Write>(&self, out: W) -> Result<Writer<W>, SearchError> {
        let writer = Writer::new(out, self.format, &self.searcher)?;
        match (self.args.index, self.compresses) {
            (true, _) => writer.indexed(),
            (false, true) => Ok(writer.compressed()),
            (false, false) => Ok(writer),
        }
    }

    /// The `.tbi` and `.csi` paths, if `--index` is given. Which one is written is known only at the end.
    pub fn index_paths(&self) -> impl Iterator<Item = PathBuf> {
        ["tbi", "csi"].into_iter().filter(|_| self.args.index).map(|ending| self.output.with_added_extension(ending))
    }
}

fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|ending| endings.iter().any(|known| ending.eq_ignore_ascii_case(known)))
}
