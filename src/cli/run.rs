//! One run, from checking the files to the closing messages.

use std::time::Instant;

use anyhow::{Context as _, Result};

use super::WrongCall;
use super::config::Config;
use super::destination::{Destination, commit_all};
use super::messages::{self, say};
use crate::write::{Indexer, Style, Tally, Writer, multiqc_json, summary_json};
use crate::{Found, Input};

pub(super) fn run(config: &Config) -> Result<()> {
    let started = Instant::now();
    let Config { args, inputs, .. } = config;
    let indexer = indexer(config)?;
    config.searcher.check(inputs)?;

    let mut output = Destination::open(&config.output)?;
    let mut summary = args.summary.as_deref().map(Destination::open).transpose()?;
    let mut plot = args.plot.as_deref().map(Destination::open).transpose()?;
    if args.index {
        // Which of the two is written is known only at the end.
        Indexer::paths(&config.output).iter().try_for_each(|path| Destination::open(path).map(drop))?;
    }

    let is_terminal = output.is_terminal();
    let bar = messages::is_interactive(config).then(|| messages::progress_bar(config, is_terminal));
    output.progress_bar = bar.clone().filter(|_| is_terminal);
    let searcher = match bar.clone() {
        Some(bar) => config.searcher.clone().on_progress(move |bytes| bar.inc(bytes)),
        None => config.searcher.clone(),
    };
    let mut takers = (Writer::new(style(config, is_terminal), output, indexer), plot.is_some().then(Tally::default));
    let take = |(writer, tally): &mut (Writer, Option<Tally>), found: Found| {
        tally.iter_mut().for_each(|tally| tally.add(&found));
        writer.write(found)
    };
    let outcome = searcher.run_with(inputs, &mut takers, take, |(writer, _)| writer.flush())?;

    let (mut files, mode) = (takers.0.finish()?, config.searcher.query().to_string());
    if let (Some(summary), Some(path)) = (&mut summary, &args.summary) {
        summary.write_aside(&match path.as_os_str().as_encoded_bytes().ends_with(b"_mqc.json") {
            true => multiqc_json(&mode, inputs, &outcome),
            false => summary_json(&config.searcher.config, config.format, inputs, &outcome),
        })?;
    }
    let closing = format!("{mode}: {}", messages::counts(&outcome.total()));
    if let (Some(plot), Some(tally)) = (&mut plot, takers.1) {
        let names: Vec<String> = inputs.iter().map(Input::label).collect();
        plot.write_aside(&tally.svg(&names.join(", "), &closing, &outcome).context("cannot draw the plot")?)?;
    }
    files.extend(summary.into_iter().chain(plot));
    commit_all(files)?;
    drop((bar, searcher));

    if !args.quiet {
        let warnings = outcome.warnings().iter().map(|warning| warning.spelled(|setting| setting.as_flag()));
        warnings.chain(config.format_warning.clone()).for_each(|message| say(format_args!("warning: {message}")));
        outcome.notes(|setting| setting.as_flag()).into_iter().for_each(say);
    }
    // Without a summary, this line is the only place where the shuffles show.
    if messages::is_interactive(config) || (outcome.total().expected_hits().is_some() && !args.quiet) {
        say(format_args!("{closing} in {:.2} s", started.elapsed().as_secs_f64()));
    }
    Ok(())
}

fn indexer(config: &Config) -> Result<Option<Indexer>, WrongCall> {
    let has_header = config.searcher.config.shard.is_none_or(|(number, _)| number == 1);
    let refusal = || WrongCall("--index needs a --format that tabix reads: bed, bed12, bedpe, gff3 or tsv".to_owned());
    config.args.index.then(|| Indexer::new(&config.output, config.format, has_header).ok_or_else(refusal)).transpose()
}

fn style(config: &Config, is_terminal: bool) -> Style {
    Style {
        format: config.format,
        fields: config.searcher.fields(),
        compresses: config.compresses,
        is_indexed: config.args.index,
        is_terminal,
        has_colour: is_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
        shard: config.searcher.config.shard.map(|(number, _)| number),
    }
}
