//! The columns of the tables: which there are, and which a search's settings or `--fields` choose.

use super::field::{Field, Value};
use crate::message::error::{Result, SearchError};
use crate::message::printable;
use crate::query::{Config, Preset};

/// A column of the table that has a row for each record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// A field of the record's best hit. `File`, `Record`, `Region` and `RecordLength` have a value without a hit too.
    Field(Field),
    /// The first position of the region, from 0.
    RegionStart,
    /// One past the last position of the region.
    RegionEnd,
    /// The number of bases in the record or region.
    Length,
    /// The number of those that were not cut out.
    Searched,
    /// The number of hits.
    Hits,
    /// The number of hits for each searched megabase.
    HitsPerMb,
    /// The mean number of hits in the record's shuffled copies.
    ExpectedHits,
    /// The length of a plastome's large single copy: the part of the circle outside the hit.
    Lsc,
    /// The length of its first inverted repeat: the left arm.
    Irb,
    /// The length of its small single copy: the spacer.
    Ssc,
    /// The length of its second inverted repeat: the right arm.
    Ira,
}

/// The columns that are no field of a hit, in their order.
const RECORD_COLUMNS: [(Column, &str); 11] = [
    (Column::RegionStart, "region_start"),
    (Column::RegionEnd, "region_end"),
    (Column::Length, "length"),
    (Column::Searched, "searched"),
    (Column::Hits, "hits"),
    (Column::HitsPerMb, "hits_per_mb"),
    (Column::ExpectedHits, "expected_hits"),
    (Column::Lsc, "lsc"),
    (Column::Irb, "irb"),
    (Column::Ssc, "ssc"),
    (Column::Ira, "ira"),
];

/// The fields that can be very long. The records table has them only if `--fields` names them.
const LONG_FIELDS: [Field; 7] = [
    Field::MismatchPositions,
    Field::LeftSeq,
    Field::SpacerSeq,
    Field::RightSeq,
    Field::Cigar,
    Field::LeftFlank,
    Field::RightFlank,
];

impl Column {
    /// The column's name in the header.
    pub fn name(self) -> &'static str {
        match self {
            Self::Field(field) => field.name(),
            _ => RECORD_COLUMNS.iter().find(|(column, _)| *column == self).map_or("", |(_, name)| name),
        }
    }

    /// An empty value of the [`Value`] variant that this column uses, which tells its type.
    pub fn blank(self) -> Value<'static> {
        match self {
            Self::Field(field) => field.blank(),
            Self::HitsPerMb | Self::ExpectedHits => Value::Decimal(None),
            _ => Value::Number(0),
        }
    }

    /// Whether the column is empty for a record with no hit.
    pub(crate) fn needs_hit(self) -> bool {
        match self {
            Self::Field(field) => ![Field::File, Field::Record, Field::Region, Field::RecordLength].contains(&field),
            _ => [Self::Lsc, Self::Irb, Self::Ssc, Self::Ira].contains(&self),
        }
    }

    fn all() -> impl Iterator<Item = Self> {
        Field::ALL.iter().copied().map(Self::Field).chain(RECORD_COLUMNS.map(|(column, _)| column))
    }

    /// The setting that the column needs and `config` lacks, if any.
    fn missing_setting(self, config: &Config) -> Option<&'static str> {
        let unless = |holds: bool, setting: &'static str| (!holds).then_some(setting);
        match self {
            Self::Field(field) if field != Field::Region || !config.has_record_rows => {
                field.missing_setting(&config.query)
            }
            _ if !config.has_record_rows => Some("[format records]"),
            Self::Field(_) | Self::RegionStart | Self::RegionEnd => {
                unless(config.has_regions(), "[regions_file] or [region]")
            }
            Self::ExpectedHits => unless(config.shuffles > 0, "[shuffles]"),
            Self::Lsc | Self::Irb | Self::Ssc | Self::Ira => {
                unless(config.query.given.preset == Some(Preset::Plastid), "[preset plastid]")
            }
            _ => None,
        }
    }

    /// The columns that `--fields` names, in its order. Fails for a name that is unknown, repeated or not available.
    pub(crate) fn chosen(config: &Config) -> Result<Vec<Self>> {
        let mut chosen = Vec::new();
        for name in config.field_names() {
            let Some(column) = Self::all().find(|column| column.name() == name) else {
                let known: Vec<&str> = Self::all().map(Self::name).collect();
                // The user's text must not be taken for the brackets that mark a setting.
                let name = printable::name(name.as_bytes()).replace(['[', ']'], "_");
                return Err(SearchError::invalid_settings(&format!(
                    "[fields] has no '{name}'; choose from {}",
                    known.join(", ")
                )));
            };
            if let Some(setting) = column.missing_setting(config) {
                return Err(SearchError::invalid_settings(&format!("the field {name} needs {setting}")));
            } else if chosen.contains(&column) {
                return Err(SearchError::invalid_settings(&format!("[fields] names {name} twice")));
            }
            chosen.push(column);
        }
        Ok(chosen)
    }

    /// The columns of the records table.
    pub(super) fn of_records(config: &Config) -> Result<Vec<Self>> {
        if !config.fields.is_empty() {
            return Self::chosen(config);
        }
        let first = [Field::File, Field::Record, Field::Region];
        let own = first.map(Self::Field).into_iter().chain(RECORD_COLUMNS.map(|(column, _)| column));
        let of_hit = Field::of(&config.query).filter(|field| !first.contains(field) && !LONG_FIELDS.contains(field));
        Ok(own.filter(|column| column.missing_setting(config).is_none()).chain(of_hit.map(Self::Field)).collect())
    }
}
