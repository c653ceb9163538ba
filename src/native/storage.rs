//! Bytes that can be read at any offset: files, and temporary storage.

use std::fs::File;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::sync::Arc;

pub(crate) trait ReadAt: Send + Sync {
    /// Like [`Read::read`], from an offset. Any number of threads may read at once.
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

/// Storage that is written at its end, and gone when it is dropped.
pub(crate) trait Temporary: ReadAt + Write {}

impl<T: ReadAt + Write> Temporary for T {}

/// A file in `TMPDIR`, or memory in a build without files.
pub(crate) fn temporary() -> io::Result<Box<dyn Temporary>> {
    #[cfg(feature = "native")]
    return Ok(Box::new(tempfile::tempfile()?));
    #[cfg(not(feature = "native"))]
    Ok(Box::new(Vec::new()))
}

/// A part of a file that any number of threads may read at once. It fails if the file is shorter.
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
