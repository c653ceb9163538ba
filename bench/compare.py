"""Usage: compare.py WORK DOCS. Runs the benchmark, and exits 1 if a target is missed; `bench/run` sets it up."""

import os
import re
import sys
from pathlib import Path

import inputs
import rivals
import targets
from measure import output
from report import chart, fill, table
from results import Results

PACKAGES = "emboss r-bioc-biostrings minimap2 vmatch seqkit gzip"
STEPS = (
    targets.measure_searches,
    targets.measure_inputs,
    targets.measure_against_release,
    targets.measure_scaling,
    targets.measure_noise,
    targets.measure_presets,
    targets.measure_python,
    targets.measure_repeats,
    targets.measure_memory,
    rivals.race_on_stems,
    rivals.race_on_long_repeats,
)


def setup() -> str:
    cpu = re.findall(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE) or ["unknown CPU"]
    packages = output(f"dpkg-query -W -f '${{Package}} ${{source:Upstream-Version}}, ' {PACKAGES}")
    versions = [output(f"{program} --version").strip() for program in ("palfind", "iirs")]
    return f"{cpu[0]}, {len(os.sched_getaffinity(0))} cores. {versions[0]}, {packages}{versions[1]}."


def main(work: Path, docs: Path) -> None:
    os.chdir(work)
    inputs.make_all()
    results = Results()
    for step in STEPS:
        print(step.__name__, file=sys.stderr)
        step(results)
    page = docs / "performance.md"
    fill(page, "setup", setup())
    fill(page, "rivals", table(["Work", "palfind", "Rival", "Its run", "Speed-up", "Target"], results.rivals))
    fill(page, "targets", table(["Work", "Hits", "Peak MiB", "Time", "Beside", "Ratio", "Target"], results.targets))
    fill(page, "scaling", table(["Work", "Two threads", "Serial share", "16 cores", "64 cores"], results.scaling))
    fill(docs / "algorithms.md", "measured", Path("algorithms.md").read_text())
    chart(docs / "performance.svg", results.races)
    if results.misses:
        sys.exit("missed:\n" + "\n".join(results.misses))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())
