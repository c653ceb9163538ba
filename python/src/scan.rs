//! A search of files that is under way, shared by the iterator and the Arrow stream.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use palfind::{Field, Found, Input, Scratch, SearchError};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use pyo3::types::{PyCapsule, PyDict, PyTuple};

use crate::convert::{self, Outcome, exception};
use crate::options::Options;
use crate::{PATIENCE, arrow};

pub struct State {
    /// `None` once it has ended or been closed.
    scan: Option<palfind::Scan>,
    /// The latest group of hits, and how many of them are taken.
    pub group: Option<Found>,
    pub taken: usize,
    scratch: Scratch,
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

    /// Waits a moment for more hits. Returns the outcome if the search has just ended.
    fn advance(&mut self) -> Result<Option<Outcome>, SearchError> {
        if self.has_hits() || !self.scan.as_mut().is_some_and(|scan| scan.wait(PATIENCE)) {
            return Ok(None);
        }
        (self.group, self.taken) = (None, 0);
        let mut scan = self.scan.take();
        self.group = scan.as_mut().and_then(Iterator::next).transpose()?;
        self.scan = scan.take_if(|_| self.group.is_some());
        Ok(scan.and_then(|scan| scan.report().map(convert::outcome)))
    }
}

impl Shared {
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
            let own = &mut *state;
            let outcome = python.detach(|| own.advance());
            drop(state);
            if let Some(outcome) = outcome.map_err(exception)? {
                self.on_end.call1(python, (outcome,))?;
            }
            python.check_signals().inspect_err(|_| self.close(python))?;
        }
    }

    fn close(&self, python: Python) {
        if self.process == std::process::id() {
            let mut state = self.state.lock_py_attached(python).unwrap_or_else(PoisonError::into_inner);
            (state.scan, state.group) = (None, None);
        }
    }
}

#[pyclass(frozen, module = "palfind._native")]
pub struct Scan {
    shared: Arc<Shared>,
    fields: Vec<Field>,
}

#[pymethods]
impl Scan {
    #[new]
    fn new(python: Python, paths: Vec<PathBuf>, options: &Bound<PyDict>, on_end: Py<PyAny>) -> PyResult<Self> {
        let searcher = Options::parse(options)?.searcher()?;
        let scan =
            python.detach(|| searcher.scan(paths.iter().map(|path| Input::from_argument(path)))).map_err(exception)?;
        let state = Mutex::new(State { scan: Some(scan), group: None, taken: 0, scratch: Scratch::default() });
        Ok(Self { shared: Arc::new(Shared { state, on_end, process: std::process::id() }), fields: searcher.fields() })
    }

    /// The values of the next hit.
    fn next_row<'py>(&self, python: Python<'py>) -> PyResult<Option<Bound<'py, PyTuple>>> {
        let has_energy = self.fields.last() == Some(&Field::Energy);
        let row = self.shared.with_hits(python, |State { group, taken, scratch, .. }| {
            *taken += 1;
            group.as_ref()?.get(*taken - 1).map(|repeat| convert::row(python, &repeat, has_energy, scratch))
        });
        row?.flatten().transpose()
    }

    fn arrow_stream<'py>(&self, python: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        arrow::stream(python, Arc::clone(&self.shared), &self.fields)
    }

    fn close(&self, python: Python) {
        self.shared.close(python);
    }
}
