//! The numbers of all records and hits, as columns for the map and the tables.

use std::ops::Range;

use palfind::{Column, Field, Value};

use crate::failure::Failure;
use crate::limits::MOST_HITS;

/// In a column, a missing value is NaN, and a strand is 1 or -1.
#[derive(Default)]
pub struct Listing {
    /// Each record's name, followed by a line feed.
    pub names: String,
    /// For each record its start, its end, and 1 if it is a circle.
    pub spans: Vec<f64>,
    /// For each record the number of its best hit, or -1.
    pub best_hits: Vec<i32>,
    pub record_columns: Vec<(Column, Vec<f64>)>,
    /// For each hit, the number of its record.
    pub records: Vec<u32>,
    pub hit_columns: Vec<(Field, Vec<f64>)>,
}

impl Listing {
    /// With a column for each of these fields that is one number, and tells something of its own.
    pub fn new(fields: impl IntoIterator<Item = Field>) -> Self {
        let has_column = |field: &Field| match field {
            Field::Strand => true,
            Field::Start | Field::End | Field::Wildcards | Field::RecordLength => false,
            _ => matches!(field.blank(), Value::Number(_) | Value::Decimal(_) | Value::Scientific(_)),
        };
        let hit_columns = fields.into_iter().filter(has_column).map(|field| (field, Vec::new())).collect();
        Self { hit_columns, ..Self::default() }
    }

    pub fn record_count(&self) -> usize {
        self.best_hits.len()
    }

    pub fn hit_column(&self, wanted: Field) -> &[f64] {
        self.hit_columns.iter().find(|(field, _)| *field == wanted).map_or(&[], |(_, column)| column)
    }

    /// `name` must have no line feed.
    pub fn push_record(&mut self, name: &str, span: Range<f64>, is_circle: bool, best_hit: Option<usize>) {
        self.names.extend([name, "\n"]);
        self.spans.extend([span.start, span.end, f64::from(is_circle)]);
        self.best_hits.push(best_hit.map_or(-1, |hit| hit as i32));
    }

    pub fn push_hit(&mut self, record: usize, mut value: impl FnMut(Field) -> f64) -> Result<(), Failure> {
        if self.records.len() == MOST_HITS {
            return Err(Failure::new("hits", ""));
        }
        self.records.push(record as u32);
        self.hit_columns.iter_mut().for_each(|(field, column)| column.push(value(*field)));
        Ok(())
    }
}
