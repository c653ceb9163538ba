//! Reads bytes into a list of records, for the property tests and the fuzz target.

use std::io::{self, Read};

use anyhow::Result;
use fearless_simd::Level;

use super::{Context, Sink, Source, Warnings, read_stream};
use crate::sequence::Alphabet;

/// Names and letters.
pub type Records = Vec<(Vec<u8>, Vec<u8>)>;

impl Sink for Records {
    fn begin(&mut self, name: &[u8], _origin: usize) -> Result<()> {
        self.push((name.to_vec(), Vec::new()));
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.last_mut().expect("letters belong to a record").1.extend_from_slice(letters);
        Ok(())
    }
}

/// Gives at most `piece` bytes to each read.
struct Pieces<'a> {
    bytes: &'a [u8],
    piece: usize,
}

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(self.piece);
        self.bytes.read(&mut buffer[..len])
    }
}

pub fn read(bytes: &[u8], piece: usize, alphabet: Alphabet, level: Level) -> Result<Records> {
    let mut records = Records::new();
    let context = Context { alphabet, level, warnings: &Warnings::default(), progress: &|_| () };
    read_stream(Pieces { bytes, piece }, &Source::Stdin, context, &mut records)?;
    Ok(records)
}
