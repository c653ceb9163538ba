//! Formats an output row as text. Each format family has its own submodule.

pub(super) mod bed;
mod fasta;
pub(super) mod genbank;
pub(super) mod gff3;
mod paf;
pub(super) mod table;

use super::row::Row;
use super::style::Format;
use crate::results::drawing;
use crate::results::field::Scratch;

#[inline(always)]
pub(super) fn write(row: &Row, scratch: &mut Scratch, out: &mut Vec<u8>) {
    match row.style.format {
        Format::Bed => bed::bed6(row, scratch, out),
        Format::Bed12 => bed::bed12(row, out),
        Format::Bedpe => bed::bedpe(row, out),
        Format::Gff3 => gff3::write(row, scratch, out),
        Format::Tsv => table::tsv(row, scratch, out),
        Format::Jsonl => table::jsonl(row, scratch, out),
        Format::Fasta => fasta::write(row, out),
        Format::Pretty => drawing::draw(&row.repeat, row.style.has_colour, out),
        Format::Paf => paf::write(row, out),
        Format::Records | Format::Genbank => unreachable!("this format has no row for each hit"),
    }
}
