//! Everything said on standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::config::Config;
use crate::Totals;
use crate::message::printable::counted;

pub(super) fn say(message: impl Display) {
    // There is nowhere left to report a failure to.
    let _ = io::stderr().write_all(format!("palfind: {message}\n").as_bytes());
}

/// Whether a person is watching.
pub(super) fn is_interactive(config: &Config) -> bool {
    !config.args.quiet && io::stderr().is_terminal()
}

/// Counts the bytes read: against their total if that is known.
pub(super) fn progress_bar(config: &Config, shares_terminal: bool) -> ProgressBar {
    let scope = &config.searcher.config;
    let reads_all = scope.shard.is_none() && scope.regions.is_empty() && scope.region_files.is_empty();
    let total: Option<u64> = config.inputs.iter().map(|source| source.regular_file().map(|(_, size)| size)).sum();
    let (bar, template) = match total.filter(|_| reads_all) {
        Some(total) => (ProgressBar::new(total), "{spinner} {wide_bar} {bytes}/{total_bytes} read, {elapsed}"),
        None => (ProgressBar::no_length(), "{spinner} {bytes} read, {elapsed}"),
    };
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
    if shares_terminal {
        // Between the rows of a quick run it would only flicker.
        bar.set_draw_target(ProgressDrawTarget::hidden());
        let later = bar.downgrade();
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(500));
            later.upgrade().inspect(|bar| bar.set_draw_target(ProgressDrawTarget::stderr()));
        });
    }
    bar.enable_steady_tick(Duration::from_millis(120));
    bar
}

pub(super) fn counts(totals: &Totals) -> String {
    let mut text = format!(
        "{}, {}, {}",
        counted(totals.records, "record"),
        counted(totals.bases, "base"),
        counted(totals.hits, "hit")
    );
    if let Some((mean, deviation)) = totals.expected_hits().zip(totals.expected_sd()) {
        let enrichment =
            totals.enrichment().map_or_else(String::new, |enrichment| format!("; enrichment {enrichment:.2}"));
        text += &format!(" ({mean:.1} ± {deviation:.1} expected by chance{enrichment})");
    }
    text
}
