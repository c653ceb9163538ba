//! What a scan hands to Python at a time: some hits, or some rows of the records table.

use std::ops::Range;

use palfind::{Column, Found, RecordRows, Scratch, Value};

#[derive(Clone)]
pub enum Group {
    Hits(Found),
    Records(RecordRows),
}

impl Group {
    pub fn len(&self) -> usize {
        match self {
            Self::Hits(found) => found.len(),
            Self::Records(rows) => rows.len(),
        }
    }

    /// The symbols that each row from `first` on spans, which bound the size of its values.
    pub fn spans(&self, first: usize) -> Box<dyn Iterator<Item = usize> + '_> {
        match self {
            Self::Hits(found) => Box::new(found.iter().skip(first).map(|repeat| repeat.end() - repeat.start())),
            Self::Records(rows) => Box::new(
                (first..rows.len()).map(|row| rows.best(row).map_or(0, |repeat| repeat.end() - repeat.start())),
            ),
        }
    }

    /// Calls `visit` with a column's value in each of some rows, or with `None` where the cell is empty.
    #[inline]
    pub fn for_each_value(
        &self,
        rows: Range<usize>,
        column: Column,
        scratch: &mut Scratch,
        mut visit: impl FnMut(Option<Value>),
    ) {
        match (self, column) {
            (Self::Hits(found), Column::Field(field)) => found
                .iter()
                .take(rows.end)
                .skip(rows.start)
                .for_each(|repeat| visit(Some(repeat.value(field, scratch)))),
            (Self::Hits(_), _) => rows.for_each(|_| visit(None)),
            (Self::Records(table), _) => rows.for_each(|row| visit(table.value(row, column, scratch))),
        }
    }
}
