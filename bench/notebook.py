"""Usage: notebook.py frame|search|iterate. Times the Python module, and prints seconds and counts as JSON."""

import importlib
import json
import re
import statistics
import sys
import timeit
from collections.abc import Callable
from pathlib import Path

import inputs
import palfind


def seconds(call: Callable[[], object], number: int) -> float:
    return statistics.median(timeit.repeat(call, number=number, repeat=11)) / number


def main(job: str) -> list[float]:
    if job == "frame":
        frame = importlib.import_module("polars").DataFrame

        def load() -> int:
            return len(frame(palfind.scan("chrX.fa", k=1, min_len=20, threads=2, quiet=True)))

        return [seconds(load, 1), load()]
    if job == "search":
        text = inputs.sequence("ecoli.fa")[:100].decode()
        sequence = importlib.import_module("Bio.Seq").Seq(text)
        return [
            seconds(lambda: palfind.search(text, revcomp=True, min_len=12), 5000),
            seconds(sequence.reverse_complement, 5000),
        ]
    peaks: list[float] = []
    for count, _ in enumerate(palfind.scan("chrX.fa", k=2, min_len=4, threads=2, quiet=True), 1):
        if count in (1_000_000, 10_000_000):
            peaks.append(int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024)
            if len(peaks) == 2:
                break
    return peaks


if __name__ == "__main__":
    print(json.dumps(main(sys.argv[1])))
