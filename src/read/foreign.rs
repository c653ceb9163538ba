//! The formats that palfind does not read, and how to convert each.

use memchr::memmem;

use super::text::letters::find_break;
use super::text::split::cells;
use crate::sequence::Alphabet;

/// What else the input is, and how to convert it.
pub(super) fn foreign_format(start: &[u8], alphabet: Alphabet) -> Option<(&'static str, &'static str)> {
    const SAVE: &str = "save the sequence as plain text";
    const DEGAP: &str =
        "pipe its sequences in without their gaps, with EMBOSS: `degapseq -auto -stdout FILE | palfind`";
    let begins = |prefix: &str| start.starts_with(prefix.as_bytes());
    let begins_tag =
        |tag: &&str| start.get(..tag.len()).is_some_and(|bytes| bytes.eq_ignore_ascii_case(tag.as_bytes()));
    let first_line = &start[..find_break(start).unwrap_or(start.len())];
    // In text, the first line of an alignment is a record like any other.
    let is_text = alphabet == Alphabet::Text;
    Some(match start {
        [b'C', b'R', b'A', b'M', 1..=4, ..] => {
            ("CRAM", "pipe it in: `samtools fastq --reference genome.fa reads.cram | palfind`")
        }
        [b'P', b'K', 3, 4, ..] => (
            "a word-processor file, a workbook or another ZIP archive",
            "save a sequence as plain text and a table as CSV, or unpack it",
        ),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            ("a word-processor file or a workbook", "save a sequence as plain text, and a table as CSV")
        }
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => ("UTF-32 text", "save it as UTF-8"),
        _ if begins("{\\rtf") => ("a word-processor file (RTF)", SAVE),
        _ if begins("%PDF-") => ("a PDF file", SAVE),
        _ if begins("##fileformat=VCF") => ("a VCF file", "give the genome's FASTA file"),
        _ if ["<!doctype", "<html", "<head", "<body", "<pre", "<!--", "<?xml"].iter().any(begins_tag) => {
            ("HTML or XML", "a download may have saved a web page in place of the sequence")
        }
        _ if start.get(257..263).is_some_and(|magic| magic == b"ustar\0" || magic == b"ustar ")
            && first_line.contains(&0) =>
        {
            ("a tar archive", "unpack it first")
        }
        [b'A', b'B', b'I', b'F', 0, ..] | [b'.', b's', b'c', b'f', 0, ..] => {
            ("a Sanger trace (.ab1 or SCF)", "pipe its bases in with EMBOSS: `seqret -auto -stdout FILE | palfind`")
        }
        _ if is_text => return None,
        _ if begins("CLUSTAL ") || begins("CLUSTALW") || begins("MUSCLE (") => ("a Clustal alignment", DEGAP),
        _ if begins("# STOCKHOLM") => ("a Stockholm alignment", DEGAP),
        _ if begins("#NEXUS") => ("a NEXUS alignment", DEGAP),
        _ if is_phylip(first_line) && start.len() > first_line.len() + 2 => ("a PHYLIP alignment", DEGAP),
        _ if begins("##maf")
            || begins("a score=")
            || (begins("track ") && memmem::find(start, b"\n##maf").is_some()) =>
        {
            (
                "a MAF alignment",
                "pipe its sequences in: `awk '$1 == \"s\" { gsub(/-/, \"\", $7); print \">\" $2 \":\" $3; print $7 }' FILE | palfind`",
            )
        }
        _ => return None,
    })
}

/// PHYLIP begins with the number of sequences and their length, and perhaps letters for options.
fn is_phylip(first_line: &[u8]) -> bool {
    let words: Vec<&[u8]> = cells(first_line, b' ').collect();
    let (numbers, options) = words.split_at(words.len().min(2));
    numbers.len() == 2
        && numbers.concat().iter().all(u8::is_ascii_digit)
        && options.iter().all(|word| word.len() == 1 && b"IiSs".contains(&word[0]))
}
