"""palfind beside its own targets."""

import statistics
import sys
import time

import inputs
from measure import once, output, side_by_side
from report import factor
from results import HAIRPINS, HEADLINE, PALFIND, Results, bound, require, require_known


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


def measure_inputs(results: Results) -> None:
    for work, file, limit in [("gzip", "chrX.fa.gz", 0.6), ("BGZF", "chrX.fa.bgz", 0.3)]:
        ours, gzip = side_by_side(f"{PALFIND} {HEADLINE} {file}", f"gzip -dc {file}", runs=1)
        require_known(ours, "chrX.fa", HEADLINE)
        results.at_most(f"Headline, {work}", ours, "`gzip -dc`", gzip.seconds, limit)
    ours, seqkit = side_by_side(f"{PALFIND} {HEADLINE} reads.fq", "seqkit stats reads.fq", runs=1)
    results.at_most("5 million 150-base reads, FASTQ", ours, "`seqkit stats`", seqkit.seconds, 0.7, bound(150))
    ours, small = side_by_side(f"{PALFIND} {HEADLINE} genome.fa", f"{PALFIND} {HEADLINE} chrX.fa", runs=1)
    scale = inputs.GENOME_RECORDS * inputs.GENOME_RECORD_LEN / len(inputs.sequence("chrX.fa"))
    results.at_most(
        "3 Gb in 24 records", ours, "headline, scaled", small.seconds * scale, 1, bound(inputs.GENOME_RECORD_LEN)
    )


def measure_scaling(results: Results) -> None:
    for work, file, runs in [
        ("Headline", "chrX.fa", 5),
        ("Headline, 3 Gb", "genome.fa", 1),
        ("5 million reads", "reads.fq", 1),
    ]:
        alone = f"{PALFIND} {HEADLINE} {file} -t 1"
        # Two processes share nothing but the machine, so they show the most that a second thread could gain.
        two, one, first, both = side_by_side(
            f"{PALFIND} {HEADLINE} {file}",
            alone,
            f"sh -c '{alone}; wait'",
            f"sh -c '{alone} & {alone}; wait'",
            runs=runs,
        )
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
                factor(2 * first.seconds / both.seconds),
                f"{serial:.1%} ({results.verdict(f'{work}, serial share', '≤ 5%', serial <= 0.05)})",
                *(factor(1 / max(serial, 1 / cores)) for cores in (16, 64)),
            ]
        )
    many = f"{PALFIND} -r --k 300 --min-arm 600 --no-nested"
    shard_md5s = set()
    for work, file, limit in [
        ("`-r --k 300 --min-arm 600 --no-nested --shard 9/20`", "chrX.fa", 0.15),
        ("The same with a `.fai`", "indexed.fa", 0.15),
        ("The same in indexed BGZF", "indexed.fa.gz", 0.25),
    ]:
        shard, whole = side_by_side(f"{many} --shard 9/20 {file}", f"{many} {file}", runs=1)
        results.at_most(work, shard, "the whole", whole.seconds, limit)
        shard_md5s.add(shard.md5)
    require(len(shard_md5s) == 1, "a shard with an index")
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
            f"{PALFIND} {arguments}", f"palfind-0.3.0 -q -t 2 {arguments}", rounds=rounds, runs=1
        )
        require(ours.md5 == released.md5, arguments)
        most_mib = bound(150) if "reads" in work else 0
        results.at_most(work, ours, "release 0.3.0", released.seconds, 1.05, most_mib)
    for many in ["--k 3000 --longest ecoli.fa", "--k 3000 --min-arm 4000 --no-nested ecoli-1Mb.fa"]:
        ours, released = once(f"{PALFIND} {many}"), once(f"palfind-0.3.0 -q -t 2 {many}")
        require(ours.md5 == released.md5, many)
        results.at_most(f"`{many}`", ours, "release 0.3.0", released.seconds, 1.05, bound(5_000_000))
