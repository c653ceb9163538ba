//! Sorts in bounded memory, through a temporary file when there is very much to sort.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::{self, BufWriter, Read, Write};
use std::ops::Range;

use crate::message::algorithm_error::Error;
use crate::message::error::Result;
use crate::native::storage::{self, FileRange, Temporary};
use crate::stem::arms::Arms;
use crate::stem::hit::Hit;

/// Sorted runs of rows of `N` numbers, in a temporary file.
#[derive(Default)]
pub(crate) struct Runs<const N: usize> {
    file: Option<Box<dyn Temporary>>,
    stored_bytes: u64,
    runs: Vec<Run<N>>,
}

struct Run<const N: usize> {
    loaded: std::vec::IntoIter<[usize; N]>,
    /// The bytes of the file that are still to be loaded.
    stored: Range<u64>,
}

/// Runs that are merged as their rows are taken.
pub(crate) struct Merged<const N: usize> {
    runs: Runs<N>,
    /// The first row of each run that has one, with the run's number.
    heads: BinaryHeap<Reverse<([usize; N], usize)>>,
    rows_per_read: usize,
}

impl<const N: usize> Runs<N> {
    pub fn store(&mut self, sorted: impl Iterator<Item = [usize; N]>) -> Result<()> {
        let store = || {
            let file = match &mut self.file {
                Some(file) => file,
                none => none.insert(storage::temporary()?),
            };
            let start = self.stored_bytes;
            let mut writer = BufWriter::with_capacity(1 << 16, file);
            for row in sorted {
                writer.write_all(bytemuck::cast_slice(&row))?;
                self.stored_bytes += size_of_val(&row) as u64;
            }
            self.runs.push(Run { loaded: Vec::new().into_iter(), stored: start..self.stored_bytes });
            writer.flush()
        };
        Ok(store().map_err(Error::TemporaryFile)?)
    }

    /// Merges the runs and some last rows, holding about `most_rows` of the runs in memory.
    pub fn merge(mut self, mut last: Vec<[usize; N]>, most_rows: usize) -> Result<Merged<N>> {
        last.sort_unstable();
        self.runs.push(Run { loaded: last.into_iter(), stored: 0..0 });
        let count = self.runs.len();
        let mut merged = Merged { runs: self, heads: BinaryHeap::new(), rows_per_read: (most_rows / count).max(2) };
        (0..count).try_for_each(|number| merged.advance(number)).map_err(Error::TemporaryFile)?;
        Ok(merged)
    }
}

impl<const N: usize> Merged<N> {
    pub fn peek(&self) -> Option<[usize; N]> {
        self.heads.peek().map(|&Reverse((row, _))| row)
    }

    /// Takes the first row, unless it sorts after `limit`.
    #[inline]
    pub fn next_up_to(&mut self, limit: Option<[usize; N]>) -> Result<Option<[usize; N]>> {
        match self.heads.peek() {
            Some(&Reverse((row, number))) if limit.is_none_or(|limit| row <= limit) => {
                self.heads.pop();
                self.advance(number).map_err(Error::TemporaryFile)?;
                Ok(Some(row))
            }
            _ => Ok(None),
        }
    }

    fn advance(&mut self, number: usize) -> io::Result<()> {
        let run = &mut self.runs.runs[number];
        if let Some(file) = self.runs.file.as_deref().filter(|_| run.loaded.len() == 0 && !run.stored.is_empty()) {
            let row_bytes = size_of::<[usize; N]>() as u64;
            let count = ((run.stored.end - run.stored.start) / row_bytes).min(self.rows_per_read as u64);
            let mut rows = vec![[0; N]; count as usize];
            FileRange::new(file, run.stored.clone()).read_exact(bytemuck::cast_slice_mut(rows.as_flattened_mut()))?;
            run.stored.start += count * row_bytes;
            run.loaded = rows.into_iter();
        }
        self.heads.extend(run.loaded.next().map(|row| Reverse((row, number))));
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Order {
    Position,
    Rank,
}

/// Sorts hits. Those with an alignment are few, and stay in memory.
pub(crate) struct Sorter {
    order: Order,
    most_rows: usize,
    /// Each hit's key, and one more than its index in `aligned` or else 0.
    pending: Vec<[usize; 5]>,
    runs: Runs<5>,
    aligned: Vec<Arms>,
}

impl Sorter {
    pub fn new(order: Order, most_rows: usize) -> Self {
        Self { order, most_rows, pending: Vec::new(), runs: Runs::default(), aligned: Vec::new() }
    }

    pub fn push(&mut self, arms: Arms) -> Result<()> {
        let [first, second, third, fourth] = match (self.order, arms.rank()) {
            (Order::Position, _) => arms.hit.fields(),
            (Order::Rank, (Reverse(arm), mismatches, spacer, start)) => [!arm, mismatches, spacer, start],
        };
        let slot = if arms.alignment.is_some() { self.aligned.len() + 1 } else { 0 };
        self.aligned.extend((slot > 0).then_some(arms));
        self.pending.push([first, second, third, fourth, slot]);
        if self.pending.len() >= self.most_rows {
            self.pending.sort_unstable();
            self.runs.store(self.pending.drain(..))?;
        }
        Ok(())
    }

    pub fn for_each(self, mut visit: impl FnMut(Arms) -> Result<()>) -> Result<()> {
        let mut merged = self.runs.merge(self.pending, self.most_rows)?;
        while let Some(row) = merged.next_up_to(None)? {
            visit(match (self.order, row) {
                (_, [.., slot @ (1..)]) => self.aligned[slot - 1].clone(),
                (Order::Position, [start, end, arm, mismatches, _]) => Hit { start, end, arm, mismatches }.into(),
                (Order::Rank, [inverse, mismatches, spacer, start, _]) => {
                    Hit { start, end: start + 2 * !inverse + spacer, arm: !inverse, mismatches }.into()
                }
            })?;
        }
        Ok(())
    }
}
