//! The formats that palfind does not read, and how to convert each.

use memchr::memmem;

use super::table::content::{Content, MIN_SURE_LEN};
use super::text::letters::{find_break, is_break};
use super::text::split::{self, is_number};
use crate::sequence::Alphabet;

/// The name of the input's format and a remedy, if palfind does not read that format. The remedy may name `[settings]`.
pub(super) fn foreign_format(start: &[u8], alphabet: Alphabet) -> Option<(&'static str, &'static str)> {
    const SAVE_AS_TEXT_ADVICE: &str = "save the sequence as plain text";
    const DEGAP_ADVICE: &str =
        "pipe its sequences in without their gaps, with EMBOSS: `degapseq -auto -stdout FILE | palfind`";
    let begins = |prefix: &str| start.starts_with(prefix.as_bytes());
    let begins_tag =
        |tag: &&str| start.get(..tag.len()).is_some_and(|bytes| bytes.eq_ignore_ascii_case(tag.as_bytes()));
    let first_line = &start[..find_break(start).unwrap_or(start.len())];
    // With the text alphabet, any line is valid input, so the text formats below are not refused.
    let is_text = alphabet == Alphabet::Text;
    Some(match start {
        [b'C', b'R', b'A', b'M', 1..=4, ..] => {
            ("CRAM", "pipe it in: `samtools fastq --reference genome.fa reads.cram | palfind`")
        }
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => ("UTF-32 text", "save it as UTF-8"),
        _ if begins("{\\rtf") => ("a word-processor file (RTF)", SAVE_AS_TEXT_ADVICE),
        _ if begins("%PDF-") => ("a PDF file", SAVE_AS_TEXT_ADVICE),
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
        // A FASTA or FASTQ header may have tabs too.
        _ if is_text || begins(">") || begins("@") => return None,
        _ if is_own_output(first_line)
            || (is_bed(start, alphabet) && split::fields(first_line, b'\t').any(is_hit_name)) =>
        {
            ("output of palfind", "give the sequence that was searched")
        }
        _ if is_paf(first_line) => ("a PAF file", "it has alignments but no sequence, so give the FASTA or FASTQ file"),
        _ if is_bed(start, alphabet) => (
            "a BED file",
            "give the FASTA file, and name this one with [regions_file]; add [each_region] to search each on its strand",
        ),
        _ if begins("CLUSTAL ") || begins("CLUSTALW") || begins("MUSCLE (") => ("a Clustal alignment", DEGAP_ADVICE),
        _ if begins("# STOCKHOLM") => ("a Stockholm alignment", DEGAP_ADVICE),
        _ if begins("#NEXUS") => ("a NEXUS alignment", DEGAP_ADVICE),
        _ if is_phylip(first_line) && start.len() > first_line.len() + 2 => ("a PHYLIP alignment", DEGAP_ADVICE),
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
    let words: Vec<&[u8]> = split::fields(first_line, b' ').collect();
    let (numbers, options) = words.split_at(words.len().min(2));
    numbers.len() == 2
        && numbers.concat().iter().all(u8::is_ascii_digit)
        && options.iter().all(|word| word.len() == 1 && b"IiSs".contains(&word[0]))
}

/// Whether this is the first line of palfind's own output: TSV, JSON Lines or drawings.
fn is_own_output(first_line: &[u8]) -> bool {
    let fields: Vec<&[u8]> = split::fields(first_line, b'\t').take(16).collect();
    match fields[..] {
        [b"file", b"record", b"start", b"end", b"left_start", ..] => true,
        // The TSV of every shard but the first has no header line.
        [_, _, start, end, left_start, _, _, right_end, _, _, _, _, _, _, _, _] => {
            fields[2..12].iter().all(|field| is_number(field)) && (start, end) == (left_start, right_end)
        }
        _ => {
            let words: Vec<&[u8]> = split::fields(first_line, b' ').take(3).collect();
            first_line.starts_with(b"{\"file\":") || matches!(words[..], [_, name, b"arm"] if is_hit_name(name))
        }
    }
}

/// Whether a word is a name that palfind gives to hits, such as `IR_12-4-1`.
fn is_hit_name(word: &[u8]) -> bool {
    let numbers = word.strip_prefix(b"IR_").or(word.strip_prefix(b"MR_")).unwrap_or_default();
    numbers.split(|&byte| byte == b'-').map(is_number).eq([true; 3])
}

fn is_paf(first_line: &[u8]) -> bool {
    let fields: Vec<&[u8]> = split::fields(first_line, b'\t').take(12).collect();
    matches!(fields[..], [_, _, _, _, b"+" | b"-" | b"*", _, _, _, _, _, _, _])
        && fields[1..4].iter().chain(&fields[6..]).all(|field| is_number(field))
}

/// Whether the text is BED without sequences. BED with a column of sequences, such as primers, is read as a table.
fn is_bed(start: &[u8], alphabet: Alphabet) -> bool {
    let is_heading = |line: &&[u8]| [&b"#"[..], b"track ", b"browser "].iter().any(|word| line.starts_with(word));
    let mut rows = start.split(|&byte| is_break(byte)).filter(|line| !line.is_empty() && !is_heading(line));
    let fields: Vec<&[u8]> = split::fields(rows.next().unwrap_or_default(), b'\t').collect();
    let is_sequence = |cell: &&[u8]| {
        let is_word = cell.iter().all(|&byte| byte.is_ascii_alphabetic() && alphabet.accepts(byte));
        Content::of(cell, Alphabet::Dna).has_sequence() || (is_word && cell.len() >= MIN_SURE_LEN)
    };
    matches!(fields[..], [_, start, end, ..] if is_number(start) && is_number(end)) && !fields.iter().any(is_sequence)
}
