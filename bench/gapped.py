"""The search with `--indels`, beside its rivals and its own targets."""

from dataclasses import replace
from pathlib import Path

import inputs
from measure import once, side_by_side
from results import CHRX_LEN, PALFIND, Results, bound, require


def race_on_human(results: Results) -> None:
    alus = "-r --indels --min-arm 100 --min-identity 75"
    whole, shard, repeats, large = side_by_side(
        *(
            f"{PALFIND} {flags} chrX.fa"
            for flags in (alus, f"{alus} --shard 9/20", "--preset repeats", "--preset large")
        ),
        rounds=3,
        runs=1,
    )
    run = once("einverted slice.fa -gap 12 -threshold 50 -match 3 -mismatch -4 -outfile inv.txt -outseq inv.fa -auto")
    scale = CHRX_LEN / inputs.SLICE_LEN
    scaled = replace(run, seconds=run.seconds * scale, lines=round(Path("inv.txt").read_text().count("Score") * scale))
    results.race("chrX, arms of 100 at 75%", whole, "einverted, scaled", scaled, 250)
    results.race("chrX, `--preset repeats`", repeats, "einverted, scaled", scaled, 100)
    run = once("minimap2 -v0 -t2 -DP -k19 -w19 -m200 --rev-only chrX.fa chrX.fa")
    results.race("chrX, `--preset large`", large, "minimap2", run, 200)

    results.at_most(f"`{alus} --shard 9/20`", shard, "the whole", whole.seconds, 0.12)
    wide = once(f"{PALFIND} --preset repeats --max-spacer 20000 chrX.fa")
    results.at_most("`--preset repeats --max-spacer 20000`", wide, "`--preset repeats`", repeats.seconds, 15)
    biased, share = once(f"{PALFIND} --preset repeats pf.fa"), len(inputs.sequence("pf.fa")) / CHRX_LEN
    results.at_most(
        "P. falciparum, `--preset repeats`", biased, "chrX, scaled", repeats.seconds * share, 10, bound(3_300_000)
    )


def measure_plastomes(results: Results) -> None:
    circles = once(f"{PALFIND} --preset plastid -f bedpe plastomes.fa")
    require(circles.lines == inputs.PLASTOMES, "one repeat for each plastome")
    lines = once(f"{PALFIND} -r --indels plastomes.fa")
    results.at_most("1,000 plastomes, `--preset plastid`", circles, "`-r --indels`", lines.seconds, 3, bound(155_000))


def measure_satellites(results: Results) -> None:
    most_mib = bound(inputs.ARRAYS[1], 24 * inputs.ARRAYS[1])
    for work, name in [("Mutated (AT)n", "mutated"), ("Satellite", "satellite")]:
        small, large = (once(f"{PALFIND} -r --indels {name}-{size}.fa") for size in inputs.ARRAYS)
        results.at_most(f"{work}, 6 Mb, `-r --indels`", large, "a tenth of it", small.seconds, 15, most_mib)


def measure_against_release(results: Results) -> None:
    for flags, limit, most_mib in [
        ("--preset repeats chrX.fa", 1 / 2, bound(CHRX_LEN)),
        ("--preset large chrX.fa", 1 / 1.5, bound(CHRX_LEN)),
        ("--preset foldback --min-identity 70 reads-15kb.fa", 1 / 3, bound(20_000)),
        ("--preset terminal elements.fa", 1 / 1.5, bound(2500)),
    ]:
        ours, released = side_by_side(f"{PALFIND} {flags}", f"palfind-0.3.0 -q -t 2 {flags}", rounds=5, runs=1)
        results.at_most(f"`{flags}`", ours, "release 0.3.0", released.seconds, limit, most_mib)
