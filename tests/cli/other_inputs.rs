//! GenBank, EMBL, SnapGene and 2bit.

use crate::compress::compress;
use crate::dna::random_dna;
use crate::shards::assert_shards_add_up;
use crate::support::Scratch;

/// As a circle it has one hit, across the origin; as a line, none.
const ORIGIN: &str = "ORIGIN\n        1 ttccccccga a\n//\n";
const QUERY: &str = "-r --min-arm 3 --skip-masked -f fasta";

fn hit(name: &str) -> String {
    format!(">{name}:8-14 IR_3-0-0\nGAATTC\n")
}

#[test]
fn flat_files_as_editors_and_annotators_write_them() {
    let scratch = Scratch::new();
    let embl = "SQ   Sequence 11 BP;\n     ttccccccga a        11\n//\n";
    for (text, name) in [
        (
            format!(
                "LOCUS       p  11 bp    DNA     circular SYN 01-JAN-2000\nACCESSION   AB1 AB2\nVERSION     AB1.3  GI:5\n{ORIGIN}\n\n"
            ),
            "AB1.3",
        ),
        (format!("LOCUS       p  11 bp    DNA     circular\nACCESSION   AB1\nVERSION\n{ORIGIN}"), "AB1"),
        (
            format!(
                "LOCUS p 11 bp ds-DNA circular\nACCESSION   unknown\nVERSION     .\nFEATURES\n     gene  >1..5\n{ORIGIN}"
            ),
            "p",
        ),
        (format!("LOCUS       NODE_1_cov_5.6711 bp   DNA circular\n{ORIGIN}"), "NODE_1_cov_5.67"),
        (format!("LOCUS       my linear clone  11 bp DNA circular\n{ORIGIN}"), "my"),
        (
            format!("LOCUS       a_long_name\n            11 bp    DNA     circular\nDEFINITION  linear.\n{ORIGIN}"),
            "a_long_name",
        ),
        (format!("LOCUS            11 bp    DNA     circular\n{ORIGIN}"), "in"),
        (
            format!(
                "GBSYN1.SEQ   Genetic Sequence Data Bank\n  Release 1\n\nLOCUS       p 11 bp DNA circular\nCONTIG      join(A:1..11)\n{ORIGIN}"
            ),
            "p",
        ),
        ("LOCUS       p 11 bp DNA circular\nORIGIN      5 bp upstream of a gat site\nTTCCCCCCGAA".to_owned(), "p"),
        (format!("CC   made by hand\nID   X5; SV 2; circular; DNA; STD; SYN; 11 BP.\nXX\nAC   X5;\n{embl}"), "X5.2"),
        (
            format!(
                "LOCUS       AB1 11 bp DNA circular\nACCESSION   AB1 REGION: 5001..5011\nVERSION     AB1.3\n{ORIGIN}"
            ),
            "AB1.3:5001-5011",
        ),
        (
            format!("LOCUS       AB1 11 bp DNA circular\nACCESSION   AB1 AB2 REGION: complement(5001..5011)\n{ORIGIN}"),
            "AB1:c5011-5001",
        ),
        (
            format!(
                "LOCUS       AB1 11 bp DNA circular\nACCESSION   AB1 REGION: complement(join(<1..5,11..16))\n{ORIGIN}"
            ),
            "AB1:c16-11,c5-1",
        ),
        (
            format!("ID   XXX; SV XXX; circular; DNA; XXX; XXX; 11 BP.\nXX\nAC   XXX;\nXX\nAC * _contig1\n{embl}"),
            "contig1",
        ),
        (format!("ID   XXX; SV 1; circular; DNA; 11 BP.\nAC * _contig1\nAC   ;\n{embl}"), "contig1"),
        (format!("LOCUS       Exported File 11 bp ds-DNA circular\nACCESSION   .\nVERSION     .\n{ORIGIN}"), "in"),
        (
            format!(
                "LOCUS       p 11 bp DNA circular\nACCESSION   urn.local...1a-2b\nVERSION     urn.local...1a-2b\n{ORIGIN}"
            ),
            "p",
        ),
        (format!("ID   clone    standard; circular DNA; SYN; 11 BP.\nAC   unknown;\n{embl}"), "clone"),
    ] {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let indented = |indent: &str| text.lines().flat_map(|line| [indent, line, "\n"]).collect::<String>().into();
        for bytes in [
            indented("    "),
            indented("\t"),
            compress("xz", text.as_bytes()),
            text.clone().into(),
            windows.into(),
            utf16,
        ] {
            scratch.write("in.gb", bytes);
            let outcome = scratch.palfind(&format!("{QUERY} in.gb"), "");
            assert_eq!((outcome.ok(), outcome.stderr), (hit(name), String::new()), "{text}");
        }
        assert_eq!(scratch.palfind(&format!("{QUERY} --linear in.gb"), "").ok(), "");
    }
    let linear = format!("LOCUS       circular 11 bp DNA linear\nDEFINITION  a\n            plasmid\n{ORIGIN}");
    assert_eq!(
        [scratch.palfind(QUERY, &linear).ok(), scratch.palfind(&format!("{QUERY} --circular=plasmid"), &linear).ok()],
        [String::new(), hit("circular")]
    );
}

#[test]
fn flat_files_as_they_are_copied_from_a_page() {
    let scratch = Scratch::new();
    let head = "LOCUS       p 11 bp    DNA     circular\nDEFINITION  a plasmid\nVERSION     X1.2\n";
    let features = "FEATURES             Location/Qualifiers\n     source          1..11\n                     /note=\"the\n                     ORIGIN of it\"\n";
    let embl_features = "FH   Key             Location/Qualifiers\nFT   source          1..11\n";
    let embl = "SQ   Sequence 11 BP;\n     ttccccccga a        11\n//\n";
    let footer = "\nSend to:\nChange region shown\nFOLLOW NCBI\n";
    for (text, name) in [
        (format!("{head}{features}{ORIGIN}"), "X1.2"),
        (format!("{features}{ORIGIN}"), "stdin"),
        (format!("     gene            1..9\n{ORIGIN}"), "stdin"),
        (ORIGIN.to_owned(), "stdin"),
        (ORIGIN.replace("ORIGIN", "ORIGIN      "), "stdin"),
        (format!("ID   X1; SV 2; circular; DNA; STD; SYN; 11 BP.\n{embl_features}{embl}"), "X1.2"),
        (format!("{embl_features}{embl}"), "stdin"),
        (embl.to_owned(), "stdin"),
    ] {
        let flags = if name == "stdin" { format!("{QUERY} --circular") } else { QUERY.to_owned() };
        let indented: String = text.lines().map(|line| format!("    {line}\r\n")).collect();
        for (text, has_footer) in [(text.clone(), false), (text + footer, true), (indented + footer, true)] {
            let legacy: Vec<u8> = text.bytes().map(|byte| if byte == b' ' { 0xa0 } else { byte }).collect();
            for bytes in [text.replace(' ', "\u{a0}").into(), text.replace("  ", " \u{a0}").into(), legacy, text.into()]
            {
                let outcome = scratch.palfind(&flags, &bytes);
                assert_eq!(outcome.ok(), hit(name), "{}", bytes.escape_ascii());
                assert_eq!(outcome.stderr.contains("text after the last //"), has_footer);
            }
        }
    }
    // What could be sequence is never skipped.
    for after in [ORIGIN, "GAATTCGAATTCGAATTCGAATTC\n", "@r\nGA\n+\nII\n", "LOC"] {
        scratch.palfind("", format!("{head}{ORIGIN}{after}")).fails(1, &["in no GenBank or EMBL record"]);
    }
    scratch.palfind("", features).fails(1, &["cut short"]);
    assert_eq!(scratch.palfind(&format!("{QUERY} --circular"), "ORIGIN of it\n>a\nTTCCCCCCGAA").ok(), hit("a"));
}

#[test]
fn gff3_states_which_records_are_circles() {
    let scratch = Scratch::new();
    let feature =
        |name: &str, start: usize, tag: &str| format!("{name}\tx\tregion\t{start}\t11\t.\t+\t.\tID=r;{tag}\n");
    let features = [
        feature("a", 1, "Is_circular=true;Name=a"),
        feature("b", 1, "Is_circular=false"),
        feature("c", 2, "Is_circular=true"),
        feature("d%7C1", 1, "Is_circular=True"),
        feature("#e", 1, "Is_circular=true"),
    ];
    let fasta = ["a", "b", "c", "d|1", "e"].map(|name| format!(">{name}\nTTCCCCCCGAA\n")).concat();
    // Enough records after them that workers would take them in chunks.
    let others: String = (0..40_000).map(|number| format!(">r{number}\n{}\n", "A".repeat(60))).collect();
    scratch.write("in.gff3", format!("##gff-version 3\n{}##FASTA\n{fasta}{others}", features.concat()));
    scratch.write("in.fa", &fasta);
    let hits = |arguments: &str| scratch.palfind(&format!("{QUERY} {arguments}"), "").ok();
    assert_eq!(hits("in.gff3"), hit("a") + &hit("d|1"));
    assert_eq!(hits("in.fa in.gff3 in.fa"), hits("in.gff3"));
    assert_eq!(hits("in.gff3 --circular=b"), hit("a") + &hit("b") + &hit("d|1"));
    assert_eq!(hits("in.gff3 --linear") + &hits("in.gff3 --region a"), "");
    let shards = (1..=3).map(|number| hits(&format!("in.fa in.gff3 in.fa --shard {number}/3")));
    assert_eq!(shards.collect::<String>(), hits("in.gff3"));
}

#[test]
fn flat_files_that_lack_sequence_say_why() {
    let scratch = Scratch::new();
    let locus = |len: usize| format!("LOCUS       p {len} bp DNA circular\n");
    for (text, phrase) in [
        (locus(11) + "CONTIG      join(A:1..11)\n//\n", "no sequence"),
        (locus(11) + "ORIGIN\n//\n", "no sequence"),
        (locus(11) + "FEATURES\n", "cut short"),
        (locus(20) + "ORIGIN\n  1 ttcccc", "6 letters of 20"),
        (locus(20) + "ORIGIN\n  1 ttcccc\n" + &locus(11) + ORIGIN, "cut short"),
        (locus(11) + ORIGIN + ">a\nGAATTC\n", "'>a'"),
        (locus(11) + &ORIGIN.replace('g', "!"), "position 9"),
        ("LOCUS       p 3 aa linear\nORIGIN\n 1 mkv\n//\n".to_owned(), "--alphabet protein"),
    ] {
        scratch.palfind("", text).fails(1, &["record p", phrase]);
    }
    let outcome = scratch.palfind(QUERY, locus(20) + ORIGIN);
    assert!(outcome.ok() == hit("p") && outcome.stderr.contains("length"));
    assert_eq!(
        scratch.palfind("--alphabet protein -l 5", "LOCUS       p 5 aa\nORIGIN\n 1 lkeKL\n//\n").ok(),
        "p\t0\t5\tMR_2-1-0\t0\t.\n"
    );
}

#[test]
fn snapgene_is_read_whole_or_refused() {
    let scratch = Scratch::new();
    let file = |flags: u8| {
        [&b"\x09\0\0\0\x0eSnapGene\0\x01\0\x0f\0\x13\0\0\0\0\x0c"[..], &[flags], b"ttccccccGAA\x06\0\0\0\x03<a>"]
            .concat()
    };
    assert_eq!(
        [scratch.palfind(QUERY, file(0x1f)).ok(), scratch.palfind(QUERY, file(0x1e)).ok()],
        [hit("stdin"), String::new()]
    );
    for len in (5..file(1).len()).filter(|&len| len != 36) {
        scratch.palfind(QUERY, &file(1)[..len]).fails(1, &["SnapGene"]);
    }
}

fn two_bit(records: &[(&str, String)], is_big_endian: bool, has_long_offsets: bool) -> Vec<u8> {
    let bytes = |number: usize, len: usize| {
        let little = (0..len).map(|index| (number as u64 >> (8 * index)) as u8);
        if is_big_endian { little.rev().collect::<Vec<u8>>() } else { little.collect() }
    };
    let offset_len = if has_long_offsets { 8 } else { 4 };
    let mut index = [0x1a41_2743, has_long_offsets.into(), records.len(), 0].map(|number| bytes(number, 4)).concat();
    let (start, mut body) =
        (16 + records.iter().map(|(name, _)| 1 + name.len() + offset_len).sum::<usize>(), Vec::new());
    for (name, letters) in records {
        index.extend([&[name.len() as u8], name.as_bytes(), &bytes(start + body.len(), offset_len)].concat());
        let blocks = |holds: fn(char) -> bool| {
            let starts: Vec<usize> = letters.match_indices(holds).map(|(start, _)| start).collect();
            [vec![starts.len()], starts.clone(), vec![1; starts.len()]].concat()
        };
        let numbers =
            [vec![letters.len()], blocks(|letter| "Nn".contains(letter)), blocks(char::is_lowercase), vec![0]].concat();
        body.extend(numbers.into_iter().flat_map(|number| bytes(number, 4)));
        let code = |letter: Option<&u8>| {
            letter.and_then(|letter| "TCAG".find(char::from(letter.to_ascii_uppercase()))).unwrap_or(0) as u8
        };
        body.extend(
            letters.as_bytes().chunks(4).map(|four| (0..4).fold(0, |byte, index| byte << 2 | code(four.get(index)))),
        );
    }
    [index, body].concat()
}

#[test]
fn two_bit_gives_the_rows_of_fasta_with_regions_and_shards() {
    let scratch = Scratch::new();
    let long = random_dna(70_001, 1) + "NNNNNNNNNnnn" + &random_dna(3000, 2).to_lowercase() + &random_dna(70_000, 3);
    let records = [("a", long), ("empty", String::new()), ("b", "GANTTCgaattcA".to_owned())];
    scratch.write("g.fa", records.iter().map(|(name, letters)| format!(">{name}\n{letters}\n")).collect::<String>());
    for (is_big_endian, has_long_offsets) in [(false, false), (true, false), (false, true), (true, true)] {
        let bytes = two_bit(&records, is_big_endian, has_long_offsets);
        scratch.write("g.2bit", &bytes);
        for flags in ["", "--skip-masked", "--region a:66-140001 --region a:3-9 --region b:2"] {
            let expected = scratch.palfind(&format!("-r -l 6 {flags} g.fa"), "").ok();
            assert!(scratch.palfind(&format!("-r -l 6 {flags} g.2bit"), "").ok() == expected);
            assert!(scratch.palfind(&format!("-r -l 6 {flags}"), compress("gzip", &bytes)).ok() == expected);
            assert_shards_add_up(&scratch, &format!("-r -l 6 {flags} g.2bit"), &[3]);
        }
    }
    let small = two_bit(&records[1..], false, false);
    for len in 4..small.len() {
        scratch.palfind("", &small[..len]).fails(1, &["2bit", "truncated"]);
    }
}

#[test]
fn flat_files_and_lines_can_be_sharded() {
    let scratch = Scratch::new();
    let record = |number: usize| {
        format!(
            "LOCUS       r{number} 900 bp DNA {}\nORIGIN\n{}\n//\n",
            ["linear", "circular"][number % 2],
            random_dna(900, number as u64)
        )
    };
    scratch.write("a.gb.gz", compress("gzip", (0..9).map(record).collect::<String>().as_bytes()));
    scratch.write("lines.txt", (0..50).map(|seed| random_dna(40, seed) + "\n").collect::<String>());
    assert_shards_add_up(&scratch, "-r -l 6 --max-spacer 30 --per-line a.gb.gz ecoli.fa lines.txt", &[2, 7, 40]);
}

#[test]
fn tabs_part_names_from_sequences_or_blocks_of_one() {
    let scratch = Scratch::new();
    for (flags, text, start) in [
        ("--per-line", "ACTB\tGAATTC\n", "ACTB\t0\t6\t"),
        ("", "CAT\tGAATTC\n", "CAT\t0\t6\t"),
        ("", "GAATTC\t60.5\n", "line_1\t0\t6\t"),
        ("", "AAG\tAAT\tTC\n", "stdin\t2\t8\t"),
        ("", "1\tAAAA\tAAGA\n9\tATTC\n", "stdin\t6\t12\t"),
        ("--per-line", "GAATTC\t\n", "line_1\t0\t6\t"),
    ] {
        assert!(scratch.palfind(&format!("-r -l 6 {flags}"), text).ok().starts_with(start), "{text}");
    }
    assert!(scratch.palfind("--alphabet protein -l 5", "name,sequence\nabc,LKEKL\n").ok().starts_with("abc\t0\t5"));
    assert!(scratch.palfind("--alphabet text -l 3", "a,a").ok().starts_with("stdin\t0\t3"));
}

#[test]
fn tables_graphs_and_annotations_give_the_rows_of_fasta_with_regions_and_shards() {
    let scratch = Scratch::new();
    let records = |line: fn(u64, String) -> String| {
        (0..30)
            .map(|number| line(number, random_dna([70_000, 900][number.min(1) as usize], number)))
            .collect::<String>()
    };
    let fasta = records(|number, dna| format!(">r{number}\n{dna}\n"));
    scratch.write("a.csv", records(|number, dna| format!("r{number},{dna}\n")));
    scratch.write("a.gfa", records(|number, dna| format!("S\tr{number}\t{dna}\n")));
    scratch.write("a.gff", format!("##gff-version 3\nr1\tx\tgene\t1\t6\t.\t+\t.\tID=g\n##FASTA\n{fasta}"));
    for flags in ["-r -l 8", "-r -l 6 --circular=r3", "-r -l 6 --region r0:50-9000 --region r7"] {
        for file in ["a.csv", "a.gfa", "a.gff"] {
            assert!(
                scratch.palfind(&format!("{flags} {file}"), "").ok() == scratch.palfind(flags, &fasta).ok(),
                "{file}"
            );
            assert_shards_add_up(&scratch, &format!("{flags} {file}"), &[4]);
        }
    }
}
