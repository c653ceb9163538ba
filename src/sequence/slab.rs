//! Moves the blocks of a long sequence into huge pages.
//!
//! Faulting in a chromosome 4 KiB at a time takes as long as searching it. Blocks wait here until
//! their slab is full, since nothing may be shared while it is still being written.

use std::ops::Range;
use std::sync::Arc;

use super::block::{BLOCK_WORDS, Block, Words};
use crate::native::pages::Pages;

/// One huge page, outside unit tests.
const SLAB_BYTES: usize = 64 * BLOCK_WORDS * size_of::<u64>();

pub(super) struct Slab {
    pages: Pages,
    free: Range<usize>,
    blocks: Vec<(Block, Range<usize>)>,
}

impl Slab {
    /// `None` if the system has no more memory to give.
    pub fn map() -> Option<Self> {
        let (pages, start) = Pages::with_room(SLAB_BYTES)?;
        Some(Self { pages, free: start..start + SLAB_BYTES, blocks: Vec::new() })
    }

    pub fn has_room(&self, block: &Block) -> bool {
        size_of_val(&*block.planes) <= self.free.len()
    }

    pub fn push(&mut self, mut block: Block) {
        let words = std::mem::replace(&mut block.planes, Words::Own(Vec::new()));
        let bytes = self.free.start..self.free.start + size_of_val(&*words);
        self.pages[bytes.clone()].copy_from_slice(bytemuck::cast_slice(&words));
        self.free.start = bytes.end;
        self.blocks.push((block, bytes));
    }

    pub fn into_blocks(self) -> impl Iterator<Item = Block> {
        let slab = Arc::new(self.pages);
        self.blocks.into_iter().map(move |(mut block, bytes)| {
            block.planes = Words::InSlab(Arc::clone(&slab), bytes);
            block
        })
    }
}
