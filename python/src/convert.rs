//! The library's values and errors as Python's.

use encoding_rs::WINDOWS_1252;
use palfind::{ErrorKind, Field, Repeat, Report, Scratch, SearchError, Setting, Totals, Value, decode};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// Records, bases, bases cut and hits; then the expected hits, their deviation and the enrichment.
type Counts = (u64, u64, u64, u64, Option<f64>, Option<f64>, Option<f64>);

/// The counts of all inputs together, the warnings and notes, and the reads cut and bases removed by unfolding.
pub type Outcome = (Counts, Vec<String>, Option<(u64, u64)>);

/// Undoes [`decode`], given the number of bytes if that is known.
pub fn encode(text: &str, len: Option<usize>) -> Vec<u8> {
    if len.is_none_or(|len| len == text.len()) { text.into() } else { WINDOWS_1252.encode(text).0.into_owned() }
}

/// The lengths of the left arm, the spacer and the right arm, as far as a cigar tells.
pub fn arm_lens(cigar: &str) -> [Option<usize>; 3] {
    let runs = || cigar.split_inclusive(['=', 'X', 'D', 'I']);
    let len = |other: char| {
        runs().filter(|run| !run.ends_with(other)).map(|run| run[..run.len() - 1].parse::<usize>().ok()).sum()
    };
    [len('I'), None, len('D')]
}

/// A value for every field that there is. `listed` are those of the search.
pub fn row<'py>(
    python: Python<'py>,
    repeat: &Repeat,
    listed: &[Field],
    scratch: &mut Scratch,
) -> PyResult<Bound<'py, PyTuple>> {
    let mut values = Vec::with_capacity(Field::ALL.len());
    for &field in Field::ALL {
        let is_available = !field.is_on_request() || listed.contains(&field);
        values.push(object(python, is_available.then(|| repeat.value(field, scratch)))?);
    }
    PyTuple::new(python, values)
}

#[inline]
pub fn object(python: Python, value: Option<Value>) -> PyResult<Py<PyAny>> {
    match value {
        Some(Value::Text(text)) => decode(text).into_py_any(python),
        Some(Value::Number(number)) => number.into_py_any(python),
        Some(Value::Numbers(numbers)) => PyTuple::new(python, numbers)?.into_py_any(python),
        Some(Value::Decimal(decimal)) => decimal.into_py_any(python),
        Some(Value::Scientific(value)) => value.into_py_any(python),
        _ => Ok(python.None()),
    }
}

/// A bit for each field, by its place among all.
pub fn mask(fields: &[Field]) -> u64 {
    fields.iter().map(|&field| 1 << field as u32).sum()
}

pub fn outcome(report: &Report) -> Outcome {
    let total @ Totals { records, bases, bases_cut, hits, .. } = &report.total();
    let messages = report.warnings().iter().map(|warning| warning.spelled(as_keyword)).chain(report.notes(as_keyword));
    (
        (*records, *bases, *bases_cut, *hits, total.expected_hits(), total.expected_sd(), total.enrichment()),
        messages.collect(),
        total.reads_cut.zip(total.bases_removed),
    )
}

fn as_keyword(setting: Setting) -> String {
    let name = if setting.name == "mismatches" { "k" } else { setting.name };
    match setting.value {
        None => name.to_owned(),
        Some(value) if value.parse::<f64>().is_ok() && name != "region" => format!("{name}={value}"),
        Some(value) => format!("{name}={value:?}"),
    }
}

pub fn exception(error: SearchError) -> PyErr {
    let message = error.spelled(as_keyword);
    match (error.kind(), error.os_error()) {
        // Python picks the subclass, such as FileNotFoundError, by the number.
        (ErrorKind::Io, Some(number)) => PyOSError::new_err((number, message, error.input().map(str::to_owned))),
        (ErrorKind::Io, None) => PyOSError::new_err(message),
        (ErrorKind::OutOfMemory, _) => PyMemoryError::new_err(message),
        (ErrorKind::InvalidSettings | ErrorKind::BadInput | ErrorKind::BadRegion, _) => PyValueError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

/// For an error of a writer, which may wrap one of the search.
pub fn io_exception(error: std::io::Error) -> PyErr {
    error.downcast::<SearchError>().map_or_else(PyErr::from, exception)
}
