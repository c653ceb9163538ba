//! One input: a path, standard input, or a caller's reader.

use std::ffi::OsStr;
use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use crate::message::error::{ErrorKind, Result, SearchError};
use crate::message::printable;
use crate::native::ordered::unpoisoned;

/// Sequences in any format and compression that palfind reads. Any path converts to one.
#[derive(Clone)]
pub struct Input {
    /// Its path, or what stands for one.
    pub(crate) name: PathBuf,
    kind: Kind,
}

#[derive(Clone)]
enum Kind {
    Path,
    Stdin,
    Reader(Arc<Mutex<Option<Box<dyn Read + Send>>>>),
}

/// An open regular file, and its size then.
pub(crate) type Regular = (Arc<File>, u64);

impl<P: AsRef<Path>> From<P> for Input {
    fn from(path: P) -> Self {
        Self { name: path.as_ref().to_owned(), kind: Kind::Path }
    }
}

impl Input {
    /// The process's standard input.
    pub fn stdin() -> Self {
        Self { name: "stdin".into(), kind: Kind::Stdin }
    }

    /// A stream, which can be read once. The name stands for it in hits and messages.
    pub fn reader(name: &str, reader: impl Read + Send + 'static) -> Self {
        Self { name: name.into(), kind: Kind::Reader(Arc::new(Mutex::new(Some(Box::new(reader))))) }
    }

    /// As a command line has it, where `-` is standard input.
    pub fn from_argument(path: &Path) -> Self {
        if path == "-" { Self::stdin() } else { path.into() }
    }

    pub(crate) fn is_stdin(&self) -> bool {
        matches!(self.kind, Kind::Stdin)
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        matches!(self.kind, Kind::Path).then_some(&self.name)
    }

    /// The input as it was named, for output.
    pub(crate) fn name(&self) -> &[u8] {
        self.name.as_os_str().as_encoded_bytes()
    }

    /// The input in a message.
    pub(crate) fn label(&self) -> String {
        printable::path(&self.name)
    }

    /// Places an error of reading in this input.
    pub(crate) fn failure(&self) -> impl Fn(io::Error) -> SearchError {
        |error| SearchError::from(error).in_input(self.label())
    }

    /// The name of a sequence that has none.
    pub(super) fn stem(&self) -> Vec<u8> {
        let is_compressed = self
            .name
            .extension()
            .is_some_and(|ending| ["gz", "bgz", "bz2", "xz", "zst"].iter().any(|known| ending == *known));
        let inner = if is_compressed { self.name.with_extension("") } else { self.name.clone() };
        let stem = inner.file_stem().map_or(self.name(), OsStr::as_encoded_bytes);
        stem.iter().map(|&byte| if byte <= b' ' { b'_' } else { byte }).collect()
    }

    /// The path and size of an input that can be read more than once.
    pub(crate) fn regular_file(&self) -> Option<(&Path, u64)> {
        let path = self.path()?;
        fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|metadata| (path, metadata.len()))
    }

    /// Fails if the input cannot be read. Pipes are not opened, which would disturb their writer.
    pub(crate) fn check(&self) -> Result<()> {
        let Some(path) = self.path() else { return Ok(()) };
        let metadata = fs::metadata(path).map_err(|error| self.cannot_open(error))?;
        if metadata.is_dir() {
            let os_error = fs::read(path).err().and_then(|error| error.raw_os_error());
            return Err(SearchError::new(ErrorKind::Io, "is a directory; name the files in it")
                .with_os_error(os_error)
                .in_input(self.label()));
        }
        if metadata.is_file() { self.open().map(drop) } else { Ok(()) }
    }

    pub(crate) fn open(&self) -> Result<(Box<dyn Read>, Option<Regular>)> {
        Ok(match &self.kind {
            Kind::Stdin => (Box::new(io::stdin()), None),
            Kind::Reader(reader) => {
                let used = || {
                    SearchError::new(ErrorKind::InvalidSettings, "a reader can be searched only once")
                        .in_input(self.label())
                };
                (unpoisoned(reader.lock()).take().ok_or_else(used)?, None)
            }
            Kind::Path => {
                let file = Arc::new(File::open(&self.name).map_err(|error| self.cannot_open(error))?);
                let len = file.metadata().ok().filter(fs::Metadata::is_file).map(|metadata| metadata.len());
                (Box::new(Arc::clone(&file)), len.map(|len| (file, len)))
            }
        })
    }

    fn cannot_open(&self, error: io::Error) -> SearchError {
        self.failure()(error).while_doing("cannot open")
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Input").field(&self.name).finish()
    }
}
