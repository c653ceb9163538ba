"""The page in Chromium, beside the command on one thread. `web/scripts/bench.ts` drives it."""

import json
import shlex
import statistics
from pathlib import Path

from measure import output, side_by_side
from report import duration, factor
from results import BENCH, HAIRPINS, Results, require

ROUNDS = 3


def in_page(task: str, address: str) -> dict[str, float]:
    command = ["npm", "--silent", "--prefix", str(BENCH.parent / "web"), "run", "bench", task, address]
    figures: dict[str, float] = json.loads(output(shlex.join([*command, str(Path("chrX.fa").resolve())])))
    return figures


def measure(results: Results) -> None:
    for preset in ["hairpin", "large"]:
        pages, commands = [], []
        for _ in range(ROUNDS):
            (command,) = side_by_side(f"palfind -q -t 1 --preset {preset} chrX.fa", rounds=1)
            page = in_page("search", f"preset={preset}")
            require(page["hits"] == command.lines, f"{preset} in the page")
            pages.append(page["seconds"])
            commands.append(command.seconds)
        work, ours, theirs = f"`{preset}`", statistics.median(pages), statistics.median(commands)
        verdict = results.verdict(f"{work} in the page", "≤ 5 ×", ours <= 5 * theirs)
        beside = f"one thread: {duration(theirs)}"
        results.targets.append([work, f"{command.lines:,}", "", duration(ours), beside, factor(ours / theirs), verdict])

    flags = (flag.strip().replace(" ", "=") for flag in HAIRPINS.split("--")[1:])
    redraws = in_page("redraw", "&".join(["preset=none", *flags]))
    require(redraws["hits"] >= 400_000, "too few hits to redraw")
    for work, seconds in [("A redraw, median", redraws["median"]), ("A redraw, the slowest", redraws["slowest"])]:
        verdict = results.verdict(work, "< 50 ms", seconds < 0.05)
        results.targets.append([work, f"{redraws['hits']:,}", "", duration(seconds), "", "", verdict])
