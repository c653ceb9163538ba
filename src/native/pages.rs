//! Memory in huge pages, where the system has them.

use std::ops::{Deref, DerefMut, Range};

const HUGE_PAGE: usize = 2 << 20;

/// Zeroed bytes, aligned for `u64`.
pub(crate) struct Pages {
    #[cfg(feature = "native")]
    memory: memmap2::MmapMut,
    #[cfg(not(feature = "native"))]
    memory: Vec<u64>,
}

impl Pages {
    /// Allocates `len` bytes, a power of two. Returns the memory and the offset at which those bytes start in it, or
    /// `None` if the system is out of memory.
    #[cfg(feature = "native")]
    pub fn allocate(len: usize) -> Option<(Self, usize)> {
        // Only an aligned range can be a huge page. The padding is never touched, so it uses no physical memory.
        let alignment = len.min(HUGE_PAGE);
        let mut memory = memmap2::MmapMut::map_anon(len + alignment).ok()?;
        let start = memory.as_ptr().align_offset(alignment);
        #[cfg(target_os = "linux")]
        let _ = memory.advise_range(memmap2::Advice::HugePage, start, len);
        // The first write makes the system clear the page, on this thread.
        memory[start] = 0;
        Some((Self { memory }, start))
    }

    #[cfg(not(feature = "native"))]
    pub fn allocate(len: usize) -> Option<(Self, usize)> {
        let mut memory = Vec::new();
        memory.try_reserve_exact(len / size_of::<u64>()).ok()?;
        memory.resize(len / size_of::<u64>(), 0);
        Some((Self { memory }, 0))
    }
}

/// A zeroed `u32` table for random access, whose length is a power of two. A large table lies in huge pages to avoid
/// TLB misses: without them, a search with spacers of a megabase takes 1.3 times as long.
pub(crate) enum HugePageTable {
    Small(Vec<u32>),
    Large(Pages, Range<usize>),
}

impl HugePageTable {
    pub fn new(len: usize) -> Self {
        let bytes = len.saturating_mul(size_of::<u32>());
        match (bytes >= HUGE_PAGE).then(|| Pages::allocate(bytes)).flatten() {
            Some((pages, start)) => Self::Large(pages, start..start + bytes),
            None => Self::Small(vec![0; len]),
        }
    }

    pub fn numbers(&mut self) -> &mut [u32] {
        match self {
            Self::Small(numbers) => numbers,
            Self::Large(pages, bytes) => bytemuck::cast_slice_mut(&mut pages[bytes.clone()]),
        }
    }
}

impl Default for HugePageTable {
    fn default() -> Self {
        Self::Small(Vec::new())
    }
}

impl Deref for Pages {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        bytemuck::cast_slice(&self.memory)
    }
}

impl DerefMut for Pages {
    fn deref_mut(&mut self) -> &mut [u8] {
        bytemuck::cast_slice_mut(&mut self.memory)
    }
}
