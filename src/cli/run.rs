//! One run, from checking the files to the closing messages.

use std::time::Instant;

use anyhow::{Context as _, Result};

use super::batcher::{Batcher, CutCauses, Results};
use super::config::Config;
use super::report::{self, say};
use crate::error::WrongCall;
use crate::input::{self, Context, Regions, Source, Warnings};
use crate::output::{Destination, Indexer, Style, Tally, Totals, Writer, commit_all, summary_json};

pub(super) fn run(config: &Config) -> Result<()> {
    let started = Instant::now();
    let args = &config.args;
    let indexer = indexer(config)?;
    config.sources.iter().chain(&config.region_files).try_for_each(Source::check)?;
    let has_regions = !args.region.is_empty() || !config.region_files.is_empty();
    let regions = has_regions.then(|| Regions::new(&args.region, &config.region_files)).transpose()?;

    let mut output = Destination::open(&config.output)?;
    let mut summary = args.summary.as_deref().map(Destination::open).transpose()?;
    let mut plot = args.plot.as_deref().map(Destination::open).transpose()?;
    if args.index {
        // Which of the two is written is known only at the end.
        Indexer::paths(&config.output).iter().try_for_each(|path| Destination::open(path).map(drop))?;
    }

    let is_terminal = output.is_terminal();
    let bar = report::is_interactive(config).then(|| report::progress_bar(config, is_terminal));
    output.progress_bar = bar.clone().filter(|_| is_terminal);
    let results = Results {
        writer: Writer::new(style(config, is_terminal), output, config.compresses, indexer),
        tally: plot.is_some().then(Tally::default),
        totals: vec![Totals::default(); config.sources.len()],
        causes: CutCauses::default(),
    };
    let warnings = Warnings::default();
    let progress = |bytes: u64| bar.iter().for_each(|bar| bar.inc(bytes));
    let context =
        Context { alphabet: args.alphabet, level: config.plan.level, warnings: &warnings, progress: &progress };
    let mut batcher = Batcher::new(config, results);
    input::read(&config.sources, regions.as_ref(), args.shard, context, &mut batcher)?;
    let Results { writer, tally, totals, causes } = batcher.finish()?;

    let mut files = writer.finish()?;
    let total: Totals = totals.iter().sum();
    if let Some(summary) = &mut summary {
        summary.write_aside(&summary_json(config.parameters(), config.sources.iter().map(Source::name), &totals))?;
    }
    if let (Some(plot), Some(tally)) = (&mut plot, tally) {
        let names: Vec<String> = config.sources.iter().map(Source::label).collect();
        let subtitle = format!("{}: {}", config.mode(), report::counts(&total));
        plot.write_aside(&tally.svg(&names.join(", "), &subtitle).context("cannot draw the plot")?)?;
    }
    files.extend(summary.into_iter().chain(plot));
    commit_all(files)?;
    drop(bar);

    if !args.quiet {
        let no_regions =
            regions.is_some_and(|regions| regions.is_empty()).then(|| "--regions-file has no regions".to_owned());
        warnings.messages().into_iter().chain(no_regions).for_each(|message| say(format_args!("warning: {message}")));
        if total.bases_cut > 0 {
            say(report::cut_out(config, &total, causes));
        }
    }
    if report::is_interactive(config) {
        say(format_args!("{}: {} in {:.2} s", config.mode(), report::counts(&total), started.elapsed().as_secs_f64()));
    }
    Ok(())
}

fn indexer(config: &Config) -> Result<Option<Indexer>, WrongCall> {
    let has_header = config.args.shard.is_none_or(|shard| shard.number == 1);
    let refusal = || WrongCall("--index needs a --format that tabix reads: bed, bed12, bedpe, gff3 or tsv".to_owned());
    config.args.index.then(|| Indexer::new(&config.output, config.format, has_header).ok_or_else(refusal)).transpose()
}

fn style(config: &Config, is_terminal: bool) -> Style {
    Style {
        format: config.format,
        alphabet: config.args.alphabet,
        pairing: config.plan.rules.pairing,
        is_terminal,
        has_colour: is_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
        shard: config.args.shard.map(|shard| shard.number),
    }
}
