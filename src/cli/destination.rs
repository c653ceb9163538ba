//! Output that appears under its name only when it is complete.

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use indicatif::ProgressBar;
use tempfile::TempPath;

use super::messages::printable_path;
use super::signals::{clean_up_on_signals, temporary_files};

pub(super) struct Destination {
    label: String,
    /// The open file, or `None` for standard output.
    file: Option<File>,
    /// The rename to do when the output is complete. `None` for standard output, a device or a pipe.
    rename: Option<PendingRename>,
    /// A progress bar on the same terminal, which is hidden during each write.
    pub progress_bar: Option<ProgressBar>,
    /// A stale file to delete once this one is in place, such as an old index of the other kind.
    pub supersedes: Option<PathBuf>,
    /// Whether the run goes on to finish its other outputs if the reader of this pipe has gone.
    pub ignores_broken_pipe: bool,
}

/// A file's temporary path (`None` while the file is unnamed) and its final path.
type PendingRename = (Option<TempPath>, PathBuf);

impl Destination {
    /// Opens `path` for writing. `-` means standard output.
    pub fn open(path: &Path) -> Result<Self> {
        let mut destination = Self {
            label: "standard output".to_owned(),
            file: None,
            rename: None,
            progress_bar: None,
            supersedes: None,
            ignores_broken_pipe: false,
        };
        if path != "-" {
            destination.label = printable_path(path);
            let (file, rename) = open_file(path).with_context(|| destination.cannot_write())?;
            (destination.file, destination.rename) = (Some(file), rename);
        }
        Ok(destination)
    }

    pub fn is_terminal(&self) -> bool {
        self.file.as_ref().map_or_else(|| io::stdout().is_terminal(), File::is_terminal)
    }

    /// Writes a summary or a plot. If its reader has closed the pipe, the run should still finish its other outputs.
    pub fn write_ignoring_broken_pipe(&mut self, text: &str) -> Result<()> {
        self.ignores_broken_pipe = true;
        Ok(self.write_all(text.as_bytes())?)
    }

    fn cannot_write(&self) -> String {
        format!("{}: cannot write", self.label)
    }
}

/// Each call writes all of its bytes without buffering. Error messages include the file's name.
impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut write = || match &mut self.file {
            Some(file) => file.write_all(bytes),
            None => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
        };
        let written = match &self.progress_bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        };
        match written {
            Err(error) if !(self.ignores_broken_pipe && error.kind() == ErrorKind::BrokenPipe) => {
                Err(io::Error::new(error.kind(), format!("{}: {error}", self.cannot_write())))
            }
            _ => Ok(bytes.len()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Syncs all the files to disk, and only then renames them to their final paths.
pub(super) fn commit_all(destinations: Vec<Destination>) -> Result<()> {
    for destination in &destinations {
        if let (Some(file), Some(_)) = (&destination.file, &destination.rename) {
            sync(file).with_context(|| destination.cannot_write())?;
        }
    }
    for mut destination in destinations {
        if let (Some((temporary, path)), Some(file)) = (destination.rename.take(), destination.file.take()) {
            rename(file, temporary, &path).with_context(|| destination.cannot_write())?;
        }
        if let Some(obsolete) = destination.supersedes.filter(|path| path.exists()) {
            fs::remove_file(&obsolete).with_context(|| format!("{}: cannot remove", printable_path(&obsolete)))?;
        }
    }
    Ok(())
}

fn rename(file: File, temporary: Option<TempPath>, path: &Path) -> Result<()> {
    let temporary = match temporary {
        Some(temporary) => temporary,
        None => with_temporary_name(path, |name| unnamed_file::link(&file, name))?.1,
    };
    // Windows may refuse to rename an open file.
    drop(file);
    // Windows also cannot replace a file that another program has open. If the rename fails, keep the temporary file.
    temporary.persist(path).or_else(|failure| {
        let kept = failure.path.keep()?;
        bail!("{}; the results are in {}", failure.error, printable_path(&kept))
    })
}

/// Waits until the file is on disk, since network file systems report a full disk only then. A file system that does
/// not support syncing is not an error.
fn sync(file: &File) -> io::Result<()> {
    #[cfg(unix)]
    const FSYNC_UNSUPPORTED_CODES: &[i32] =
        &[libc::ENOTSUP, libc::EOPNOTSUPP, libc::EINVAL, libc::ENOSYS, libc::ENOTTY];
    /// ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED and ERROR_INVALID_PARAMETER.
    #[cfg(windows)]
    const FSYNC_UNSUPPORTED_CODES: &[i32] = &[1, 50, 87];
    match file.sync_all() {
        Err(error) if error.raw_os_error().is_some_and(|code| FSYNC_UNSUPPORTED_CODES.contains(&code)) => Ok(()),
        synced => synced,
    }
}

fn open_file(path: &Path) -> io::Result<(File, Option<PendingRename>)> {
    // Windows has no metadata for devices and pipes, so detect them by their absolute paths, such as `\\.\NUL`.
    if cfg!(windows) && std::path::absolute(path)?.as_os_str().as_encoded_bytes().starts_with(br"\\.\") {
        return Ok((OpenOptions::new().write(true).open(path)?, None));
    }
    let existing = match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        other => Some(other?),
    };
    let target = follow_links(path);
    if let Some(existing) = &existing {
        // Opening the path also rejects a directory or a read-only file up front, which the final rename would not.
        let file = OpenOptions::new().append(true).open(path)?;
        if !existing.is_file() || target.is_none() {
            return Ok((file, None));
        }
    }
    let target = target.ok_or(ErrorKind::NotFound)?;
    if target.file_name().is_none() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(ErrorKind::IsADirectory.into());
    }
    clean_up_on_signals();
    let (file, temporary) = match unnamed_file::create(directory_of(&target)) {
        Some(file) => (file, None),
        // `File::create_new` takes its permissions from the umask, as for any new file.
        None => with_temporary_name(&target, |name| File::create_new(name))
            .map(|(file, temporary)| (file, Some(temporary)))?,
    };
    if let Some(existing) = existing {
        // Ignore failure: some file systems have no permissions, and the results should still be written.
        let _ = file.set_permissions(existing.permissions());
    }
    Ok((file, Some((temporary, target))))
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| *parent != "").unwrap_or(Path::new("."))
}

/// Calls `make` to create a hidden temporary file next to `target`, and registers it for deletion on a signal.
fn with_temporary_name<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    let mut prefix = OsString::from(".");
    prefix.push(target.file_name().filter(|name| name.len() <= 200).unwrap_or("palfind".as_ref()));
    prefix.push(".");
    let mut temporary_files = temporary_files();
    let (made, temporary) =
        tempfile::Builder::new().prefix(&prefix).suffix(".tmp").make_in(directory_of(target), make)?.into_parts();
    temporary_files.push(temporary.to_path_buf());
    Ok((made, temporary))
}

/// `O_TMPFILE` files, which have no name until they are complete, so that even the out-of-memory killer leaves nothing
/// behind. Linux supports them on most local file systems.
#[cfg(target_os = "linux")]
mod unnamed_file {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    fn descriptor(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }

    pub fn create(directory: &Path) -> Option<File> {
        let file =
            File::from(open(directory, OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC, Mode::from(0o666)).ok()?);
        descriptor(&file).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(linkat(CWD, descriptor(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed_file {
    use std::{fs::File, io, path::Path};

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// Follows symbolic links to the final path, which need not exist. Returns `None` for an open file descriptor such as
/// `/dev/stdout`, which must be written directly and not replaced by a rename.
fn follow_links(path: &Path) -> Option<PathBuf> {
    const MAX_SYMLINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MAX_SYMLINKS {
        if path.starts_with("/dev/fd") || path.starts_with("/proc") {
            return None;
        }
        let Ok(link) = fs::read_link(&path) else { break };
        path = path.with_file_name(link);
    }
    Some(path)
}
