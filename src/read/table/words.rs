//! Tables that are split by spaces. A name or a sequence there can have spaces too, so words are grouped into cells.

use super::cells::Row;
use super::content::{Content, is_valid};
use super::marks::bases_of;
use crate::sequence::Alphabet;

/// The widths of the blocks in which sequences are printed.
const BLOCK_LENS: [usize; 2] = [3, 10];

/// Joins the blocks of each sequence, and marks such as `5'`, into one cell.
pub(super) fn join_blocks(row: &Row) -> Row {
    let (mut cells, mut previous_len) = (Vec::<Vec<u8>>::new(), None);
    for word in row.cells() {
        let bases = bases_of(word);
        let len = (bases.is_empty() || is_valid(&bases, Alphabet::Dna)).then_some(bases.len());
        let continues = previous_len.zip(len).is_some_and(|(previous, len)| match len {
            0 => word.len() > 1 && previous > 0,
            _ => {
                (previous == 0 && cells.last().is_some_and(|mark| mark.len() > 1))
                    || (BLOCK_LENS.contains(&previous) && len <= previous)
            }
        });
        match cells.last_mut().filter(|_| continues) {
            Some(cell) => cell.extend(b" ".iter().chain(word)),
            None => cells.push(word.to_vec()),
        }
        previous_len = len;
    }
    row.with_cells(cells)
}

/// Whether the first sequence is not in the same column in all rows, as when some names have spaces.
pub(super) fn is_ragged(rows: &[Row]) -> bool {
    let mut columns = rows.iter().filter_map(first_sequence);
    columns.next().is_some_and(|first| columns.any(|column| column != first))
}

/// Joins all words before the first sequence into one cell.
pub(super) fn join_name(row: &Row) -> Row {
    let cells: Vec<&[u8]> = row.cells().collect();
    let (name, rest) = cells.split_at(first_sequence(row).unwrap_or(cells.len()));
    row.with_cells([&name.join(&b' ')[..]].into_iter().chain(rest.iter().copied()))
}

fn first_sequence(row: &Row) -> Option<usize> {
    row.cells().position(|cell| Content::of(cell, Alphabet::Dna) == Content::Sequence)
}
