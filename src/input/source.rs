//! One input: a path, or standard input.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::printable;

#[derive(Clone, Debug)]
pub(crate) enum Source {
    Stdin,
    Path(PathBuf),
}

impl Source {
    pub fn new(path: &Path) -> Self {
        if path == "-" { Self::Stdin } else { Self::Path(path.to_owned()) }
    }

    /// The input as it was named, for output.
    pub fn name(&self) -> &[u8] {
        match self {
            Self::Stdin => b"stdin",
            Self::Path(path) => path.as_os_str().as_encoded_bytes(),
        }
    }

    /// The input in a message.
    pub fn label(&self) -> String {
        match self {
            Self::Stdin => "stdin".to_owned(),
            Self::Path(path) => printable::path(path),
        }
    }

    /// The name of a sequence that has no header.
    pub(super) fn stem(&self) -> Vec<u8> {
        let Self::Path(path) = self else { return self.name().to_vec() };
        let is_compressed = path
            .extension()
            .is_some_and(|ending| ["gz", "bgz", "bz2", "xz", "zst"].iter().any(|known| ending == *known));
        let inner = if is_compressed { path.with_extension("") } else { path.clone() };
        let stem = inner.file_stem().map_or(self.name(), OsStr::as_encoded_bytes);
        stem.iter().map(|&byte| if byte <= b' ' { b'_' } else { byte }).collect()
    }

    /// The path and size of an input that can be read more than once.
    pub fn regular_file(&self) -> Option<(&Path, u64)> {
        let Self::Path(path) = self else { return None };
        fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|metadata| (path.as_path(), metadata.len()))
    }

    /// Fails if the input cannot be read. Pipes are not opened, which would disturb their writer.
    pub fn check(&self) -> Result<()> {
        if let Self::Path(path) = self {
            let metadata = fs::metadata(path).with_context(|| self.cannot_open())?;
            ensure!(!metadata.is_dir(), "{}: is a directory; name the files in it", self.label());
            if metadata.is_file() {
                self.open()?;
            }
        }
        Ok(())
    }

    pub(super) fn open(&self) -> Result<Box<dyn Read>> {
        Ok(match self {
            Self::Stdin => Box::new(io::stdin().lock()),
            Self::Path(path) => Box::new(File::open(path).with_context(|| self.cannot_open())?),
        })
    }

    fn cannot_open(&self) -> String {
        format!("{}: cannot open", self.label())
    }
}
