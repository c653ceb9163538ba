"""The presets for terminators, transposons and fold-backs, beside a specialist or beside reading."""

from dataclasses import replace
from pathlib import Path

import inputs
from measure import once, side_by_side
from results import PALFIND, Results, bound, require


def race_on_terminators(results: Results) -> None:
    # TransTermHP needs two genes, so its manual has two made-up ones face each other from the ends.
    name, length = Path("ecoli.fa").read_text().split(maxsplit=1)[0][1:], len(inputs.sequence("ecoli.fa"))
    Path("ends.coords").write_text(f"first 1 2 {name}\nlast {length} {length - 1} {name}\n")
    run = once("sh -c 'transterm -p /usr/share/transtermhp/expterm.dat ecoli.fa ends.coords >terminators.txt 2>&1'")
    theirs = replace(run, lines=Path("terminators.txt").read_text().count("  TERM "))
    require(theirs.lines > 1000, "TransTermHP found too few terminators")
    (ours,) = side_by_side(f"{PALFIND} --preset terminator ecoli.fa", rounds=3, runs=1)
    results.race("E. coli, `--preset terminator`", ours, "TransTermHP", theirs, 20)


def measure_against_reading(results: Results) -> None:
    ours, seqkit = side_by_side(
        f"{PALFIND} --preset terminal elements.fa", "seqkit stats elements.fa", rounds=3, runs=1
    )
    require(ours.lines > 0.95 * inputs.ELEMENTS, "too few terminal repeats")
    results.at_most("100,000 elements, `--preset terminal`", ours, "`seqkit stats`", seqkit.seconds, 4, bound(2500))
    (seqkit,) = side_by_side("seqkit stats long-reads.fq", rounds=3, runs=1)
    ours = once(f"{PALFIND} --preset foldback long-reads.fq")
    results.at_most("1 Gb of long reads, `--preset foldback`", ours, "`seqkit stats`", seqkit.seconds, 4, bound(20_000))
