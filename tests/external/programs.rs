use crate::support::{ROOT, Scratch};
use crate::with_genomes;

const HAIRPINS: &str = "--revcomp --trim --min-arm 10 --max-spacer 100";

fn assert_emboss_agrees(mismatches: usize) {
    let scratch = with_genomes();
    let script = format!(
        "seqkit subseq -r 1:1000000 <genomes/ecoli.fa >first.fa
        palindrome first.fa -minpallen 10 -maxpallen 200 -gaplimit 100 -nummismatches {mismatches} -overlap -outfile emboss -auto
        palfind {HAIRPINS} --k {mismatches} first.fa | cut -f2,3"
    );
    let ours = scratch.bash(&script).ok();
    // Each stem is drawn as two lines that begin with its outermost positions.
    let ends: Vec<usize> =
        scratch.read("emboss").lines().filter_map(|line| line.split(' ').next()?.parse().ok()).collect();
    let mut theirs: Vec<(usize, usize)> = ends.chunks(2).map(|ends| (ends[0] - 1, ends[1])).collect();
    theirs.sort_unstable();
    assert!(theirs.len() > 200);
    assert!(ours == theirs.iter().map(|(start, end)| format!("{start}\t{end}\n")).collect::<String>());
}

#[test]
fn emboss_finds_the_same_perfect_hairpins() {
    assert_emboss_agrees(0);
}

#[test]
fn emboss_finds_the_same_hairpins_with_a_mismatch() {
    assert_emboss_agrees(1);
}

#[test]
fn genometools_accepts_the_gff3() {
    let scratch = Scratch::new();
    let names: [&[u8]; 7] = [b"a;b=c,d%41", b">x", b"#y", b"gi|1|ref|NC_1.1|", b"M\xfcller", b"\x01\"", b"a;b=c,d%41"];
    scratch.write("awkward.fa", names.map(|name| [b">", name, b"\nGAATTCGAATTCAAAAAAAAAAAAA\n"].concat()).concat());
    for flags in ["-r --wobble", "", "--index"] {
        let inputs = if flags == "--index" { "human_x.fa" } else { "awkward.fa human_x.fa" };
        // The ontology links arms to repeats by has_part, which gt does not follow, so types are checked apart.
        let script = format!(
            "palfind {flags} -l 12 --max-spacer 9 {inputs} -o a.gff3.gz; gt gff3validator a.gff3.gz
            gzip -dc a.gff3.gz | sed 's/Parent=/of=/' | gt gff3validator -typecheck so"
        );
        assert!(scratch.bash(&script).ok().contains("input is valid GFF3"));
    }
}

#[test]
fn bedtools_finds_the_arms_and_the_sequences() {
    let scratch = Scratch::new();
    let run = |script: &str| scratch.bash(&format!("palfind {HAIRPINS} --k 1 ecoli.fa {script}")).ok();
    let arms = run("-f bed12 | bedtools getfasta -fi ecoli.fa -bed - -split -tab | cut -f2");
    assert!(arms.lines().count() > 50);
    assert_eq!(arms, run("-f tsv | awk -F'\\t' 'NR > 1 { print $14 $16 }'"));
    assert_eq!(run("| bedtools getfasta -fi ecoli.fa -bed -"), run("-f fasta | cut -d' ' -f1"));
    assert_eq!(
        run(
            "-f bedpe | bedtools pairtobed -type both -a - -b <(printf 'NC_008253.1\\t0\\t300\\n') | cut -f2,6 | head -1"
        ),
        "206\t247\n"
    );
}

#[test]
fn bed_needs_no_sorting() {
    let script = "palfind --k 1 genomes/chrX.fa >a.bed; bgzip -k a.bed; tabix a.bed.gz
        cmp <(bedtools merge -i a.bed) <(sort -k2,2n a.bed | bedtools merge); tabix -l a.bed.gz";
    assert_eq!(with_genomes().bash(script).ok(), "X\n");
}

#[test]
fn the_index_answers_like_the_one_that_tabix_builds() {
    let scratch = with_genomes();
    for (format, preset) in
        [("bed", "-p bed"), ("bed12", "-p bed"), ("bedpe", "-p bed"), ("gff3", "-p gff"), ("tsv", "-0 -s2 -b3 -e4 -S1")]
    {
        let script = format!(
            "palfind --k 1 --max-spacer 5 genomes/chrX.fa ecoli.fa -o a.{format}.gz --index
            query() {{ tabix a.{format}.gz X:1-70000 X:16380-16390 X:30000000-31000000 X:69900000 NC_008253.1; }}
            query >ours; tabix -f {preset} a.{format}.gz; query | cmp - ours; wc -l <ours"
        );
        assert!(scratch.bash(&script).ok().trim().parse::<usize>().unwrap() > 3000);
    }
}

#[test]
fn a_hit_past_2_to_the_29_gets_a_csi_index() {
    let scratch = Scratch::new();
    let script = "touch a.bed.gz.tbi
        { printf '>big\\nGAATTC'; head -c 540000000 /dev/zero | tr '\\0' C; cat <(tail -n +2 ecoli.fa); } | palfind -r -l 6 -o a.bed.gz --index
        test ! -e a.bed.gz.tbi
        for start in 0 539000000 540016000; do
            end=$((start + 1001000))
            tabix a.bed.gz big:$((start + 1))-$end | cmp - <(gzip -dc a.bed.gz | awk -v s=$start -v e=$end '$3 > s && $2 < e')
        done
        tabix a.bed.gz big:1-10";
    assert_eq!(scratch.bash(script).ok(), "big\t0\t6\tIR_3-0-0\t0\t.\n");
}

#[test]
fn the_csi_index_finds_rows_that_begin_in_the_bin_before() {
    let script = r#"gap() { head -c $1 /dev/zero | tr '\0' N; }
        { echo '>a'; for size in 131069 16362 901098 537000000; do gap $size; printf GAATTCNNNNNNNNNNGAATTC; done; } | palfind -r -l 6 -o a.bed.gz --index
        query() { for start in 131073 147457 1048577 538048590; do tabix a.bed.gz a:$start-$((start + 40)); done; }
        query >ours; rm a.bed.gz.csi; tabix --csi a.bed.gz; query | cmp - ours; wc -l <ours"#;
    assert_eq!(Scratch::new().bash(script).ok(), "8\n");
}

#[test]
fn hits_across_the_origin_pass_through_bedtools_tabix_and_genometools() {
    let script = r#"seqkit restart -i 220 <ecoli.fa >circle.fa
        run() { palfind -r --k 1 --min-arm 8 --max-spacer 100 --circular circle.fa "$@"; }
        for format in bed bed12; do
            run -o a.$format.gz --index
            test $(bedtools getfasta -split -fi circle.fa -bed a.$format.gz -tab 2>errors | wc -l) = $(gzip -dc a.$format.gz | wc -l)
            grep -v generating errors && exit 1
            tabix a.$format.gz NC_008253.1 | cmp - <(gzip -dc a.$format.gz | sort -s -k2,2n -k3,3n)
        done
        run -o a.gff3.gz --index; gt gff3validator a.gff3.gz >/dev/null; run -f gff3 | gt gff3validator >/dev/null
        tabix a.gff3.gz NC_008253.1 | cmp - <(gzip -dc a.gff3.gz | tail -n +2)
        run -f tsv | awk '$4 > 30000 && NR > 1' | wc -l"#;
    assert!(Scratch::new().bash(script).ok().trim().parse::<usize>().unwrap() > 0);
}

#[test]
fn multiqc_shows_the_summary() {
    let script = "cp ecoli.fa '<b>.fa'; palfind --preset hairpin --shuffles 2 human_x.fa '<b>.fa' --summary run_mqc.json >/dev/null
        multiqc --strict --no-version-check --quiet run_mqc.json; cat multiqc_data/multiqc_palfind*.txt";
    let table = Scratch::new().bash(script).ok();
    assert!(
        table.contains("expected_hits")
            && table.contains("human_x")
            && !table.contains("<b>")
            && table.lines().count() == 3,
        "{table}"
    );
}

#[test]
fn bam_gives_the_rows_of_samtools_fastq() {
    let scratch = with_genomes();
    let script = r#"awk 'NR % 4 == 2 { split("77 141 256 2064 16", flags); flag = flags[NR % 5 + 1]
            print "r" int(NR / 13), flag, flag % 8 == 5 ? "*" : "c", flag % 8 == 5 ? 0 : 1, 0, flag % 8 == 5 ? "*" : length($0) "M", "*", 0, 0, $0, "*" }' OFS='\t' genomes/ont.fq |
            cat <(printf '@SQ\tSN:c\tLN:999999\n') - | samtools view -b -o a.bam
        palfind --k 1 a.bam | tee rows | cmp - <(samtools fastq a.bam | palfind --k 1)
        samtools view -h a.bam | palfind --k 1 | cmp - rows; wc -l <rows"#;
    assert!(scratch.bash(script).ok().trim().parse::<usize>().unwrap() > 100);
}

#[test]
fn parallel_compressors_lose_nothing() {
    let script = "palfind genomes/ecoli.fa -l 14 >plain
        for tool in pbzip2 pzstd 'bgzip -@2' 'xz -0 -T2' 'zstd --long=28'; do $tool -c <genomes/ecoli.fa | palfind -l 14 | cmp - plain; done
        wc -l <plain";
    assert!(with_genomes().bash(script).ok().trim().parse::<usize>().unwrap() > 100);
}

#[test]
fn regions_equal_what_samtools_cuts_out_with_any_index() {
    let scratch = with_genomes();
    let script = r#"cat ecoli.fa <(echo '>empty') genomes/ecoli.fa human_x.fa >plain.fa; cp plain.fa indexed.fa; bgzip -k indexed.fa
        samtools faidx indexed.fa; samtools faidx indexed.fa.gz
        regions=(NC_008253.1:1,000-20,000 'gi|110640213|ref|NC_008253.1|:2000001-4000000' X_55001_155000:4996)
        samtools faidx indexed.fa "${regions[@]}" | palfind --k 1 |
            awk '{ split($1, name, ":"); gsub(",", "", name[2]); $1 = name[1]; $2 += name[2] - 1; $3 += name[2] - 1; print }' OFS='\t' >expected
        for file in plain.fa indexed.fa indexed.fa.gz; do palfind --k 1 "${regions[@]/#/--region=}" $file | cmp - expected; done
        for shard in {1..9}; do palfind --k 1 --shard $shard/9 indexed.fa.gz; done | cmp - <(palfind --k 1 plain.fa)
        wc -l <expected"#;
    assert!(scratch.bash(script).ok().trim().parse::<usize>().unwrap() > 200);
    let stale = scratch.bash("bgzip -f -l 1 -k indexed.fa; palfind --region X_55001_155000 indexed.fa.gz");
    assert_eq!(stale.ok(), scratch.palfind("human_x.fa", "").ok());
    // Shards never read the .gzi, so they add up though it is now stale.
    scratch.bash("for shard in 1 2; do palfind --shard $shard/2 indexed.fa.gz; done | cmp - <(palfind plain.fa)").ok();
}

#[test]
fn the_man_page_and_the_completions_are_well_formed() {
    let script = format!("mandoc -T lint -W error '{ROOT}/man/palfind.1'; palfind --generate bash | bash -n");
    assert_eq!(Scratch::new().bash(&script).ok(), "");
}

#[test]
fn a_terminal_gets_usage_colour_and_a_summary_but_no_raw_names() {
    let scratch = Scratch::new();
    scratch.write("a.fa", ">a\x1b[2J\nGAATTC\n");
    let on_terminal = |command: &str| scratch.bash(&format!("script -qec '{command}' /dev/null"));
    let usage = on_terminal("palfind");
    assert!(usage.status == Some(2) && String::from_utf8_lossy(&usage.stdout).contains("Usage:"));
    let bed = on_terminal("palfind -r -l 6 a.fa").ok();
    assert!(bed.contains("1 record, 6 bases, 1 hit in") && !bed.contains("\x1b[2J"));
    assert!(on_terminal("NO_COLOR= palfind -r -l 6 a.fa -f pretty").ok().contains("\x1b[32m"));
    assert!(!on_terminal("NO_COLOR=1 palfind -r -l 6 a.fa -f pretty").ok().contains("\x1b[32m"));
    assert!(on_terminal("{ cat a.fa; sleep 1; } | TERM=xterm palfind").ok().contains(" read"));
    assert_eq!(on_terminal("palfind -q -r -l 6 a.fa >/dev/null").ok(), "");
}

#[test]
fn the_advice_for_other_formats_works() {
    let scratch = Scratch::new();
    scratch.write("a.fa", ">a\nCCGAA--TTCAAAA\n>b\nCCGAAGGTTCAAAA\n");
    scratch.bash("for form in clustal phylip nexus; do seqret -auto -osformat $form a.fa a.$form; done").ok();
    scratch.write("a.stockholm", "# STOCKHOLM 1.0\n\n#=GF ID x\na  CCGAA--TTCAAAA\nb  CCGAAGGTTCAAAA\n//\n");
    scratch.write("a.maf", "##maf version=1\na score=1\ns a 0 12 + 12 CCGAA--TTCAAAA\n");
    scratch.write("a.dbn", ">a\nCCGAATTCAAAA\n.((....))... (-0.10)\n");
    for file in ["a.clustal", "a.stockholm", "a.phylip", "a.nexus", "a.maf", "a.dbn"] {
        let refusal = scratch.palfind(file, "").stderr;
        let advice = refusal.split('`').nth(1).unwrap().replace("FILE", file);
        assert!(scratch.bash(&format!("{advice} -r -l 6")).ok().contains("\t2\t8\tIR_3-0-0"), "{advice}");
    }
}

#[test]
fn multiqc_keeps_every_sample_and_every_search() {
    let script = "mkdir s1 s2 s3; for copy in s{1,2,3}/contigs.fa a.fa a.fasta a.contigs.fa; do cp ecoli.fa $copy; done
        palfind -r s1/contigs.fa s2/contigs.fa a.fa a.fasta --summary 1_mqc.json -o rows
        palfind -r s3/contigs.fa a.contigs.fa --summary 2_mqc.json -o rows.tsv
        for shard in 1 2; do palfind -r a.fa --shard $shard/2 --summary shard${shard}_mqc.json -o rows; done
        palfind -r --no-simple s1/contigs.fa --summary 3_mqc.json -o rows
        multiqc --strict --no-version-check --quiet .
        for table in multiqc_data/multiqc_palfind*.txt; do tail -n+2 $table | cut -f1 | LC_ALL=C sort | paste -sd,; done | LC_ALL=C sort";
    assert_eq!(
        Scratch::new().bash(script).ok(),
        "a,a (2),a-contigs,s1: contigs,s2: contigs,s3: contigs,shard 1 of 2: a,shard 2 of 2: a\ns1: contigs\n"
    );
}
