"""Chooses the figures that the docs show, and gives them plain names."""

from collections.abc import Sequence
from pathlib import Path

from report import chart, duration, factor, fill, table

Rows = Sequence[Sequence[str]]

# For each table of the docs: the row of the benchmark, what it is compared with, and its name in the docs.
SHOWN = {
    "searches": [
        ("Headline", "`wc -l`", "Palindromes"),
        ("Headline", "`seqkit stats`", "Palindromes"),
        ("Hairpins", "one thread", "Hairpins"),
        ("`--revcomp --k 10 --min-len 100`", "headline", "`--revcomp --k 10 --min-len 100`"),
        ("Headline, gzip", "`gzip -dc`", "Palindromes, from gzip"),
        ("Headline, BGZF", "`gzip -dc`", "Palindromes, from BGZF"),
        ("5 million 150-base reads, FASTQ", "`seqkit stats`", "Palindromes in 5 million reads of 150 bases"),
        ("3 Gb in 24 records", "headline, scaled", "Palindromes in 3 Gb"),
        ("Headline, each shuffle", "headline", "Palindromes, each shuffled copy"),
        ("Hairpins, `-f tsv --energy dna`", "no energy", "Hairpins as TSV, with energies"),
        ("`-r --k 300 --min-arm 600 --no-nested --shard 9/20`", "the whole", "One shard of 20, with `--k 300`"),
        ("Python: headline as a polars frame", "`-f tsv`", "Palindromes as a polars data frame"),
    ],
    "jobs": [
        ("`--preset repeats --max-spacer 20000`", "`--preset repeats`", "`repeats` with `--max-spacer 20000`"),
        ("1,000 plastomes, `--preset plastid`", "`-r --indels`", "`plastid` on 1,000 plastomes"),
        ("100,000 elements, `--preset terminal`", "`seqkit stats`", "`terminal` on 100,000 transposons"),
        ("1 Gb of long reads, `--preset foldback`", "`seqkit stats`", "`foldback` on 1 Gb of long reads"),
        ("100 Mb of long reads, `--unfold` to FASTQ", "BED", "`foldback --unfold` on 100 Mb"),
        ("5 million reads, `--preset hairpin -f records`", "BED", "`hairpin -f records` on 5 million reads"),
    ],
    "page": [
        ("`hairpin`", "one thread", "`hairpin`"),
        ("`large`", "one thread", "`large`"),
        ("A redraw, median", "", "Redrawing a map of 450,000 hits, median"),
    ],
    "algorithms": [
        (f"Headline, `-a {name}`", "`seqkit stats`", f"`{name}`") for name in ("lce", "lcew", "precise", "approx")
    ],
}


def shown_row(targets: Rows, work: str, baseline: str, name: str) -> list[str]:
    (row,) = (row for row in targets if row[0] == work and row[4].rpartition(": ")[0] == baseline)
    _, _, peak, seconds, beside, ratio, _ = row
    return [name, seconds, peak.partition(" ")[0], beside.replace("headline", "palindromes"), ratio]


def publish(
    docs: Path, setup: str, races: Sequence[tuple[str, str, float, float]], targets: Rows, scaling: Rows
) -> None:
    page = docs / "performance.md"
    fill(page, "setup", setup)
    rivals = [
        [work, duration(ours), rival, duration(theirs), factor(theirs / ours)] for work, rival, theirs, ours in races
    ]
    fill(page, "rivals", table(["Search", "palfind", "Other program", "Its time", "Speed-up"], rivals))
    chart(docs / "performance.svg", races)
    for name, chosen in SHOWN.items():
        rows = [shown_row(targets, *each) for each in chosen]
        fill(page, name, table(["Search", "Time", "Peak MiB", "Compared with", "Ratio"], rows))
    cores = [
        [work.replace("Headline", "Palindromes"), two.partition(" (")[0], serial.partition(" (")[0], sixteen]
        for work, two, _, serial, sixteen, _ in scaling
    ]
    fill(page, "scaling", table(["Search", "Two threads", "Serial share", "16 threads, at most"], cores))
    fill(docs / "algorithms.md", "measured", Path("algorithms.md").read_text())
