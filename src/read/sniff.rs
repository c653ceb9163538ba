//! Detects the format of a decompressed input from its first bytes.

use std::collections::HashSet;
use std::io::BufRead;

use super::context::Context;
use super::foreign::foreign_format;
use super::input::Input;
use super::lookahead::Lookahead;
use super::table::{self, detect, workbook};
use super::text::letters::{find_break, is_break};
use super::text::parser::{BOM, GFF_SIGNATURE, skip_blank_lines};
use super::text::split::{is_number, is_sequence_line};
use super::text::{flat_start, gfa, gff};
use crate::message::error::{Result, SearchError};
use crate::message::warning::WarningKind;
use crate::message::wording::with_settings;
use crate::query::Query;
use crate::sequence::Alphabet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InputFormat {
    Fasta,
    /// Sequence that does not begin with a header, or an empty input. `skipped_lines` counts the blank and comment
    /// lines above the sequence, and is `None` if a FASTA header comes later.
    Bare {
        skipped_lines: Option<u64>,
    },
    Fastq,
    /// GenBank or EMBL.
    Flat,
    Gfa,
    Table {
        separator: u8,
    },
    Workbook,
    Sam,
    Bam,
    SnapGene,
    TwoBit,
}

impl InputFormat {
    /// Whether the format lacks FASTA-style headers, so that a record cannot be found from an arbitrary byte offset.
    pub fn has_no_headers(self) -> bool {
        matches!(self, Self::Flat | Self::Gfa | Self::Table { .. } | Self::Workbook | Self::SnapGene | Self::TwoBit)
    }
}

/// Detects the format and advances to the first record. For GFF3, it gives `context.circles` the circular records.
pub(crate) fn format(input: &mut Lookahead, source: &Input, context: Context) -> Result<InputFormat> {
    let alphabet = context.query.alphabet;
    context.circles.set_gff_circles(HashSet::new());
    match input.peek(16).map_err(source.failure())? {
        [b'B', b'A', b'M', 1, ..] => return Ok(InputFormat::Bam),
        [0x43, 0x27, 0x41, 0x1a, ..] | [0x1a, 0x41, 0x27, 0x43, ..] => return Ok(InputFormat::TwoBit),
        [9, 0, 0, 0, 14, ..] => return Ok(InputFormat::SnapGene),
        start if workbook::may_be_workbook(start) => return Ok(InputFormat::Workbook),
        _ => {}
    }
    let window = context.runtime.sizes.sniff_bytes;
    // A table is looked for before comments are skipped, since its header and its rows may start with `#` or `;`.
    if let Some(separator) = table_separator(input.peek(window).map_err(source.failure())?, window, context.query) {
        return Ok(InputFormat::Table { separator });
    }
    let skipped_lines = skip_blank_lines(input, alphabet).map_err(source.failure())?;
    let start = input.peek(window).map_err(source.failure())?;
    let start = &start[..start.len().min(window)];
    let header = first_header(start, alphabet);
    if is_sam(start, window) {
        return Ok(InputFormat::Sam);
    }
    let is_text = alphabet == Alphabet::Text;
    if is_gff(start, alphabet) {
        let cause = "this GFF file has no ##FASTA section, and so no sequence; give the genome's FASTA file";
        let circles = gff::skip_features(input).map_err(source.failure())?;
        context.circles.set_gff_circles(circles.ok_or_else(|| SearchError::bad_input(cause).in_input(source.label()))?);
        return Ok(InputFormat::Fasta);
    }
    if !is_text && gfa::looks_like_gfa(start) {
        return Ok(InputFormat::Gfa);
    }
    if let Some((kind, remedy)) = foreign_format(start, alphabet) {
        let cause = format!("this is {kind}, which palfind does not read; {}", with_settings(remedy));
        return Err(SearchError::bad_input(cause).in_input(source.label()));
    }
    if flat_start::has_record(start, header, alphabet) {
        return Ok(InputFormat::Flat);
    }
    let Some(header) = header else {
        if detect::is_other_table(start, context.query) {
            return Err(table::no_sequences().in_input(source.label()));
        }
        return Ok(InputFormat::Bare { skipped_lines: Some(skipped_lines) });
    };
    let format = if start[header] == b'@' { InputFormat::Fastq } else { InputFormat::Fasta };
    if start[..header].split(|&byte| is_break(byte)).any(|line| is_sequence_line(line, alphabet)) {
        // If those lines belong to a record whose header is damaged, the parser reports the error.
        context.warnings.add(WarningKind::SequenceAboveHeader, || source.label());
        return Ok(if format == InputFormat::Fasta { InputFormat::Bare { skipped_lines: None } } else { format });
    }
    if header > 0 {
        context.warnings.add(WarningKind::Title, || source.label());
        input.consume(header);
    }
    Ok(format)
}

/// The separator of a table of sequences. `None` for the other formats, several of which look like one.
fn table_separator(start: &[u8], window: usize, query: &Query) -> Option<u8> {
    let (start, alphabet) = (&start[..start.len().min(window)], query.alphabet);
    let separator = detect::separator(start, query)?;
    let mut rest = Lookahead::of_slice(start);
    skip_blank_lines(&mut rest, alphabet).ok()?;
    let rest = rest.buffered();
    let is_other_format = is_sam(rest, window - (start.len() - rest.len()))
        || is_gff(rest, alphabet)
        || gfa::looks_like_gfa(rest)
        || foreign_format(rest, alphabet).is_some()
        || flat_start::has_record(rest, first_header(rest, alphabet), alphabet);
    (!is_other_format).then_some(separator)
}

fn is_gff(start: &[u8], alphabet: Alphabet) -> bool {
    start.starts_with(GFF_SIGNATURE) || (alphabet != Alphabet::Text && gff::is_feature(first_line(start)))
}

fn first_line(start: &[u8]) -> &[u8] {
    &start[..find_break(start).unwrap_or(start.len())]
}

fn is_sam(start: &[u8], window: usize) -> bool {
    let first_line = first_line(start);
    let fields: Vec<&[u8]> = first_line.split(|&byte| byte == b'\t').take(12).collect();
    match fields[..] {
        [b"@HD" | b"@SQ" | b"@RG" | b"@PG", [_, _, b':', ..], ..] | [b"@CO", _, ..] => true,
        [[first, ..], flag, _, position, quality, cigar, ..] => {
            // A long read's line may not reach its tenth field within the `window` bytes that are examined.
            let has_fields = fields.len() >= 10 || first_line.len() == window;
            let is_cigar = cigar == b"*" || (cigar.first().is_some_and(u8::is_ascii_digit) && !is_number(cigar));
            !b">@".contains(first) && has_fields && is_cigar && [flag, position, quality].into_iter().all(is_number)
        }
        _ => false,
    }
}

fn first_header(start: &[u8], alphabet: Alphabet) -> Option<usize> {
    let is_text = alphabet == Alphabet::Text;
    let mut offset = 0;
    for line in start.split_inclusive(|&byte| is_break(byte)).take_while(|line| line[0] != 0) {
        let content = line.strip_prefix(BOM).unwrap_or(line);
        let content = if is_text { content } else { content.trim_ascii_start() };
        if content.starts_with(b">") || (content.starts_with(b"@") && (offset == 0 || !is_text)) {
            return Some(offset + line.len() - content.len());
        }
        if line.contains(&0) {
            break;
        }
        offset += line.len();
    }
    None
}
