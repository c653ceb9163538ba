//! Moves the blocks of a long sequence into huge pages.
//!
//! Faulting in a chromosome 4 KiB at a time takes as long as searching it. Blocks wait here until
//! their slab is full, since nothing may be shared while it is still being written.

use std::ops::{Deref, Range};
use std::sync::Arc;

use memmap2::MmapMut;

use super::block::{BLOCK_WORDS, Block};

/// One huge page, outside unit tests.
const SLAB_BYTES: usize = 64 * BLOCK_WORDS * size_of::<u64>();

/// The words of a block's planes.
pub(super) enum Words {
    Own(Vec<u64>),
    InSlab(Arc<MmapMut>, Range<usize>),
}

impl Deref for Words {
    type Target = [u64];

    #[inline(always)]
    fn deref(&self) -> &[u64] {
        match self {
            Self::Own(words) => words,
            Self::InSlab(slab, bytes) => bytemuck::cast_slice(&slab[bytes.clone()]),
        }
    }
}

pub(super) struct Slab {
    map: MmapMut,
    free: Range<usize>,
    blocks: Vec<(Block, Range<usize>)>,
}

impl Slab {
    /// `None` if the system has no more memory to give.
    pub fn map() -> Option<Self> {
        // Only an aligned range can be a huge page. The rest is never touched, and so costs nothing.
        let mut map = MmapMut::map_anon(2 * SLAB_BYTES).ok()?;
        let start = map.as_ptr().align_offset(SLAB_BYTES);
        #[cfg(target_os = "linux")]
        let _ = map.advise_range(memmap2::Advice::HugePage, start, SLAB_BYTES);
        map[start] = 0;
        Some(Self { map, free: start..start + SLAB_BYTES, blocks: Vec::new() })
    }

    pub fn has_room(&self, block: &Block) -> bool {
        size_of_val(&*block.planes) <= self.free.len()
    }

    pub fn push(&mut self, mut block: Block) {
        let words = std::mem::replace(&mut block.planes, Words::Own(Vec::new()));
        let bytes = self.free.start..self.free.start + size_of_val(&*words);
        self.map[bytes.clone()].copy_from_slice(bytemuck::cast_slice(&words));
        self.free.start = bytes.end;
        self.blocks.push((block, bytes));
    }

    pub fn into_blocks(self) -> impl Iterator<Item = Block> {
        let slab = Arc::new(self.map);
        self.blocks.into_iter().map(move |(mut block, bytes)| {
            block.planes = Words::InSlab(Arc::clone(&slab), bytes);
            block
        })
    }
}
