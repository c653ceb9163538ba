//! The command-line tool. It is not part of the library's API, and uses only that public API. The black-box tests check
//! this by compiling it outside the crate.

mod args;
mod collisions;
mod config;
mod destination;
mod generate;
mod help;
mod messages;
mod progress;
mod run;
mod signals;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::process::ExitCode;

use anyhow::Result;
use clap::FromArgMatches;

use palfind::{ErrorKind, SearchError};

use args::Args;
use config::Config;
use messages::UsageError;

/// Runs `palfind` with the process's arguments.
pub fn main() -> ExitCode {
    main_with(std::env::args_os().collect()).into()
}

/// Runs `palfind` with these arguments, starting with the program's name, and returns its exit status.
pub fn main_with(arguments: Vec<OsString>) -> u8 {
    let Err(error) = try_main(arguments) else { return 0 };
    let io_error = error.downcast_ref::<io::Error>();
    if io_error.is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        return 0;
    }
    let failure = error.downcast_ref::<SearchError>().or_else(|| io_error?.get_ref()?.downcast_ref());
    let message = failure.map_or_else(|| format!("{error:#}"), |failure| failure.spelled(|setting| setting.as_flag()));
    messages::print_message(format_args!("error: {message}"));
    if error.is::<UsageError>() || failure.is_some_and(|failure| failure.kind() == ErrorKind::InvalidSettings) {
        2
    } else {
        1
    }
}

fn try_main(arguments: Vec<OsString>) -> Result<()> {
    let version = format!("{} (SIMD: {})", env!("CARGO_PKG_VERSION"), palfind::simd_backend()?);
    let matches = args::matches(&arguments, version).unwrap_or_else(|error| error.exit());
    let args = Args::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    if let Some(target) = args.generate {
        return generate::write(target);
    }
    if args.files.is_empty() && io::stdin().is_terminal() {
        let usage = format!("no input; name a file, or pipe one in\n\n{}", args::command().render_help());
        return Err(UsageError(usage.trim_end().to_owned()).into());
    }
    // Rust prints a message and aborts when an allocation fails. Turn the abort into exit status 1, with no core dump.
    #[cfg(unix)]
    signal_hook::flag::register_conditional_shutdown(
        signal_hook::consts::SIGABRT,
        1,
        std::sync::Arc::new(true.into()),
    )?;
    keep_freed_memory();
    run::run(&Config::new(args, &matches)?)
}

/// Allocates and frees 1 MiB to raise glibc's trim threshold, which is twice the largest mmapped block freed so far. At
/// the initial threshold, each job's buffers would go back to the system and cause page faults in the next job.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(1 << 20)));
}
