//! The prose of the help and the man page.

use clap::ValueEnum;

use palfind::Preset;

const PURPOSE: &str = "Find inverted repeats, hairpins and palindromes in DNA.";

pub(super) const ABOUT: &str = "\
palfind finds inverted repeats, hairpins and palindromes. It allows mismatches and indels, and writes BED by default.
A hit has two arms that pair with each other, and a spacer between them, which is the loop of a hairpin.

Without a preset or --revcomp, palfind finds mirror repeats, which read the same backwards (GATTAG).
Inverted repeats, hairpins and palindromes such as GAATTC need --revcomp.";

/// Each job, and the flags that do it. They use every preset.
const JOBS: [(&str, &str); 11] = [
    ("Check primers for hairpins, by Tm", "--preset primer -f records"),
    ("Check oligos for hairpins, by free energy", "--preset oligo -f records"),
    ("Mark the hairpins of a plasmid", "--preset hairpin -o annotated.gb"),
    ("Find all significant inverted repeats", "--preset repeats"),
    ("Find bacterial terminators", "--preset terminator"),
    ("Check the ends of transposons or viruses", "--preset terminal -f records"),
    ("Measure and orient plastomes", "--preset plastid -f records --orient oriented.fa"),
    ("Cut the folds off long reads", "--preset foldback --unfold clean.fq.gz"),
    ("Find palindromes with arms of 8 kb or more", "--preset large"),
    ("Find possible cruciforms", "--preset cruciform"),
    ("Find possible triplexes (H-DNA)", "--preset triplex"),
];

pub(super) const EXAMPLES: [(&str, &str); 12] = [
    ("Check the primers of an order sheet for hairpins", "palfind --preset primer -f records primers.xlsx > tm.tsv"),
    ("Mark the hairpins of a plasmid", "palfind --preset hairpin plasmid.gb -o annotated.gb"),
    ("Find the significant inverted repeats of a genome", "palfind --preset repeats genome.fa > repeats.bed"),
    ("Measure the four parts of each plastome", "palfind --preset plastid -f records plastomes.fa > parts.tsv"),
    ("Cut the folds off long reads", "palfind --preset foldback --unfold clean.fq.gz reads.fq.gz > folds.bed"),
    (
        "Check candidate transposons on a genome, with their target sites",
        "palfind --preset terminal --flank 20 --regions-file candidates.gff3 --each-region -f records genome.fa",
    ),
    (
        "Find stem-loops with their energies, and compare their number with shuffled copies",
        "palfind --preset hairpin --energy dna --shuffles 20 -f tsv genome.fa",
    ),
    ("Find mirror palindromes with up to one mismatch", "palfind --k 1 --min-len 20 genome.fa > pals.bed"),
    (
        "Find hairpins with loops of up to 100 bases",
        "palfind --revcomp --min-arm 10 --max-spacer 100 --trim genome.fa > hairpins.bed",
    ),
    ("Draw the stems of one sequence", "echo GCGGAAAACTGC | palfind -r --wobble --min-arm 4 --max-spacer 4 -f pretty"),
    (
        "Write an indexed track, a summary and a plot",
        "palfind -r genome.fa.gz -o pals.bed.gz --index --summary run.json --plot run.svg",
    ),
    ("Run the third of ten jobs on a cluster", "palfind -r --max-spacer 1000 --shard 3/10 genome.fa -o part3.bed"),
];

pub(super) const COLUMNS: [(&str, &str); 5] = [
    ("record", "the name of the sequence, up to the first space"),
    ("start, end", "0-based and half-open, spanning both arms"),
    ("name", "IR (inverted) or MR (mirror), then the arm, spacer and mismatches, as in IR_12-4-1"),
    ("score", "the number of mismatches, and with --indels the gaps too, capped at 1000"),
    ("strand", "'.'; '+' with --wobble; '+' or '-' with --both-strands"),
];

pub(super) const EXIT_STATUSES: [(&str, &str); 3] = [
    ("0", "success, with or without hits; also when a pipe is closed early, as by head"),
    ("1", "bad input, or failed reading or writing"),
    ("2", "wrong or conflicting flags"),
];

pub(super) const ENVIRONMENT: [(&str, &str); 4] = [
    ("PALFIND_SIMD", "forces a set of CPU instructions: portable, avx2 or avx512"),
    ("SLURM_CPUS_PER_TASK", "limits the default number of threads"),
    ("NO_COLOR", "turns off colour in --format pretty"),
    ("TMPDIR", "where temporary files go: for sorting very many hits, and for long records that are written back"),
];

/// Each preset's name, purpose and flags.
pub(super) fn presets() -> impl Iterator<Item = (String, String, &'static str)> {
    Preset::value_variants().iter().filter_map(|preset| {
        let value = preset.to_possible_value()?;
        Some((value.get_name().to_owned(), value.get_help()?.to_string(), preset.flags()))
    })
}

pub(super) fn short_about() -> String {
    let lines = JOBS.map(|(job, flags)| format!("\n  {job:42}  {flags}"));
    format!("{PURPOSE}\n\nJobs, each run as `palfind FLAGS FILE`:{}", lines.concat())
}

pub(super) fn long_about() -> String {
    let lines: String = presets().map(|(name, purpose, flags)| format!("\n  {name}: {purpose}\n    {flags}")).collect();
    format!("{ABOUT}\n\nPresets:{lines}")
}

pub(super) const SHORT_HELP_FOOTER: &str = "\
Without a preset or --revcomp, palfind finds mirror repeats, which read the same backwards (GATTAG).
Run palfind --help for all flags and more examples.";

fn examples() -> String {
    let lines = EXAMPLES.map(|(purpose, command)| format!("\n  # {purpose}\n  {command}"));
    format!("Examples:{}", lines.concat())
}

pub(super) fn reference() -> String {
    let section = |title: &str, rows: &[(&str, &str)]| {
        let width = rows.iter().map(|(term, _)| term.len()).max().unwrap_or(0);
        rows.iter().fold(format!("\n\n{title}:"), |text, (term, meaning)| format!("{text}\n  {term:width$}  {meaning}"))
    };
    examples()
        + &section("BED columns", &COLUMNS)
        + &section("Exit status", &EXIT_STATUSES)
        + &section("Environment", &ENVIRONMENT)
}
