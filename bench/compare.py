"""Usage: compare.py WORK DOCS. Runs palfind beside its rivals and its targets; `bench/run` sets it up."""

import os
import re
import sys
from dataclasses import dataclass, field, replace
from pathlib import Path

import inputs
from measure import Run, once, output, side_by_side
from report import chart, duration, factor, fill, table

BENCH = Path(__file__).resolve().parent
PALFIND = "palfind -q -t 2"
HEADLINE = "--k 1 --min-len 20"
HAIRPINS = "--revcomp --k 1 --min-arm 10 --max-spacer 100 --trim"
Intervals = list[tuple[int, int]]


@dataclass
class Results:
    targets: list[list[str]] = field(default_factory=list)
    rivals: list[list[str]] = field(default_factory=list)
    races: list[tuple[str, str, float, float]] = field(default_factory=list)

    def at_most(self, work: str, ours: Run, baseline: str, seconds: float, limit: float) -> None:
        ratio = ours.seconds / seconds
        verdict = f"≤ {limit:g} ×" + ("" if ratio <= limit else ", **missed**")
        costs = [f"{ours.lines:,}", f"{ours.peak_mib:.0f}", duration(ours.seconds)]
        self.targets.append([work, *costs, f"{baseline}: {duration(seconds)}", factor(ratio), verdict])

    def race(self, work: str, ours: Run, rival: str, theirs: Run, least: float) -> None:
        ratio = theirs.seconds / ours.seconds
        verdict = f"≥ {least:g} ×" + ("" if ratio >= least else ", **missed**")
        costs = [f"{duration(run.seconds)}, {run.peak_mib:.0f} MiB, {run.lines:,} hits" for run in (ours, theirs)]
        self.rivals.append([work, costs[0], rival, costs[1], factor(ratio), verdict])
        self.races.append((work, rival, theirs.seconds, ours.seconds))


def require(holds: bool, what: str) -> None:
    if not holds:
        sys.exit(f"wrong answer: {what}")


def require_known(run: Run, file: str, arguments: str) -> None:
    rows = [line.split("\t") for line in (BENCH.parent / "test-data/genomes.tsv").read_text().splitlines()]
    known = [row[3] for row in rows if row[0] == file and sorted(row[1].split()) == sorted(arguments.split())]
    require(known == [run.md5], f"{arguments} {file}")


def intervals(arguments: str) -> Intervals:
    rows = (line.split("\t") for line in output(f"{PALFIND} {arguments}").splitlines())
    return [(int(row[1]), int(row[2])) for row in rows]


def biostrings(file: str, mismatches: int, max_loop: int) -> tuple[Run, Intervals]:
    """Its time is that of the search alone, without starting R or reading the file."""
    script = f"Rscript '{BENCH}/biostrings.R' {file} {mismatches} {max_loop} biostrings.tsv >seconds.txt"
    run = once(f'sh -c "{script}"')
    rows = (line.split("\t") for line in Path("biostrings.tsv").read_text().splitlines())
    found = sorted((int(start), int(end)) for start, end in rows)
    return replace(run, seconds=float(Path("seconds.txt").read_text()), lines=len(found)), found


def race_rivals(results: Results) -> None:
    perfect = intervals("--revcomp --min-arm 10 --max-spacer 100 ecoli.fa")
    require(biostrings("ecoli.fa", 0, 100)[1] == perfect, "Biostrings and palfind differ with no mismatches")
    for work, arguments, max_loop, least in [
        ("chrX, no spacer", f"{HEADLINE} --revcomp", 0, 40),
        ("chrX, hairpins", HAIRPINS, 100, 250),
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


def measure_searches(results: Results) -> None:
    many = "--revcomp --k 10 --min-len 100"
    headline, wc, seqkit, large_k, ambiguous, hairpins, one_thread = side_by_side(
        f"{PALFIND} {HEADLINE} chrX.fa",
        "wc -l chrX.fa",
        "seqkit stats chrX.fa",
        f"{PALFIND} {many} chrX.fa",
        f"{PALFIND} {HEADLINE} ambiguous.fa",
        f"{PALFIND} {HAIRPINS} chrX.fa",
        f"{PALFIND} {HAIRPINS} chrX.fa -t 1",
    )
    require_known(headline, "chrX.fa", HEADLINE)
    require_known(large_k, "chrX.fa", many)
    require_known(one_thread, "chrX.fa", HAIRPINS)
    require(ambiguous.md5 == once(f"{PALFIND} {HEADLINE} -a naive ambiguous.fa").md5, "ambiguity codes")
    results.at_most("Headline", headline, "`wc -l`", wc.seconds, 4)
    results.at_most("Headline", headline, "`seqkit stats`", seqkit.seconds, 1)
    results.at_most("Hairpins", hairpins, "one thread", one_thread.seconds, 1 / 1.6)
    results.at_most(f"`{many}`", large_k, "headline", headline.seconds, 5)
    results.at_most("1% ambiguity codes", ambiguous, "headline", headline.seconds, 2)

    if "avx512" in output("palfind --version"):
        for work, arguments in [("Headline", HEADLINE), ("Hairpins", HAIRPINS)]:
            narrow, wide = side_by_side(
                *(f"env PALFIND_SIMD={name} {PALFIND} {arguments} chrX.fa" for name in ("avx2", "avx512"))
            )
            require_known(narrow, "chrX.fa", arguments)
            results.at_most(f"{work}, AVX2", narrow, "AVX-512", wide.seconds, 2)
    else:
        print("this CPU has no AVX-512, so AVX2 is not compared with it", file=sys.stderr)

    for algorithm in ("lce", "lcew", "precise", "approx"):
        run = once(f"{PALFIND} {HEADLINE} -a {algorithm} chrX.fa")
        require(run.lines == headline.lines if algorithm == "approx" else run.md5 == headline.md5, algorithm)
        results.at_most(f"Headline, `-a {algorithm}`", run, "`seqkit stats`", seqkit.seconds, 1000)


def measure_inputs(results: Results) -> None:
    for work, file, limit in [("gzip", "chrX.fa.gz", 0.6), ("BGZF", "chrX.fa.bgz", 0.3)]:
        ours, gzip = side_by_side(f"{PALFIND} {HEADLINE} {file}", f"gzip -dc {file}", runs=1)
        require_known(ours, "chrX.fa", HEADLINE)
        results.at_most(f"Headline, {work}", ours, "`gzip -dc`", gzip.seconds, limit)
    ours, seqkit = side_by_side(f"{PALFIND} {HEADLINE} reads.fq", "seqkit stats reads.fq", runs=1)
    results.at_most("5 million 150-base reads, FASTQ", ours, "`seqkit stats`", seqkit.seconds, 1.5)
    ours, small = side_by_side(f"{PALFIND} {HEADLINE} genome.fa", f"{PALFIND} {HEADLINE} chrX.fa", runs=1)
    scale = inputs.GENOME_RECORDS * inputs.GENOME_RECORD_LEN / len(inputs.sequence("chrX.fa"))
    results.at_most("3 Gb in 24 records", ours, "headline, scaled", small.seconds * scale, 1)


def measure_repeats(results: Results) -> None:
    for unit, length in inputs.REPEATS.items():
        flags = {"AT": " --revcomp", "N": " --gap-len 0"}.get(unit, "")
        commands = (f"{PALFIND} --k 1 --longest{flags} {unit}-{size}.fa" for size in (length, 10 * length))
        small, large = side_by_side(*commands, rounds=3, runs=1)
        require(intervals(f"--k 1 --longest{flags} {unit}-{length}.fa") == [(0, length)], unit)
        work = f"({unit})n, {length / 1e5:g} Mb, `--k 1 --longest{flags}`"
        results.at_most(work, large, "a tenth of it", small.seconds, 15 if len(unit) < 3 else 40)
    for arguments in ("--k 1 --gap-len 0", "--k 2 --min-len 4"):
        (run,) = side_by_side(f"{PALFIND} {arguments} chrX.fa", rounds=1, runs=1)
        results.targets.append(
            [f"`{arguments}`", f"{run.lines:,}", f"{run.peak_mib:.0f}", duration(run.seconds), "", "", ""]
        )


def setup() -> str:
    cpu = re.findall(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE) or ["unknown CPU"]
    packages = output("dpkg-query -W -f '${Package} ${source:Upstream-Version}, ' emboss r-bioc-biostrings seqkit gzip")
    versions = [output(f"{program} --version").strip() for program in ("palfind", "iirs")]
    return f"{cpu[0]}, {len(os.sched_getaffinity(0))} cores. {versions[0]}, {packages}{versions[1]}."


def main(work: Path, docs: Path) -> None:
    os.chdir(work)
    inputs.make_all()
    results = Results()
    for step in (measure_searches, measure_inputs, measure_repeats, race_rivals):
        print(step.__name__, file=sys.stderr)
        step(results)
    page = docs / "performance.md"
    fill(page, "setup", setup())
    fill(page, "rivals", table(["Work", "palfind", "Rival", "Its run", "Speed-up", "Target"], results.rivals))
    fill(page, "targets", table(["Work", "Hits", "Peak MiB", "Time", "Beside", "Ratio", "Target"], results.targets))
    fill(docs / "algorithms.md", "measured", Path("algorithms.md").read_text())
    chart(docs / "performance.svg", results.races)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())
