//! Bytes that can be read at any offset: files, and temporary storage.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::Arc;

pub(crate) trait ReadAt: Send + Sync {
    /// Like [`Read::read`], from an offset. Any number of threads may read at once. On Windows this moves a file's
    /// cursor, so nothing may rely on the cursor of a file that is read this way.
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize>;
}

impl ReadAt for File {
    #[cfg(unix)]
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        std::os::unix::fs::FileExt::read_at(self, buffer, offset)
    }

    #[cfg(windows)]
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        std::os::windows::fs::FileExt::seek_read(self, buffer, offset)
    }

    #[cfg(not(any(unix, windows)))]
    fn read_at(&self, _: &mut [u8], _: u64) -> io::Result<usize> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

impl ReadAt for Vec<u8> {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        (&self[offset.min(self.len() as u64) as usize..]).read(buffer)
    }
}

impl<T: ReadAt + ?Sized> ReadAt for Arc<T> {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        (**self).read_at(buffer, offset)
    }
}

/// Append-only storage that is deleted when dropped.
pub(crate) trait Temporary: ReadAt + Write {}

impl<T: ReadAt + Write> Temporary for T {}

/// A file in `TMPDIR`, or memory in a build without files.
pub(crate) fn temporary() -> io::Result<Box<dyn Temporary>> {
    #[cfg(feature = "native")]
    return Ok(Box::new(TemporaryFile(tempfile::tempfile()?)));
    #[cfg(not(feature = "native"))]
    Ok(Box::new(Vec::new()))
}

struct TemporaryFile(File);

impl ReadAt for TemporaryFile {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        self.0.read_at(buffer, offset)
    }
}

impl Write for TemporaryFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // A read may have moved the cursor.
        self.0.seek(SeekFrom::End(0))?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Reads a regular file from an offset to its end, without using its cursor. The cursor may be shared: on macOS, every
/// handle to `/dev/stdin` has the same one.
pub(crate) struct FileReader {
    pub file: Arc<File>,
    pub offset: u64,
}

impl Read for FileReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read_at(buffer, self.offset).inspect(|&count| self.offset += count as u64)
    }
}

/// Reads a byte range of a file, which other threads may be reading too. Fails if the file ends before the range does.
pub(crate) struct FileRange<'a> {
    file: &'a dyn ReadAt,
    pub range: Range<u64>,
}

impl<'a> FileRange<'a> {
    pub fn new(file: &'a dyn ReadAt, range: Range<u64>) -> Self {
        Self { file, range }
    }
}

impl Read for FileRange<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.range.end.saturating_sub(self.range.start).min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let count = self.file.read_at(&mut buffer[..wanted], self.range.start)?;
        self.range.start += count as u64;
        if count == 0 {
            Err(io::Error::other("the file is shorter than it was: it changed while it was read"))
        } else {
            Ok(count)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_temporary_file_is_written_at_its_end_wherever_its_cursor_is() {
        let mut file = TemporaryFile(tempfile::tempfile().unwrap());
        file.write_all(b"first ").unwrap();
        file.read_at(&mut [0; 2], 1).unwrap();
        // On Windows, `read_at` leaves the cursor here.
        file.0.seek(SeekFrom::Start(3)).unwrap();
        file.write_all(b"second").unwrap();
        assert_eq!(io::read_to_string(FileRange::new(&file, 0..12)).unwrap(), "first second");
    }
}
