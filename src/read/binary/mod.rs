//! The binary formats. A file may be corrupt, so no memory is allocated for a length or offset that is unchecked.

pub(super) mod bam;
pub(super) mod snapgene;
mod snapgene_features;
pub(super) mod two_bit;

use std::io::{self, ErrorKind, Read, Write};

/// Skips `len` bytes, and fails if the input ends first.
fn skip(input: &mut impl Read, len: u64) -> io::Result<()> {
    copy(input, len, &mut io::sink())
}

/// Copies `len` bytes, and fails if the input ends first.
fn copy(input: &mut impl Read, len: u64, out: &mut impl Write) -> io::Result<()> {
    if io::copy(&mut input.take(len), out)? == len { Ok(()) } else { Err(ErrorKind::UnexpectedEof.into()) }
}

fn read_array<const LEN: usize>(input: &mut impl Read) -> io::Result<[u8; LEN]> {
    let mut bytes = [0; LEN];
    input.read_exact(&mut bytes).map(|()| bytes)
}

fn corrupt(cause: impl ToString) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, cause.to_string())
}

/// Rewords an error about truncated or invalid data for the user. Errors of the OS or a decompressor pass unchanged.
fn explain_error(format: &str, error: io::Error) -> io::Error {
    let state = match error.kind() {
        ErrorKind::UnexpectedEof => "cut short: it is truncated".to_owned(),
        ErrorKind::InvalidData => format!("truncated or corrupt ({error})"),
        _ => return error,
    };
    io::Error::other(format!("the {format} data is {state}; copy or download the file again"))
}
