//! Inputs that Python supplies: open files and records.
//!
//! The search's threads never call Python, whose objects may belong to one thread. The thread that waits for
//! hits takes the next pieces meanwhile, and queues a few ahead.

use std::io::{self, Cursor, Read};
use std::path::PathBuf;
use std::sync::mpsc::{IntoIter, TrySendError, sync_channel};

use palfind::{Input, Record};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyIterator;

const QUEUED_PIECES: usize = 4;

/// What one step of feeding did.
#[derive(PartialEq, Eq)]
pub enum Fed {
    Piece,
    /// The queue is full.
    Nothing,
    End,
}

pub type Feed = Box<dyn FnMut(Python) -> PyResult<Fed> + Send>;

/// As `_sources.py` describes an input.
#[derive(FromPyObject)]
pub enum Source {
    Path(PathBuf),
    /// A name, whether the pieces are lists of records and not bytes, and the pieces.
    Pieces(String, bool, Py<PyIterator>),
}

impl Source {
    pub fn into_input(self) -> (Input, Option<Feed>) {
        match self {
            Self::Path(path) => (Input::from_argument(&path), None),
            Self::Pieces(name, false, pieces) => {
                let (feed, pieces) = queue(pieces, |piece| Ok(piece.extract::<PyBackedBytes>()?.to_vec()));
                (Input::reader(&name, Joined { pieces, current: Cursor::default() }), Some(feed))
            }
            Self::Pieces(name, true, pieces) => {
                let (feed, pieces) = queue(pieces, |piece| piece.try_iter()?.map(|item| record(&item?)).collect());
                (Input::records(&name, pieces.flatten().map(Ok)), Some(feed))
            }
        }
    }
}

fn record(item: &Bound<PyAny>) -> PyResult<Record> {
    let (title, letters, is_circular): (PyBackedBytes, PyBackedBytes, bool) = item.extract()?;
    let mut record = Record::new(&*title, &*letters);
    record.is_circular = is_circular;
    Ok(record)
}

/// Dropping the feed ends the pieces.
fn queue<T: Send + 'static>(
    pieces: Py<PyIterator>,
    convert: fn(&Bound<PyAny>) -> PyResult<Vec<T>>,
) -> (Feed, IntoIter<Vec<T>>) {
    let ((sender, receiver), mut waiting) = (sync_channel(QUEUED_PIECES), None);
    let feed = move |python: Python| {
        if waiting.is_none() {
            waiting = pieces.bind(python).clone().next().map(|piece| convert(&piece?)).transpose()?;
        }
        Ok(match waiting.take().map(|piece| sender.try_send(piece)) {
            Some(Ok(())) => Fed::Piece,
            Some(Err(TrySendError::Full(piece))) => {
                waiting = Some(piece);
                Fed::Nothing
            }
            // If the search has stopped reading, it has an error to give.
            Some(Err(TrySendError::Disconnected(_))) | None => Fed::End,
        })
    };
    (Box::new(feed), receiver.into_iter())
}

struct Joined {
    pieces: IntoIter<Vec<u8>>,
    current: Cursor<Vec<u8>>,
}

impl Read for Joined {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.current.position() == self.current.get_ref().len() as u64 {
            let Some(piece) = self.pieces.next() else { break };
            self.current = Cursor::new(piece);
        }
        self.current.read(buffer)
    }
}
