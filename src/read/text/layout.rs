//! Detects from its first lines whether a text is a table of sequences, and which columns hold names and sequences.

use std::collections::BTreeSet;

use super::letters::is_break;
use super::split::{cells, is_empty_row};
use crate::message::printable;
use crate::sequence::Alphabet;

/// The most lines that a table's title and column names may take up together.
const MAX_HEADING_LINES: usize = 5;

/// The length from which valid letters are surely a sequence. Shorter ones may be a gene name, such as `ACTB`.
pub(in crate::read) const MIN_SURE_LEN: usize = 8;

/// The most letters per block in a sequence that is printed in spaced blocks, as in GenBank.
const MAX_LETTER_GROUP: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub(super) separator: u8,
    /// The number of rows above the first record. `title_rows` of them are a title rather than column names.
    pub(super) heading_rows: usize,
    pub(super) title_rows: usize,
    pub(super) name: Option<usize>,
    pub(super) sequence: usize,
}

type Row<'a> = Vec<&'a [u8]>;

/// Whether a line is a table row, and not empty or a comment.
pub(super) fn is_row(line: &[u8]) -> bool {
    !is_empty_row(line) && !line.starts_with(b"#") && !line.starts_with(b"; ")
}

impl Layout {
    /// Returns `None` if the text is not a table, and an error message if several columns could be the sequence.
    pub fn of(start: &[u8], alphabet: Alphabet) -> Option<Result<Self, String>> {
        let lines: Vec<&[u8]> = start.split(|&byte| is_break(byte)).filter(|line| is_row(line)).collect();
        [b'\t', b',', b';'].into_iter().filter(|separator| start.contains(separator)).find_map(|separator| {
            let rows: Vec<Row> = lines.iter().map(|line| cells(line, separator).collect()).collect();
            Self::of_rows(&rows, separator, alphabet)
        })
    }

    fn of_rows(rows: &[Row], separator: u8, alphabet: Alphabet) -> Option<Result<Self, String>> {
        let has_sequence = |row: &Row| row.iter().any(|cell| is_like_sequence(cell, alphabet));
        let is_heading = |row: &&Row| row.len() < 2 || !has_sequence(row) || are_column_names(row);
        let mut heading_rows = rows.iter().take(MAX_HEADING_LINES).take_while(is_heading).count();
        let names = rows[..heading_rows].iter().rposition(|row| are_column_names(row));
        heading_rows = names.map_or(heading_rows, |names| names + 1);
        let mut names = names.map_or_else(Row::new, |names| rows[names].clone());
        // Concatenated files repeat their column names.
        let body: &[Row] = &rows[heading_rows..].iter().filter(|row| **row != names).cloned().collect::<Vec<Row>>();
        // R puts a column of row numbers first, and gives it no name.
        if !names.is_empty() && !body.is_empty() && body.iter().all(|row| row.len() == names.len() + 1) {
            names.insert(0, b"");
        }
        let is_filled = |row: &&Row| row.iter().filter(|cell| !cell.is_empty()).count() > 1;
        // Bare sequence, on its own lines or in blocks, is not a table, and must not be skipped as a table's title.
        let is_bare_sequence = rows[..heading_rows].iter().any(|row| row.len() == 1 && is_bases(row[0]))
            || 2 * body.iter().filter(is_filled).count() <= body.len()
            || (separator == b'\t' && is_grouped_sequence(body, alphabet));
        if names.is_empty() && is_bare_sequence {
            return None;
        }

        let table = TableSample { body, names: &names, alphabet };
        Some(match table.sequence_columns()[..] {
            [] => return None,
            [sequence] => {
                let title_rows = heading_rows - usize::from(!names.is_empty());
                Ok(Self { separator, heading_rows, title_rows, name: table.name_column(sequence), sequence })
            }
            ref several => Err(table.ambiguity(several)),
        })
    }
}

struct TableSample<'a> {
    body: &'a [Row<'a>],
    /// Empty if there is no header.
    names: &'a [&'a [u8]],
    alphabet: Alphabet,
}

impl TableSample<'_> {
    fn columns(&self) -> std::ops::Range<usize> {
        0..self.body.iter().map(Vec::len).fold(self.names.len(), usize::max)
    }

    fn values(&self, column: usize) -> impl Iterator<Item = &[u8]> {
        self.body.iter().filter_map(move |row| row.get(column).copied().filter(|cell| !cell.is_empty()))
    }

    fn is_mostly(&self, column: usize, holds: impl Fn(&[u8]) -> bool) -> bool {
        2 * self.values(column).filter(|cell| holds(cell)).count() > self.values(column).count()
    }

    fn is_named(&self, column: usize, known: &[&str]) -> bool {
        self.names.get(column).is_some_and(|name| has_word(name, known))
    }

    fn sequence_columns(&self) -> Vec<usize> {
        let holds_sequence = |column: &usize| self.is_mostly(*column, |cell| is_like_sequence(cell, self.alphabet));
        let is_named_sequence = |column: &usize| {
            self.is_named(*column, &SEQUENCE_COLUMN_WORDS) && !self.is_named(*column, &OTHER_COLUMN_WORDS)
        };
        let is_long = |column: &usize| self.is_mostly(*column, |cell| cell.len() >= MIN_SURE_LEN);
        let mut columns: Vec<usize> = self.columns().filter(holds_sequence).collect();
        if columns.is_empty() {
            // Fall back on the column's name. Its invalid letters then give the same error as in any other format.
            return self.columns().filter(is_named_sequence).take(1).collect();
        }
        let is_not_named_other = |column: &usize| !self.is_named(*column, &OTHER_COLUMN_WORDS);
        for preference in [&is_named_sequence as &dyn Fn(&usize) -> bool, &is_not_named_other, &is_long] {
            if columns.iter().any(preference) {
                columns.retain(preference);
            }
        }
        // If two candidates remain, and the first is column 0 and mostly short, that one holds the record names.
        if columns.len() == 2 && columns[0] == 0 && !is_long(&0) && !is_named_sequence(&0) {
            columns.remove(0);
        }
        columns
    }

    fn name_column(&self, sequence: usize) -> Option<usize> {
        let others = || self.columns().filter(|&column| column != sequence && self.values(column).next().is_some());
        let is_text =
            |column: &usize| !self.is_mostly(*column, |cell| cell.iter().all(|byte| b"0123456789.,-".contains(byte)));
        let is_unique =
            |column: &usize| self.values(*column).collect::<BTreeSet<_>>().len() == self.values(*column).count();
        let column_named = |word: &str| others().find(|&column| self.is_named(column, &[word]));
        ["name", "id"]
            .into_iter()
            .find_map(column_named)
            .or_else(|| others().filter(is_text).find(is_unique))
            .or_else(|| others().find(|column| *column == 0 || is_text(column)))
    }

    fn ambiguity(&self, columns: &[usize]) -> String {
        let describe = |&column: &usize| match self.names.get(column) {
            Some(name) => format!("{} ('{}')", column + 1, printable::name(name)),
            None => (column + 1).to_string(),
        };
        let columns = columns.iter().map(describe).collect::<Vec<String>>().join(" or ");
        format!(
            "in this table, the sequence could be column {columns}; call just one of them 'sequence' in a header, or cut the others out"
        )
    }
}

/// Words that mark a column's name as that of the sequence column, and words that mark it as some other column's.
const SEQUENCE_COLUMN_WORDS: [&str; 4] = ["seq", "seqs", "sequence", "sequences"];
const OTHER_COLUMN_WORDS: [&str; 8] = ["name", "id", "length", "len", "gene", "pool", "well", "type"];

fn words(cell: &[u8]) -> impl Iterator<Item = &[u8]> {
    cell.split(|byte| !byte.is_ascii_alphanumeric())
}

fn has_word(cell: &[u8], known: &[&str]) -> bool {
    words(cell).any(|word| known.iter().any(|known| word.eq_ignore_ascii_case(known.as_bytes())))
}

fn are_column_names(row: &Row) -> bool {
    // `seq_1` is a record's name, but `sequence (5'-3')` a column's.
    let is_numbered = |cell: &[u8]| cell.last().is_some_and(u8::is_ascii_digit) && !cell.ends_with(b"3");
    let is_name = |cell: &&[u8]| {
        (has_word(cell, &SEQUENCE_COLUMN_WORDS) || has_word(cell, &OTHER_COLUMN_WORDS)) && !is_numbered(cell)
    };
    let is_data = |cell: &&[u8]| {
        is_bases(cell) || (cell.len() > MIN_SURE_LEN && cell.iter().all(u8::is_ascii_uppercase) && !is_name(cell))
    };
    row.len() > 1 && row.iter().any(is_name) && !row.iter().any(is_data)
}

/// Whether a cell is surely DNA or RNA, even if it has a wrong letter.
pub(in crate::read) fn is_bases(cell: &[u8]) -> bool {
    let bases = cell.iter().filter(|byte| b"ACGTUNacgtun".contains(byte)).count();
    cell.len() > 4 && 5 * bases >= 4 * cell.len()
}

fn is_like_sequence(cell: &[u8], alphabet: Alphabet) -> bool {
    let is_valid = cell.iter().all(|&byte| byte == b' ' || alphabet.accepts(byte));
    (is_valid && cell.iter().any(u8::is_ascii_alphabetic)) || is_bases(cell)
}

/// Whether the rows are really one sequence printed in blocks of equal width, perhaps with a position before each row.
fn is_grouped_sequence(rows: &[Row], alphabet: Alphabet) -> bool {
    let mut position = 1;
    rows.iter().all(|row| {
        let is_numbered = row[0] == position.to_string().as_bytes();
        let blocks: Row = row.iter().skip(is_numbered.into()).copied().filter(|cell| !cell.is_empty()).collect();
        let Some((last, others)) = blocks.split_last() else { return false };
        position += blocks.iter().map(|block| block.len()).sum::<usize>();
        let width = others.first().map_or(last.len(), |first| first.len());
        let is_plain = |block: &&[u8]| match alphabet {
            Alphabet::Dna if width < MAX_LETTER_GROUP => block.iter().all(|byte| b"ACGTUNacgtun".contains(byte)),
            _ => width >= MAX_LETTER_GROUP && block.iter().all(|&byte| alphabet.accepts(byte)),
        };
        (others.is_empty() || width <= MAX_LETTER_GROUP)
            && last.len() <= width
            && others.iter().all(|block| block.len() == width)
            && blocks.iter().all(is_plain)
    })
}
