"""palfind beside other programs."""

import re
from dataclasses import replace
from pathlib import Path

from measure import Run, once, side_by_side
from results import BENCH, HAIRPINS, HEADLINE, PALFIND, Intervals, Results, intervals, require, require_known


def biostrings(file: str, mismatches: int, max_loop: int) -> tuple[Run, Intervals]:
    """Its time is that of the search alone, without starting R or reading the file."""
    script = f"Rscript '{BENCH}/biostrings.R' {file} {mismatches} {max_loop} biostrings.tsv >seconds.txt"
    run = once(f'sh -c "{script}"')
    rows = (line.split("\t") for line in Path("biostrings.tsv").read_text().splitlines())
    found = sorted((int(start), int(end)) for start, end in rows)
    return replace(run, seconds=float(Path("seconds.txt").read_text()), lines=len(found)), found


def race_on_stems(results: Results) -> None:
    perfect = intervals("--revcomp --min-arm 10 --max-spacer 100 ecoli.fa")
    require(biostrings("ecoli.fa", 0, 100)[1] == perfect, "Biostrings and palfind differ with no mismatches")
    for work, arguments, max_loop, least in [
        ("chrX, no spacer", f"{HEADLINE} --revcomp", 0, 40),
        ("chrX, hairpins", HAIRPINS, 100, 750),
    ]:
        (ours,) = side_by_side(f"{PALFIND} {arguments} chrX.fa")
        require_known(ours, "chrX.fa", arguments)
        results.race(work, ours, "Biostrings", biostrings("chrX.fa", 1, max_loop)[0], least)

    whole, part = side_by_side(f"{PALFIND} {HAIRPINS} ecoli.fa", f"{PALFIND} {HAIRPINS} ecoli-1Mb.fa")
    run = once(
        "env RAYON_NUM_THREADS=2 iirs -q -f ecoli.fa -s ALL_SEQUENCES -m 10 -M 1000 -g 100 -x 1 -F csv -o iirs.csv"
    )
    rows = (line.split(",") for line in Path("iirs.csv").read_text().splitlines() if line[:1].isdigit())
    found = sorted((int(row[0]) - 1, int(row[3])) for row in rows)
    require(found == intervals(f"{HAIRPINS} ecoli.fa"), "iirs and palfind differ")
    results.race("E. coli, hairpins", whole, "iirs", replace(run, lines=len(found)), 250)

    limits = "-minpallen 10 -maxpallen 100 -gaplimit 100 -nummismatches 1 -overlap"
    run = once(f"palindrome ecoli-1Mb.fa {limits} -outfile emboss.txt -auto")
    ends = [int(end) for end in re.findall(r"^(\d+) ", Path("emboss.txt").read_text(), re.MULTILINE)]
    found = sorted((start - 1, end) for start, end in zip(ends[::2], ends[1::2], strict=True))
    require(found == intervals(f"{HAIRPINS} ecoli-1Mb.fa"), "EMBOSS and palfind differ")
    results.race("First Mb of E. coli, hairpins", part, "EMBOSS", replace(run, lines=len(found)), 250)


def race_on_wide_spacers(results: Results) -> None:
    wide = "-r --k 1 --trim --min-arm 50 --max-spacer 5000000"
    (ours,) = side_by_side(f"{PALFIND} {wide} ecoli.fa", runs=1)
    run = once("sh -c 'mkvtree -db ecoli.fa -indexname tree -dna -pl -allout && vmatch -p -l 50 -h 1 tree'")
    results.race("E. coli, any spacer", ours, "vmatch", run, 40)
