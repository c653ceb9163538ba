//! Tells from its first lines whether a text is a table of sequences, and what separates its cells.

use super::cells::{ONE_COLUMN, Row, rows_of};
use super::columns::{Layout, is_bases, is_comment};
use super::content::{Content, MIN_SURE_LEN, is_valid, letters_of};
use super::words;
use crate::query::Query;
use crate::read::text::letters::is_break;
use crate::read::text::parser::BOM;
use crate::sequence::Alphabet;

/// The most letters per block in a sequence that is printed in spaced blocks, as in GenBank.
const MAX_BLOCK_LEN: usize = 10;

/// A longer line that starts with `>` is taken for a FASTA header, since the next line may be out of sight.
const MAX_OLIGO_ROW_LEN: usize = 10_000;

/// The separator under which most rows have a valid sequence. `None` if the text is no table of sequences.
pub(in crate::read) fn separator(start: &[u8], query: &Query) -> Option<u8> {
    let alphabet = query.alphabet;
    if alphabet == Alphabet::Text || is_sequence_file(start, query) {
        return None;
    }
    let is_possible = |separator: &u8| match *separator {
        b' ' => alphabet == Alphabet::Dna,
        ONE_COLUMN => query.per_line,
        _ => start.contains(separator),
    };
    let scored = [b'\t', b',', b';', b' ', ONE_COLUMN].into_iter().filter(is_possible).filter_map(|separator| {
        let mut rows = rows_of(start, separator, true);
        if separator == b' ' {
            rows = rows.iter().map(words::join_blocks).collect();
        }
        Some((valid_rows(&rows, separator, alphabet)?, separator))
    });
    // Of equal ones the first wins.
    scored.rev().max_by_key(|(valid_rows, _)| *valid_rows).map(|(_, separator)| separator)
}

/// Whether a text that is no table of sequences still seems to be a table.
pub(in crate::read) fn is_other_table(start: &[u8], query: &Query) -> bool {
    let is_grid = |separator: u8| {
        let rows: Vec<Row> =
            rows_of(start, separator, true).into_iter().filter(|row| !is_comment(row)).take(2).collect();
        let has_bases = |row: &Row| row.cells().any(is_bases);
        matches!(&rows[..], [one, two] if one.len() == two.len() && one.filled_cells() > 1 && !rows.iter().any(has_bases))
    };
    query.alphabet != Alphabet::Text
        && !lines(start).all(|line| {
            is_sequence_line(
                &line.iter().map(|&byte| if byte == b'\t' { b' ' } else { byte }).collect::<Vec<u8>>(),
                query.alphabet,
            )
        })
        && [b'\t', b',', b';'].into_iter().any(is_grid)
}

/// The lines that are neither empty nor comments.
fn lines(start: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = start.split(|&byte| is_break(byte)).map(|line| line.strip_prefix(BOM).unwrap_or(line).trim_ascii());
    lines.filter(|line| !matches!(line, [] | [b'#' | b';', ..]))
}

/// Whether a line has only letters, spaces and position numbers.
fn is_sequence_line(line: &[u8], alphabet: Alphabet) -> bool {
    let mut words = line.split(|byte| b" \xc2\xa0".contains(byte));
    words.all(|word| word.iter().skip_while(|byte| byte.is_ascii_digit()).all(|&byte| alphabet.accepts(byte)))
}

/// Whether the text is FASTA, FASTQ or sequence with no header.
fn is_sequence_file(start: &[u8], query: &Query) -> bool {
    let is_sequence = |line: &[u8]| is_sequence_line(line, query.alphabet);
    let mut after_header = lines(start).skip_while(|line| !b">@".contains(&line[0]));
    if let Some(header) = after_header.next() {
        return header.len() > MAX_OLIGO_ROW_LEN || after_header.any(is_sequence);
    }
    // Among oligos these are vendors' marks. In other sequences they are gaps.
    let has_marks =
        |line: &[u8]| query.per_line && query.alphabet == Alphabet::Dna && memchr::memchr2(b'-', b'*', line).is_some();
    lines(start).next().is_some() && lines(start).all(|line| is_sequence(line) && !has_marks(line))
}

/// The number of rows that have a valid sequence. `None` if the rows are no table of sequences.
fn valid_rows(rows: &[Row], separator: u8, alphabet: Alphabet) -> Option<usize> {
    let is_loose = [b' ', ONE_COLUMN].contains(&separator);
    // If the columns are ambiguous, the reader reports that.
    let layout = Layout::of(rows, alphabet, !is_loose)?.unwrap_or_default();
    let has_sequence = |row: &Row| row.cells().any(|cell| Content::of(cell, alphabet) == Content::Sequence);
    let body: Vec<&Row> =
        rows[layout.heading_rows..].iter().filter(|row| !is_comment(row) || has_sequence(row)).collect();
    let is_marked = |row: &Row| matches!(row.cell(0), [b'>' | b'@', ..]);
    let has_header = layout.header.len() > 1 && !layout.has_title && !is_marked(&layout.header);

    // A name may start with `>`, but a row that has such a name and no sequence is the header of a FASTA record.
    let is_fasta = |row: &Row| is_marked(row) && (row.len() < 2 || !(has_header || has_sequence(row)));
    let is_split = |row: &&&Row| if b",;".contains(&separator) { row.len() > 1 } else { row.filled_cells() > 1 };
    let is_bare = 2 * body.iter().filter(is_split).count() <= body.len()
        || rows[..layout.heading_rows].iter().any(|row| row.len() == 1 && is_bases(row.cell(0)))
        || (b"\t ".contains(&separator) && is_grouped_sequence(&body, alphabet));
    if rows.iter().any(is_fasta) || (is_bare && separator != ONE_COLUMN && !has_header) {
        return None;
    }
    let is_valid_cell = |cell: &[u8]| {
        let letters = letters_of(cell, alphabet);
        is_valid(&letters, alphabet) && (separator != b' ' || letters.len() >= MIN_SURE_LEN)
    };
    let count = body.iter().filter(|row| row.cells().any(is_valid_cell)).count();
    // Prose is split by spaces too, and so is a sequence with a wrong letter.
    let has_names = |row: &&Row| {
        row.cells()
            .any(|cell| matches!(Content::of(cell, alphabet), Content::Text | Content::Letters | Content::Number))
    };
    (separator != b' ' || (2 * count > body.len() && body.iter().all(has_names))).then_some(count)
}

/// Whether the rows are really one sequence printed in blocks of equal width, perhaps with a position before each row.
fn is_grouped_sequence(rows: &[&Row], alphabet: Alphabet) -> bool {
    let mut position = 1;
    rows.iter().all(|row| {
        let mut blocks: Vec<&[u8]> = row.cells().filter(|cell| !cell.is_empty()).collect();
        blocks.drain(..usize::from(blocks[0] == position.to_string().as_bytes()));
        let Some((last, others)) = blocks.split_last() else { return false };
        position += blocks.iter().map(|block| block.len()).sum::<usize>();
        let width = others.first().map_or(last.len(), |first| first.len());
        let is_plain = |block: &&[u8]| match alphabet {
            Alphabet::Dna if width < MAX_BLOCK_LEN => block.iter().all(|byte| b"ACGTUNacgtun".contains(byte)),
            _ => width >= MAX_BLOCK_LEN && block.iter().all(|&byte| alphabet.accepts(byte)),
        };
        (others.is_empty() || width <= MAX_BLOCK_LEN)
            && last.len() <= width
            && others.iter().all(|block| block.len() == width)
            && blocks.iter().all(is_plain)
    })
}
