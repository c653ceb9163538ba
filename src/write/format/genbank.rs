//! The lines of a GenBank record: its head, a feature for a hit, and its sequence.

use std::io::{self, Write};
use std::ops::Range;

use super::table::push_value;
use crate::message::printable::{decode, printable};
use crate::query::Rank;
use crate::results::field::{Field, Scratch, Value};
use crate::results::records::LONGEST_STRUCTURE;
use crate::results::repeat::Repeat;
use crate::sequence::Batch;
use crate::sequence::feature_table::{FEATURES_LINE, push_feature, push_plain_qualifier, push_qualifier, push_wrapped};
use crate::sequence::original::{Annotation, Original};

pub(in crate::write) const LETTERS_PER_LINE: usize = 60;

/// A record's own lines: those up to the end of its feature table, and any after it.
fn own_lines(original: &Original) -> (&[u8], &[u8]) {
    let Annotation::Features { lines, .. } = &original.annotation else { return (&[], &[]) };
    let sections = lines
        .split_inclusive(|&byte| byte == b'\n')
        .rev()
        .skip_while(|line| !line.starts_with(b" ") && *line != FEATURES_LINE);
    let has_features = memchr::memmem::find(lines, FEATURES_LINE).is_some();
    lines.split_at(if has_features { sections.map(<[u8]>::len).sum() } else { lines.len() })
}

pub(in crate::write) fn push_head(batch: &Batch, record: usize, out: &mut Vec<u8>) {
    let original = batch.original(record);
    let locus = if let Annotation::Features { locus, .. } = &original.annotation { decode(locus) } else { "".into() };
    // Plasmid editors rarely keep to the columns of the LOCUS line, so it is made anew from the words that it has.
    let words: Vec<&str> = locus.split_whitespace().skip(1).collect();
    let after_length = || words.iter().copied().skip_while(|word| !word.ends_with("bp")).skip(1);
    let own_name = words.first().filter(|_| {
        words.get(2) == Some(&"bp") && memchr::memmem::find(own_lines(original).0, b"\nACCESSION").is_some()
    });
    let name = own_name.map_or(batch.names.name(record), |name| name.as_bytes());
    let name = if name.is_empty() { "unnamed".to_owned() } else { printable(name).replace(char::is_whitespace, "_") };
    let molecule = after_length().find(|word| word.ends_with("NA") && word.len() <= 7 && *word != "UNA");
    let molecule = molecule.unwrap_or(if batch.names.is_rna(record) { "RNA" } else { "DNA" });
    let (strands, molecule) = molecule.split_at(if molecule.find('-') == Some(2) { 3 } else { 0 });
    let is_division =
        |word: &&str| word.len() == 3 && word.bytes().all(|byte| byte.is_ascii_uppercase()) && *word != molecule;
    let is_date = |word: &&str| word.len() == 11 && word.split('-').map(str::len).eq([2, 3, 4]);
    let (division, date) =
        (after_length().find(is_division).unwrap_or("UNK"), after_length().find(is_date).unwrap_or("01-JAN-1980"));
    let (len, topology) = (original.len(), if batch.is_circle { "circular" } else { "linear" });
    let width = 27usize.saturating_sub(name.chars().count());
    out.extend(
        format!("LOCUS       {name} {len:width$} bp {strands:3}{molecule:8}{topology:9}{division} {date}\n").bytes(),
    );

    let lines = own_lines(original).0;
    if lines.is_empty() || lines.starts_with(FEATURES_LINE) {
        let words: Vec<String> =
            decode(&original.description).split_whitespace().map(|word| printable(word.as_bytes())).collect();
        push_wrapped("DEFINITION  ", &(words.join(" ") + "."), b' ', out);
    }
    out.extend_from_slice(lines);
    if memchr::memmem::find(lines, FEATURES_LINE).is_none() {
        out.extend_from_slice(FEATURES_LINE);
    }
}

pub(in crate::write) fn push_hit(repeat: &Repeat, fields: &[Field], scratch: &mut Scratch, out: &mut Vec<u8>) {
    let (is_minus, len) = (repeat.strand() == '-', repeat.record_len());
    if repeat.query.rank == Rank::Terminator {
        push_feature("regulatory", std::slice::from_ref(&(repeat.start()..repeat.end())), is_minus, len, out);
        push_qualifier("regulatory_class", "terminator", out);
    } else {
        push_feature("repeat_region", &[repeat.left_arm(), repeat.right_arm()], is_minus, len, out);
        // The INSDC has no type for a mirror repeat.
        push_plain_qualifier("rpt_type", if repeat.query.revcomp { "inverted" } else { "other" }, out);
    }
    push_qualifier("label", &repeat.label(), out);
    let mut note = b"found by palfind".to_vec();
    for &field in fields.iter().filter(|field| field.is_in_gff3()) {
        match repeat.value(field, scratch) {
            Value::Decimal(None) | Value::Text(b"") => {}
            Value::Text(text) if field == Field::Structure && text.len() > LONGEST_STRUCTURE => {}
            Value::Text(text) => note.extend(format!("; {}={}", field.name(), decode(text)).bytes()),
            value => {
                note.extend(format!("; {}=", field.name()).bytes());
                push_value(repeat.query, field, value, &mut note);
            }
        }
    }
    push_qualifier("note", &decode(&note), out);
}

pub(in crate::write) fn push_letters(original: &Original, range: Range<usize>, out: &mut Vec<u8>) -> io::Result<()> {
    if range.start == 0 {
        out.extend(own_lines(original).1.iter().chain(b"ORIGIN\n"));
    }
    for (start, line) in
        (range.start + 1..).step_by(LETTERS_PER_LINE).zip(original.letters(range.clone())?.chunks(LETTERS_PER_LINE))
    {
        write!(out, "{start:9}")?;
        for block in line.chunks(10) {
            out.push(b' ');
            out.extend_from_slice(block);
        }
        out.push(b'\n');
    }
    out.extend_from_slice(if range.end == original.len() { b"//\n" } else { b"" });
    Ok(())
}
