"""Usage: compare.py WORK DOCS PART... Runs parts of the benchmark, and exits 1 if a target is missed.

Each part's rows and targets go to WORK/PART.md. Once WORK has all parts, the main figures go into DOCS.
`bench/run` sets it up.
"""

import json
import os
import re
import sys
from collections.abc import Callable
from dataclasses import asdict
from importlib.metadata import version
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
from publish import publish
from report import table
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


def setup() -> str:
    cpu = re.findall(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE) or ["unknown CPU"]
    packages = " ".join(sorted({package for part in PARTS.values() for package in part.packages.split()}))
    versions = output(f"dpkg-query -W -f '${{Package}} ${{source:Upstream-Version}}\\n' {packages}")
    programs = [*versions.splitlines(), output("iirs --version").strip(), f"primer3-py {version('primer3-py')}"]
    ours = output("palfind --version").strip()
    return (
        f"The machine has {len(os.sched_getaffinity(0))} cores of an {cpu[0]}. It ran {', '.join([ours, *programs])}."
    )


def run(part: str) -> list[str]:
    """Returns the targets that are missed."""
    PARTS[part].make_inputs()
    results = Results()
    for step in PARTS[part].steps:
        print(step.__name__, file=sys.stderr)
        step(results)
    tables = [
        (["Work", "palfind", "Rival", "Its run", "Speed-up", "Target"], results.rivals),
        (["Work", "Hits", "Peak MiB", "Time", "Beside", "Ratio", "Target"], results.targets),
        (["Work", "Two threads", "Two processes", "Serial share", "16 cores", "64 cores"], results.scaling),
    ]
    Path(f"{part}.md").write_text("".join(f"{table(header, rows)}\n\n" for header, rows in tables if rows))
    Path(f"{part}.json").write_text(json.dumps(asdict(results)))
    return results.misses


def main(work: Path, docs: Path, parts: list[str]) -> None:
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"no part '{unknown.pop()}'; there are {', '.join(PARTS)}")
    os.chdir(work)
    misses = [miss for part in parts for miss in run(part)]
    saved = [Path(f"{part}.json") for part in PARTS]
    if all(path.exists() for path in saved):
        runs = [Results(**json.loads(path.read_text())) for path in saved]
        races = [race for results in runs for race in results.races]
        targets = [row for results in runs for row in results.targets]
        scaling = [row for results in runs for row in results.scaling]
        publish(docs, setup(), races, targets, scaling)
    if misses:
        sys.exit("missed:\n" + "\n".join(misses))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve(), sys.argv[3:])
