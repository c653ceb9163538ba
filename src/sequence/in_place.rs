//! Builds whole blocks from the middle of a record, packing plain lines straight into their slab.

use std::mem::take;

use fearless_simd::Level;

use super::alphabet::Encoding;
use super::builder::{Builder, Cuts, Sequence};
use crate::base::runtime::Runtime;
use crate::message::algorithm_error::Result;

/// Words packed in one go. One odd letter has them all packed again.
const MOST_WORDS: usize = 512;

/// What it builds is for [`Builder::adopt`].
pub(crate) struct InPlace {
    builder: Builder,
    level: Level,
    /// The words of the next block that are in their place, of which the builder knows nothing.
    written: usize,
}

impl InPlace {
    pub fn new(encoding: Encoding, runtime: &Runtime, blocks: usize) -> Self {
        // The room that is left in a slab is lost, so one is begun only if about half of it will be filled. A second is
        // needed only for blocks of twice the size.
        let most = runtime.sizes.built_blocks;
        let end = if 2 * blocks > most { blocks + 1 - most * 2 / 5 } else { 0 };
        Self { builder: Builder::with_slabs_until(end, encoding, runtime), level: runtime.level, written: 0 }
    }

    pub fn position(&self) -> usize {
        self.builder.position() + 64 * self.written
    }

    /// As [`Builder::extend`].
    pub fn extend(&mut self, letters: &[u8]) -> Result<()> {
        self.hand_over().extend(letters)
    }

    /// As [`Builder::extend_by_lines`].
    pub fn extend_by_lines(&mut self, bytes: &[u8]) -> Result<usize> {
        if let Some((wrapping, case_bit)) = self.builder.packer.lines_of(bytes)
            && let Some(planes) = self.builder.next_place()
            && let room = planes[0].len() - self.written
            && let words @ 1.. = wrapping.words_in(bytes.len()).min(room).min(MOST_WORDS)
            && wrapping.pack(self.level, bytes, case_bit, planes.map(|plane| &mut plane[self.written..][..words]))
        {
            self.written += words;
            if words == room {
                self.builder.seal_in_place();
                self.written = 0;
            }
            return Ok(wrapping.offset(64 * words as u64) as usize);
        }
        self.hand_over().extend_by_lines(bytes)
    }

    pub fn finish(mut self) -> Result<(Sequence, Cuts)> {
        self.hand_over().finish()
    }

    /// Leaves the rest of the block to the builder.
    fn hand_over(&mut self) -> &mut Builder {
        if let words @ 1.. = take(&mut self.written) {
            let mut packed = take(&mut self.builder.packer.packed);
            let place = self.builder.next_place().expect("the words were written there");
            packed.plain_words(words).into_iter().zip(place).for_each(|(to, from)| to.copy_from_slice(&from[..words]));
            self.builder.packer.packed = packed;
        }
        &mut self.builder
    }
}
