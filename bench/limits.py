"""The paper's algorithms, the filters, Python, long repeats and the memory bound."""

import json
import sys
from dataclasses import replace

import inputs
from measure import once, output, side_by_side
from report import duration, factor
from results import BENCH, CHRX_LEN, HAIRPINS, HEADLINE, PALFIND, Results, bound, intervals, require, require_known

# The bytes for each base of a repeat in which most centres are long palindromes: with few wildcards, and with many.
REPEAT_BYTES = (40, 2 * 160)


def measure_algorithms(results: Results) -> None:
    headline, seqkit = side_by_side(f"{PALFIND} {HEADLINE} chrX.fa", "seqkit stats chrX.fa")
    for algorithm in ("lce", "lcew", "precise", "approx"):
        run = once(f"{PALFIND} {HEADLINE} -a {algorithm} chrX.fa")
        require(run.lines == headline.lines if algorithm == "approx" else run.md5 == headline.md5, algorithm)
        results.at_most(f"Headline, `-a {algorithm}`", run, "`seqkit stats`", seqkit.seconds, 1000)


def measure_repeats(results: Results) -> None:
    for unit, length in inputs.REPEATS.items():
        flags = {"AT": " --revcomp", "N": " --gap-len 0"}.get(unit, "")
        commands = (f"{PALFIND} --k 1 --longest{flags} {unit}-{size}.fa" for size in (length, 10 * length))
        small, large = side_by_side(*commands, rounds=3, runs=1)
        require(intervals(f"--k 1 --longest{flags} {unit}-{length}.fa") == [(0, length)], unit)
        work = f"({unit})n, {length / 1e5:g} Mb, `--k 1 --longest{flags}`"
        most_mib = bound(10 * length, 10 * length * REPEAT_BYTES[len(unit) >= 3])
        results.at_most(work, large, "a tenth of it", small.seconds, 15 if len(unit) < 3 else 40, most_mib)
    flags = "-r --k 1 --longest --circular"
    small, large = side_by_side(*(f"{PALFIND} {flags} ring-{size}.fa" for size in inputs.RINGS), rounds=3, runs=1)
    most_mib = bound(inputs.RINGS[1], 2 * inputs.RINGS[1] * REPEAT_BYTES[0])
    results.at_most(f"(AT)n with one flaw, 2 Mb, `{flags}`", large, "a tenth of it", small.seconds, 15, most_mib)


def measure_memory(results: Results) -> None:
    for arguments, most_mib in [
        # The windows around the 3.1 Mb gap of the centromere are some 8 Mb.
        ("--k 1 --gap-len 0 chrX.fa", bound(CHRX_LEN, 8_000_000 * REPEAT_BYTES[0])),
        ("--k 2 --min-len 4 chrX.fa", bound(CHRX_LEN)),
        ("--k 30000 --min-arm 100000 ecoli-1Mb.fa", bound(1_000_000)),
        ("-r --min-arm 15 --max-spacer 2000 --k 2 mutated-600000.fa", bound(600_000)),
        ("-r --min-arm 20 --max-spacer 100000 --longest AT-1000000.fa", bound(1_000_000)),
        ("-r --no-overlap --shuffles 1 AT-1000000.fa", bound(1_000_000)),
        ("--regions-file regions-2000000.bed chrX.fa", bound(CHRX_LEN, 32 * 2_000_000)),
    ]:
        results.memory(f"`{arguments}`", once(f"{PALFIND} {arguments}"), most_mib)
    longest = bound(inputs.CHROMOSOME_LEN)
    for arguments, most_mib in [
        ("-r --indels many-records.fa", bound(5_000_000)),
        ("-r chromosomes.fa", longest),
        ("-r joined-contigs.fa", longest),
        ("-r --shard 1/2 chromosomes.fa", longest),
        ("-r -o out.gff3.gz --index chromosomes.fa", longest),
        ("-r --circular chromosomes.fa", longest),
        ("-r --min-arm 10 --max-spacer 1000000 -o out.gff3.gz --index ecoli-1.5Mb.fa", bound(1_500_000)),
        ("-r -l 6 --region r3999999 short-records.fa", bound(60)),
        ("-r --per-line --shard 1/2 lines.txt", bound(60)),
    ]:
        results.memory(f"`{arguments}`", once(f"{PALFIND} {arguments}"), most_mib)
    slowly = f"sh -c '{PALFIND} --min-len 1999900 -f fasta AT-10000000.fa --region AT:1-2000000 | (sleep 2; cat)'"
    results.memory(
        "Hits of 2 Mb as FASTA, to a slow reader", once(slowly), bound(2_000_000, 2_000_000 * REPEAT_BYTES[0])
    )


def measure_noise(results: Results) -> None:
    filters = ["--no-simple", "--no-overlap"]
    headline, shuffled, *filtered = side_by_side(
        *(f"{PALFIND} {HEADLINE} {flags} chrX.fa" for flags in ["", "--shuffles 4", *filters]), runs=1
    )
    for flag, run in zip(filters, filtered, strict=True):
        require_known(run, "chrX.fa", f"{HEADLINE} {flag}")
        results.at_most(f"Headline, `{flag}`", run, "headline", headline.seconds, 1.3)
    each = replace(shuffled, seconds=(shuffled.seconds - headline.seconds) / 4)
    results.at_most(
        "Headline, each shuffle", each, "headline", headline.seconds, 1 + 5, bound(CHRX_LEN, CHRX_LEN * 6 // 10)
    )
    energy, plain = side_by_side(
        *(f"{PALFIND} {HAIRPINS} -f tsv {flags} chrX.fa" for flags in ("--energy dna", "")), runs=1
    )
    results.at_most("Hairpins, `-f tsv --energy dna`", energy, "no energy", plain.seconds, 2)
    wide = "-r --min-arm 12 --max-spacer 100000"
    energy, plain = side_by_side(
        *(f"{PALFIND} {wide} {flags} ecoli.fa" for flags in ("--energy dna --max-energy -5", "")), runs=1
    )
    results.at_most(f"E. coli, `{wide} --max-energy -5`", energy, "no energy", plain.seconds, 2, bound(5_000_000))


def measure_python(results: Results) -> None:
    def notebook(job: str) -> list[float]:
        return [float(number) for number in json.loads(output(f"'{sys.executable}' '{BENCH}/notebook.py' {job}"))]

    def add(work: str, ours: str, baseline: str, ratio: float, limit: float) -> None:
        results.targets.append(
            [
                f"Python: {work}",
                "",
                "",
                ours,
                baseline,
                factor(ratio),
                results.verdict(work, f"≤ {limit:g} ×", ratio <= limit),
            ]
        )

    (tsv,), (seconds, rows) = side_by_side(f"{PALFIND} {HEADLINE} -f tsv chrX.fa"), notebook("frame")
    require(rows + 1 == tsv.lines, "the data frame")
    add("headline as a polars frame", duration(seconds), f"`-f tsv`: {duration(tsv.seconds)}", seconds / tsv.seconds, 2)
    ours, theirs = notebook("search")
    add("`search` of 100 bases", duration(ours), f"`reverse_complement`: {duration(theirs)}", ours / theirs, 20)
    early, late = notebook("iterate")
    add(
        "peak memory after ten million hits",
        f"{late:.0f} MiB",
        f"after one million: {early:.0f} MiB",
        late / early,
        1.2,
    )
