"""Usage: compare.py WORK DOCS PART... Runs parts of the benchmark, and exits 1 if a target is missed.

`bench/run` sets it up.
"""

import os
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import gapped
import inputs
import limits
import page
import presets
import rivals
import targets
from measure import output
from report import chart, fill, table
from results import Results


class Part(NamedTuple):
    """Rows that are measured in one run, and so on one machine."""

    packages: str
    make_inputs: Callable[[], None]
    steps: tuple[Callable[[Results], None], ...]


PARTS = {
    "exact": Part(
        "emboss r-bioc-biostrings vmatch seqkit gzip",
        inputs.make_for_exact,
        (
            targets.measure_searches,
            targets.measure_inputs,
            targets.measure_against_release,
            targets.measure_scaling,
            rivals.race_on_stems,
            rivals.race_on_wide_spacers,
        ),
    ),
    "limits": Part(
        "seqkit",
        inputs.make_for_limits,
        (
            limits.measure_algorithms,
            limits.measure_noise,
            limits.measure_python,
            limits.measure_repeats,
            limits.measure_memory,
        ),
    ),
    "gapped": Part(
        "emboss minimap2",
        inputs.make_for_gapped,
        (gapped.race_on_human, gapped.measure_plastomes, gapped.measure_satellites, gapped.measure_against_release),
    ),
    "presets": Part(
        "transtermhp seqkit",
        inputs.make_for_presets,
        (
            presets.race_on_terminators,
            presets.race_on_primers,
            presets.measure_against_reading,
            presets.measure_records,
            presets.measure_unfolding,
        ),
    ),
    "page": Part("chromium", lambda: None, (page.measure,)),
}


def setup(part: str) -> str:
    cpu = re.findall(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE) or ["unknown CPU"]
    versions = output(f"dpkg-query -W -f '${{Package}} ${{source:Upstream-Version}}\\n' {PARTS[part].packages}")
    versions += output("iirs --version") if part == "exact" else ""
    ours = output("palfind --version").strip()
    return f"{cpu[0]}, {len(os.sched_getaffinity(0))} cores. {', '.join([ours, *versions.splitlines()])}."


def run(part: str, docs: Path) -> list[str]:
    """Returns the targets that are missed."""
    PARTS[part].make_inputs()
    results = Results()
    for step in PARTS[part].steps:
        print(step.__name__, file=sys.stderr)
        step(results)
    performance = docs / "performance.md"
    fill(performance, f"{part} setup", setup(part))
    if results.rivals:
        header = ["Work", "palfind", "Rival", "Its run", "Speed-up", "Target"]
        fill(performance, f"{part} rivals", table(header, results.rivals))
    header = ["Work", "Hits", "Peak MiB", "Time", "Beside", "Ratio", "Target"]
    fill(performance, f"{part} targets", table(header, results.targets))
    if part == "exact":
        header = ["Work", "Two threads", "Two processes", "Serial share", "16 cores", "64 cores"]
        fill(performance, "scaling", table(header, results.scaling))
        chart(docs / "performance.svg", results.races)
    if part == "limits":
        fill(docs / "algorithms.md", "measured", Path("algorithms.md").read_text())
    return results.misses


def main(work: Path, docs: Path, parts: list[str]) -> None:
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"no part '{unknown.pop()}'; there are {', '.join(PARTS)}")
    os.chdir(work)
    if misses := [miss for part in parts for miss in run(part, docs)]:
        sys.exit("missed:\n" + "\n".join(misses))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve(), sys.argv[3:])
