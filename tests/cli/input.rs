use crate::compress::{COMPRESSIONS, compress};
use crate::support::Scratch;

const QUERY: &str = "--revcomp --min-arm 3";
const ROW: &str = "a\t0\t6\tIR_3-0-0\t0\t.\n";

/// A test for each input, which must give [`ROW`] and just the warning named.
macro_rules! forms {
    ($($name:ident: $input:expr => $warning:expr,)*) => {$(
        #[test]
        fn $name() {
            let outcome = Scratch::new().palfind(QUERY, $input);
            assert_eq!(outcome.ok(), ROW);
            assert!(outcome.stderr.contains($warning) && outcome.stderr.lines().count() == $warning.len().min(1), "{outcome:?}");
        }
    )*};
}

/// A test for each input, which must be refused with the file's name and these phrases.
macro_rules! errors {
    ($($name:ident: $input:expr => $phrases:expr,)*) => {$(
        #[test]
        fn $name() {
            let scratch = Scratch::new();
            scratch.write("bad.in", $input);
            let outcome = scratch.palfind(&format!("{QUERY} bad.in"), "");
            outcome.fails(1, &$phrases);
            outcome.fails(1, &["bad.in"]);
        }
    )*};
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// Uncompressed BAM with one reference and these reads: name, flags, bases.
fn bam(reads: &[(&str, u16, &str)]) -> Vec<u8> {
    let mut bam = b"BAM\x01\x04\0\0\0junk\x01\0\0\0\x02\0\0\0r\0\x09\0\0\0".to_vec();
    for &(name, flags, bases) in reads {
        let codes: Vec<u8> = bases.chars().map(|base| "=ACMGRSVTWYHKDBN".find(base).unwrap() as u8).collect();
        let mut record = [&[0xff; 8][..], &[name.len() as u8 + 1, 0, 0, 0, 0, 0], &flags.to_le_bytes()].concat();
        record.extend((bases.len() as u32).to_le_bytes().into_iter().chain([0xff; 8]).chain([0; 4]));
        record.extend(
            name.bytes().chain([0]).chain(codes.chunks(2).map(|pair| pair[0] << 4 | pair.get(1).unwrap_or(&0))),
        );
        record.extend(vec![0xff; bases.len()]);
        bam.extend((record.len() as u32).to_le_bytes().into_iter().chain(record));
    }
    bam
}

fn without_last(count: usize, mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.truncate(bytes.len() - count);
    bytes
}

forms! {
    ragged_lines_and_no_final_newline: ">a\nGA\nATT\nC" => "",
    blank_lines_and_spaces: "\n>a\nGAA \n\n\tT\u{a0}TC\n\n" => "",
    legacy_no_break_space: b">a\nGAA\xa0TTC\n" => "",
    carriage_returns: ">a\rGAA\r\nT\nTC\r" => "",
    byte_order_marks: "\u{feff}>e\nC\n\u{feff}>f\nC\u{feff}>a\nGAATTC" => "",
    utf16_little_endian: utf16("\u{feff}>a é\r\nGAATTC\r\n", u16::to_le_bytes) => "",
    utf16_big_endian_without_a_mark: utf16(">a\nGAATTC\n", u16::to_be_bytes) => "",
    legacy_code_page: b">a M\xfcller\nGAATTC\n" => "",
    space_after_the_marker: "> a\tx>y\nGAATTC" => "",
    comment_lines: ";first\n>a\nGAA\n;second\nTTC" => "",
    hash_comments: "# first\n>a\nGAA\n#second\nTTC" => "",
    bgzf_fastq_without_its_end_marker: without_last(28, compress("BGZF", b"@a\nGAATTC\n+\nIIIIII\n")) => "end marker",
    rna_as_a_vendor_writes_it: ">o\nrGrCrA rU\n>a\nGAATTC" => "vendor",
    title_that_begins_like_genbank: "LOCUS of interest\n>a\nGAATTC" => "title",
    sam: "@HD\tVN:1.6\r\na\t16\t*\t0\t0\t*\t*\t0\t0\tggaattc\t*\tXX:Z:y\r\ns\t256\t*\t0\t0\t*\t*\t0\t0\tGAATTC\t*" => "",
    sam_without_a_header: "a\t4\t*\t0\t0\t*\t*\t0\t0\tGAATTC\tIIIIII \n  \ne\t4\t*\t0\t0\t*\t*\t0\t0\t*\t*\n" => "",
    title: "my clones\n>a\nGAATTC" => "title",
    title_of_valid_letters: "human data\n>a\nGAATTC" => "title",
    sequence_above_the_first_header: "AAAAAAAAAAAAAAAAAAAAAAAA\n>a\nGAATTC" => "above the first header",
    genbank_numbers: ">a\n  1 gaa\n  4 ttc 6\n" => "3 position numbers",
    rna_in_mixed_case: ">a\ngaAUuc" => "",
    table_with_a_header: "name,seq\r\na,GAATTC\r\n" => "",
    table_without_one: "e;AAAA\na;GAA TTC" => "marks",
    table_whose_names_are_valid_letters: "ACTB\tAAAAAA\na\tGAATTC\n" => "",
    table_with_other_columns: "pool\tname\tstrand\tSequence (5'-3')\ttm\nA\te\t-\t\t\nB\ta\t-\tGAATTC\t60.1\n" => "no sequence",
    table_from_r: "\"\",\"gene\",\"oligo\"\n\"1\",\"a\",\"GAATTC\"\n" => "",
    table_with_row_names: "\"name\"\t\"seq\"\n\"1\"\t\"a\"\t\"GAATTC\"\n" => "",
    table_with_a_title_and_notes: "My primers,,\n,,\nid,primer,note\na,GAATTC,\"one,\ntwo\"\n,,\nid,primer,note\n" => "title",
    table_with_a_row_named_like_gfa: "S\tAAAAAAAAAA\t60\na\tGAATTC\t61\n" => "",
    bed_of_primers_with_their_sequences: "a\t0\t6\tleft\t1\t+\tGAATTC\n" => "",
    own_bed_with_sequences_added: "a\t0\t6\tIR_3-0-0\t0\t+\tGAATTC\n" => "",
    header_with_tabs_like_bed: ">a\t0\t6\nGAATTC\n" => "",
    gfa: "H\tVN:Z:1.0\nS\te\tAAAA\tLN:i:4\nL\te\t+\ta\t-\t0M\nS\ta\tGAATTC\r\nP\tp\te+,a-\t*\n" => "",
    gfa_with_trailing_spaces: "S\ta\tGAATTC  \n" => "",
    gfa_without_a_header: "S\ta\tGAATTC" => "",
    gfa_with_a_bare_header: "H  \r\n# note\nH\t\nS\ta\tGAATTC\n" => "",
    gfa_that_begins_with_a_path: "P\tp\ta+\t*\nS\ta\tGAATTC\n" => "",
    gfa_with_segments_that_have_no_sequence: "S\te\t*\tLN:i:4\nS\ta\tGAATTC\nS\tz\t9\t*" => "2 GFA segments with no sequence (first: stdin, record e)",
    gfa_2: "S\ta\t6\tGAATTC\tRC:i:3\n" => "",
    gff3_with_many_features: format!("##gff-version 3\n{}##FASTA\n>a\nGAATTC\n", "a\tx\tgene\t1\t6\t.\t+\t.\tID=g\n".repeat(9000)) => "",
    gff3_without_its_version: format!("{}##FASTA\n>a\nGAATTC\n", "a\tx\tgene\t1\t6\t.\t+\t.\tID=g\n".repeat(9000)) => "",
    empty_records: ">e\n>a\nGAATTC\n>z" => "",
    repeated_names: ">a\nC\n>a\nC\n>a\nGAATTC\n" => "2 records with a repeated name",
    repeated_names_far_apart: (0..300).map(|n| format!(">r{}\nC\n", if n < 200 { n } else { n - 150 })).collect::<String>() + ">a\nGAATTC" => "100 records with a repeated name (first: stdin, record r50)",
    long_description: format!(">a {}\nGAATTC", "x".repeat(400_000)) => "",
    fastq_wrapped_with_quality_like_a_header: "@a\nGAA\nTTC\n+\nIII\n@II\n" => "",
    fastq_with_empty_reads_and_blank_lines: "@e\n\n+\n\n@a\nGAATTC\n+a\n@IIIII\n@z\n+\n\n\n" => "",
    fastq_wrapped_after_many_clean_reads: "@r\nAAAA\n+\nIIII\n".repeat(20_000) + "@a\r\nGAA\r\nTTC\r\n+\r\nIIIIII" => "",
    several_members_of_every_compression: b">a\nGAATTC\n".chunks(1).zip(COMPRESSIONS.iter().flat_map(|kind| [kind; 2])).flat_map(|(piece, kind)| compress(kind, piece)).collect::<Vec<u8>>() => "",
    zstd_with_a_skippable_frame: [b"\x50\x2a\x4d\x18\x02\0\0\0ab", &compress("zstd", b">a\nGAATTC")[..]].concat() => "",
    compressed_twice: compress("gzip", &compress("xz", b">a\nGAATTC")) => "",
    bam_as_samtools_fastq_reads_it: compress("BGZF", &bam(&[("e", 4, ""), ("a", 16 + 64, "GGAATTC"), ("a", 64, "GGATCC"), ("s", 256, "GAATTC"), ("t", 2048, "GAATTC")])) => "",
}

errors! {
    protein: ">p1 kinase\nMKV\nLAE\n" => ["record p1", "position 4", "'L'", "--alphabet protein"],
    junk_letter: ">a\nGAA!TTC\n" => ["position 4", "'!'"],
    digit_among_letters: ">a\nGAA1TTC\n" => ["position 4", "'1'"],
    binary_bytes: b"\x00\x01\x02\x03\x04" => ["0x00"],
    header_in_mid_line: ">a\nGAATTC>b\nGAATTC\n" => ["final newline"],
    first_header_without_its_marker: "seq1\nGAATTCGAATTCGAATTCGAATTC\n>b\nGAATTC\n" => ["'e'"],
    first_read_without_its_marker: "r1\nGAATTC\n+\nIIIIII\n@b\nGA\n+\nII\n" => ["'@'"],
    colour_codes: "\x1b[1m>a\nGAATTC" => ["colour codes"],
    quality_too_short: "@a\nGAATTC\n+\nIII\n" => ["record a", "(3)", "(6)"],
    quality_too_long: "@a\nGAATTC\n+\nIIIIIII\n" => ["record a", "(7)", "(6)"],
    quality_short_by_exactly_the_next_read: "@a\nGAATTCGAATT\n+\nII\n@b\nACG\n+\nIII\n" => ["record a", "(2)", "(11)"],
    fastq_without_quality: "@a\nGAATTC\n" => ["record a", "truncated"],
    bgzf_without_its_end_marker: without_last(28, compress("BGZF", b">a\nGAATTC\n")) => ["end marker"],
    bytes_after_a_gzip_member: [compress("gzip", b">a\nGAATTC\n"), b">b\nGAATTC\n".into()].concat() => ["not compressed"],
    truncated_bam: compress("BGZF", &without_last(3, bam(&[("a", 4, "GAATTC")]))) => ["BAM", "truncated"],
    bam_with_reference_matches: bam(&[("a", 0, "GA=TTC")]) => ["record a", "'='"],
    inosine: ">a\nGCATCIGTC\n" => ["position 6", "write N"],
    protein_with_isoleucine_first: ">a\nMIKVLE\n" => ["--alphabet protein, and leave out --revcomp"],
    bgzf_fastq_cut_within_a_read: without_last(28, compress("BGZF", b"@a\nGAATTC\n+\nIII")) => ["truncated"],
    sam_cut_short: "@HD\tVN:1.6\na\t4\t*\t0\t0\t*\t*\t0\t0\tGAATTC\tIII" => ["record a", "truncated"],
    sam_with_junk: "a\t4\t*\t0\t0\t*\t*\t0\t0\tGA!TTC\t*" => ["record a", "position 3"],
    gff: "##gff-version 3\n" => ["GFF"],
    table_with_a_wrong_letter: "p,GAAZTC\nq,GAATTC\n" => ["record p", "position 4"],
    table_with_a_short_row: "p,GAATTC\nq,GAATTC\n\nGAATTC\n" => ["line 4", "column 2"],
    table_with_an_open_quote: "p,GAATTC,\"x\nq,GAATTC,y\n" => ["line 1", "quote"],
    gfa_without_sequence: "H\tVN:Z:1.0\nS\ta\t*\tLN:i:6\n" => ["record a", "no sequence"],
    gfa_with_a_bare_header_and_no_sequence: "H\nS\ta\t*\nS\tb\t*\n" => ["record a", "no sequence"],
    gfa_joined_to_fasta: "S\ta\tGAATTC\n>b\nGAATTC\n" => ["not GFA"],
    paf: "r1\t900\t10\t800\t+\tchr1\t5000\t100\t890\t700\t790\t60\ttp:A:P\n" => ["a PAF file", "FASTA"],
    bed: "track name=x\n#c\na\t0\t6\n" => ["a BED file", "--regions-file"],
    bed_with_names_of_valid_letters: "chrM\t0\t6\ttRNA\n" => ["a BED file"],
    bed12_with_numbers_for_names: "1\t0\t6\t7\t0\t+\t0\t6\t0\t1\t6,\t0,\n" => ["a BED file"],
    clustal: "CLUSTAL W (1.83) multiple sequence alignment\n\na GAATTC\n" => ["Clustal", "degapseq"],
    stockholm: "# STOCKHOLM 1.0\na GAATTC\n//\n" => ["Stockholm", "degapseq"],
    maf: "##maf version=1\na\ns hg.chr1 0 6 + 9 GAATTC\n" => ["MAF", "awk"],
    phylip: " 2 6\na         GAATTC\nb         GAATTC\n" => ["PHYLIP", "degapseq"],
    sanger_trace: b"ABIF\0etdir" => ["Sanger trace", "seqret"],
    dot_bracket: ">a\nGGGAAACCCA\n.((...)).. ( -1.20)\n" => ["record a", "dot-bracket", "grep"],
    workbook: b"PK\x03\x04\x14\0" => ["workbook", "CSV"],
    cram: b"CRAM\x03\x00abc" => ["CRAM", "samtools fastq"],
    docx: b"PK\x03\x04\x14\0" => ["word-processor"],
    rtf: "{\\rtf1\\ansi\n>a\\\nGAATTC}" => ["word-processor"],
    html: "\n<!DOCTYPE html>\n<pre>\n>a\nGAATTC\n</pre>" => ["HTML"],
    overlong_name: format!(">{}\nGAATTC\n", "n".repeat(65_537)) => ["64 KiB"],
    overlong_read_name: format!("@{}\nGA\n+\nII\n", "n".repeat(65_537)) => ["64 KiB"],
}

#[test]
fn every_proper_prefix_of_a_compressed_file_is_an_error() {
    let scratch = Scratch::new();
    for (compression, magic_len) in COMPRESSIONS.into_iter().zip([2, 2, 3, 6, 4]) {
        let whole = compress(compression, b">a\nGAATTC\n");
        assert_eq!(scratch.palfind(QUERY, &whole).ok(), ROW);
        for len in magic_len..whole.len() {
            scratch.palfind(QUERY, &whole[..len]).fails(1, &["truncated"]);
        }
    }
}

#[test]
fn a_corrupt_stream_is_named_as_the_cause_even_if_bad_letters_come_first() {
    let scratch = Scratch::new();
    for compression in ["gzip", "BGZF", "bzip2", "xz"] {
        let whole = compress(compression, scratch.read("ecoli.fa").repeat(20).as_bytes());
        for offset in (4000..4100).step_by(10) {
            let mut bytes = whole.clone();
            bytes[offset] ^= 0x55;
            scratch.palfind("", bytes).fails(1, &[compression, "corrupt"]);
        }
    }
}

#[test]
fn an_empty_file_is_a_warning() {
    for bytes in COMPRESSIONS.map(|compression| compress(compression, b"")).into_iter().chain([vec![], b"\n".into()]) {
        let outcome = Scratch::new().palfind(QUERY, bytes);
        assert!(outcome.ok().is_empty() && outcome.stderr.contains("empty"));
    }
}

#[test]
fn nameless_records_are_given_names() {
    let scratch = Scratch::new();
    scratch.write("a.txt.gz", compress("gzip", b"GAA\nTTC\n"));
    assert_eq!(
        scratch.palfind(&format!("{QUERY} a.txt.gz -"), "GAATTC\n").ok(),
        ROW.to_owned() + &ROW.replace('a', "stdin")
    );
    let outcome = scratch.palfind(QUERY, ">x\n>\nGAATTC\n> \n");
    assert_eq!(outcome.ok(), ROW.replace('a', "unnamed_2"));
    assert!(outcome.stderr.contains("2 records with no name"));
}

#[test]
fn the_longest_name_is_read() {
    let name = "n".repeat(65_536);
    assert_eq!(Scratch::new().palfind(QUERY, format!(">{name}\nGAATTC")).ok(), ROW.replace('a', &name));
}

#[test]
fn protein_is_suggested_only_for_a_record_that_looks_like_it() {
    let scratch = Scratch::new();
    for (text, phrase, is_protein) in [
        (">a\nGAATTCGG\nseq2\nGAATTC\n", "'e' in 'seq2' on line 3 is not a DNA letter; if that word names", false),
        ("pUC19\nGAATTCGG\n", "'pUC19' on line 1", false),
        ("LOOP\nGAATTCGG\n", "'LOOP' on line 1", false),
        (">a\nGATC\n\nCopyright 2020 by the National Library of Medicine", "'Copyright' on line 4", false),
        (">a\nGAATTC\nprivacy policy terms of use help\n", "'privacy' on line 3", false),
        (">a\nGAATTC\nContact\n", "put '>' before it", false),
        (">a\nGAATTC\nID\n", "put '>' before it", false),
        (&format!(">a\n{}\nEND\n", "RY".repeat(300)), "'END' on line 3", false),
        (">a\nGAATTCGAZTTCGG\n", "'GAATTCGAZTTCGG' on line 2 is not a DNA letter; correct it", false),
        (">a\nGAATTC\n>GAATTCGG binding\nMKTAYIAKQRQISFVKSHFSRQ\nLEERL*\n>b\nGAATTC", "on line 4", true),
        (">p\n  1 mktayiakqr qisfvkshfs\n 21 rqleerlg\n", "'mktayiakqr' on line 2", true),
    ] {
        let outcome = scratch.palfind("", text);
        outcome.fails(1, &[phrase]);
        assert_eq!(outcome.stderr.contains("protein"), is_protein, "{}", outcome.stderr);
    }
}

#[test]
fn a_bad_letter_has_its_line_number_in_every_form_of_input() {
    let scratch = Scratch::new();
    let line = "ACGTTGCAAC".repeat(6);
    for (start, unit, end) in [
        (">a\n", format!("{line}\n"), "AC seq2\n"),
        ("title\n\n", format!(">r\n{line}\n"), "seq2\n"),
        ("", format!("@r\n{line}\n+\n{line}\n"), "@s\nseq2\n+\nIIII\n"),
        ("LOCUS       a\nORIGIN\n", format!("  1 {line}\n"), "seq2\n"),
        ("H\n", format!("S\tr\t{line}\n"), "S\ts\tseq2\n"),
        ("name,sequence\n", format!("r,{line}\n"), "s,seq2\n"),
    ] {
        let text = format!("{start}{}{end}", unit.repeat(40_000));
        let expected = format!("'seq2' on line {} ", text.lines().position(|line| line.contains("seq2")).unwrap() + 1);
        for ending in ["\n", "\r\n", "\r"] {
            let text = text.replace('\n', ending);
            scratch.write("plain", &text);
            scratch.write("packed", compress("BGZF", text.as_bytes()));
            let shards =
                if unit.starts_with(['A', '>']) { &["plain --shard 2/2", "packed --shard 2/2"][..] } else { &[] };
            for arguments in ["-t 1", "-t 3", "plain", "packed"].iter().chain(shards) {
                scratch.palfind(&format!("-l 99 {arguments}"), &text).fails(1, &[&expected]);
            }
        }
    }
}

#[test]
fn its_own_output_is_named_as_such() {
    let scratch = Scratch::new();
    for name in ["a", "1"] {
        scratch.write("in.fa", format!(">{name}\n{}\n", "TTGAATTCTT".repeat(20)));
        for format in
            ["bed", "bed12", "bedpe", "tsv", "tsv --shard 2/2", "tsv --shard 2/2 --energy dna", "jsonl", "pretty"]
        {
            let output = scratch.palfind(&format!("-r -l 6 in.fa -f {format}"), "").ok();
            scratch.palfind("", output).fails(1, &["output of palfind"]);
        }
        scratch.palfind("", scratch.palfind("-r -l 6 in.fa -f paf", "").ok()).fails(1, &["a PAF file"]);
    }
}

#[test]
fn text_keeps_spaces_digits_and_case() {
    let bed = Scratch::new().palfind("--alphabet text --wildcard _ --min-len 5", ">t\nA1 b\r\n _Ax?a").ok();
    assert_eq!(bed, "t\t0\t7\tMR_3-1-0\t0\t.\n");
}

#[cfg(unix)]
#[test]
fn pipes_and_several_files() {
    let script = format!(
        "printf '>a\\nGAATTC\\n' >a.fa; mkfifo pipe; cat a.fa >pipe & cat a.fa | palfind {QUERY} a.fa pipe <(gzip <a.fa) -"
    );
    assert_eq!(Scratch::new().bash(&script).ok(), ROW.repeat(4));
}

#[test]
fn unreadable_inputs_are_reported_before_any_row() {
    let scratch = Scratch::new();
    for (name, cause) in [("missing.fa", "cannot open"), (".", "directory")] {
        let outcome = scratch.palfind(&format!("human_x.fa {name}"), "");
        outcome.fails(1, &[name, cause]);
        assert!(outcome.stdout.is_empty());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn no_line_is_held_whole() {
    let scratch = Scratch::new();
    let limited = |input: &str| scratch.bash(&format!("ulimit -v 190000; palfind -t 2 {QUERY} <({input})"));
    let filler = "head -c 200000000 /dev/zero | tr '\\0' C";
    limited("printf '>'; tr '\\0' n </dev/zero").fails(1, &["64 KiB"]);
    assert_eq!(limited(&format!("printf '>a '; {filler}; printf '\\nGAATTC'")).ok(), ROW);
    assert_eq!(limited(&format!("printf '@a '; {filler}; printf '\\nGAATTC\\n+\\nIIIIII'")).ok(), ROW);
    assert_eq!(limited(&format!("printf '>a\\nGAATTC'; {filler}")).ok(), ROW);
}

#[test]
fn mates_are_named_and_ordered_as_by_samtools_fastq() {
    let reads = bam(&[("p", 1 + 128, "GAATTC"), ("p", 1 + 64, "GGATCC"), ("q", 1 + 64 + 128, "GAATTC")]);
    assert_eq!(
        Scratch::new().palfind(QUERY, reads).ok(),
        ["p/1", "p/2", "q"].map(|name| ROW.replace('a', name)).concat()
    );
}

#[test]
fn lines_with_no_header_are_joined_with_a_warning_or_kept_apart() {
    let (scratch, oligos) = (Scratch::new(), "\nCCCGAA\r\nTTCAAA\n\n# note\nGAATTC");
    let joined = scratch.palfind(QUERY, oligos);
    assert!(joined.ok().starts_with("stdin\t3\t9") && joined.stderr.contains("--per-line"));
    let apart = scratch.palfind(&format!("{QUERY} --per-line"), oligos);
    assert_eq!((apart.ok(), apart.stderr), (ROW.replace('a', "line_6"), String::new()));
    assert_eq!(scratch.palfind(QUERY, "GAATTC\n\n").stderr, "");
    assert_eq!(scratch.palfind(&format!("{QUERY} --per-line"), ">a\nGAA\nTTC").ok(), ROW);
    assert!(scratch.palfind(QUERY, "G*A*ATTC").stderr.contains("vendor"));
}
