//! One run, from checking the files to the closing messages.

use std::io::{self, IsTerminal};
use std::time::Instant;

use anyhow::Result;
use palfind::{Index, Input, Plot, Report};

use super::collisions;
use super::config::Config;
use super::destination::{Destination, commit_all};
use super::messages::print_message;
use super::progress;

pub(super) fn run(config: &Config) -> Result<()> {
    let (started, args) = (Instant::now(), &config.args);
    collisions::check(config)?;
    let inputs: Vec<Input> = config.inputs.iter().map(|path| Input::from_argument(path)).collect();
    config.searcher.check(&inputs)?;

    let mut output = Destination::open(&config.output)?;
    let mut summary = args.summary.as_deref().map(Destination::open).transpose()?;
    let mut picture = args.plot.as_deref().map(Destination::open).transpose()?;
    let mut sequence_writers = config.sequence_writers(Destination::open)?;
    output.ignores_broken_pipe = !sequence_writers.is_empty();
    config.index_paths().try_for_each(|path| Destination::open(&path).map(drop))?;

    let (is_terminal, shows_progress) = (output.is_terminal(), !args.quiet && io::stderr().is_terminal());
    let bar = shows_progress.then(|| progress::bar(config, is_terminal));
    output.progress_bar = bar.clone().filter(|_| is_terminal);
    let searcher = match bar.clone() {
        Some(bar) => config.searcher.clone().on_progress(move |bytes| bar.inc(bytes)),
        None => config.searcher.clone(),
    };
    let (mut writer, mut plot) = (config.writer(output)?, picture.is_some().then(Plot::default));
    if is_terminal {
        writer = writer.for_terminal(uses_colour());
    }
    let mut report = searcher.run(inputs, |found| {
        plot.iter_mut().for_each(|plot| plot.add(&found));
        sequence_writers.iter_mut().try_for_each(|writer| writer.write(&found))?;
        writer.write(found).map_err(anyhow::Error::from)
    })?;

    let (output, index) = writer.finish()?;
    let sequences =
        sequence_writers.into_iter().map(|writer| writer.finish(&mut report)).collect::<io::Result<Vec<_>>>()?;
    let index = index.map(|index| write_index(config, &index)).transpose()?;
    if let (Some(summary), Some(path)) = (&mut summary, &args.summary) {
        summary.write_ignoring_broken_pipe(&match path.as_os_str().as_encoded_bytes().ends_with(b"_mqc.json") {
            true => report.multiqc_json(),
            false => report.summary_json(config.format),
        })?;
    }
    if let (Some(picture), Some(plot)) = (&mut picture, plot) {
        picture.write_ignoring_broken_pipe(&plot.svg(&report)?)?;
    }
    commit_all([Some(output), index, summary, picture].into_iter().flatten().chain(sequences).collect())?;
    drop((bar, searcher));
    if !args.quiet {
        print_closing_messages(config, &report, shows_progress, started);
    }
    Ok(())
}

fn uses_colour() -> bool {
    // A Windows console prints escape codes as text unless they are enabled. This query enables them as a side effect.
    #[cfg(windows)]
    if !console::Term::stdout().features().colors_supported() {
        return false;
    }
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

fn write_index(config: &Config, index: &Index) -> Result<Destination> {
    let path = config.output.with_added_extension(index.ending);
    let mut destination = Destination::open(&path)?;
    io::Write::write_all(&mut destination, &index.bytes)?;
    // Remove any old index of the other kind (TBI or CSI), which tabix might otherwise use.
    destination.supersedes = config.index_paths().find(|other| *other != path);
    Ok(destination)
}

fn print_closing_messages(config: &Config, report: &Report, shows_progress: bool, started: Instant) {
    let warnings = report.warnings().iter().map(|warning| warning.spelled(|setting| setting.as_flag()));
    warnings.chain(config.format_warning.clone()).for_each(|message| print_message(format_args!("warning: {message}")));
    report.notes(|setting| setting.as_flag()).into_iter().for_each(print_message);
    let (query, total) = (config.searcher.query(), report.total());
    // Without `--summary`, the expected hits and the cut reads appear only here, so they are printed off a terminal too.
    if shows_progress || total.expected_hits().is_some() || total.reads_cut.is_some() {
        print_message(format_args!("{query}: {total} in {:.2} s", started.elapsed().as_secs_f64()));
    }
}
