"""palfind beside its own targets."""

import json
import statistics
import sys
import time
from dataclasses import replace

import inputs
from measure import once, output, side_by_side
from report import duration, factor
from results import BENCH, CHRX_LEN, HAIRPINS, HEADLINE, PALFIND, Results, bound, intervals, require, require_known

# The bytes for each base of a repeat in which most centres are long palindromes: with few wildcards, and with many.
REPEAT_BYTES = (40, 2 * 160)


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
    results.at_most("Headline", headline, "`wc -l`", wc.seconds, 2)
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
    results.at_most("5 million 150-base reads, FASTQ", ours, "`seqkit stats`", seqkit.seconds, 0.8, bound(150))
    ours, small = side_by_side(f"{PALFIND} {HEADLINE} genome.fa", f"{PALFIND} {HEADLINE} chrX.fa", runs=1)
    scale = inputs.GENOME_RECORDS * inputs.GENOME_RECORD_LEN / len(inputs.sequence("chrX.fa"))
    results.at_most(
        "3 Gb in 24 records", ours, "headline, scaled", small.seconds * scale, 1, bound(inputs.GENOME_RECORD_LEN)
    )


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
        ("--k 3000 --longest ecoli.fa", bound(5_000_000)),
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


def measure_scaling(results: Results) -> None:
    for work, file, runs in [("Headline", "chrX.fa", 3), ("5 million reads", "reads.fq", 1)]:
        two, one = side_by_side(f"{PALFIND} {HEADLINE} {file}", f"{PALFIND} {HEADLINE} {file} -t 1", runs=runs)
        shares = []
        for _ in range(5 * runs):
            started = time.perf_counter()
            in_jobs = float(output(f"jobs-timer -q -t 1 {HEADLINE} {file} -o /dev/null"))
            shares.append(1 - in_jobs / (time.perf_counter() - started))
        serial, gain = statistics.median(shares), one.seconds / two.seconds
        results.scaling.append(
            [
                work,
                f"{factor(gain)} ({results.verdict(f'{work}, two threads', '≥ 1.8 ×', gain >= 1.8)})",
                f"{serial:.0%} ({results.verdict(f'{work}, serial share', '≤ 10%', serial <= 0.1)})",
                *(factor(1 / max(serial, 1 / cores)) for cores in (16, 64)),
            ]
        )
    many = f"{PALFIND} -r --k 300 --min-arm 600 --no-nested"
    shard, whole = side_by_side(f"{many} --shard 9/20 chrX.fa", f"{many} chrX.fa", rounds=3, runs=1)
    results.at_most("`-r --k 300 --min-arm 600 --no-nested --shard 9/20`", shard, "the whole", whole.seconds, 0.12)
    regions = f"{PALFIND} {HEADLINE} --regions-file regions-98000.bed"
    indexed, streamed = side_by_side(f"{regions} indexed.fa.gz", f"{regions} chrX.fa.bgz", rounds=3, runs=1)
    require(indexed.md5 == streamed.md5, "regions with an index")
    results.at_most("98,000 regions, indexed BGZF", indexed, "no index", streamed.seconds, 3)


def measure_against_release(results: Results) -> None:
    for work, arguments, rounds in [
        ("Headline", f"{HEADLINE} chrX.fa", 41),
        ("Hairpins", f"{HAIRPINS} chrX.fa", 41),
        ("Hairpins, `-f tsv`", f"{HAIRPINS} -f tsv chrX.fa", 21),
        ("Headline, BGZF", f"{HEADLINE} chrX.fa.bgz", 21),
        ("Headline, gzip", f"{HEADLINE} chrX.fa.gz", 21),
        ("5 million reads", f"{HEADLINE} reads.fq", 5),
        ("`-r --k 5 --min-arm 100 --max-spacer 100000`", "-r --k 5 --min-arm 100 --max-spacer 100000 chrX.fa", 7),
    ]:
        ours, released = side_by_side(
            f"{PALFIND} {arguments}", f"palfind-0.2.0 -q -t 2 {arguments}", rounds=rounds, runs=1
        )
        require(ours.md5 == released.md5, arguments)
        most_mib = bound(150) if "reads" in work else 0
        results.at_most(work, ours, "release 0.2.0", released.seconds, 1.05, most_mib)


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
