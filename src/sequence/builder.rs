//! Packs a stream of letters into a sequence.

use std::mem::{replace, take};

use fearless_simd::{Level, dispatch};

use super::alphabet::{Alphabet, Encoding};
use super::block::{BLOCK_LEN, BLOCK_WORDS, Block};
use super::gaps::GapCutter;
use super::pack::Packer;
use super::packed::Sequence;
use super::slab::Slab;

/// Short pieces are gathered to this many letters before they are packed.
const GATHER_LEN: usize = 4096;

/// A sequence goes on in slabs from this length, so that batches of reads and small genomes need none.
const SLABS_FROM: usize = 8 * BLOCK_LEN;

/// Positions cut out by two of the three causes; the rest are `-`, `.` and `*`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CutCounts {
    pub gaps: usize,
    pub masked: usize,
}

pub(crate) struct Builder {
    encoding: Encoding,
    level: Level,
    packer: Packer,
    len: usize,
    /// Letters not yet packed.
    gathered: Vec<u8>,
    /// The block being filled, its words so far, its symbols and its record separators.
    planes: [Vec<u64>; 4],
    words: usize,
    symbols: Vec<u8>,
    separators: Vec<usize>,
    gaps: GapCutter,
    masked: usize,
    slab: Option<Slab>,
    sequence: Sequence,
}

impl Builder {
    pub fn new(encoding: Encoding, level: Level) -> Self {
        Self {
            encoding,
            level,
            packer: Packer::new(encoding, level),
            len: 0,
            gathered: Vec::new(),
            planes: Default::default(),
            words: 0,
            symbols: Vec::new(),
            separators: Vec::new(),
            gaps: GapCutter::new(encoding.gap_len),
            masked: 0,
            slab: None,
            sequence: Sequence::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// The part of the sequence that further letters cannot change.
    pub fn settled(&self) -> &Sequence {
        &self.sequence
    }

    /// Appends bytes that the alphabet accepts.
    pub fn extend(&mut self, mut letters: &[u8]) {
        if self.encoding.skip_masked {
            self.masked += letters.iter().filter(|byte| byte.is_ascii_lowercase()).count();
        }
        while !letters.is_empty() {
            let (piece, rest) = letters.split_at(letters.len().min(BLOCK_LEN - self.len % BLOCK_LEN));
            self.extend_within_block(piece);
            letters = rest;
        }
    }

    /// Appends one cut position, which keeps two records apart.
    pub fn separate(&mut self) {
        self.separators.push(self.len % BLOCK_LEN);
        self.extend_within_block(b"-");
    }

    /// Takes the sequence and leaves the builder ready for another.
    pub fn finish(&mut self) -> (Sequence, CutCounts) {
        let padding = self.len.next_multiple_of(64) - self.len;
        self.separators.extend((0..padding).map(|offset| self.len % BLOCK_LEN + offset));
        self.gathered.resize(self.gathered.len() + padding, b'-');
        self.pack_gathered();
        if self.words > 0 {
            self.seal_block();
        }
        self.release_blocks(true);
        self.len = 0;
        let gaps = replace(&mut self.gaps, GapCutter::new(self.encoding.gap_len)).total;
        (take(&mut self.sequence), CutCounts { gaps, masked: take(&mut self.masked) })
    }

    fn extend_within_block(&mut self, mut letters: &[u8]) {
        self.len += letters.len();
        if self.encoding.alphabet != Alphabet::Dna {
            self.symbols.extend(letters.iter().map(|&byte| self.encoding.symbol(byte)));
        }
        if letters.len() >= GATHER_LEN {
            // Long pieces are packed where they lie, once the gathered letters fill whole words.
            let (head, rest) = letters.split_at(self.gathered.len().next_multiple_of(64) - self.gathered.len());
            self.gathered.extend_from_slice(head);
            self.pack_gathered();
            let (whole, tail) = rest.as_chunks();
            self.pack(whole);
            letters = tail;
        }
        self.gathered.extend_from_slice(letters);
        let block_is_full = self.len.is_multiple_of(BLOCK_LEN);
        if block_is_full || self.gathered.len() >= GATHER_LEN {
            self.pack_gathered();
        }
        if block_is_full {
            self.seal_block();
            self.release_blocks(false);
        }
    }

    fn pack_gathered(&mut self) {
        let mut gathered = take(&mut self.gathered);
        self.pack(gathered.as_chunks().0);
        gathered.drain(..gathered.len() / 64 * 64);
        self.gathered = gathered;
    }

    fn pack(&mut self, letters: &[[u8; 64]]) {
        let words = self.words..self.words + letters.len();
        debug_assert!(words.end <= BLOCK_WORDS);
        self.words = words.end;
        let planes = self.planes.each_mut().map(|plane| {
            plane.resize(plane.len().max(words.end), 0);
            &mut plane[words.clone()]
        });
        self.packer.pack(letters, planes);
    }

    fn seal_block(&mut self) {
        for position in self.separators.drain(..) {
            for plane in &mut self.planes {
                plane[position / 64] &= !(1 << (position % 64));
            }
        }
        let words = take(&mut self.words);
        let planes = self.planes.each_ref().map(|plane| &plane[..words]);
        let mut symbols = take(&mut self.symbols);
        symbols.shrink_to_fit();
        self.gaps.push(dispatch!(self.level, _simd => Block::new(planes, symbols)));
    }

    fn release_blocks(&mut self, input_ended: bool) {
        while let Some(block) = self.gaps.release(input_ended) {
            if self.sequence.len() >= SLABS_FROM && !self.slab.as_ref().is_some_and(|slab| slab.has_room(&block)) {
                self.replace_slab(Slab::new());
            }
            match &mut self.slab {
                Some(slab) => slab.push(block),
                None => self.sequence.push(block, self.len),
            }
        }
        if input_ended {
            self.replace_slab(None);
        }
    }

    fn replace_slab(&mut self, next: Option<Slab>) {
        for block in replace(&mut self.slab, next).into_iter().flat_map(Slab::into_blocks) {
            self.sequence.push(block, self.len);
        }
    }
}
