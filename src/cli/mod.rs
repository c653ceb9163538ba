//! The command-line tool, a client of [`crate::Searcher`]. Not part of the library's API.

mod args;
mod collisions;
mod config;
pub(crate) mod destination;
mod generate;
mod help;
mod messages;
mod run;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::process::ExitCode;

use anyhow::Result;
use clap::FromArgMatches;

use crate::base::backend::Backend;
use crate::message::error::{ErrorKind, SearchError};
use args::Args;
use config::Config;
use destination::is_closed_pipe;

/// A mistake in the call that only the command can make.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct WrongCall(String);

/// Runs `palfind` with the process's arguments.
pub fn main() -> ExitCode {
    main_with(std::env::args_os().collect()).into()
}

/// Runs `palfind` with these arguments, the first its own name, and returns its exit status.
pub fn main_with(arguments: Vec<OsString>) -> u8 {
    let Err(error) = try_main(arguments) else { return 0 };
    if is_closed_pipe(&error) {
        return 0;
    }
    let failure = error.downcast_ref::<SearchError>();
    let message = failure.map_or_else(|| format!("{error:#}"), |failure| failure.spelled(|setting| setting.as_flag()));
    messages::say(format_args!("error: {message}"));
    if error.is::<WrongCall>() || failure.is_some_and(|failure| failure.kind() == ErrorKind::InvalidSettings) {
        2
    } else {
        1
    }
}

fn try_main(arguments: Vec<OsString>) -> Result<()> {
    let version =
        format!("{} (SIMD: {})", env!("CARGO_PKG_VERSION"), Backend::selected().map_err(SearchError::from)?.name);
    let mut command = args::command().version(version);
    let matches = command.try_get_matches_from_mut(arguments).unwrap_or_else(|error| error.exit());
    let args = Args::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    if let Some(target) = args.generate {
        return generate::write(target);
    }
    if args.files.is_empty() && io::stdin().is_terminal() {
        let usage = format!("no input; name a file, or pipe one in\n\n{}", command.render_help());
        return Err(WrongCall(usage.trim_end().to_owned()).into());
    }
    // When an allocation fails, Rust says so and aborts. That is a failed run, and needs no core dump.
    #[cfg(unix)]
    signal_hook::flag::register_conditional_shutdown(
        signal_hook::consts::SIGABRT,
        1,
        std::sync::Arc::new(true.into()),
    )?;
    run::run(&Config::new(args, &matches)?)
}
