//! Sorts far-reaching hits in bounded memory, through a temporary file when they are very many.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::Mutex;

use super::batch::Batch;
use super::plan::Plan;
use super::select::Selector;
use super::window::unpoisoned;
use crate::error::{Error, Result};
use crate::hit::Hit;

const FIELD_BYTES: usize = size_of::<usize>();
const HIT_BYTES: usize = 4 * FIELD_BYTES;

pub(super) struct Sorter<'a> {
    plan: &'a Plan,
    batch: &'a Batch,
    /// The first failure ends the sorting.
    state: Mutex<io::Result<SortedHits>>,
}

/// Sorted runs of hits, merged as they are taken.
#[derive(Default)]
pub(super) struct SortedHits {
    /// Hits in no run yet.
    unsorted: Vec<Hit>,
    file: Option<File>,
    runs: Vec<Run>,
    /// The first hit of each run that has one, with the run's number.
    heads: BinaryHeap<Reverse<(Hit, usize)>>,
    hits_per_read: usize,
}

struct Run {
    loaded: std::vec::IntoIter<Hit>,
    /// The bytes of the file that are still to be loaded.
    stored: Range<u64>,
}

impl<'a> Sorter<'a> {
    pub fn new(plan: &'a Plan, batch: &'a Batch) -> Self {
        Self { plan, batch, state: Mutex::new(Ok(SortedHits::default())) }
    }

    /// Sorts some hits and drops those that others among them rule out.
    fn thin(&self, hits: &mut Vec<Hit>) {
        hits.sort_unstable();
        Selector::new(self.plan.query.selection, self.batch).select(hits, true);
    }

    pub fn add(&self, hits: &mut Vec<Hit>) {
        if hits.is_empty() {
            return;
        }
        self.thin(hits);
        let mut state = unpoisoned(self.state.lock());
        let Ok(sorted) = &mut *state else { return };
        sorted.unsorted.append(hits);
        if sorted.unsorted.len() >= self.plan.tuning.sorted_hits {
            self.thin(&mut sorted.unsorted);
            if sorted.unsorted.len() > self.plan.tuning.sorted_hits / 2
                && let Err(error) = sorted.store_run()
            {
                *state = Err(error);
            }
        }
    }

    pub fn finish(self) -> Result<SortedHits> {
        let mut sorted = unpoisoned(self.state.into_inner()).map_err(Error::TemporaryFile)?;
        let mut last = std::mem::take(&mut sorted.unsorted);
        last.sort_unstable();
        sorted.runs.push(Run { loaded: last.into_iter(), stored: 0..0 });
        sorted.hits_per_read = (self.plan.tuning.sorted_hits / sorted.runs.len()).max(2);
        for number in 0..sorted.runs.len() {
            sorted.advance(number).map_err(Error::TemporaryFile)?;
        }
        Ok(sorted)
    }
}

impl SortedHits {
    pub fn is_empty(&self) -> bool {
        self.heads.is_empty()
    }

    /// Takes the first hit, unless it sorts after `limit`.
    #[inline]
    pub fn next_up_to(&mut self, limit: Option<&Hit>) -> Result<Option<Hit>> {
        match self.heads.peek() {
            Some(&Reverse((hit, number))) if limit.is_none_or(|limit| hit <= *limit) => {
                self.heads.pop();
                self.advance(number).map_err(Error::TemporaryFile)?;
                Ok(Some(hit))
            }
            _ => Ok(None),
        }
    }

    fn store_run(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        let start = file.stream_position()?;
        let mut writer = BufWriter::with_capacity(1 << 16, file);
        for hit in self.unsorted.drain(..) {
            writer.write_all([hit.start, hit.end, hit.arm, hit.mismatches].map(usize::to_ne_bytes).as_flattened())?;
        }
        self.runs.push(Run { loaded: Vec::new().into_iter(), stored: start..writer.stream_position()? });
        Ok(())
    }

    fn advance(&mut self, number: usize) -> io::Result<()> {
        let run = &mut self.runs[number];
        if let Some(file) = self.file.as_mut().filter(|_| run.loaded.len() == 0 && !run.stored.is_empty()) {
            let len = (run.stored.end - run.stored.start).min((self.hits_per_read * HIT_BYTES) as u64);
            let mut stored = vec![[[0; FIELD_BYTES]; 4]; len as usize / HIT_BYTES];
            file.seek(SeekFrom::Start(run.stored.start))?;
            file.read_exact(stored.as_flattened_mut().as_flattened_mut())?;
            run.stored.start += len;
            let fields = stored.into_iter().map(|fields| fields.map(usize::from_ne_bytes));
            run.loaded = fields
                .map(|[start, end, arm, mismatches]| Hit { start, end, arm, mismatches })
                .collect::<Vec<Hit>>()
                .into_iter();
        }
        self.heads.extend(run.loaded.next().map(|hit| Reverse((hit, number))));
        Ok(())
    }
}
