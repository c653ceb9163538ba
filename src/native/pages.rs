//! Memory in huge pages, where the system has them.

use std::fmt;
use std::ops::{Deref, DerefMut, Range};
use std::sync::{Arc, Mutex};

use super::lock::unpoisoned;

const HUGE_PAGE: usize = 2 << 20;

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
    pub fn with_room(len: usize) -> Option<(Self, usize)> {
        let mut memory = Vec::new();
        memory.try_reserve_exact(len / size_of::<u64>()).ok()?;
        memory.resize(len / size_of::<u64>(), 0);
        Some((Self { memory }, 0))
    }
}

/// The pages of one size that a run has filled. It takes them again once no one reads them, which spares clearing new ones.
#[derive(Clone, Default)]
pub(crate) struct UsedPages(Arc<Mutex<Vec<Used>>>);

/// With the offset of their room.
type Used = (Arc<Pages>, usize);

impl UsedPages {
    pub fn share(&self, pages: Pages, start: usize) -> Arc<Pages> {
        let pages = Arc::new(pages);
        unpoisoned(self.0.lock()).push((Arc::clone(&pages), start));
        pages
    }

    /// Like [`Pages::with_room`], but not zeroed.
    pub fn take_idle(&self) -> Option<(Pages, usize)> {
        let mut all = unpoisoned(self.0.lock());
        let idle = all.iter().rposition(is_idle)?;
        let (pages, start) = all.swap_remove(idle);
        Some((Arc::into_inner(pages)?, start))
    }

    pub fn free_idle(&self) {
        unpoisoned(self.0.lock()).retain(|used| !is_idle(used));
    }
}

fn is_idle((pages, _): &Used) -> bool {
    Arc::strong_count(pages) == 1
}

impl fmt::Debug for UsedPages {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("UsedPages")
    }
}

/// Zeroed numbers, as many as a power of two, that are read in no order. Many would otherwise miss the cache of pages.
pub(crate) enum Table {
    Small(Vec<u32>),
    Large(Pages, Range<usize>),
}

impl Table {
    pub fn new(len: usize) -> Self {
        let bytes = len.saturating_mul(size_of::<u32>());
        match (bytes >= HUGE_PAGE).then(|| Pages::with_room(bytes)).flatten() {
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

impl Default for Table {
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
