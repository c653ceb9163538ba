//! The binary formats. No length or offset in them is trusted with an allocation.

pub(super) mod bam;
pub(super) mod snapgene;
pub(super) mod two_bit;

use std::io::{self, ErrorKind, Read};

/// Fails if there are fewer bytes.
fn skip(input: &mut impl Read, len: u64) -> io::Result<()> {
    if io::copy(&mut input.take(len), &mut io::sink())? == len { Ok(()) } else { Err(ErrorKind::UnexpectedEof.into()) }
}

fn read_array<const LEN: usize>(input: &mut impl Read) -> io::Result<[u8; LEN]> {
    let mut bytes = [0; LEN];
    input.read_exact(&mut bytes).map(|()| bytes)
}

fn corrupt(cause: impl ToString) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, cause.to_string())
}

/// Says what an error means, unless it comes from the system or a decompressor.
fn explain(format: &str, error: io::Error) -> io::Error {
    let state = match error.kind() {
        ErrorKind::UnexpectedEof => "cut short: it is truncated".to_owned(),
        ErrorKind::InvalidData => format!("truncated or corrupt ({error})"),
        _ => return error,
    };
    io::Error::other(format!("the {format} data is {state}; copy or download the file again"))
}
