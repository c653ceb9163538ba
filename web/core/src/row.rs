//! One hit as text, and how to get that from a line of the command's output.

use std::borrow::Cow;

use palfind::Field;
use serde_json::{Map, Value};

pub type Row<'a> = Vec<(Field, Cow<'a, str>)>;

/// The fields without which a hit has no place on the map.
pub const PLACE: [Field; 4] = [Field::LeftStart, Field::LeftEnd, Field::RightStart, Field::RightEnd];

pub enum Layout {
    /// A column that a later release adds has no field.
    Tsv(Vec<Option<Field>>),
    JsonLines,
    Bedpe,
}

pub fn text<'a>(row: &'a Row, wanted: Field) -> Option<&'a str> {
    row.iter().find(|(field, _)| *field == wanted).map(|(_, text)| &**text)
}

fn field_named(name: &str) -> Option<Field> {
    Field::ALL.iter().copied().find(|field| field.name().eq_ignore_ascii_case(name.trim()))
}

/// The arm, spacer and differences in a name such as `IR_12-4-1`.
pub fn parse_label(label: &str) -> Option<[&str; 3]> {
    let label = label.trim();
    let numbers = label.strip_prefix("IR_").or_else(|| label.strip_prefix("MR_"))?.split('-');
    numbers
        .collect::<Vec<_>>()
        .try_into()
        .ok()
        .filter(|all: &[&str; 3]| all.iter().all(|one| one.parse::<u64>().is_ok()))
}

/// Drops the quotes in which R and spreadsheets save a cell. The command never begins one with a quote.
fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split('\t').map(|cell| cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell))
}

/// The name of the format, if a text is output of the command that the page cannot show.
pub fn unusable_output(first_line: &str, start: &str) -> Option<&'static str> {
    let first: Vec<&str> = cells(first_line).collect();
    let is_number = |cell: &&str| cell.parse::<u64>().is_ok();
    let is_own_feature = |line: &str| line.split('\t').nth(1) == Some("palfind");
    Some(match first[..] {
        _ if first_line.starts_with(['>', '@']) => return None,
        [_, _, _, name, ..] if parse_label(name).is_some() => "BED",
        _ if first.contains(&"hits_per_mb") => "records table",
        [_, _, start, end, left_start, _, _, right_end, _, _, _, _, ..]
            if first[2..12].iter().all(is_number) && (start, end) == (left_start, right_end) =>
        {
            "TSV without its header"
        }
        // A repeat is an alignment of a record with itself.
        [query, _, _, _, "-", target, _, _, _, _, _, _, ..]
            if query == target && first[6..12].iter().all(is_number) =>
        {
            "PAF"
        }
        _ if start.lines().any(is_own_feature) && !start.contains("\n##FASTA") => "GFF3",
        _ => return None,
    })
}

impl Layout {
    pub fn of(first_line: &str) -> Option<Self> {
        let columns: Vec<Option<Field>> = cells(first_line).map(field_named).collect();
        if PLACE.iter().all(|&field| columns.contains(&Some(field))) {
            Some(Self::Tsv(columns))
        } else if first_line.starts_with('{') && first_line.contains("\"left_start\"") {
            Some(Self::JsonLines)
        } else {
            cells(first_line).nth(6).and_then(parse_label).map(|_| Self::Bedpe)
        }
    }

    /// Fails with the cause.
    pub fn parse<'a>(&self, line: &'a str) -> Result<Row<'a>, String> {
        match self {
            Self::Tsv(columns) => {
                let cells: Vec<&str> = cells(line).collect();
                if cells.len() != columns.len() {
                    return Err(format!("it has {} columns, and the header has {}", cells.len(), columns.len()));
                }
                Ok(columns.iter().zip(cells).filter_map(|(field, cell)| Some(((*field)?, unescape(cell)))).collect())
            }
            Self::JsonLines => {
                let object: Map<String, Value> =
                    serde_json::from_str(line).map_err(|_| "it is not a complete JSON object")?;
                Ok(object
                    .into_iter()
                    .filter_map(|(name, value)| Some((field_named(&name)?, json_text(value).into())))
                    .collect())
            }
            Self::Bedpe => {
                let cells: Vec<&str> = cells(line).collect();
                let [record, left_start, left_end, _, right_start, right_end, label, _, _, _, ..] = cells[..] else {
                    return Err(format!("it has {} columns, and BEDPE has 10", cells.len()));
                };
                let [arm, spacer, differences] = parse_label(label).ok_or("its name is not like IR_12-4-1")?;
                let others = [(Field::Arm, arm), (Field::Spacer, spacer), (Field::Mismatches, differences)];
                let place = PLACE.into_iter().zip([left_start, left_end, right_start, right_end]);
                let all = [(Field::Record, record)].into_iter().chain(place).chain(others);
                Ok(all.map(|(field, cell)| (field, cell.into())).collect())
            }
        }
    }
}

/// Undoes what keeps a cell from being a formula, or two cells.
fn unescape(cell: &str) -> Cow<'_, str> {
    let is_guarded = |rest: &&str| rest.trim_ascii_start().starts_with(['=', '+', '-', '@', '"']);
    let cell = cell.strip_prefix('\'').filter(is_guarded).unwrap_or(cell);
    if !cell.contains('\\') {
        return cell.into();
    }
    let parts = cell.split("\\\\").map(|part| part.replace("\\t", "\t").replace("\\n", "\n").replace("\\r", "\r"));
    parts.collect::<Vec<_>>().join("\\").into()
}

fn json_text(value: Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text,
        Value::Array(items) => items.into_iter().map(json_text).collect::<Vec<_>>().join(","),
        other => other.to_string(),
    }
}
