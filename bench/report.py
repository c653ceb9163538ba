"""Formats the benchmark's tables and chart."""

import re
from collections.abc import Sequence
from pathlib import Path

import matplotlib.pyplot as plt


def duration(seconds: float) -> str:
    if seconds < 0.0009995:
        return f"{seconds * 1e6:.3g} µs"
    return f"{seconds * 1e3:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def factor(ratio: float) -> str:
    return f"{ratio:,.0f} ×" if ratio >= 20 else f"{ratio:.2f} ×"


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def fill(page: Path, name: str, text: str) -> None:
    """Replaces what stands between a page's two markers of this name."""
    start, end = f"<!-- {name} -->\n", f"<!-- /{name} -->"
    pattern = f"{re.escape(start)}.*{re.escape(end)}"
    filled, count = re.subn(pattern, lambda _: f"{start}{text.strip()}\n{end}", page.read_text(), flags=re.DOTALL)
    if count != 1:
        raise ValueError(f"{page} has no markers for {name}")
    page.write_text(filled)


def chart(path: Path, races: Sequence[tuple[str, str, float, float]]) -> None:
    """Draws each race: its work, the rival, the rival's seconds and palfind's."""
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "palfind"})
    figure, axes = plt.subplots(figsize=(9, 0.6 * len(races) + 0.8), layout="constrained")
    for row, (_, rival, theirs, ours) in enumerate(races):
        for offset, name, seconds, colour in [(-0.2, "palfind", ours, "#2b6cb0"), (0.2, rival, theirs, "#a0aec0")]:
            bars = axes.barh(row + offset, seconds, height=0.38, color=colour)
            axes.bar_label(bars, [f"{name}, {duration(seconds)}"], padding=4)
    axes.set_yticks(range(len(races)), [work.replace("`", "") for work, *_ in races])
    axes.set(xscale="log", xlabel="Seconds (log scale)", xlim=(1e-3, 30 * max(race[2] for race in races)))
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})
