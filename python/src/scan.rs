//! The native part of `palfind.Scan`.

use std::sync::Arc;

use palfind::{Column, Field, Format, Input, RecordTable};
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyDict, PyTuple};

use crate::arrow;
use crate::convert::{self, exception};
use crate::feed::Source;
use crate::group::Group;
use crate::options::{self, Subject};
use crate::outputs::{Output, Request};
use crate::state::{Shared, State};

#[pyclass(frozen, module = "palfind._native")]
pub struct Scan {
    shared: Arc<Shared>,
    fields: Vec<Field>,
    columns: Vec<Column>,
}

#[pymethods]
impl Scan {
    #[new]
    fn new(
        python: Python,
        sources: Vec<Source>,
        options: &Bound<PyDict>,
        outputs: Vec<Request>,
        has_record_rows: bool,
        on_end: Py<PyAny>,
    ) -> PyResult<Self> {
        let searcher = options::searcher(options, Subject::Inputs)?.keep_sequences(!outputs.is_empty());
        let searcher = if has_record_rows { searcher.for_format(Format::Records) } else { searcher };
        let fields = searcher.fields();
        let columns = match has_record_rows {
            true => searcher.record_columns().map_err(exception)?,
            false => fields.iter().copied().map(Column::Field).collect(),
        };
        let outputs = outputs.into_iter().map(|request| Output::new(request, &searcher)).collect::<PyResult<_>>()?;
        let (inputs, feeds): (Vec<Input>, Vec<_>) = sources.into_iter().map(Source::into_input).unzip();
        let scan = python.detach(|| searcher.scan(inputs)).map_err(exception)?;
        let (feeds, table) = (feeds.into_iter().flatten().collect(), has_record_rows.then(RecordTable::default));
        Ok(Self { shared: Arc::new(Shared::new(scan, feeds, outputs, table, on_end)), fields, columns })
    }

    /// The names of the columns.
    fn columns(&self) -> Vec<&'static str> {
        self.columns.iter().map(|column| column.name()).collect()
    }

    /// The values of the next hit, or the cells of the next record.
    fn next_row<'py>(&self, python: Python<'py>) -> PyResult<Option<Bound<'py, PyTuple>>> {
        let row = self.shared.with_hits(python, |State { group, taken, scratch, .. }| {
            let row = std::mem::replace(taken, *taken + 1);
            Some(match group.as_ref()? {
                Group::Hits(found) => convert::row(python, &found.get(row)?, &self.fields, scratch),
                Group::Records(rows) => {
                    let cells =
                        self.columns.iter().map(|&column| convert::object(python, rows.value(row, column, scratch)));
                    cells.collect::<PyResult<Vec<_>>>().and_then(|cells| PyTuple::new(python, cells))
                }
            })
        });
        row?.flatten().transpose()
    }

    /// Runs the search to its end, and drops the rows that are left.
    fn finish(&self, python: Python) -> PyResult<()> {
        while self.shared.with_hits(python, |state| state.group = None)?.is_some() {}
        Ok(())
    }

    fn arrow_stream<'py>(&self, python: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        arrow::stream(python, Arc::clone(&self.shared), &self.columns)
    }

    fn close(&self, python: Python) {
        self.shared.close(python);
    }
}
