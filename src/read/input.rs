//! One input: a path, standard input, or a caller's reader.

use std::ffi::OsStr;
use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use crate::message::error::{ErrorKind, Result, SearchError};
use crate::message::printable;
use crate::native::lock::ignore_poison;
use crate::native::storage::FileReader;

/// Sequences in any format and compression that palfind reads. Any path converts to one.
#[derive(Clone)]
pub struct Input {
    /// The path, or for an input that has none, the name to show in hits and messages.
    pub(crate) name: PathBuf,
    kind: Kind,
}

#[derive(Clone)]
enum Kind {
    Path,
    Stdin,
    Reader(TakeOnce<Box<dyn Read + Send>>),
    Records(TakeOnce<Records>),
}

/// A value that an input's clones share. The first search takes it, and later searches fail.
type TakeOnce<T> = Arc<Mutex<Option<T>>>;

type Records = Box<dyn Iterator<Item = io::Result<Record>> + Send>;

/// A sequence that the caller has read or made, for [`Input::records`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Record {
    /// As in a FASTA header: the name, and after white space any description.
    pub title: Vec<u8>,
    /// The sequence, without line breaks or other formatting.
    pub letters: Vec<u8>,
    /// Whether the record declares itself circular, as a GenBank record can.
    pub is_circular: bool,
}

impl Record {
    /// Creates a linear record.
    pub fn new(title: impl Into<Vec<u8>>, letters: impl Into<Vec<u8>>) -> Self {
        Self { title: title.into(), letters: letters.into(), is_circular: false }
    }
}

/// An open regular file, and its size in bytes when it was opened.
pub(crate) type RegularFile = (Arc<File>, u64);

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

    /// An input from any reader. It can be searched only once. `name` identifies it in hits and messages.
    pub fn reader(name: &str, reader: impl Read + Send + 'static) -> Self {
        Self { name: name.into(), kind: Kind::Reader(Arc::new(Mutex::new(Some(Box::new(reader))))) }
    }

    /// An input of parsed records. It can be searched only once. `name` identifies it in hits and messages.
    ///
    /// ```
    /// use palfind::{Input, Query, Record, Searcher};
    ///
    /// let mut plasmid = Record::new("p1", "TTCAAAAAGAA");
    /// plasmid.is_circular = true;
    /// let searcher = Searcher::new(&Query::new().revcomp(true).min_len(6))?;
    /// let report = searcher.run([Input::records("clones", [Ok(plasmid)])], |_| Ok::<(), palfind::SearchError>(()))?;
    /// assert_eq!(report.total().hits, 1);
    /// # Ok::<(), palfind::SearchError>(())
    /// ```
    pub fn records(
        name: &str,
        records: impl IntoIterator<Item = io::Result<Record>, IntoIter: Send + 'static>,
    ) -> Self {
        Self { name: name.into(), kind: Kind::Records(Arc::new(Mutex::new(Some(Box::new(records.into_iter()))))) }
    }

    /// Converts a command-line argument: `-` means standard input, and anything else is a path.
    pub fn from_argument(path: &Path) -> Self {
        if path == "-" { Self::stdin() } else { path.into() }
    }

    pub(crate) fn is_stdin(&self) -> bool {
        matches!(self.kind, Kind::Stdin)
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        matches!(self.kind, Kind::Path).then_some(&self.name)
    }

    /// The input's name as the user gave it, for output rows.
    pub(crate) fn name(&self) -> &[u8] {
        self.name.as_os_str().as_encoded_bytes()
    }

    /// The input's name in printable form, for errors and warnings.
    pub(crate) fn label(&self) -> String {
        printable::path(&self.name)
    }

    /// Returns a function that converts an I/O error to a [`SearchError`] that names this input.
    pub(crate) fn failure(&self) -> impl Fn(io::Error) -> SearchError {
        |error| SearchError::from(error).in_input(self.label())
    }

    /// The name for a record that has none: the file name without its format and compression extensions.
    pub(super) fn default_name(&self) -> Vec<u8> {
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

    /// Fails if the input cannot be read. A pipe is not opened to test it, since that would disturb its writer.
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

    pub(crate) fn open(&self) -> Result<(Box<dyn Read>, Option<RegularFile>)> {
        Ok(match &self.kind {
            Kind::Stdin => (Box::new(io::stdin()), None),
            Kind::Reader(reader) => (self.take(reader)?, None),
            Kind::Records(_) => {
                return Err(SearchError::bad_input("this holds sequences, and no text").in_input(self.label()));
            }
            Kind::Path => {
                let file = Arc::new(File::open(&self.name).map_err(|error| self.cannot_open(error))?);
                match file.metadata().ok().filter(fs::Metadata::is_file) {
                    Some(regular) => {
                        (Box::new(FileReader { file: Arc::clone(&file), offset: 0 }), Some((file, regular.len())))
                    }
                    None => (Box::new(file), None),
                }
            }
        })
    }

    /// Takes the records of an input made by [`Self::records`]. Returns `None` for any other input.
    pub(super) fn take_records(&self) -> Option<Result<Records>> {
        if let Kind::Records(records) = &self.kind { Some(self.take(records)) } else { None }
    }

    fn take<T>(&self, once: &TakeOnce<T>) -> Result<T> {
        let used = || SearchError::new(ErrorKind::InvalidSettings, "a reader can be searched only once");
        ignore_poison(once.lock()).take().ok_or_else(|| used().in_input(self.label()))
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
