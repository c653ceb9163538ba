//! The worker's input and output, as a reader and a writer.

use std::io::{self, Read, Write};

use flate2::read::MultiGzDecoder;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "../src/worker/host.ts")]
extern "C" {
    #[wasm_bindgen(js_name = inputSize)]
    pub fn input_size() -> f64;

    /// Returns the bytes read, or a negative number if the browser refuses.
    #[wasm_bindgen(js_name = readInput)]
    fn read_input(offset: f64, buffer: &mut [u8]) -> i32;

    /// Tells what share is done of the bytes read so far.
    #[wasm_bindgen(js_name = showProgress)]
    pub fn show_progress(share: f64);

    #[wasm_bindgen(js_name = beginOutput)]
    fn begin_output();

    #[wasm_bindgen(js_name = writeOutput)]
    fn write_output(bytes: &[u8]);
}

/// The input from its start.
#[derive(Default)]
pub struct Reader {
    offset: f64,
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let refusal = |_| io::Error::other("the browser cannot read it; if it has changed, choose it again");
        let count = usize::try_from(read_input(self.offset, buffer)).map_err(refusal)?;
        self.offset += count as f64;
        Ok(count)
    }
}

/// The input from its start, decompressed if it is gzip.
pub fn unpacked() -> Box<dyn Read> {
    let reader = Reader::default();
    let is_gzip = start_of(Reader::default(), 2) == [0x1f, 0x8b];
    if is_gzip { Box::new(MultiGzDecoder::new(reader)) } else { Box::new(reader) }
}

/// Up to so many bytes, or as many as can be had.
pub fn start_of(reader: impl Read, len: u64) -> Vec<u8> {
    let mut start = Vec::new();
    // Whoever reads all of it reports the damage, and its place.
    let _ = reader.take(len).read_to_end(&mut start);
    start
}

/// Fails once it has taken all that it has room for: a browser drops a far larger file without a word.
pub struct Output {
    room: u64,
}

impl Output {
    /// Discards what an earlier output has written.
    pub fn new(room: u64) -> Self {
        begin_output();
        Self { room }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.room = self.room.checked_sub(bytes.len() as u64).ok_or(io::ErrorKind::FileTooLarge)?;
        write_output(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
