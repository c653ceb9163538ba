//! Decompresses inputs, which may be several compressed streams (members) joined. The format is detected by content.
//!
//! Each decoder reads a single member, and the format of what follows is detected again. So nothing after the first
//! member is dropped, and trailing data that is not another member is an error.

mod bgzf;
mod kind;

use std::io::{self, Read};

use super::lookahead::Lookahead;
use bgzf::BgzfDecoder;

pub(crate) use bgzf::{BlockStart, find_blocks};
pub(crate) use kind::{Compression, EndMarkerPolicy};

/// The most layers of compression to undo. Files get compressed twice by accident, but real data is nested no deeper.
const MAX_LAYERS: usize = 3;

/// The input with all compression undone.
pub(crate) fn decompress<'a>(mut input: Lookahead<'a>, end_marker: &EndMarkerPolicy) -> io::Result<Lookahead<'a>> {
    let mut layers = 0;
    while let Some(compression) = Compression::of(&mut input)? {
        layers += 1;
        if layers > MAX_LAYERS {
            return Err(io::Error::other("compressed many times over; decompress it first"));
        }
        input = decompress_layer(compression, input, end_marker)?;
    }
    Ok(input)
}

/// The input with its outer layer of compression undone.
pub(crate) fn decompress_layer<'a>(
    compression: Compression,
    input: Lookahead<'a>,
    end_marker: &EndMarkerPolicy,
) -> io::Result<Lookahead<'a>> {
    let current = Some(Member::new(compression, input, end_marker)?);
    Ok(Lookahead::new(Members { compression, current, end_marker: end_marker.clone(), failure: None }))
}

enum Member<'a> {
    Gzip(Box<flate2::bufread::GzDecoder<Lookahead<'a>>>),
    Bgzf(BgzfDecoder<'a>),
    Bzip2(bzip2::bufread::BzDecoder<Lookahead<'a>>),
    #[cfg(feature = "read")]
    Xz(liblzma::bufread::XzDecoder<Lookahead<'a>>),
    #[cfg(feature = "read")]
    Zstd(zstd::Decoder<'static, Lookahead<'a>>),
}

impl<'a> Member<'a> {
    fn new(compression: Compression, input: Lookahead<'a>, end_marker: &EndMarkerPolicy) -> io::Result<Self> {
        Ok(match compression {
            Compression::Gzip => Self::Gzip(Box::new(flate2::bufread::GzDecoder::new(input))),
            Compression::Bgzf => Self::Bgzf(BgzfDecoder::new(input, end_marker.clone())),
            Compression::Bzip2 => Self::Bzip2(bzip2::bufread::BzDecoder::new(input)),
            #[cfg(feature = "read")]
            Compression::Xz => Self::Xz(liblzma::bufread::XzDecoder::new(input)),
            #[cfg(feature = "read")]
            Compression::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(input)?.single_frame();
                // Genomes are often compressed with `zstd --long=31`.
                decoder.window_log_max(if usize::BITS > 32 { 31 } else { 30 })?;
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
    end_marker: EndMarkerPolicy,
    /// The first error. Every later read returns it again, so that damage is never mistaken for the end of input.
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
            // Zero bytes after a member are padding, which xz allows and tape archives add.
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
        let read = self.read_member(buffer).map_err(|error| self.compression.explain_error(error));
        read.inspect_err(|error| self.failure = Some(error.to_string()))
    }
}
