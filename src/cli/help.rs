//! The prose of the help and the man page.

use clap::ValueEnum;

use palfind::Preset;

const PURPOSE: &str = "Find inverted repeats, hairpins and palindromes in sequence files, and write them as BED.";

pub(super) const ABOUT: &str = "\
Find inverted repeats, hairpins and palindromes, with mismatches, wildcards or indels, and write them as BED.

By default a palindrome reads the same backwards (GATTAG): a mirror repeat.
What biologists call a palindrome (GAATTC), an inverted repeat or a hairpin needs --revcomp.";

pub(super) const EXAMPLES: [(&str, &str); 12] = [
    (
        "The ends, target sites and flanks of candidate transposons",
        "palfind --preset terminal --flank 20 --regions-file candidates.gff3 --each-region -f tsv genome.fa",
    ),
    ("The lengths of the four parts of each plastome", "palfind --preset plastid -f records plastomes.fa"),
    ("Long reads with their folds cut off", "palfind --preset foldback --unfold clean.fq.gz reads.fq.gz > folds.bed"),
    ("A plasmid with its hairpins as features", "palfind --preset hairpin plasmid.gb -o annotated.gb"),
    ("The hairpin Tm of each primer in an order sheet", "palfind --preset primer -f records primers.xlsx"),
    (
        "Stem-loops with their energies, and how many chance explains",
        "palfind --preset hairpin --energy dna --shuffles 20 -f tsv genome.fa",
    ),
    (
        "Every inverted repeat, with insertions and deletions, that chance does not explain",
        "palfind --preset repeats genome.fa > repeats.bed",
    ),
    ("Mirror palindromes with one mismatch", "palfind --k 1 --min-len 20 genome.fa > pals.bed"),
    (
        "Hairpins with loops of up to 100 bases",
        "palfind --revcomp --min-arm 10 --max-spacer 100 --trim genome.fa > hairpins.bed",
    ),
    ("A quick look at one sequence", "echo GCGGAAAACTGC | palfind -r --wobble --min-arm 4 --max-spacer 4 -f pretty"),
    (
        "An indexed track, with a summary and a plot",
        "palfind -r genome.fa.gz -o pals.bed.gz --index --summary run.json --plot run.svg",
    ),
    ("The third of ten jobs on a cluster", "palfind -r --max-spacer 1000 --shard 3/10 genome.fa -o part3.bed"),
];

pub(super) const COLUMNS: [(&str, &str); 5] = [
    ("record", "its name up to the first whitespace"),
    ("start, end", "0-based and half-open, spanning both arms"),
    ("name", "MR (mirror) or IR (--revcomp), then _arm-spacer-mismatches"),
    ("score", "the mismatches, and with --indels the gaps too, capped at 1000"),
    ("strand", "'.'; '+' with --wobble; '+' or '-' with --both-strands"),
];

pub(super) const EXIT_STATUSES: [(&str, &str); 3] = [
    ("0", "success, with or without hits; also when the reader of a pipe has gone"),
    ("1", "bad input, or failed reading or writing"),
    ("2", "a wrong call"),
];

pub(super) const ENVIRONMENT: [(&str, &str); 4] = [
    ("PALFIND_SIMD", "forces a back end: portable, avx2 or avx512"),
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
    let lines: String = presets().map(|(name, purpose, _)| format!("\n  --preset {name:10}  {purpose}")).collect();
    format!("{PURPOSE}\n\nStart from a preset:{lines}")
}

pub(super) fn long_about() -> String {
    let lines: String = presets().map(|(name, purpose, flags)| format!("\n  {name}: {purpose}\n    {flags}")).collect();
    format!("{ABOUT}\n\nPresets:{lines}")
}

pub(super) const SHORT_HELP_FOOTER: &str = "\
Without a preset or --revcomp, a palindrome reads the same backwards (GATTAG).
--help has the rest: filters, regions, shards, indexes, algorithms and examples.";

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
