//! The command's configuration, validated and resolved from its flags.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::ArgMatches;
use palfind::{Format, SearchError, Searcher, SequenceFormat, SequenceWriter, Writer};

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
        let compresses = is_compressed(&output);
        let named = Format::of_path(&uncompressed(&output));
        let chosen = args
            .format
            .or(named.filter(|&format| format != Format::Paf || Writer::new(io::sink(), format, &searcher).is_ok()));
        let format_warning = chosen.is_none().then(|| {
            let cause = match named {
                Some(_) => "PAF needs --revcomp",
                None if matches!(
                    SequenceFormat::of_path(&uncompressed(&output)),
                    Some(SequenceFormat::Fastq | SequenceFormat::Bam)
                ) =>
                {
                    return format!(
                        "{} is BED: --output takes the hits; to write the reads without their folds, use --unfold",
                        printable_path(&output)
                    );
                }
                None => "palfind does not write the format that this name suggests",
            };
            format!("{} is BED: {cause}; choose one with --format", printable_path(&output))
        });

        let require = |holds: bool, message: &str| if holds { Ok(()) } else { Err(UsageError(message.to_owned())) };
        for (flag, path) in [("--output", &args.output), ("--unfold", &args.unfold), ("--orient", &args.orient)] {
            let is_writable = path.as_ref().is_none_or(|path| !has_ending(path, &["bz2", "xz", "zst"]));
            require(is_writable, &format!("{flag} compresses only to BGZF; end the name in .gz, or use a pipe"))?;
        }
        require(!args.index || compresses, "--index needs an --output whose name ends in .gz")?;
        let format = chosen.unwrap_or(Format::Bed);
        let searcher = searcher.keep_sequences(args.unfold.is_some() || args.orient.is_some()).for_format(format);
        let config =
            Self { args, searcher, inputs, region_files, output, reads_all, format, format_warning, compresses };
        // Build a dummy writer, so that invalid flag combinations fail before any file is touched.
        config.writer(io::sink())?;
        config.sequence_writers(|_| Ok(io::sink()))?;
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

    /// The writers for `--unfold` and `--orient`, to the streams that `open` gives for their paths.
    pub fn sequence_writers<W: Write>(&self, open: impl Fn(&Path) -> Result<W>) -> Result<Vec<SequenceWriter<W>>> {
        let mut writers = Vec::new();
        let mut add = |path: &Path, writer: SequenceWriter<W>| {
            writers.push(if is_compressed(path) { writer.compressed() } else { writer })
        };
        if let Some(path) = &self.args.unfold {
            let unknown =
                || UsageError("--unfold needs a name that ends in .fa, .fq or .bam, with .gz to compress".to_owned());
            let format = SequenceFormat::of_path(&uncompressed(path)).ok_or_else(unknown)?;
            add(path, SequenceWriter::unfolding(open(path)?, format, &self.searcher)?);
        }
        if let Some(path) = &self.args.orient {
            let name = uncompressed(path);
            let is_fasta =
                matches!(Format::of_path(&name), Some(Format::Fasta | Format::Bed)) && !has_ending(&name, &["bed"]);
            ensure!(is_fasta, UsageError("--orient writes FASTA; end the name in .fa".to_owned()));
            add(path, SequenceWriter::orienting(open(path)?, &self.searcher)?);
        }
        Ok(writers)
    }

    /// The `.tbi` and `.csi` paths, if `--index` is given. Which one is written is known only at the end.
    pub fn index_paths(&self) -> impl Iterator<Item = PathBuf> {
        ["tbi", "csi"].into_iter().filter(|_| self.args.index).map(|ending| self.output.with_added_extension(ending))
    }
}

fn is_compressed(path: &Path) -> bool {
    has_ending(path, &["gz", "bgz"])
}

fn uncompressed(path: &Path) -> PathBuf {
    if is_compressed(path) { path.with_extension("") } else { path.to_owned() }
}

fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|ending| endings.iter().any(|known| ending.eq_ignore_ascii_case(known)))
}
