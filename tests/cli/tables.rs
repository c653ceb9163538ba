//! Order sheets of oligos.

use crate::records::table;
use crate::support::Scratch;

/// `{H}` is a hairpin with a stem of 10, and `{P}` and `{Q}` are primers with none.
fn filled(text: &str) -> String {
    text.replace("{H}", "GCATCGGTCATTTTTGACCGATGC")
        .replace("{P}", "CAGGAAACAGCTATGACCTG")
        .replace("{Q}", "GCTAGTTATTGCTCAGCGGA")
}

/// Each case has the names of its records, with a star on those that have the hairpin, and a part of its warning.
macro_rules! sheets {
    ($($name:ident: $text:literal => $records:literal, $warning:literal;)+) => {$(
        #[test]
        fn $name() {
            check($text, $records, $warning);
        }
    )+};
}

fn check(text: &str, records: &str, warning: &str) {
    let outcome = Scratch::new().palfind("--preset oligo -f records", filled(text));
    let output = outcome.ok();
    let found = table(&output).into_iter().map(|row| {
        let is_hairpin = ["length", "start", "end", "arm"].map(|column| &row[column][..]) == ["24", "0", "24", "10"];
        format!("{}{}", row["record"], if is_hairpin { "*" } else { "" })
    });
    assert_eq!(found.collect::<Vec<String>>().join(" "), records);
    assert!(outcome.stderr.contains(warning) && outcome.stderr.is_empty() == warning.is_empty(), "{}", outcome.stderr);
}

#[rustfmt::skip]
sheets! {
    pair_columns: "assay,forward,reverse\ngeneA,{P},{H}\ngeneB,{Q},{P}\n" => "geneA_forward geneA_reverse* geneB_forward geneB_reverse", "";
    pair_one_says_sequence: "Gene,Forward primer sequence,Reverse primer\ngeneA,{P},{H}\ngeneB,{Q},{P}\n" => "geneA_Forward_primer_sequence geneA_Reverse_primer* geneB_Forward_primer_sequence geneB_Reverse_primer", "";
    pair_one_modified: "Gene,Forward,Reverse\ngeneA,{P},/5Phos/{H}\ngeneB,{P},/5Phos/{H}\n" => "geneA_Forward geneA_Reverse* geneB_Forward geneB_Reverse*", "removed marks";
    hash_names: "Name,Sequence\n#1,{H}\n#2,{P}\np3,{H}\n" => "#1* #2 p3*", "";
    fasta_names: ">a\t{H}\n>b\t{P}\n" => "a* b", "";
    names_like_dna: "name\tsequence\nACTB\t5'-{H}-3'\nGATA\t5'-{P}-3'\n" => "ACTB* GATA", "removed marks";
    eleven_columns: "p_1_LEFT\t1\t{H}\t24\t50.0\t61.2\t\t\t\t\t\np_1_RIGHT\t1\t{P}\t20\t50.0\t60.1\t\t\t\t\t\n" => "p_1_LEFT* p_1_RIGHT", "";
    names_with_spaces: "Name,Sequence\nGAPDH F,{P}\nGAPDH R,{H}\n" => "GAPDH_F GAPDH_R*", "";
    primer_name_column: "amplicon_name\tprimer_name\tseq\namp_0\tFW_0\t{P}\namp_0\tRW_1\t{H}\namp_1\tFW_2\t{Q}\namp_1\tRW_3\t{P}\n" => "FW_0 RW_1* FW_2 RW_3", "";
    empty_name_column: "code\tname\tgene\tsequence\nP1\t\tCOI\t{P}\nP2\t\tCOI\t{H}\nP3\told_name\tCOI\t{P}\n" => "P1 P2* P3", "";
    two_name_columns: "Gene\tDirection\tSequence\nKRAS\tFwd\t{P}\nKRAS\tRev\t{H}\nEGFR\tFwd\t{P}\n" => "KRAS_Fwd KRAS_Rev* EGFR_Fwd", "";
    well_column: "Well\tPrimer\tSequence\nA1\tKRAS_F\t{P}\nA2\tKRAS_R\t{H}\n" => "KRAS_F KRAS_R*", "";
    idt_probe: "Name,Sequence,Scale,Purification\nF,{P},25nm,STD\nR,{Q},25nm,STD\nP,/56-FAM/GCATCGGTC/ZEN/ATTTTTGACCGATGC/3IABkFQ/,100nm,HPLC\n" => "F R P*", "removed marks";
    five_prime: "Name,Sequence\nF,5'-{P}-3'\nR,5'-{H}-3'\n" => "F R*", "removed marks";
    eurofins_length: "No,Oligo Name,Sequence (5'->3'),Yield\n1,fwd1,{P} (20),5\n2,rev1,{H} (24),6\n" => "fwd1 rev1*", "removed marks";
    dye_probe: "Name,Sequence\nF,{P}\nR,{Q}\nP,FAM-{H}-BHQ1\n" => "F R P*", "removed marks";
    dye_vic: "Name,Sequence\nF,{P}\nR,{Q}\nP,VIC-{H}-MGB\n" => "F R P*", "removed marks";
    lna: "Name,Sequence\nF,{P}\nR,GCATC+GGTC+ATTTTTGACCGATGC\n" => "F R*", "removed marks";
    inosine: "Name,Sequence\nF,{P}\nR,GCATCGGTCATITTTGACCGATGC\n" => "F R*", "removed marks";
    slash: "Name,Sequence\nF,{P}\nR,GCATCGGT(C/T)ATTTTTGACCGATGC\n" => "F R*", "removed marks";
    hyphen_triplets: "Name,Sequence\nF,{P}\nR,GCA-TCG-GTC-ATT-TTT-GAC-CGA-TGC\n" => "F R*", "removed marks";
    pto: "Name,Sequence\nF,{P}\nR,G*C*ATCGGTCATTTTTGACCGAT*G*C\n" => "F R*", "removed marks";
    one_column: "Sequence\n{P}\n{H}\n" => "line_2 line_3*", "";
    space_separated: "fwd1 {P}\nrev1 {H}\n" => "fwd1 rev1*", "";
    quoted: "Name,Sequence,\"Tm\n(C)\",Note\nF,{P},55,run on a 2\" gel\nR,{H},61,\n" => "F R*", "";
    degenerate: "Name,Sequence\nloop_Y,GCATCGGTCATTYTTGACCGATGC\nloop_T,{H}\nloop_C,GCATCGGTCATTCTTGACCGATGC\n" => "loop_Y* loop_T* loop_C*", "";
    hash_in_the_first_row: "#1,{H}\n#2,{P}\n" => "#1* #2", "";
    hash_as_a_header: "#,Primer,Sequence\n1,a,{H}\n2,b,{P}\n" => "a* b", "";
    comments: "# made today\nname\tseq\n# first\na\t{H}\n" => "a*", "";
    some_fasta_names: "name,seq\n>a,{H}\n@b,{P}\nc,{P}\n" => "a* '@b c", "";
    empty_first_column: ";Name;Sequenz;Tm\r;a;{H};55,3\r;b;{P};60,1\r" => "a* b", "";
    decimal_commas: "a;{H};55,3\nb;{P};60,1\n" => "a* b", "";
    unknown_header: "Gen;Vorwärts;Rückwärts\nx;{P};{H}\n" => "x_Vorwärts x_Rückwärts*", "title";
    order_form: "Order form,,\nCustomer,Lab 4,\n,,\nPO,17,\nDate,today,\nShip to,here,\nNo,Oligo name,Sequence 5'-3'\n1,a,{H}\n" => "a*", "title";
    two_columns_and_no_header: "a\t{P}\t{H}\n" => "a_2 a_3*", "";
    no_names: "{P},{H}\n" => "line_1_1 line_1_2*", "";
    missing_probes: "assay,fwd,probe\na,{P},\nb,,{H}\nc,{P},n/a\nd,{P}\n" => "a_fwd b_probe* c_fwd d_fwd", "4 table cells with no sequence";
    exactly_sequence: "name,sequence,tail,index\na,{H},{P},{Q}\n" => "a*", "3 ('tail') and 4 ('index')";
    sequence_in_a_note: "name,seq,note\na,{H},new\nb,{P},was {Q} until May\nc,{P},old\n" => "a* b c", "line 3, column 3 ('note')";
    words_of_valid_letters: "name,oligo,purification,pool\nGATA1,{H},STANDARD,A\nCACNA,{P},STANDARD,B\n" => "GATA1* CACNA", "";
    amplicons_of_a_panel: "chrom\tinsert_start\tinsert_end\ttarget_id\tfwd_primer\trev_primer\nc2\t7\t90\tc2-7\t{P}\t{H}\n" => "c2-7_fwd_primer c2-7_rev_primer*", "";
    two_blocks: "Name,Sequence\na,{H}\n,\nPanel 2,\nPrimer,Seq\nb,{P}\n" => "a* b", "with no sequence";
    one_column_of_marks: "/5Phos/{H}\n5′-{P}-3′\n" => "line_1* line_2", "removed marks";
    one_column_and_no_header: "{P}\n\n{H}\n" => "line_1 line_3*", "";
    one_bare_line: "{H}\n" => "stdin*", "";
    one_marked_line: "[6FAM]{H}[TAM]\n" => "stdin*", "removed marks";
    dyes_of_valid_letters: "a,6-FAM-{H}-TAMRA\nb,5' Texas Red-{H}-BHQ-2 3'\n" => "a* b*", "removed marks";
    spaces_in_names_and_sequences: "KRAS exon 2 GCA TCG GTC ATT TTT GAC CGA TGC\nACTB_F  {P}\n" => "KRAS_exon_2* ACTB_F", "removed marks";
    spaces_and_a_header: "name fwd rev\nx1 {P} {H}\n" => "x1_fwd x1_rev*", "";
    line_break_in_a_sequence: "name,seq\na,\"GCATCGGTCATT\nTTTGACCGATGC\"\n" => "a*", "removed marks";
}

#[test]
fn marks_leave_the_right_bases() {
    for (cell, bases) in [
        ("AC(C/T)G[A/G/T]T(N:25252525)CCA", "ACYGDTNCCA"),
        ("ACGT/ideoxyI/AC/iMe-dC/GG/iSp18/TTI/3AmMO/", "ACGTNACCGGTTN"),
        ("[Btn]ACG[+T]{A}(GAATTC)[I]CC (14 nt)", "ACGTAGAATTCNCC"),
        ("5`-HEX–ACGTAC*G+T–MGB-NFQ-3`", "ACGTACGT"),
    ] {
        let genbank = Scratch::new().palfind("-f genbank", format!("name\tseq\na\t{cell}\n")).ok();
        let letters = genbank.split_once("ORIGIN").unwrap().1.replace(|letter: char| !letter.is_alphabetic(), "");
        assert_eq!(letters.to_uppercase(), bases);
    }
}

#[test]
fn what_cannot_be_read_is_refused_with_its_place() {
    for (text, causes) in [
        ("p_1,58.5,0.91\np_2,60.1,0.91\n", &["no column", "--regions-file"][..]),
        ("chr1\t5\t20\tleft\n", &["a BED file", "--regions-file"]),
        ("name,sequence\nACTB,see the email\nGATA,ask Ann\n", &["record ACTB", "line 2"]),
        ("name,fwd,rev\na,{P},{H}\nb,{P},GCATCGGTCZTTTTTGACC\n", &["record b_rev", "line 3"]),
        ("name,seq\na,3'-{H}-5'\n", &["record a", "'3'"]),
        ("name,seq\na,{H} or {P}\n", &["record a", "'o'"]),
        ("name,seq\na,GCATCGGTCATTC/TGGA/GTTTGACC\n", &["record a", "'/'"]),
        ("name,seq,note\na,{H},\"new\nb,{P},2\"\n", &["line 2", "quote"]),
        ("x1,AC,GT\nx2,GG,CC\n", &["column 2 or 3", "'sequence'"]),
        (">probe\n/56-FAM/{H}\n", &["vendor's marks"]),
    ] {
        Scratch::new().palfind("--preset oligo", filled(text)).fails(1, causes);
    }
}

#[test]
fn a_sequence_below_the_rows_that_chose_the_columns_gets_a_warning() {
    let rows: String = (0..90_000).map(|number| format!("p{number},{{P}},\n")).collect();
    let outcome = Scratch::new().palfind("-r", filled(&format!("name,fwd,rev\n{rows}last,{{P}},{{H}}\n")));
    assert!(outcome.ok().is_empty() && outcome.stderr.contains("line 90002, column 3 ('rev')"), "{}", outcome.stderr);
}
