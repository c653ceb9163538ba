//! What is said on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

/// A mistake in the call that only the command can make.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct UsageError(pub String);

pub(super) fn print_message(message: impl Display) {
    // There is nowhere left to report a failure to.
    let _ = io::stderr().write_all(format!("palfind: {message}\n").as_bytes());
}

/// A path in a message.
pub(super) fn printable_path(path: &Path) -> String {
    palfind::printable(path.as_os_str().as_encoded_bytes())
}
