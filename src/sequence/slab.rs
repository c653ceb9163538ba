//! Moves the blocks of a long sequence into *slabs*: huge pages that each hold several blocks.
//!
//! This avoids a page fault for every 4 KiB: without slabs, searching a chromosome takes 1.4 times as long. Blocks wait
//! here until their slab is full, since a slab cannot be shared with other threads while it is being written.

use std::ops::Range;
use std::sync::Arc;

use super::block::{Block, BlockSize, PlaneWords};
use crate::native::pages::Pages;

pub(super) struct HugePageSlab {
    pages: Pages,
    free: Range<usize>,
    blocks: Vec<PendingBlock>,
}

enum PendingBlock {
    /// A block whose planes were copied to this byte range of the slab.
    InSlab(Box<Block>, Range<usize>),
    Shared(Arc<Block>),
}

impl HugePageSlab {
    /// Allocates an empty slab. `None` if the system is out of memory.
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
        let words = std::mem::replace(&mut block.planes, PlaneWords::Owned(Vec::new()));
        let bytes = self.free.start..self.free.start + size_of_val(&*words);
        self.pages[bytes.clone()].copy_from_slice(bytemuck::cast_slice(&words));
        self.free.start = bytes.end;
        self.blocks.push(PendingBlock::InSlab(block.into(), bytes));
    }

    /// Adds a full block of A, C, G and T from its two planes, which spares the copy that [`Block::new`] makes. Returns
    /// false if there is no room.
    pub fn push_plain(&mut self, planes: [&[u64]; 2]) -> bool {
        let bytes = self.free.start..self.free.start + 2 * size_of_val(planes[0]);
        if bytes.end > self.free.end {
            return false;
        }
        let (low, high) = bytemuck::cast_slice_mut(&mut self.pages[bytes.clone()]).split_at_mut(planes[0].len());
        low.copy_from_slice(planes[0]);
        high.copy_from_slice(planes[1]);
        self.free.start = bytes.end;
        self.blocks.push(PendingBlock::InSlab(Block::plain(planes[0].len()).into(), bytes));
        true
    }

    /// Queues a block that is stored outside the slab, so that all blocks stay in order.
    pub fn push_shared(&mut self, block: Arc<Block>) {
        self.blocks.push(PendingBlock::Shared(block));
    }

    pub fn into_blocks(self) -> impl Iterator<Item = Arc<Block>> {
        let slab = Arc::new(self.pages);
        self.blocks.into_iter().map(move |pending| match pending {
            PendingBlock::InSlab(mut block, bytes) => {
                block.planes = PlaneWords::InSlab(Arc::clone(&slab), bytes);
                block.into()
            }
            PendingBlock::Shared(block) => block,
        })
    }
}
