//! The table with a row for each record: its number of hits, and its best hit.

use super::column::Column;
use super::field::{Field, Scratch, Value};
use super::repeat::{Found, Repeat};
use crate::measure::rank::rank_key;
use crate::message::error::{Result, SearchError};
use crate::query::Config;
use crate::sequence::PositionKind;
use crate::stem::arms::Arms;

/// A longer structure, in symbols, is left out of the table.
pub(crate) const LONGEST_STRUCTURE: usize = 200;

/// Turns the groups of hits from a search into rows, one for each record or region.
///
/// ```
/// use palfind::{Column, Format, Query, RecordTable, Scratch, Searcher, Value};
///
/// let searcher = Searcher::new(&Query::new().revcomp(true).min_len(6))?.for_format(Format::Records);
/// let mut table = RecordTable::default();
/// let rows = searcher.search(b"TTGAATTCTT")?.0.into_iter().find_map(|found| table.add(&found)).unwrap();
/// assert!(searcher.record_columns()?.contains(&Column::Hits));
/// assert_eq!(rows.value(0, Column::Hits, &mut Scratch::default()), Some(Value::Number(1)));
/// # Ok::<(), palfind::SearchError>(())
/// ```
#[derive(Debug, Default)]
pub struct RecordTable {
    /// The current batch's rows so far, up to the latest record with a hit.
    rows: Vec<Row>,
    best_hits: Vec<Arms>,
    /// The rank key of the latest best hit. It is computed only when that hit is first compared.
    best_rank: Option<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Row {
    hits: usize,
    /// If there are hits, the index of the best among the batch's best hits.
    best: usize,
}

/// The rows of consecutive records. They keep those records in memory, so drop them when done.
#[derive(Clone, Debug)]
pub struct RecordRows {
    /// The best hit of each record that has one.
    pub(crate) found: Found,
    rows: Vec<Row>,
    /// Whether anything is cut out of any of the records.
    has_cuts: bool,
}

impl RecordTable {
    /// Takes the next group of hits. Returns the rows that it completes, if any.
    pub fn add(&mut self, found: &Found) -> Option<RecordRows> {
        let (query, batch) = (&*found.query, &*found.batch);
        for arms in &found.hits {
            while self.rows.len().checked_sub(1).is_none_or(|last| arms.hit.start >= batch.records[last].end) {
                self.rows.push(Row { hits: 0, best: self.best_hits.len() });
            }
            let row = self.rows.last_mut()?;
            row.hits += 1;
            let Some(best) = self.best_hits.get_mut(row.best) else {
                self.best_hits.push(arms.clone());
                self.best_rank = None;
                continue;
            };
            let (rank, best_rank) =
                (rank_key(query, batch, arms), *self.best_rank.get_or_insert_with(|| rank_key(query, batch, best)));
            // As under `--longest`, a tie goes to the longer arm, and then to the first hit.
            if rank < best_rank || (rank == best_rank && arms.hit.arm > best.hit.arm) {
                (*best, self.best_rank) = (arms.clone(), Some(rank));
            }
        }
        found.ends_batch.then(|| {
            let Self { mut rows, best_hits, .. } = std::mem::take(self);
            // A shard owns none of a record that begins in another shard.
            rows.resize(if batch.owned.is_empty() { 0 } else { batch.records.len() }, Row::default());
            let has_cuts =
                batch.is_circle || batch.sequence.count(PositionKind::Cut, 0..batch.sequence.len()) > rows.len();
            RecordRows { found: Found { hits: best_hits, ..found.clone() }, rows, has_cuts }
        })
    }

    /// Fails unless the search is set up to give every record whole.
    pub(crate) fn columns(config: &Config) -> Result<Vec<Column>> {
        if !config.has_record_rows {
            return Err(SearchError::invalid_settings(
                "the records table needs a searcher from for_format(Format::Records)",
            ));
        }
        Column::of_records(config)
    }
}

impl RecordRows {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The best hit of the record in `row`, by the query's rank. `None` if it has no hit.
    #[inline]
    pub fn best(&self, row: usize) -> Option<Repeat<'_>> {
        let Row { best, .. } = self.rows.get(row).filter(|row| row.hits > 0)?;
        Some(self.found.repeat_in(row, &self.found.hits[*best]))
    }

    /// The value in a cell, or `None` if the cell is empty. Computed text is stored in `scratch`.
    pub fn value<'a>(&'a self, row: usize, column: Column, scratch: &'a mut Scratch) -> Option<Value<'a>> {
        self.cell(row, self.best(row).as_ref(), column, scratch)
    }

    /// Like [`Self::value`], given the row's best hit.
    #[inline(always)]
    pub(crate) fn cell<'a>(
        &'a self,
        row: usize,
        best: Option<&Repeat<'a>>,
        column: Column,
        scratch: &'a mut Scratch,
    ) -> Option<Value<'a>> {
        let (batch, hits) = (&*self.found.batch, self.rows.get(row)?.hits);
        let positions = &batch.records[row];
        let searched = || {
            positions.len() - if self.has_cuts { batch.sequence.count(PositionKind::Cut, positions.clone()) } else { 0 }
        };
        let rounded = |value: f64| Value::Decimal(Some((100.0 * value).round() / 100.0));
        Some(match column {
            Column::Field(Field::File) => Value::Text(&batch.input_name),
            Column::Field(Field::Record) => Value::Text(batch.names.name(row)),
            Column::Field(Field::Region) => Value::Text(scratch.text(|text| batch.append_region_name(row, text))),
            Column::Field(Field::RecordLength) => Value::Number(batch.names.record_len(row).unwrap_or(positions.len())),
            Column::Field(Field::Structure) if best?.end() - best?.start() > LONGEST_STRUCTURE => return None,
            Column::Field(field) => best?.value(field, scratch),
            Column::RegionStart => Value::Number(batch.names.origin(row)),
            Column::RegionEnd => Value::Number(batch.names.origin(row) + positions.len()),
            Column::Length => Value::Number(positions.len()),
            Column::Searched => Value::Number(searched()),
            Column::Hits => Value::Number(hits),
            Column::HitsPerMb if hits == 0 => Value::Decimal(Some(0.0)),
            Column::HitsPerMb => rounded(hits as f64 * 1e6 / searched() as f64),
            Column::ExpectedHits => rounded(*self.found.expected_hits.as_ref()?.get(row)?),
            Column::Lsc => Value::Number(positions.len() - (best?.end() - best?.start())),
            Column::Irb => Value::Number(best?.left_arm().len()),
            Column::Ssc => Value::Number(best?.spacer()),
            Column::Ira => Value::Number(best?.right_arm().len()),
        })
    }
}
