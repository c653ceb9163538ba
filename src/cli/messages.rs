//! Messages on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

/// A command-line mistake that the command detects, rather than the library. It gives exit status 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct UsageError(pub String);

pub(super) fn print_message(message: impl Display) {
    // If standard error cannot be written, there is nowhere to report the failure.
    let _ = io::stderr().write_all(format!("palfind: {message}\n").as_bytes());
}

/// Formats a path for a message, with unprintable characters escaped.
pub(super) fn printable_path(path: &Path) -> String {
    palfind::printable(path.as_os_str().as_encoded_bytes())
}
