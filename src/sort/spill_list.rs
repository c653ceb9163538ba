//! A list of numbers that is read back once, and moves to a temporary file when it grows long.

use super::runs::Runs;
use crate::message::error::Result;

pub(crate) struct SpillList {
    max_held: usize,
    /// Each number follows its index, so that merging the runs gives them in order.
    held: Vec<[usize; 2]>,
    len: usize,
    runs: Runs<2>,
}

impl SpillList {
    pub fn new(max_held: usize) -> Self {
        Self { max_held, held: Vec::new(), len: 0, runs: Runs::default() }
    }

    pub fn push(&mut self, number: usize) -> Result<()> {
        self.held.push([self.len, number]);
        self.len += 1;
        if self.held.len() >= self.max_held { self.runs.store(self.held.drain(..)) } else { Ok(()) }
    }

    pub fn rewind(self) -> Result<impl FnMut() -> Result<Option<usize>>> {
        let mut merged = self.runs.merge(self.held, self.max_held)?;
        Ok(move || Ok(merged.next_up_to(None)?.map(|[_, number]| number)))
    }
}
