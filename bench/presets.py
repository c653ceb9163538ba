"""The presets and the files that they end in, beside a specialist, beside reading or beside BED."""

import shlex
import sys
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


def measure_records(results: Results) -> None:
    for work, call in [("chrX", "chrX.fa"), ("5 million reads", "reads.fq")]:
        search = f"{PALFIND} --preset hairpin {call}"
        ours, bed = side_by_side(f"{search} -f records", search, rounds=3, runs=1)
        results.at_most(f"{work}, `--preset hairpin -f records`", ours, "BED", bed.seconds, 1.3)


def measure_unfolding(results: Results) -> None:
    search = f"{PALFIND} --preset foldback"
    tenth = "long-reads-tenth.fq"
    ours, bed = side_by_side(f"{search} --unfold unfolded.fq {tenth}", f"{search} {tenth}", rounds=5, runs=1)
    results.at_most("100 Mb of long reads, `--unfold` to FASTQ", ours, "BED", bed.seconds, 1.5, bound(20_000))
    whole = once(f"{search} --unfold unfolded.fq long-reads.fq")
    results.memory("Ten times as many, `--unfold`", whole, min(1.2 * ours.peak_mib, bound(20_000)))
    Path("unfolded.fq").unlink()


def race_on_primers(results: Results) -> None:
    script = "import primer3; [print(primer3.calc_hairpin(p).tm) for p in open('primers.fa').read().split()[1::2]]"
    theirs = once(shlex.join([sys.executable, "-c", script]))
    (ours,) = side_by_side("palfind -q -t 1 --preset primer primers.fa", rounds=2, runs=1)
    results.race("A million primers, one thread", ours, "primer3", theirs, 5)
    for preset in ("primer", "oligo"):
        calls = (f"{PALFIND} --preset {preset} {kind}-120.fa" for kind in ("degenerate", "plain"))
        degenerate, plain = side_by_side(*calls, rounds=3, runs=1)
        results.at_most(f"120 bases with 30 codes, `--preset {preset}`", degenerate, "no codes", plain.seconds, 10)
