//! Memory in one huge page, where the system has them.

use std::ops::{Deref, DerefMut};

/// Zeroed bytes, aligned for words.
pub(crate) struct Pages {
    #[cfg(feature = "native")]
    memory: memmap2::MmapMut,
    #[cfg(not(feature = "native"))]
    memory: Vec<u64>,
}

impl Pages {
    /// Memory that holds `len` bytes, a power of two, from the offset that is returned with it. `None` if
    /// there is no more to be had.
    #[cfg(feature = "native")]
    pub fn with_room(len: usize) -> Option<(Self, usize)> {
        // Only an aligned range can be a huge page. The rest is never touched, and so costs nothing.
        let mut memory = memmap2::MmapMut::map_anon(2 * len).ok()?;
        let start = memory.as_ptr().align_offset(len);
        #[cfg(target_os = "linux")]
        let _ = memory.advise_range(memmap2::Advice::HugePage, start, len);
        // The first write makes the system clear the page, on this thread.
        memory[start] = 0;
        Some((Self { memory }, start))
    }

    #[cfg(not(feature = "native"))]
    pub fn with_room(len: usize) -> Option<(Self, usize)> {
        let mut memory = Vec::new();
        memory.try_reserve_exact(len / size_of::<u64>()).ok()?;
        memory.resize(len / size_of::<u64>(), 0);
        Some((Self { memory }, 0))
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
