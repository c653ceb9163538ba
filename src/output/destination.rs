//! Output that appears under its name only when it is complete.

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, Once, PoisonError};

use anyhow::{Context, Result};
use indicatif::ProgressBar;
use tempfile::TempPath;

use crate::printable;

/// The files to delete if a signal ends the run.
static TEMPORARY_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

pub(crate) struct Destination {
    label: String,
    /// `None` is standard output.
    file: Option<File>,
    /// The temporary name and the final one, unless the file is a device or a pipe.
    rename: Option<(TempPath, PathBuf)>,
    /// A bar on the same terminal, to lift while writing.
    pub progress_bar: Option<ProgressBar>,
    /// A file that this one makes obsolete.
    pub(super) supersedes: Option<PathBuf>,
}

impl Destination {
    /// `-` is standard output.
    pub fn open(path: &Path) -> Result<Self> {
        let mut destination = Self {
            label: "standard output".to_owned(),
            file: None,
            rename: None,
            progress_bar: None,
            supersedes: None,
        };
        if path != "-" {
            destination.label = printable::path(path);
            let (file, rename) = open_file(path).with_context(|| destination.cannot_write())?;
            (destination.file, destination.rename) = (Some(file), rename);
        }
        Ok(destination)
    }

    pub fn is_terminal(&self) -> bool {
        self.file.as_ref().map_or_else(|| io::stdout().is_terminal(), File::is_terminal)
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let mut write = || match &mut self.file {
            Some(file) => file.write_all(bytes),
            None => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
        };
        let written = match &self.progress_bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        };
        written.with_context(|| self.cannot_write())
    }

    /// Writes something whose reader may leave without ending the run.
    pub fn write_aside(&mut self, text: &str) -> Result<()> {
        self.write(text.as_bytes()).or_else(|error| if is_closed_pipe(&error) { Ok(()) } else { Err(error) })
    }

    fn cannot_write(&self) -> String {
        format!("{}: cannot write", self.label)
    }
}

pub(crate) fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}

/// Gives the files their names, once all of them are safely on disk.
pub(crate) fn commit_all(destinations: Vec<Destination>) -> Result<()> {
    for destination in &destinations {
        if let (Some(file), Some(_)) = (&destination.file, &destination.rename) {
            // Network file systems report a full disk only now.
            file.sync_all().with_context(|| destination.cannot_write())?;
        }
    }
    for mut destination in destinations {
        if let Some((temporary, path)) = destination.rename.take() {
            temporary.persist(path).map_err(|failure| failure.error).with_context(|| destination.cannot_write())?;
        }
        if let Some(obsolete) = destination.supersedes.filter(|path| path.exists()) {
            fs::remove_file(&obsolete).with_context(|| format!("{}: cannot remove", printable::path(&obsolete)))?;
        }
    }
    Ok(())
}

fn open_file(path: &Path) -> io::Result<(File, Option<(TempPath, PathBuf)>)> {
    let existing = match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        other => Some(other?),
    };
    let target = follow_links(path);
    if let Some(existing) = &existing {
        // This also refuses a directory or a read-only file, which renaming would not.
        let file = OpenOptions::new().append(true).open(path)?;
        if !existing.is_file() || target.is_none() {
            return Ok((file, None));
        }
    }
    let target = target.ok_or(ErrorKind::NotFound)?;
    let name = target
        .file_name()
        .filter(|_| !path.as_os_str().as_encoded_bytes().ends_with(b"/"))
        .ok_or(ErrorKind::IsADirectory)?;
    let mut prefix = OsString::from(".");
    prefix.push(if name.len() <= 200 { name } else { "palfind".as_ref() });
    prefix.push(".");

    clean_up_on_signals();
    let mut temporary_files = TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner);
    let directory = target.parent().unwrap_or(Path::new(""));
    // `make_in` leaves the mode to the umask, as for any new file.
    let temporary =
        tempfile::Builder::new().prefix(&prefix).suffix(".tmp").make_in(directory, |path| File::create_new(path))?;
    let (file, temporary) = temporary.into_parts();
    temporary_files.push(temporary.to_path_buf());
    if let Some(existing) = existing {
        // Some file systems have no modes; the results matter more.
        let _ = file.set_permissions(existing.permissions());
    }
    Ok((file, Some((temporary, target))))
}

/// The file that a path leads to, existing or not. `None` if it names an open descriptor, as
/// `/dev/stdout` does: whoever opened that expects the bytes there.
fn follow_links(path: &Path) -> Option<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if path.starts_with("/dev/fd") || path.starts_with("/proc") {
            return None;
        }
        let Ok(link) = fs::read_link(&path) else { break };
        path = path.with_file_name(link);
    }
    Some(path)
}

fn clean_up_on_signals() {
    static STARTED: Once = Once::new();
    #[cfg(unix)]
    STARTED.call_once(|| {
        use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
        // Without this, a signal only leaves a hidden temporary file behind.
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ]) else { return };
        std::thread::spawn(move || {
            // A caught SIGXFSZ makes the write fail, which is then reported like a full disk.
            if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
                let temporary_files = TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner);
                temporary_files.iter().for_each(|path| drop(fs::remove_file(path)));
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    });
}
