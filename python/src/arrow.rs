//! Hits as a stream of Arrow record batches, through the C stream interface.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use arrow_array::builder::{ArrayBuilder, Float64Builder, Int64Builder, LargeListBuilder, LargeStringBuilder};
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{RecordBatch, RecordBatchIterator};
use arrow_schema::{ArrowError, Schema, SchemaRef};
use palfind::{Column, Scratch, Value, decode};
use pyo3::exceptions::{PyKeyboardInterrupt, PyOSError};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::state::{Shared, State};

/// A batch ends with the hit that takes it to this many rows, or to this many symbols.
const BATCH_ROWS: usize = 1 << 14;
const BATCH_SYMBOLS: usize = 1 << 24;

enum Builder {
    Text(LargeStringBuilder),
    Number(Int64Builder),
    Numbers(LargeListBuilder<Int64Builder>),
    Decimal(Float64Builder),
}

impl Builder {
    fn new(column: Column, rows: usize) -> Self {
        match column.blank() {
            Value::Number(_) => Self::Number(Int64Builder::with_capacity(rows)),
            Value::Numbers(_) => Self::Numbers(LargeListBuilder::with_capacity(Int64Builder::new(), rows)),
            Value::Decimal(_) | Value::Scientific(_) => Self::Decimal(Float64Builder::with_capacity(rows)),
            _ => Self::Text(LargeStringBuilder::with_capacity(rows, 16 * rows)),
        }
    }

    #[inline]
    fn push(&mut self, value: Option<Value>) {
        let Some(value) = value else {
            return match self {
                Self::Text(column) => column.append_null(),
                Self::Number(column) => column.append_null(),
                Self::Numbers(column) => column.append_null(),
                Self::Decimal(column) => column.append_null(),
            };
        };
        match (self, value) {
            (Self::Text(column), Value::Text(text)) => column.append_value(decode(text)),
            (Self::Number(column), Value::Number(number)) => column.append_value(number as i64),
            (Self::Numbers(column), Value::Numbers(numbers)) => {
                column.append_value(numbers.iter().map(|&number| Some(number as i64)))
            }
            (Self::Decimal(column), Value::Decimal(decimal)) => column.append_option(decimal),
            (Self::Decimal(column), Value::Scientific(value)) => column.append_value(value),
            _ => unreachable!("a field has one type"),
        }
    }

    fn builder(&mut self) -> &mut dyn ArrayBuilder {
        match self {
            Self::Text(column) => column,
            Self::Number(column) => column,
            Self::Numbers(column) => column,
            Self::Decimal(column) => column,
        }
    }
}

pub fn stream<'py>(python: Python<'py>, shared: Arc<Shared>, columns: &[Column]) -> PyResult<Bound<'py, PyCapsule>> {
    let describe = |&column: &Column| {
        arrow_schema::Field::new(column.name(), Builder::new(column, 0).builder().finish().data_type().clone(), true)
    };
    let (schema, columns) = (Arc::new(Schema::new(columns.iter().map(describe).collect::<Vec<_>>())), columns.to_vec());
    let own_schema = Arc::clone(&schema);
    let batches = std::iter::from_fn(move || {
        // A panic must not unwind into the consumer's C code.
        let next = AssertUnwindSafe(|| Python::try_attach(|python| next_batch(python, &shared, &columns, &own_schema)));
        catch_unwind(next)
            .ok()
            .flatten()
            .unwrap_or_else(|| Err(ArrowError::ComputeError("palfind stopped unexpectedly".to_owned())))
            .transpose()
    });
    let stream = FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new(batches, schema)));
    PyCapsule::new_with_value(python, stream, c"arrow_array_stream")
}

fn next_batch(
    python: Python,
    shared: &Shared,
    columns: &[Column],
    schema: &SchemaRef,
) -> Result<Option<RecordBatch>, ArrowError> {
    let (mut parts, mut rows, mut symbols) = (Vec::new(), 0, 0);
    while rows < BATCH_ROWS && symbols < BATCH_SYMBOLS {
        let take = |State { group, taken, .. }: &mut State| {
            let (group, first) = (group.clone()?, *taken);
            for span in group.spans(first) {
                (*taken, rows, symbols) = (*taken + 1, rows + 1, symbols + span);
                if rows == BATCH_ROWS || symbols >= BATCH_SYMBOLS {
                    break;
                }
            }
            Some((group, first..*taken))
        };
        let Some(part) = shared.with_hits(python, take).map_err(|error| failure(python, error))? else { break };
        parts.extend(part);
    }
    let array = |&column: &Column| {
        let (mut builder, mut scratch) = (Builder::new(column, rows), Scratch::default());
        for (group, range) in &parts {
            group.for_each_value(range.clone(), column, &mut scratch, |value| builder.push(value));
        }
        builder.builder().finish()
    };
    // The last few columns, which hold the letters, take as long as all the others.
    let (early, late) = columns.split_at(columns.len().min(palfind::Field::LeftSeq as usize));
    let arrays = python.detach(|| {
        std::thread::scope(|scope| {
            let late = scope.spawn(|| late.iter().map(array).collect::<Vec<_>>());
            let mut arrays: Vec<_> = early.iter().map(array).collect();
            arrays.extend(late.join().unwrap_or_else(|panic| resume_unwind(panic)));
            arrays
        })
    });
    (rows > 0).then(|| RecordBatch::try_new(Arc::clone(schema), arrays)).transpose()
}

/// The interface carries only a code and a text, so an interrupt is raised again for Python to see.
fn failure(python: Python, error: PyErr) -> ArrowError {
    let message = error.value(python).to_string().replace('\0', " ");
    if error.is_instance_of::<PyKeyboardInterrupt>(python) {
        let _ = python.import("_thread").and_then(|thread| thread.call_method0("interrupt_main"));
        return ArrowError::ComputeError("interrupted".to_owned());
    }
    if error.is_instance_of::<PyOSError>(python) {
        std::io::Error::other(message).into()
    } else {
        ArrowError::InvalidArgumentError(message)
    }
}
