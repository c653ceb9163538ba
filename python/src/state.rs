//! A search of files that is under way, shared by the iterator and the Arrow stream.

use std::collections::VecDeque;
use std::io;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use palfind::{RecordTable, Scratch};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::MutexExt;

use crate::convert::{self, Outcome, io_exception};
use crate::feed::{Fed, Feed};
use crate::group::Group;
use crate::outputs::Output;

/// How often a wait looks for Ctrl-C.
pub const PATIENCE: Duration = Duration::from_millis(50);

pub struct State {
    /// `None` once it has ended or been closed.
    scan: Option<palfind::Scan>,
    /// Those of the inputs that Python has not supplied in full yet.
    feeds: VecDeque<Feed>,
    outputs: Vec<Output>,
    /// Set if the scan gives a row for each record in place of the hits.
    table: Option<RecordTable>,
    /// The latest group of rows, and how many of them are taken.
    pub group: Option<Group>,
    pub taken: usize,
    pub scratch: Scratch,
}

pub struct Shared {
    state: Mutex<State>,
    /// Is given the outcome when the hits have run out.
    on_end: Py<PyAny>,
    /// A fork has none of the search's threads.
    process: u32,
}

impl State {
    fn has_hits(&self) -> bool {
        self.group.as_ref().is_some_and(|group| self.taken < group.len())
    }

    /// Supplies the next piece of input, and returns how long to wait for hits before the one after.
    fn feed(&mut self, python: Python) -> PyResult<Duration> {
        let Some(feed) = self.feeds.front_mut() else { return Ok(PATIENCE) };
        let fed = feed(python).inspect_err(|_| self.close())?;
        if fed == Fed::End {
            self.feeds.pop_front();
        }
        Ok(Duration::from_millis(u64::from(fed == Fed::Nothing)))
    }

    fn close(&mut self) {
        // The search is cancelled first, so that it cannot take the end of its feed for that of the input.
        (self.scan, self.group) = (None, None);
        self.feeds.clear();
        self.outputs.clear();
    }

    /// Waits a moment for more hits. Returns the outcome if the search has just ended.
    fn advance(&mut self, patience: Duration) -> io::Result<Option<Outcome>> {
        if self.has_hits() || !self.scan.as_mut().is_some_and(|scan| scan.wait(patience)) {
            return Ok(None);
        }
        (self.group, self.taken) = (None, 0);
        let Some(mut scan) = self.scan.take() else { return Ok(None) };
        let Some(found) = scan.next().transpose().map_err(io::Error::other)? else {
            let Some(mut report) = scan.report().cloned() else { return Ok(None) };
            self.outputs.drain(..).try_for_each(|output| output.finish(&mut report))?;
            return Ok(Some(convert::outcome(&report)));
        };
        self.outputs.iter_mut().try_for_each(|output| output.write(&found))?;
        self.group = match &mut self.table {
            Some(table) => table.add(&found).map(Group::Records),
            None => Some(Group::Hits(found)),
        };
        self.scan = Some(scan);
        Ok(None)
    }
}

impl Shared {
    pub fn new(
        scan: palfind::Scan,
        feeds: VecDeque<Feed>,
        outputs: Vec<Output>,
        table: Option<RecordTable>,
        on_end: Py<PyAny>,
    ) -> Self {
        let state =
            State { scan: Some(scan), feeds, outputs, table, group: None, taken: 0, scratch: Scratch::default() };
        Self { state: Mutex::new(state), on_end, process: std::process::id() }
    }

    /// Shows `take` the state once it has hits; `None` at the end.
    pub fn with_hits<T>(&self, python: Python, take: impl FnOnce(&mut State) -> T) -> PyResult<Option<T>> {
        if self.process != std::process::id() {
            return Err(PyRuntimeError::new_err("a scan cannot be used across a fork; call palfind.scan in the child"));
        }
        loop {
            let mut state = self.state.lock_py_attached(python).unwrap_or_else(PoisonError::into_inner);
            if state.has_hits() {
                return Ok(Some(take(&mut state)));
            }
            if state.scan.is_none() {
                return Ok(None);
            }
            let (patience, own) = (state.feed(python)?, &mut *state);
            let outcome = python.detach(|| own.advance(patience));
            drop(state);
            if let Some(outcome) = outcome.map_err(io_exception).inspect_err(|_| self.close(python))? {
                self.on_end.call1(python, (outcome,))?;
            }
            python.check_signals().inspect_err(|_| self.close(python))?;
        }
    }

    pub fn close(&self, python: Python) {
        if self.process == std::process::id() {
            self.state.lock_py_attached(python).unwrap_or_else(PoisonError::into_inner).close();
        }
    }
}
