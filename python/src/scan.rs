//! The native part of `palfind.Scan`.

use std::sync::Arc;

use palfind::{Field, Input};
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyDict, PyTuple};

use crate::arrow;
use crate::convert::{self, exception};
use crate::feed::Source;
use crate::options::{self, Subject};
use crate::state::{Shared, State};

#[pyclass(frozen, module = "palfind._native")]
pub struct Scan {
    shared: Arc<Shared>,
    fields: Vec<Field>,
}

#[pymethods]
impl Scan {
    #[new]
    fn new(python: Python, sources: Vec<Source>, options: &Bound<PyDict>, on_end: Py<PyAny>) -> PyResult<Self> {
        let searcher = options::searcher(options, Subject::Inputs)?;
        let (inputs, feeds): (Vec<Input>, Vec<_>) = sources.into_iter().map(Source::into_input).unzip();
        let scan = python.detach(|| searcher.scan(inputs)).map_err(exception)?;
        Ok(Self {
            shared: Arc::new(Shared::new(scan, feeds.into_iter().flatten().collect(), on_end)),
            fields: searcher.fields(),
        })
    }

    /// The values of the next hit.
    fn next_row<'py>(&self, python: Python<'py>) -> PyResult<Option<Bound<'py, PyTuple>>> {
        let row = self.shared.with_hits(python, |State { group, taken, scratch, .. }| {
            *taken += 1;
            group.as_ref()?.get(*taken - 1).map(|repeat| convert::row(python, &repeat, &self.fields, scratch))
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
