//! The flags checked and resolved.

use std::path::PathBuf;

use anyhow::Result;

use clap::ArgMatches;

use super::args::{self, Args};
use super::{WrongCall, collisions};
use crate::message::printable;
use crate::write::Format;
use crate::{Input, Searcher};

pub(super) struct Config {
    pub args: Args,
    pub searcher: Searcher,
    pub inputs: Vec<Input>,
    pub region_files: Vec<Input>,
    /// `-` for standard output.
    pub output: PathBuf,
    pub format: Format,
    /// For an output whose name promises another format.
    pub format_warning: Option<String>,
    pub compresses: bool,
}

impl Config {
    pub fn new(args: Args, matches: &ArgMatches) -> Result<Self> {
        let mut searcher = Searcher::with_options(&args::options(matches)?)?;
        let query = searcher.query().clone();
        let inputs = if args.files.is_empty() {
            vec![Input::stdin()]
        } else {
            args.files.iter().map(|path| Input::from_argument(path)).collect()
        };
        let region_files = matches
            .get_raw("regions_file")
            .into_iter()
            .flatten()
            .map(|path| Input::from_argument(path.as_ref()))
            .collect();

        let output = args.output.clone().unwrap_or_else(|| "-".into());
        let has_ending = |endings: &[&str]| {
            output.extension().is_some_and(|ending| endings.iter().any(|known| ending.eq_ignore_ascii_case(known)))
        };
        let compresses = has_ending(&["gz", "bgz"]);
        let named = Format::of_path(&if compresses { output.with_extension("") } else { output.clone() });
        let chosen = args.format.or(named.filter(|&format| format != Format::Paf || query.revcomp));
        let format = chosen.unwrap_or(Format::Bed);
        let format_warning = chosen.is_none().then(|| {
            let cause = if named.is_some() {
                "PAF needs --revcomp"
            } else {
                "palfind does not write the format that this name suggests"
            };
            format!("{} is BED: {cause}; choose one with --format", printable::path(&output))
        });
        searcher.extras.announces_origin = format.stays_inside_record();
        searcher.extras.lends_thread = true;
        searcher.extras.needs_record_lens = format == Format::Paf;

        let require = |holds: bool, complaint: &str| if holds { Ok(()) } else { Err(WrongCall(complaint.to_owned())) };
        require(
            !has_ending(&["bz2", "xz", "zst"]),
            "--output compresses only to BGZF; end the name in .gz, or use a pipe",
        )?;
        require(!args.index || compresses, "--index needs an --output whose name ends in .gz")?;
        require(
            format != Format::Paf || query.revcomp,
            "--format paf needs --revcomp: PAF has no strand for a mirror repeat",
        )?;
        let config = Self { args, searcher, inputs, region_files, output, format, format_warning, compresses };
        collisions::check(&config)?;
        Ok(config)
    }
}
