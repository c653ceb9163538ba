"""The benchmark's rows, and the targets that they miss."""

import sys
from dataclasses import dataclass, field
from pathlib import Path

from measure import Run, output
from report import duration, factor

BENCH = Path(__file__).resolve().parent
PALFIND = "palfind -q -t 2"
HEADLINE = "--k 1 --min-len 20"
HAIRPINS = "--revcomp --k 1 --min-arm 10 --max-spacer 100 --trim"
CHRX_LEN = 70_000_000
Intervals = list[tuple[int, int]]


def bound(longest_record: int, extra_bytes: int = 0) -> float:
    """The MiB that docs/performance.md allows on two threads."""
    return 64 + 2 + (0.6 * longest_record + extra_bytes) / 2**20


@dataclass
class Results:
    targets: list[list[str]] = field(default_factory=list)
    rivals: list[list[str]] = field(default_factory=list)
    races: list[tuple[str, str, float, float]] = field(default_factory=list)
    scaling: list[list[str]] = field(default_factory=list)
    misses: list[str] = field(default_factory=list)

    def verdict(self, work: str, target: str, is_met: bool) -> str:
        if not is_met:
            self.misses.append(f"{work}: {target}")
        return target if is_met else f"{target}, **missed**"

    def peak(self, work: str, run: Run, most_mib: float) -> str:
        return self.verdict(f"{work}, MiB", f"{run.peak_mib:.0f} of {most_mib:.0f}", run.peak_mib <= most_mib)

    def at_most(self, work: str, ours: Run, baseline: str, seconds: float, limit: float, most_mib: float = 0) -> None:
        ratio = ours.seconds / seconds
        costs = [f"{ours.lines:,}", self.peak(work, ours, most_mib or bound(CHRX_LEN)), duration(ours.seconds)]
        verdict = self.verdict(f"{work}, beside {baseline}", f"≤ {limit:.4g} ×", ratio <= limit)
        self.targets.append([work, *costs, f"{baseline}: {duration(seconds)}", factor(ratio), verdict])

    def memory(self, work: str, run: Run, most_mib: float) -> None:
        self.targets.append([work, f"{run.lines:,}", self.peak(work, run, most_mib), duration(run.seconds), "", "", ""])

    def race(self, work: str, ours: Run, rival: str, theirs: Run, least: float) -> None:
        ratio = theirs.seconds / ours.seconds
        self.peak(work, ours, bound(CHRX_LEN))
        costs = [f"{duration(run.seconds)}, {run.peak_mib:.0f} MiB, {run.lines:,} hits" for run in (ours, theirs)]
        verdict = self.verdict(f"{work}, beside {rival}", f"≥ {least:g} ×", ratio >= least)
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
