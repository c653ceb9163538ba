//! Turns a stream of letters and fragments into a sequence.

use std::mem::{replace, take};
use std::ops::{Deref, Range};
use std::sync::Arc;

use fearless_simd::{Level, dispatch};

use super::alphabet::Encoding;
use super::block::{Block, BlockSize};
use super::fragment::Fragment;
use super::pack::Packer;
use super::planes::Planes;
use super::slab::HugePageSlab;
use super::wildcard_runs::WildcardRunCutter;
use crate::base::runtime::Runtime;
use crate::message::algorithm_error::{Error, Result};
use crate::native::ordered::OrderedJobs;
use crate::native::threads;

/// Blocks beyond this many are stored in slabs (huge pages), so batches of reads and small genomes allocate none.
const MIN_BLOCKS_FOR_SLABS: usize = 8;

/// A completely read sequence. Unlike [`Planes`] it has a length, so no code can rely on the length of a record that is
/// still being read.
#[derive(Clone)]
pub(crate) struct Sequence {
    pub(super) planes: Planes,
    pub(super) len: usize,
}

impl Sequence {
    pub fn len(&self) -> usize {
        self.len
    }
}

impl Deref for Sequence {
    type Target = Planes;

    #[inline(always)]
    fn deref(&self) -> &Planes {
        &self.planes
    }
}

/// The beginning of a sequence that is still being read.
#[derive(Clone, Copy)]
pub(crate) struct SequencePrefix<'a>(&'a Planes);

impl SequencePrefix<'_> {
    /// The blocks that cover a range, or `None` if further input could still change any of them.
    pub fn around(self, range: Range<usize>) -> Option<Planes> {
        (range.end <= self.0.blocks.len() * self.0.size.len()).then(|| self.0.view(range))
    }
}

/// Counts of the positions cut out of a sequence, apart from `-`, `.` and `*`.
#[derive(Clone, Debug, Default)]
pub(crate) struct CutSummary {
    /// The number of wildcards in assembly gaps, which are runs of at least `gap_len`.
    pub in_wildcard_runs: usize,
    pub masked: usize,
    /// The length of the wildcard run at position 0, and the last run. On a circle the two may form one assembly gap.
    pub(super) leading: usize,
    pub(super) last_run: Range<usize>,
}

pub(crate) struct Builder {
    level: Level,
    gap_len: usize,
    /// Holds the block that is being filled.
    packer: Packer,
    /// The number of positions in finished blocks.
    sealed: usize,
    cutter: WildcardRunCutter,
    slab: Option<HugePageSlab>,
    /// The next slab. Another thread allocates it, since the system takes long to clear a huge page.
    spare_slab: OrderedJobs<Option<HugePageSlab>>,
    /// One shared block that stands for every block inside an assembly gap. Without it, searching a chromosome that is
    /// half N takes 1.1 times as long and 13 MiB more.
    gap_block: Option<Arc<Block>>,
    planes: Planes,
}

impl Builder {
    pub fn new(encoding: Encoding, runtime: &Runtime) -> Self {
        let size = BlockSize::new(runtime.sizes.block_bits);
        Self {
            level: runtime.level,
            gap_len: encoding.gap_len,
            packer: Packer::new(encoding, runtime),
            sealed: 0,
            cutter: WildcardRunCutter::new(encoding.gap_len, size),
            slab: None,
            spare_slab: OrderedJobs::new(1),
            gap_block: None,
            planes: Planes::empty(size),
        }
    }

    /// The position that the next letter will have.
    pub fn position(&self) -> usize {
        self.sealed + self.packer.len()
    }

    pub fn prefix(&self) -> SequencePrefix<'_> {
        SequencePrefix(&self.planes)
    }

    /// Appends bytes that the alphabet accepts.
    #[inline]
    pub fn extend(&mut self, mut letters: &[u8]) -> Result<()> {
        while !letters.is_empty() {
            let (slice, rest) = letters.split_at(letters.len().min(self.planes.size.len() - self.packer.len()));
            self.packer.extend(slice);
            self.seal_if_full()?;
            letters = rest;
        }
        Ok(())
    }

    /// As [`Packer::extend_by_lines`], but not past the end of a block.
    pub fn extend_by_lines(&mut self, bytes: &[u8]) -> Result<usize> {
        let read = self.packer.extend_by_lines(bytes, self.planes.size.len() - self.packer.len());
        self.seal_if_full().map(|()| read)
    }

    /// Appends a range of positions that are already packed.
    pub fn append(&mut self, fragment: &Fragment, mut range: Range<usize>) -> Result<()> {
        self.packer.flush();
        while !range.is_empty() {
            let end = range.end.min(range.start + self.planes.size.len() - self.packer.len());
            self.packer.packed.append(fragment, range.start..end, self.level);
            self.seal_if_full()?;
            range.start = end;
        }
        Ok(())
    }

    /// Appends one cut position, which keeps two records apart.
    #[inline]
    pub fn separate(&mut self) -> Result<()> {
        self.packer.separate();
        self.seal_if_full()
    }

    /// Takes the sequence and leaves the builder ready for another.
    pub fn finish(&mut self) -> Result<(Sequence, CutSummary)> {
        if self.packer.len() > 0 {
            self.seal_block();
        }
        self.release_blocks(true)?;
        self.close_slab();
        let size = self.planes.size;
        let WildcardRunCutter { total, leading, run, .. } =
            replace(&mut self.cutter, WildcardRunCutter::new(self.gap_len, size));
        let masked = take(&mut self.packer.masked);
        let cuts = CutSummary { in_wildcard_runs: total, masked, leading, last_run: run };
        Ok((Sequence { planes: replace(&mut self.planes, Planes::empty(size)), len: take(&mut self.sealed) }, cuts))
    }

    #[inline]
    fn seal_if_full(&mut self) -> Result<()> {
        if self.packer.len() < self.planes.size.len() { Ok(()) } else { self.seal_full_block() }
    }

    fn seal_full_block(&mut self) -> Result<()> {
        self.packer.flush();
        let packed = &mut self.packer.packed;
        if !packed.has_four_planes
            && packed.soft.is_empty()
            && self.cutter.holds_nothing()
            && self.slab.as_mut().is_some_and(|slab| slab.push_plain([&packed.planes[0], &packed.planes[1]]))
        {
            packed.clear();
            self.cutter.skip_plain_block();
            self.sealed += self.planes.size.len();
            return Ok(());
        }
        if self.cutter.is_in_gap() && self.packer.packed.is_all_wildcards() {
            self.packer.packed.clear();
            self.cutter.skip_gap_block();
            self.push_gap_block();
            return Ok(());
        }
        self.seal_block();
        self.release_blocks(false)
    }

    fn push_gap_block(&mut self) {
        let size = self.planes.size;
        let block = self.gap_block.get_or_insert_with(|| Block::all_cut(size).into()).clone();
        match &mut self.slab {
            Some(slab) => slab.push_shared(block),
            None => self.planes.blocks.push(block),
        }
        self.sealed += size.len();
    }

    fn seal_block(&mut self) {
        self.packer.flush();
        self.sealed += self.packer.len();
        self.cutter.push(dispatch!(self.level, _simd => Block::new(&mut self.packer.packed, self.planes.size)));
        self.packer.packed.clear();
    }

    fn release_blocks(&mut self, input_ended: bool) -> Result<()> {
        while let Some(block) = self.cutter.release(input_ended) {
            if !self.slab.as_ref().is_some_and(|slab| slab.has_room(&block)) {
                // A bacterial genome fits in one slab, so a spare is prepared only from the second on.
                let (wants_spare, size) = (self.slab.is_some() && threads::is_in_pool(), self.planes.size);
                self.close_slab();
                if self.planes.blocks.len() >= MIN_BLOCKS_FOR_SLABS {
                    let slab = self.spare_slab.ready().flatten().or_else(|| HugePageSlab::map(size));
                    self.slab = Some(slab.ok_or(Error::OutOfMemory)?);
                }
                if wants_spare && self.spare_slab.is_empty() {
                    self.spare_slab.spawn(move || HugePageSlab::map(size));
                }
            }
            match &mut self.slab {
                Some(slab) => slab.push(block),
                None => self.planes.blocks.push(block.into()),
            }
        }
        Ok(())
    }

    fn close_slab(&mut self) {
        self.planes.blocks.extend(self.slab.take().into_iter().flat_map(HugePageSlab::into_blocks));
    }
}
