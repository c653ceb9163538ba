//! Moves the blocks of a long sequence into huge pages.
//!
//! Faulting in a chromosome 4 KiB at a time takes as long as searching it. Blocks wait here until
//! their slab is full, since nothing may be shared while it is still being written.

use std::ops::Range;
use std::sync::Arc;

use super::block::{Block, BlockSize, Words};
use crate::native::pages::Pages;

pub(super) struct Slab {
    pages: Pages,
    free: Range<usize>,
    blocks: Vec<PendingBlock>,
}

enum PendingBlock {
    /// With the place of its planes.
    InSlab(Box<Block>, Range<usize>),
    Shared(Arc<Block>),
}

impl Slab {
    /// `None` if the system has no more memory to give.
    pub fn map(size: BlockSize) -> Option<Self> {
        // With blocks of the usual size, this is one huge page.
        let len = 8 * size.len();
        let (pages, start) = Pages::allocate(len)?;
        Some(Self { pages, free: start..start + len, blocks: Vec::new() })
    }

    pub fn has_room(&self, block: &Block) -> bool {
        size_of_val(&*block.planes) <= self.free.len()
    }

    pub fn push(&mut self, mut block: Block) {
        let words = std::mem::replace(&mut block.planes, Words::Owned(Vec::new()));
        let bytes = self.free.start..self.free.start + size_of_val(&*words);
        self.pages[bytes.clone()].copy_from_slice(bytemuck::cast_slice(&words));
        self.free.start = bytes.end;
        self.blocks.push(PendingBlock::InSlab(block.into(), bytes));
    }

    /// Keeps the place of a block that is stored elsewhere.
    pub fn push_shared(&mut self, block: Arc<Block>) {
        self.blocks.push(PendingBlock::Shared(block));
    }

    pub fn into_blocks(self) -> impl Iterator<Item = Arc<Block>> {
        let slab = Arc::new(self.pages);
        self.blocks.into_iter().map(move |pending| match pending {
            PendingBlock::InSlab(mut block, bytes) => {
                block.planes = Words::InSlab(Arc::clone(&slab), bytes);
                block.into()
            }
            PendingBlock::Shared(block) => block,
        })
    }
}
