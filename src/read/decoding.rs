//! Turns the bytes of an input into plain text.

use std::io;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::compression::{self, EndMarkerPolicy};
use super::lookahead::Lookahead;

pub(crate) fn utf16_encoding(input: &mut Lookahead) -> io::Result<Option<&'static Encoding>> {
    Ok(match input.peek(4)? {
        [0xff, 0xfe, 0, 0, ..] => None,
        [0xff, 0xfe, ..] | [1..0x80, 0, 1..0x80, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..0x80, 0, 1..0x80, ..] => Some(UTF_16BE),
        _ => None,
    })
}

/// Undoes compression and UTF-16.
pub(crate) fn decode<'a>(raw: Lookahead<'a>, end_marker: &EndMarkerPolicy) -> io::Result<Lookahead<'a>> {
    let mut input = compression::decompress(raw, end_marker)?;
    Ok(match utf16_encoding(&mut input)? {
        Some(encoding) => {
            Lookahead::new(encoding_rs_io::DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(input))
        }
        None => input,
    })
}
