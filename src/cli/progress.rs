//! The progress bar.

use std::path::PathBuf;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::config::Config;

/// Creates a progress bar of input bytes read, or just a spinner and a count if the total is unknown.
pub(super) fn bar(config: &Config, shares_terminal: bool) -> ProgressBar {
    let size =
        |path: &PathBuf| path.metadata().ok().filter(|file| path != "-" && file.is_file()).map(|file| file.len());
    let total: Option<u64> = config.inputs.iter().map(size).sum();
    let (bar, template) = match total.filter(|_| config.reads_all) {
        Some(total) => (ProgressBar::new(total), "{spinner} {wide_bar} {bytes}/{total_bytes} read, {elapsed}"),
        None => (ProgressBar::no_length(), "{spinner} {bytes} read, {elapsed}"),
    };
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
    if shares_terminal {
        // Hide the bar at first: in a quick run it would only flicker between the output rows on the same terminal.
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
