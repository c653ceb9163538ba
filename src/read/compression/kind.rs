//! Detects the compression format from an input's first bytes, and words its errors for the user.

use std::cell::Cell;
use std::io::{self, ErrorKind};
use std::rc::Rc;

use crate::read::lookahead::Lookahead;

/// The lengths in bytes of a BGZF block's header and trailer.
pub(super) const HEADER_LEN: usize = 18;
pub(super) const TRAILER_LEN: usize = 8;

/// The compressed length of the BGZF block at the start of `bytes`; `None` if there is no BGZF header.
pub(super) fn block_len(bytes: &[u8]) -> Option<usize> {
    match *bytes {
        [0x1f, 0x8b, 8, 4, _, _, _, _, _, _, 6, 0, b'B', b'C', 2, 0, low, high, ..] => {
            Some(usize::from(u16::from_le_bytes([low, high])) + 1).filter(|&len| len >= HEADER_LEN + TRAILER_LEN)
        }
        _ => None,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
    Gzip,
    Bgzf,
    Bzip2,
    Xz,
    Zstd,
}

impl Compression {
    pub fn of(input: &mut Lookahead) -> io::Result<Option<Self>> {
        Ok(match input.peek(HEADER_LEN)? {
            bytes if block_len(bytes).is_some() => Some(Self::Bgzf),
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // Plain text could begin with "BZh", so the level digit and the block magic's first byte must match too.
            [b'B', b'Z', b'h'] | [b'B', b'Z', b'h', b'1'..=b'9'] | [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, ..] => {
                Some(Self::Bzip2)
            }
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bgzf => "BGZF",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        }
    }

    /// Rewords a decoder's error for the user. Errors of the OS pass unchanged.
    pub fn explain_error(self, error: io::Error) -> io::Error {
        if error.raw_os_error().is_some() {
            return error;
        }
        let state = if error.kind() == ErrorKind::UnexpectedEof { "truncated" } else { "corrupt or truncated" };
        // The kind becomes `Other`, since callers may treat `UnexpectedEof` as a clean end of input.
        io::Error::other(format!("the {} stream is {state} ({error}); copy or download the file again", self.name()))
    }
}

/// What to do if BGZF ends after a whole block but lacks its end-of-file marker. The default is to fail at once.
#[derive(Clone, Default)]
pub(crate) struct EndMarkerPolicy(Option<Rc<Cell<Option<u64>>>>);

impl EndMarkerPolicy {
    /// Lets the stream end without its marker. A later call of [`Self::check`] returns the error.
    pub fn tolerant() -> Self {
        Self(Some(Rc::default()))
    }

    pub fn check(&self) -> io::Result<()> {
        let offset = self.0.as_ref().and_then(|missing| missing.get());
        offset.map_or(Ok(()), |offset| {
            Self::default().report_missing(offset).map_err(|error| Compression::Bgzf.explain_error(error))
        })
    }

    pub(super) fn report_missing(&self, offset: u64) -> io::Result<()> {
        let failure =
            || io::Error::new(ErrorKind::UnexpectedEof, format!("its end marker is missing at byte {offset}"));
        self.0.as_ref().map(|missing| missing.set(Some(offset))).ok_or_else(failure)
    }
}
