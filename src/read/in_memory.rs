//! Reads bytes into a list of records, for the property tests and the fuzz target.

use std::io::{self, Cursor, Read};
use std::sync::Arc;

use fearless_simd::Level;

use super::circles::CircularRecords;
use super::context::Context;
use super::input::Input;
use crate::base::runtime::Runtime;
use crate::base::sizes::Sizes;
use crate::message::error::Result;
use crate::message::warning::Warnings;
use crate::query::Query;
use crate::sequence::Alphabet;
use crate::sequence::sink::{RecordHead, Sink};

/// The name and the sequence of each record.
pub type Records = Vec<(Vec<u8>, Vec<u8>)>;

impl Sink for Records {
    fn begin(&mut self, head: RecordHead) -> Result<()> {
        self.push((head.name.to_vec(), Vec::new()));
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.last_mut().expect("letters belong to a record").1.extend_from_slice(letters);
        Ok(())
    }
}

/// Returns at most `read_len` bytes from each `read` call, to exercise the parsers at buffer boundaries.
struct ShortReader {
    bytes: Cursor<Vec<u8>>,
    read_len: usize,
}

impl Read for ShortReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(self.read_len);
        self.bytes.read(&mut buffer[..len])
    }
}

pub fn read(bytes: &[u8], read_len: usize, alphabet: Alphabet, level: Level) -> Result<Records> {
    // With the usual sizes, format detection would buffer all of a short input, hiding buffer borders from the parser.
    let sizes = Sizes { sniff_bytes: 64, boundary_window: 16, two_bit_bases: 50, ..Sizes::default() };
    let mut records = Records::new();
    let context = Context {
        query: &Arc::new(Query::new().alphabet(alphabet)),
        runtime: &Runtime { level, sizes, ..Runtime::new()? },
        circles: &CircularRecords::default(),
        warnings: &Warnings::default(),
        progress: &|_| (),
    };
    let input = Input::reader("stdin", ShortReader { bytes: Cursor::new(bytes.to_vec()), read_len });
    super::read(&input, context, &mut records)?;
    Ok(records)
}
