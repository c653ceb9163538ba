//! The native part of the Python package: a thin client of [`palfind::Searcher`].

mod arrow;
mod convert;
mod feed;
mod group;
mod options;
mod outputs;
mod scan;
mod state;
mod tables;

use std::ffi::OsString;
use std::panic::resume_unwind;
use std::sync::mpsc::{RecvTimeoutError, channel};

use palfind::{Field, Scratch, SearchError, Searcher, Value};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyDict, PyTuple};

use convert::{Outcome, exception};
use options::Subject;
use state::PATIENCE;

/// A sequence this short is searched sooner than a thread starts.
const SHORT_SEQUENCE: usize = 1000;

/// Runs work on a thread of its own, without the GIL, and cancels it if a signal's handler raises.
fn interruptibly<T: Send + 'static>(
    python: Python,
    searcher: Searcher,
    work: impl FnOnce(&Searcher) -> Result<T, SearchError> + Send + 'static,
) -> PyResult<T> {
    let (canceller, (sender, mut receiver)) = (searcher.canceller(), channel());
    // Sending fails only after an interrupt.
    let worker = std::thread::Builder::new().spawn(move || drop(sender.send(work(&searcher))))?;
    loop {
        let own = &mut receiver;
        match python.detach(move || own.recv_timeout(PATIENCE)) {
            Ok(result) => return result.map_err(exception),
            Err(RecvTimeoutError::Timeout) => python.check_signals().inspect_err(|_| canceller.cancel())?,
            Err(RecvTimeoutError::Disconnected) => {
                resume_unwind(worker.join().expect_err("only a panic sends nothing"))
            }
        }
    }
}

/// Returns the values of each hit, which of them are listed, and the run's outcome.
#[pyfunction]
fn search<'py>(
    python: Python<'py>,
    sequence: PyBackedBytes,
    options: &Bound<'py, PyDict>,
) -> PyResult<(Vec<Bound<'py, PyTuple>>, u64, Outcome)> {
    let searcher = options::searcher(options, Subject::Sequence)?;
    let listed = searcher.fields();
    let (found, report) =
        match sequence.len() <= SHORT_SEQUENCE && options.get_item(pyo3::intern!(python, "shuffles"))?.is_none() {
            true => python.detach(|| searcher.search(&sequence)).map_err(exception)?,
            false => interruptibly(python, searcher, move |searcher| searcher.search(&sequence))?,
        };
    let (mut rows, mut scratch) = (Vec::new(), Scratch::default());
    for group in found {
        python.check_signals()?;
        for repeat in group.iter() {
            rows.push(convert::row(python, &repeat, &listed, &mut scratch)?);
        }
    }
    Ok((rows, convert::mask(&listed), convert::outcome(&report)))
}

#[pyfunction]
fn radii(python: Python, sequence: PyBackedBytes, options: &Bound<PyDict>) -> PyResult<Vec<usize>> {
    interruptibly(python, options::searcher(options, Subject::Sequence)?, move |searcher| searcher.radii(&sequence))
}

/// A bit for each field that the command's `tsv` has with these options.
#[pyfunction]
fn fields(options: &Bound<PyDict>) -> PyResult<u64> {
    Ok(convert::mask(&options::searcher(options, Subject::Inputs)?.fields()))
}

/// Draws the hit that has these values, as `search` gave them.
#[pyfunction]
fn draw(values: &Bound<PyTuple>, options: &Bound<PyDict>) -> PyResult<String> {
    let [left, _, right] = convert::arm_lens(&values.get_item(Field::Cigar as usize)?.extract::<String>()?);
    let mut texts = Vec::new();
    for (&field, value) in Field::ALL.iter().zip(values) {
        let len = [(Field::LeftSeq, left), (Field::RightSeq, right)].into_iter().find(|(arm, _)| *arm == field);
        texts.push(value.extract::<String>().ok().map(|text| convert::encode(&text, len.and_then(|(_, len)| len))));
    }
    let values = Field::ALL.iter().zip(values).zip(&texts).filter_map(|((&field, value), text)| {
        let value = match field.blank() {
            Value::Text(_) => Value::Text(text.as_ref()?),
            Value::Number(_) => Value::Number(value.extract().ok()?),
            Value::Decimal(_) => Value::Decimal(value.extract().ok()?),
            Value::Scientific(_) => Value::Scientific(value.extract().ok()?),
            _ => return None,
        };
        Some((field, value))
    });
    options::searcher(options, Subject::Inputs)?.draw(&values.collect::<Vec<_>>()).map_err(exception)
}

/// Runs the command, and returns its exit status.
#[pyfunction]
fn main(python: Python, arguments: Vec<OsString>) -> u8 {
    python.detach(|| palfind::cli::main_with(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{draw, fields, main, radii, scan::Scan, search};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
