//! A list of numbers that is read back once, and moves to a temporary file when it grows long.

use super::runs::SortedRuns;
use crate::message::error::Result;

pub(crate) struct SpillList {
    max_buffered: usize,
    /// Entries are `[index, number]`, so that merging the runs restores the order of insertion.
    buffered: Vec<[usize; 2]>,
    len: usize,
    runs: SortedRuns<2>,
}

impl SpillList {
    pub fn new(max_buffered: usize) -> Self {
        Self { max_buffered, buffered: Vec::new(), len: 0, runs: SortedRuns::default() }
    }

    pub fn push(&mut self, number: usize) -> Result<()> {
        self.buffered.push([self.len, number]);
        self.len += 1;
        if self.buffered.len() >= self.max_buffered { self.runs.store(self.buffered.drain(..)) } else { Ok(()) }
    }

    pub fn rewind(self) -> Result<impl FnMut() -> Result<Option<usize>>> {
        let mut merged = self.runs.merge(self.buffered, self.max_buffered)?;
        Ok(move || Ok(merged.next_up_to(None)?.map(|[_, number]| number)))
    }
}
