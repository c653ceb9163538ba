//! External merge sort: sorted runs of entries in a temporary file, and their merging.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::{self, BufWriter, Read, Write};
use std::ops::Range;

use crate::message::algorithm_error::Error;
use crate::message::error::Result;
use crate::native::storage::{self, FileRange, Temporary};

/// Sorted runs in a temporary file. Each entry of a run is `N` numbers.
#[derive(Default)]
pub(crate) struct SortedRuns<const N: usize> {
    file: Option<Box<dyn Temporary>>,
    stored_bytes: u64,
    runs: Vec<SortedRun<N>>,
}

struct SortedRun<const N: usize> {
    loaded: std::vec::IntoIter<[usize; N]>,
    /// The bytes of the file that are still to be loaded.
    stored: Range<u64>,
}

/// A lazy k-way merge of sorted runs.
pub(crate) struct MergedRuns<const N: usize> {
    runs: SortedRuns<N>,
    /// The next entry of each run that is not exhausted, with the run's index.
    heads: BinaryHeap<Reverse<([usize; N], usize)>>,
    entries_per_read: usize,
}

impl<const N: usize> SortedRuns<N> {
    pub fn store(&mut self, sorted: impl Iterator<Item = [usize; N]>) -> Result<()> {
        let store = || {
            let file = match &mut self.file {
                Some(file) => file,
                none => none.insert(storage::temporary()?),
            };
            let start = self.stored_bytes;
            let mut writer = BufWriter::with_capacity(1 << 16, file);
            for entry in sorted {
                writer.write_all(bytemuck::cast_slice(&entry))?;
                self.stored_bytes += size_of_val(&entry) as u64;
            }
            self.runs.push(SortedRun { loaded: Vec::new().into_iter(), stored: start..self.stored_bytes });
            writer.flush()
        };
        Ok(store().map_err(Error::TemporaryFile)?)
    }

    /// Merges the stored runs with the unsorted entries `last`, buffering about `max_entries` stored entries in memory.
    pub fn merge(mut self, mut last: Vec<[usize; N]>, max_entries: usize) -> Result<MergedRuns<N>> {
        last.sort_unstable();
        self.runs.push(SortedRun { loaded: last.into_iter(), stored: 0..0 });
        let count = self.runs.len();
        let mut merged =
            MergedRuns { runs: self, heads: BinaryHeap::new(), entries_per_read: (max_entries / count).max(2) };
        (0..count).try_for_each(|number| merged.advance(number)).map_err(Error::TemporaryFile)?;
        Ok(merged)
    }
}

impl<const N: usize> MergedRuns<N> {
    /// Adds another sorted run to a merge that is under way.
    pub fn store(&mut self, sorted: impl Iterator<Item = [usize; N]>) -> Result<()> {
        self.runs.store(sorted)?;
        Ok(self.advance(self.runs.runs.len() - 1).map_err(Error::TemporaryFile)?)
    }

    pub fn peek(&self) -> Option<[usize; N]> {
        self.heads.peek().map(|&Reverse((entry, _))| entry)
    }

    /// Removes and returns the smallest entry, unless it sorts after `limit`.
    #[inline]
    pub fn next_up_to(&mut self, limit: Option<[usize; N]>) -> Result<Option<[usize; N]>> {
        match self.heads.peek() {
            Some(&Reverse((entry, number))) if limit.is_none_or(|limit| entry <= limit) => {
                self.heads.pop();
                self.advance(number).map_err(Error::TemporaryFile)?;
                Ok(Some(entry))
            }
            _ => Ok(None),
        }
    }

    fn advance(&mut self, number: usize) -> io::Result<()> {
        let run = &mut self.runs.runs[number];
        if let Some(file) = self.runs.file.as_deref().filter(|_| run.loaded.len() == 0 && !run.stored.is_empty()) {
            let entry_bytes = size_of::<[usize; N]>() as u64;
            let count = ((run.stored.end - run.stored.start) / entry_bytes).min(self.entries_per_read as u64);
            let mut entries = vec![[0; N]; count as usize];
            FileRange::new(file, run.stored.clone())
                .read_exact(bytemuck::cast_slice_mut(entries.as_flattened_mut()))?;
            run.stored.start += count * entry_bytes;
            run.loaded = entries.into_iter();
        }
        self.heads.extend(run.loaded.next().map(|entry| Reverse((entry, number))));
        Ok(())
    }
}
