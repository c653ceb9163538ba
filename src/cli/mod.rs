//! The command-line tool. Not part of the library's API.

mod args;
mod batcher;
mod config;
mod generate;
mod report;
mod run;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{CommandFactory, FromArgMatches};

use crate::error::{Error, WrongCall};
use crate::output::is_closed_pipe;
use crate::simd::Backend;
use args::Args;
use config::Config;

/// Runs `palfind` with the process's arguments.
pub fn main() -> ExitCode {
    let Err(error) = try_main() else { return ExitCode::SUCCESS };
    if is_closed_pipe(&error) {
        return ExitCode::SUCCESS;
    }
    report::say(format_args!("error: {error:#}"));
    let is_wrong_call = error.is::<WrongCall>()
        || matches!(error.downcast_ref(), Some(Error::InvalidQuery(_) | Error::TableTooLarge { .. }));
    ExitCode::from(if is_wrong_call { 2 } else { 1 })
}

fn try_main() -> Result<()> {
    let version = format!("{} (SIMD: {})", env!("CARGO_PKG_VERSION"), Backend::selected()?.name);
    let mut command = Args::command().version(version);
    let args = Args::from_arg_matches(&command.get_matches_mut()).unwrap_or_else(|error| error.exit());
    if let Some(target) = args.generate {
        return generate::write(target);
    }
    if args.files.is_empty() && io::stdin().is_terminal() {
        let usage = format!("no input; name a file, or pipe one in\n\n{}", command.render_help());
        return Err(WrongCall(usage.trim_end().to_owned()).into());
    }
    // This thread reads and writes, and searches whenever it has to wait.
    let threads = config::threads(args.threads);
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .use_current_thread()
        .build_global()
        .with_context(|| format!("cannot start {threads} threads; lower --threads"))?;
    run::run(&Config::new(args)?)
}
