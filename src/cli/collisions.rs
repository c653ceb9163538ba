//! Keeps an output from overwriting an input or another output.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use same_file::Handle;

use super::config::Config;
use super::messages::{UsageError, printable_path};

pub(super) fn check(config: &Config) -> Result<()> {
    let mut outputs =
        vec![(if config.args.output.is_some() { "--output" } else { "standard output" }, config.output.clone())];
    outputs.extend(config.args.summary.clone().map(|path| ("--summary", path)));
    outputs.extend(config.args.plot.clone().map(|path| ("--plot", path)));
    outputs.extend(config.args.unfold.clone().map(|path| ("--unfold", path)));
    outputs.extend(config.args.orient.clone().map(|path| ("--orient", path)));
    outputs.extend(config.index_paths().map(|path| ("--index", path)));
    for (number, (flag, path)) in outputs.iter().enumerate() {
        let identity = FileIdentity::of(path, Handle::stdout);
        let output = if path == "-" { (*flag).to_owned() } else { format!("{flag} {}", printable_path(path)) };
        for input in
            config.inputs.iter().chain(&config.region_files).filter(|_| matches!(identity, Some(FileIdentity::File(_))))
        {
            let differs = FileIdentity::of(input, Handle::stdin) != identity;
            ensure!(
                differs,
                UsageError(format!(
                    "{output} is also an input ({}); write to another file",
                    if input == "-" { "stdin".to_owned() } else { printable_path(input) }
                ))
            );
        }
        for (other_flag, other) in &outputs[..number] {
            let collides = (path == "-" && other == "-")
                || (identity.is_some() && identity == FileIdentity::of(other, Handle::stdout));
            ensure!(!collides, UsageError(format!("{output} and {other_flag} are the same file; give each its own")));
        }
    }
    Ok(())
}

/// Identifies a regular file through links and redirections, or by its absolute path if it does not exist yet.
#[derive(PartialEq)]
enum FileIdentity {
    File(Handle),
    Missing(PathBuf),
}

impl FileIdentity {
    /// Returns `None` for devices and pipes, which can be shared. `open_standard_stream` is used if `path` is `-`.
    fn of(path: &Path, open_standard_stream: fn() -> std::io::Result<Handle>) -> Option<Self> {
        if path == "-" {
            return open_standard_stream()
                .ok()
                .filter(|handle| handle.as_file().metadata().is_ok_and(|metadata| metadata.is_file()))
                .map(Self::File);
        }
        match fs::metadata(path) {
            Ok(metadata) if metadata.is_file() => Handle::from_path(path).ok().map(Self::File),
            Ok(_) => None,
            Err(_) => {
                let (directory, name) =
                    (std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?, path.file_name()?);
                // The usual file systems of macOS and Windows ignore case.
                let ignores_case = cfg!(any(target_os = "macos", windows));
                Some(Self::Missing(directory.join(if ignores_case { name.to_ascii_lowercase() } else { name.into() })))
            }
        }
    }
}
