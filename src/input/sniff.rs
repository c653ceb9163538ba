//! Tells from its first bytes what an uncompressed input is.

use std::io::{self, BufRead};

use anyhow::{Context as _, Result, bail};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::letters::is_break;
use super::lookahead::Lookahead;
use super::parser::{BOM, skip_blank_lines};
use super::warnings::Warning;
use super::{Context, Source};
use crate::sequence::Alphabet;

/// How far to look for the first header. Tests look less far, so that short inputs arrive in pieces.
const WINDOW: usize = if cfg!(any(test, fuzzing)) { 64 } else { 1 << 16 };

/// A line above the first header is sequence, not a title, from this many valid letters on.
const LEAST_SEQUENCE: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    /// Also bare sequence, and nothing at all.
    Fasta,
    Fastq,
    Bam,
}

pub(super) fn utf16_encoding(input: &mut Lookahead) -> io::Result<Option<&'static Encoding>> {
    Ok(match input.peek(4)? {
        [0xff, 0xfe, 0, 0, ..] => None,
        [0xff, 0xfe, ..] | [1..0x80, 0, 1..0x80, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..0x80, 0, 1..0x80, ..] => Some(UTF_16BE),
        _ => None,
    })
}

pub(super) fn to_utf8(mut input: Lookahead) -> io::Result<Lookahead> {
    Ok(match utf16_encoding(&mut input)? {
        Some(encoding) => {
            Lookahead::new(encoding_rs_io::DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(input))
        }
        None => input,
    })
}

/// Leaves the input at its first record.
pub(super) fn format(input: &mut Lookahead, source: &Source, context: Context) -> Result<Format> {
    let label = || source.label();
    if input.peek(4).with_context(label)?.starts_with(b"BAM\x01") {
        return Ok(Format::Bam);
    }
    skip_blank_lines(input, context.alphabet).with_context(label)?;
    let start = input.peek(WINDOW).with_context(label)?;
    let start = &start[..start.len().min(WINDOW)];
    let header = first_header(start, context.alphabet);
    if let Some((kind, remedy)) = foreign_format(start, header.is_some()) {
        bail!("{}: this is {kind}, not FASTA, FASTQ or BAM; {remedy}", label());
    }
    let Some(header) = header else { return Ok(Format::Fasta) };
    let format = if start[header] == b'@' { Format::Fastq } else { Format::Fasta };
    if start[..header].split(|&byte| is_break(byte)).any(|line| is_from_a_record(line, context.alphabet)) {
        // If this is a record with a damaged header, the parser reports it.
        context.warnings.add(Warning::SequenceAboveHeader, label);
    } else if header > 0 {
        context.warnings.add(Warning::Title, label);
        input.consume(header);
    }
    Ok(format)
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

fn is_from_a_record(line: &[u8], alphabet: Alphabet) -> bool {
    let is_layout = |byte: u8| alphabet == Alphabet::Dna && (byte.is_ascii_whitespace() || byte.is_ascii_digit());
    let is_sequence = line.iter().all(|&byte| alphabet.accepts(byte) || is_layout(byte))
        && line.iter().filter(|byte| byte.is_ascii_alphabetic()).count() >= LEAST_SEQUENCE;
    alphabet != Alphabet::Text && (is_sequence || line == b"+")
}

/// What else the input is, and how to convert it.
fn foreign_format(start: &[u8], has_header: bool) -> Option<(&'static str, &'static str)> {
    const SAVE: &str = "save the sequence as plain text";
    const SEQRET: &str = "convert it, for example with `seqret -osformat fasta`";
    const SAMTOOLS: &str = "convert it with `samtools fastq`";
    let begins = |prefix: &str| start.starts_with(prefix.as_bytes());
    let begins_tag =
        |tag: &&str| start.get(..tag.len()).is_some_and(|bytes| bytes.eq_ignore_ascii_case(tag.as_bytes()));
    let first_line = start.split(|&byte| is_break(byte)).next().unwrap_or_default();
    let fields: Vec<&[u8]> = first_line.split(|&byte| byte == b'\t').take(12).collect();
    let is_number = |field: &[u8]| !field.is_empty() && field.iter().all(u8::is_ascii_digit);
    let is_sam = match fields[..] {
        [b"@HD" | b"@SQ" | b"@RG" | b"@PG", [_, _, b':', ..], ..] => true,
        [[first, ..], flag, _, position, ..] => {
            !b">@".contains(first) && fields.len() >= 10 && is_number(flag) && is_number(position)
        }
        _ => false,
    };
    Some(match start {
        [b'C', b'R', b'A', b'M', 1..=4, ..] => ("CRAM", SAMTOOLS),
        [0x43, 0x27, 0x41, 0x1a, ..] | [0x1a, 0x41, 0x27, 0x43, ..] => ("a 2bit file", "convert it with `twoBitToFa`"),
        [b'P', b'K', 3, 4, ..] => (
            "a word-processor file (Word, OpenDocument) or another ZIP archive",
            "unpack it, or save the sequence as plain text",
        ),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => ("a word-processor file (Word) or a spreadsheet", SAVE),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => ("UTF-32 text", "save it as UTF-8"),
        _ if begins("{\\rtf") => ("a word-processor file (RTF)", SAVE),
        _ if begins("%PDF-") => ("a PDF file", SAVE),
        _ if is_sam => ("SAM", SAMTOOLS),
        _ if begins("LOCUS  ") || (!has_header && (begins("LOCUS ") || begins("LOCUS\t"))) => {
            ("a GenBank file", SEQRET)
        }
        _ if begins("ID   ") => ("an EMBL or UniProt file", SEQRET),
        _ if begins("##gff-version") => ("a GFF file", "give the genome's FASTA file"),
        _ if begins("##fileformat=VCF") => ("a VCF file", "give the genome's FASTA file"),
        _ if ["<!doctype", "<html", "<head", "<body", "<pre", "<!--", "<?xml"].iter().any(begins_tag) => {
            ("HTML or XML", "a download may have saved a web page in place of the sequence")
        }
        _ if start.get(257..263).is_some_and(|magic| magic == b"ustar\0" || magic == b"ustar ")
            && first_line.contains(&0) =>
        {
            ("a tar archive", "unpack it first")
        }
        _ => return None,
    })
}
