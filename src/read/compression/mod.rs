//! Compressed streams, told by content, one member after another.
//!
//! Each decoder is given a single member, and what follows is examined afresh. So nothing after the
//! first member is dropped, and anything that is not another member is an error.

mod bgzf;

use std::cell::Cell;
use std::io::{self, ErrorKind, Read};
use std::rc::Rc;

use super::lookahead::Lookahead;
use bgzf::BgzfRun;

/// Files get compressed twice by accident; deeper nesting is not data.
const MOST_LAYERS: usize = 3;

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
        Ok(match input.peek(bgzf::HEADER_LEN)? {
            bytes if bgzf::block_len(bytes).is_some() => Some(Self::Bgzf),
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // "BZh" could begin a text, so the level and the block's mark count too.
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

    /// Says what a decoder's error means, unless it is the system's.
    pub fn explain(self, error: io::Error) -> io::Error {
        if error.raw_os_error().is_some() {
            return error;
        }
        let state = if error.kind() == ErrorKind::UnexpectedEof { "truncated" } else { "corrupt or truncated" };
        // A kind of its own, since readers further up take `UnexpectedEof` for a clean end.
        io::Error::other(format!("the {} stream is {state} ({error}); copy or download the file again", self.name()))
    }
}

/// What is done about BGZF that ends on a whole block, but not on its end marker. The default is to fail.
#[derive(Clone, Default)]
pub(crate) struct EndMarker(Option<Rc<Cell<Option<u64>>>>);

impl EndMarker {
    /// Lets the stream end, and leaves the decision to [`Self::check`].
    pub fn tolerant() -> Self {
        Self(Some(Rc::default()))
    }

    pub fn check(&self) -> io::Result<()> {
        let offset = self.0.as_ref().and_then(|missing| missing.get());
        offset.map_or(Ok(()), |offset| Self::default().miss(offset).map_err(|error| Compression::Bgzf.explain(error)))
    }

    fn miss(&self, offset: u64) -> io::Result<()> {
        let failure =
            || io::Error::new(ErrorKind::UnexpectedEof, format!("its end marker is missing at byte {offset}"));
        self.0.as_ref().map(|missing| missing.set(Some(offset))).ok_or_else(failure)
    }
}

/// The input with all compression undone.
pub(crate) fn unwrap<'a>(mut input: Lookahead<'a>, end_marker: &EndMarker) -> io::Result<Lookahead<'a>> {
    let mut layers = 0;
    while let Some(compression) = Compression::of(&mut input)? {
        layers += 1;
        if layers > MOST_LAYERS {
            return Err(io::Error::other("compressed many times over; decompress it first"));
        }
        let current = Some(Member::new(compression, input, end_marker)?);
        input = Lookahead::new(Members { compression, current, end_marker: end_marker.clone(), failure: None });
    }
    Ok(input)
}

enum Member<'a> {
    Gzip(Box<flate2::bufread::GzDecoder<Lookahead<'a>>>),
    Bgzf(BgzfRun<'a>),
    Bzip2(bzip2::bufread::BzDecoder<Lookahead<'a>>),
    #[cfg(feature = "read")]
    Xz(liblzma::bufread::XzDecoder<Lookahead<'a>>),
    #[cfg(feature = "read")]
    Zstd(zstd::Decoder<'static, Lookahead<'a>>),
}

impl<'a> Member<'a> {
    fn new(compression: Compression, input: Lookahead<'a>, end_marker: &EndMarker) -> io::Result<Self> {
        Ok(match compression {
            Compression::Gzip => Self::Gzip(Box::new(flate2::bufread::GzDecoder::new(input))),
            Compression::Bgzf => Self::Bgzf(BgzfRun::new(input, end_marker.clone())),
            Compression::Bzip2 => Self::Bzip2(bzip2::bufread::BzDecoder::new(input)),
            #[cfg(feature = "read")]
            Compression::Xz => Self::Xz(liblzma::bufread::XzDecoder::new(input)),
            #[cfg(feature = "read")]
            Compression::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(input)?.single_frame();
                // Genomes are often compressed with `zstd --long=31`.
                decoder.window_log_max(if usize::BITS > 32 { 31 } else { 30 })?;
                #[cfg(feature = "read")]
                Self::Zstd(decoder)
            }
            #[cfg(not(feature = "read"))]
            Compression::Xz | Compression::Zstd => {
                let name = compression.name();
                return Err(io::Error::other(format!(
                    "this build of palfind does not read {name}; decompress it first"
                )));
            }
        })
    }

    fn decoder(&mut self) -> &mut dyn Read {
        match self {
            Self::Gzip(decoder) => decoder,
            Self::Bgzf(decoder) => decoder,
            Self::Bzip2(decoder) => decoder,
            #[cfg(feature = "read")]
            Self::Xz(decoder) => decoder,
            #[cfg(feature = "read")]
            Self::Zstd(decoder) => decoder,
        }
    }

    fn into_input(self) -> Lookahead<'a> {
        match self {
            Self::Gzip(decoder) => decoder.into_inner(),
            Self::Bgzf(decoder) => decoder.input,
            Self::Bzip2(decoder) => decoder.into_inner(),
            #[cfg(feature = "read")]
            Self::Xz(decoder) => decoder.into_inner(),
            #[cfg(feature = "read")]
            Self::Zstd(decoder) => decoder.finish(),
        }
    }
}

struct Members<'a> {
    compression: Compression,
    current: Option<Member<'a>>,
    end_marker: EndMarker,
    /// Repeated to every later read, so that damage never passes for the end.
    failure: Option<String>,
}

impl Members<'_> {
    fn read_member(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(mut member) = self.current.take() {
            let count = member.decoder().read(buffer)?;
            if count > 0 || buffer.is_empty() {
                self.current = Some(member);
                return Ok(count);
            }
            let mut input = member.into_input();
            // Zeros are padding, in xz and from tape blocks.
            input.skip_while(|byte| byte == 0)?;
            if let Some(compression) = Compression::of(&mut input)? {
                (self.compression, self.current) =
                    (compression, Some(Member::new(compression, input, &self.end_marker)?));
            } else if !input.buffered().is_empty() {
                return Err(io::Error::other(format!("what follows byte {} is not compressed data", input.position)));
            }
        }
        Ok(0)
    }
}

impl Read for Members<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(failure) = &self.failure {
            return Err(io::Error::other(failure.clone()));
        }
        let read = self.read_member(buffer).map_err(|error| self.compression.explain(error));
        read.inspect_err(|error| self.failure = Some(error.to_string()))
    }
}
