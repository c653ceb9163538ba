//! The second step of reading a table: finding its header, the columns of sequences, and the columns of names.

use std::collections::BTreeSet;

use super::cells::Row;
use super::content::{Content, Heading, MIN_SURE_LEN};
use crate::message::printable;
use crate::sequence::Alphabet;

/// Unless a sequence shows where a table begins, its header must be among this many rows.
const MAX_HEADING_ROWS: usize = 5;

#[derive(Default)]
pub(super) struct Layout {
    /// Empty if there is none.
    pub header: Row,
    /// The number of rows above the data, and whether any of them is more than a comment or a known header.
    pub heading_rows: usize,
    pub has_title: bool,
    pub sequences: Vec<usize>,
    /// Columns of sequences that are not read, because another is called exactly `sequence`.
    pub passed_over: Vec<usize>,
    /// The columns that are joined to name a record.
    pub names: Vec<usize>,
}

pub(super) fn is_comment(row: &Row) -> bool {
    // With semicolons as separators, such a comment has an empty first cell.
    matches!(row.cell(0), [b'#' | b';', ..]) || (row.len() == 2 && row.cell(0).is_empty())
}

impl Layout {
    /// From the first rows of a table. `None` if no column holds sequences. With `may_guess`, a column of short words
    /// of valid letters will do, and it is an error if there are several.
    pub fn of(rows: &[Row], alphabet: Alphabet, may_guess: bool) -> Option<Result<Self, String>> {
        let contents: Vec<Vec<Content>> =
            rows.iter().map(|row| row.cells().map(|cell| Content::of(cell, alphabet)).collect()).collect();
        let (header, is_known, heading_rows) = find_header(rows, &contents);
        let mut header_row = header.map_or_else(Row::default, |header| rows[header].clone());
        let is_data = |(row, contents): &(&Row, &Vec<Content>)| {
            (!is_comment(row) || contents.contains(&Content::Sequence)) && !row.has_same_cells(&header_row)
        };
        let body: Vec<_> = rows.iter().zip(&contents).skip(heading_rows).filter(is_data).collect();
        // R puts a column of row numbers first, and gives it no header.
        if header.is_some() && !body.is_empty() && body.iter().all(|(row, _)| has_row_number(row, &header_row)) {
            header_row = Row::new(header_row.number, [&b""[..]].into_iter().chain(header_row.cells()));
        }
        let width = body.iter().map(|(row, _)| row.len()).fold(header_row.len(), usize::max);
        let table = Sample { header: &header_row, body, width };
        let (sequences, passed_over) = match table.sequence_columns() {
            (columns, _) if columns.is_empty() => match &table.guessed_columns()[..] {
                &[column] if may_guess => (vec![column], Vec::new()),
                several @ [_, _, ..] if may_guess => {
                    let columns = describe(&header_row, several, " or ");
                    return Some(Err(format!(
                        "in this table, the sequences could be in column {columns}; call one of them 'sequence' in a header"
                    )));
                }
                _ => return None,
            },
            chosen => chosen,
        };
        let is_title = |(index, row): (usize, &Row)| !(is_comment(row) || is_known && Some(index) == header);
        let has_title = rows[..heading_rows].iter().enumerate().any(is_title);
        let names = table.name_columns(&sequences, &passed_over);
        Some(Ok(Self { header: header_row, heading_rows, has_title, sequences, passed_over, names }))
    }
}

/// Columns for a message, each by its number and its header.
pub(super) fn describe(header: &Row, columns: &[usize], joiner: &str) -> String {
    let describe = |&column: &usize| match header.cell(column) {
        b"" => (column + 1).to_string(),
        heading => format!("{} ('{}')", column + 1, printable::name(heading)),
    };
    columns.iter().map(describe).collect::<Vec<String>>().join(joiner)
}

fn has_row_number(row: &Row, header: &Row) -> bool {
    row.len() == header.len() + 1 && !row.cell(header.len()).is_empty()
}

/// The index of the header, whether its words are known ones, and the number of rows above the data.
fn find_header(rows: &[Row], contents: &[Vec<Content>]) -> (Option<usize>, bool, usize) {
    let known_cells = |row: &Row| row.cells().filter(|cell| Heading::is_known(cell)).count();
    // A header in capitals, such as SEQUENCE, can look like protein.
    let is_sequence = |index: usize, column: usize| {
        contents[index][column] == Content::Sequence && !Heading::is_known(rows[index].cell(column))
    };
    let first_sequence = (0..rows.len()).find_map(|index| {
        let row = &rows[index];
        let column = (0..row.len()).rfind(|&column| is_sequence(index, column));
        // A comment above the table may quote a sequence, such as an adapter's.
        let is_remark = is_comment(row) && rows.get(index + 1).is_some_and(|next| next.len() != row.len());
        Some((index, column.filter(|_| !is_remark)?))
    });
    let above = first_sequence.map_or(rows.len().min(MAX_HEADING_ROWS), |(index, _)| index);
    let is_known_header = |row: &Row| {
        let over_sequence = first_sequence
            .map(|(index, column)| row.cell(column.saturating_sub(usize::from(has_row_number(&rows[index], row)))));
        let is_alone = first_sequence.is_some_and(|(index, _)| rows[index].len() > 2) && row.len() == 1;
        !is_alone
            && match over_sequence {
                Some(cell) => Heading::is_known(cell) || (!cell.is_empty() && known_cells(row) > 1),
                None => row.len() > 1 && known_cells(row) > 0,
            }
    };
    if let Some(header) =
        (0..above).rev().filter(|&index| is_known_header(&rows[index])).max_by_key(|&index| known_cells(&rows[index]))
    {
        return (Some(header), true, header + 1);
    }
    let Some((first, column)) = first_sequence else {
        let has_letters = |index: &usize| rows[*index].len() > 1 && contents[*index].contains(&Content::Letters);
        return (None, false, (0..above).find(has_letters).unwrap_or(0));
    };
    // Short sequences, and those with a wrong letter, may come before the first that is beyond doubt.
    let is_data = |index: usize| match contents[index].get(column) {
        Some(Content::Letters | Content::TextWithBases) => true,
        _ => is_bases(rows[index].cell(column)),
    };
    let heading_rows = (0..first).rfind(|&index| !is_data(index)).map_or(0, |last| last + 1);
    let header = heading_rows.checked_sub(1).filter(|&last| contents[last].get(column) == Some(&Content::Text));
    (header, false, heading_rows)
}

/// Whether a cell is DNA or RNA as it stands, even if it has a wrong letter.
pub(in crate::read) fn is_bases(cell: &[u8]) -> bool {
    let bases = cell.iter().filter(|byte| b"ACGTUNacgtun".contains(byte)).count();
    cell.len() > 4 && 5 * bases >= 4 * cell.len()
}

struct Sample<'a> {
    header: &'a Row,
    body: Vec<(&'a Row, &'a Vec<Content>)>,
    width: usize,
}

impl Sample<'_> {
    fn filled(&self, column: usize) -> impl Iterator<Item = (&[u8], Content)> {
        let cells =
            self.body.iter().filter_map(move |(row, contents)| Some((row.cell(column), *contents.get(column)?)));
        cells.filter(|(_, content)| *content != Content::Empty)
    }

    /// Whether at least half of a column's cells that are not empty pass a test.
    fn is_mostly(&self, column: usize, holds: impl Fn(&[u8], Content) -> bool) -> bool {
        let passing = self.filled(column).filter(|&(cell, content)| holds(cell, content)).count();
        passing > 0 && 2 * passing >= self.filled(column).count()
    }

    fn heading(&self, column: usize) -> Heading {
        Heading::of(self.header.cell(column))
    }

    fn columns(&self, holds: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.width).filter(|&column| holds(column)).collect()
    }

    /// The columns to read, and those that are passed over.
    fn sequence_columns(&self) -> (Vec<usize>, Vec<usize>) {
        let is_long = |column: usize| self.is_mostly(column, |cell, _| cell.len() >= MIN_SURE_LEN);
        let is_headed = |column: usize| {
            self.heading(column) == Heading::Sequence
                && !self.is_mostly(column, |_, content| content == Content::Number)
        };
        let mut sure = self.columns(|column| {
            self.is_mostly(column, |_, content| content == Content::Sequence)
                || (is_headed(column) && self.is_mostly(column, |_, content| content != Content::Text))
        });
        let may_be_names = |column: usize| match self.heading(column) {
            Heading::Name | Heading::Id | Heading::Gene => true,
            heading => column == 0 && heading != Heading::Sequence && !is_long(column),
        };
        // A column that is hard to read is still chosen, and its first wrong letter is then an error.
        let hard = self.columns(|column| {
            is_headed(column) || self.is_mostly(column, |_, content| content == Content::TextWithBases)
        });
        if sure.iter().any(|&column| !may_be_names(column)) || hard.iter().any(|column| !sure.contains(column)) {
            sure.retain(|&column| !may_be_names(column));
        }
        let exact = self.columns(|column| {
            let is_exact = |word: &&str| self.header.cell(column).eq_ignore_ascii_case(word.as_bytes());
            ["seq", "sequence"].iter().any(is_exact) && is_headed(column) && self.filled(column).next().is_some()
        });
        if !exact.is_empty() {
            sure.retain(|column| !exact.contains(column));
            return (exact, sure);
        }
        (if sure.is_empty() { hard } else { sure }, Vec::new())
    }

    fn guessed_columns(&self) -> Vec<usize> {
        let mut columns = self.columns(|column| {
            matches!(self.heading(column), Heading::Unknown | Heading::Oligo)
                && self.is_mostly(column, |cell, content| content == Content::Letters || is_bases(cell))
        });
        let is_long = |column: &usize| self.is_mostly(*column, |cell, _| cell.len() >= MIN_SURE_LEN);
        if columns.iter().any(is_long) {
            columns.retain(is_long);
        }
        // The first column is the usual place for names.
        columns.retain(|column| *column > 0 || is_long(column));
        columns
    }

    fn name_columns(&self, sequences: &[usize], passed_over: &[usize]) -> Vec<usize> {
        let has_sequence = |contents: &[Content]| {
            sequences.iter().any(|&column| contents.get(column).is_some_and(|&content| content != Content::Empty))
        };
        let rows: Vec<&Row> =
            self.body.iter().filter(|(_, contents)| has_sequence(contents)).map(|(row, _)| *row).collect();
        let distinct = |columns: &[usize]| {
            let names = rows.iter().map(|row| Vec::from_iter(columns.iter().map(|&column| row.cell(column))));
            names.filter(|cells| cells.iter().any(|cell| !cell.is_empty())).collect::<BTreeSet<_>>().len()
        };
        let others = self.columns(|column| {
            !sequences.contains(&column) && !passed_over.contains(&column) && distinct(&[column]) > 0
        });
        let is_text = |column: &usize| match self.heading(*column) {
            Heading::Name | Heading::Id => true,
            Heading::Property => false,
            _ => !self.is_mostly(*column, |_, content| content == Content::Number),
        };
        let texts: Vec<usize> = others.iter().copied().filter(is_text).collect();
        let best_of =
            |columns: &mut dyn Iterator<Item = &usize>| columns.copied().min_by_key(|&column| self.heading(column));
        if let Some(column) = best_of(&mut texts.iter().filter(|&&column| distinct(&[column]) == rows.len())) {
            return vec![column];
        }
        // Join the columns that tell more rows apart, from left to right.
        let mut joined = Vec::new();
        for &column in &texts {
            let longer = [&joined[..], &[column]].concat();
            if distinct(&longer) > distinct(&joined) {
                joined = longer;
            }
        }
        let first = others.first().filter(|&&column| column == 0 && self.heading(column) != Heading::Property);
        if joined.is_empty() { Vec::from_iter(first.copied()) } else { joined }
    }
}
