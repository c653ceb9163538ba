//! The flags checked and resolved.

use std::path::PathBuf;

use anyhow::Result;

use super::args::Args;
use super::{WrongCall, collisions};
use crate::message::printable;
use crate::write::Format;
use crate::{Input, Preset, Query, Searcher, Selection, Topology};

pub(super) struct Config {
    pub args: Args,
    pub query: Query,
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
    pub fn new(args: Args) -> Result<Self> {
        let query = query(&args);
        let inputs_of = |paths: &[PathBuf]| paths.iter().map(|path| Input::from_argument(path)).collect::<Vec<Input>>();
        let inputs = if args.files.is_empty() { vec![Input::stdin()] } else { inputs_of(&args.files) };
        let region_files = inputs_of(&args.regions_file);
        let mut searcher = Searcher::new(&query)?
            .threads(args.threads)
            .shuffles(args.shuffles)
            .seed(args.seed)
            .per_line(args.per_line);
        searcher = args.region.iter().try_fold(searcher, |searcher, region| searcher.region(region))?;
        searcher = region_files.iter().cloned().fold(searcher, Searcher::regions_file);
        searcher =
            args.shard.into_iter().try_fold(searcher, |searcher, (number, count)| searcher.shard(number, count))?;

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
        let config = Self { args, query, searcher, inputs, region_files, output, format, format_warning, compresses };
        collisions::check(&config)?;
        Ok(config)
    }
}

/// The preset's query, or else the default, with each flag that is given laid over it.
fn query(args: &Args) -> Query {
    let selections = [
        (args.no_nested, Selection::NotNested),
        (args.no_overlap, Selection::NoOverlap),
        (args.longest, Selection::Longest),
    ];
    let topology = match &args.circular {
        _ if args.linear => Some(Topology::Linear),
        Some(words) if words.is_empty() => Some(Topology::Circular),
        words => words.clone().map(Topology::CircularIf),
    };
    let switch = |is_on: bool| is_on.then_some(true);
    args.preset
        .map_or_else(Query::new, Preset::query)
        .alphabet(args.alphabet)
        .with(switch(args.revcomp), Query::revcomp)
        .with(switch(args.wobble), Query::wobble)
        .with(switch(args.indels), Query::indels)
        .with(switch(args.skip_masked), Query::skip_masked)
        .with(switch(args.no_simple), Query::no_simple)
        .with(args.k, Query::mismatches)
        .with(args.trim, Query::trim_pairs)
        .with(args.wildcard, Query::wildcard)
        .with(args.min_spacer, Query::min_spacer)
        .with(args.max_spacer, Query::max_spacer)
        .with(args.min_identity, Query::min_identity)
        .with(args.max_seed_copies, Query::max_seed_copies)
        .with(args.gap_len, Query::gap_len)
        .with(args.min_len, Query::min_len)
        .with(args.min_arm, Query::min_arm)
        .with(args.max_len, Query::max_len)
        .with(args.max_wildcards, Query::max_wildcards)
        .with(args.min_purity, Query::min_purity)
        .with(args.energy, Query::energy)
        .with(args.max_energy, Query::max_energy)
        .with(args.algorithm, Query::algorithm)
        .with(args.tradeoff, Query::tradeoff)
        .with(args.block_size, Query::block_size)
        .with(args.epsilon, Query::epsilon)
        .with(selections.into_iter().find(|(is_on, _)| *is_on).map(|(_, selection)| selection), Query::selection)
        .with(topology, Query::topology)
}
