//! The records and the numbers of all hits, as columns for the map and the table.

use std::ops::Range;

use palfind::{Field, Value};

use crate::failure::Failure;
use crate::limits::MOST_HITS;

#[derive(Default)]
pub struct Listing {
    pub names: Vec<String>,
    pub spans: Vec<f64>,
    pub records: Vec<u32>,
    pub fields: Vec<Field>,
    /// A missing value is NaN, and a strand is 1 or -1.
    pub columns: Vec<Vec<f64>>,
}

impl Listing {
    /// With a column for each of these fields that is one number, and tells something of its own.
    pub fn new(fields: impl IntoIterator<Item = Field>) -> Self {
        let has_column = |field: &Field| match field {
            Field::Strand => true,
            Field::Start | Field::End | Field::Wildcards => false,
            _ => matches!(field.blank(), Value::Number(_) | Value::Decimal(_) | Value::Scientific(_)),
        };
        let fields: Vec<Field> = fields.into_iter().filter(has_column).collect();
        Self { columns: vec![Vec::new(); fields.len()], fields, ..Self::default() }
    }

    /// Returns its number.
    pub fn push_record(&mut self, name: String, span: Range<f64>, is_circle: bool) -> u32 {
        self.names.push(name);
        self.spans.extend([span.start, span.end, f64::from(is_circle)]);
        self.names.len() as u32 - 1
    }

    pub fn push_hit(&mut self, record: u32, mut value: impl FnMut(Field) -> f64) -> Result<(), Failure> {
        if self.records.len() == MOST_HITS {
            return Err(Failure::new("hits", ""));
        }
        self.records.push(record);
        self.columns.iter_mut().zip(&self.fields).for_each(|(column, &field)| column.push(value(field)));
        Ok(())
    }
}
