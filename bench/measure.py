"""Times commands, and takes their peak memory and their output."""

import hashlib
import json
import shlex
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_mib: float
    lines: int
    md5: str


def once(command: str) -> Run:
    """One run, whose output is counted as it comes."""
    timed = ["/usr/bin/time", "--format=%e %M", "--output=time.txt", *shlex.split(command)]
    digest, lines = hashlib.md5(), 0
    with subprocess.Popen(timed, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        while block := process.stdout.read(1 << 20):
            digest.update(block)
            lines += block.count(b"\n")
    if process.returncode != 0:
        raise RuntimeError(f"failed: {command}")
    seconds, kibibytes = Path("time.txt").read_text().split()
    return Run(float(seconds), int(kibibytes) / 1024, lines, digest.hexdigest())


def side_by_side(*commands: str, rounds: int = 7, runs: int = 3) -> list[Run]:
    """Median times with a warm cache and output to /dev/null. The commands take turns, so that a
    change in the machine's speed touches all of them."""
    first = [once(command) for command in commands]
    times: list[list[float]] = [[] for _ in commands]
    for number in range(rounds):
        # A place in the order can be worth some percent.
        order = [(index + number) % len(commands) for index in range(len(commands))]
        hyperfine = ["hyperfine", "--shell=none", "--style=none", f"--runs={runs}", "--export-json=times.json"]
        subprocess.run([*hyperfine, *(commands[index] for index in order)], check=True, capture_output=True)
        for index, result in zip(order, json.loads(Path("times.json").read_text())["results"], strict=True):
            times[index].extend(result["times"])
    return [
        Run(statistics.median(samples), run.peak_mib, run.lines, run.md5)
        for run, samples in zip(first, times, strict=True)
    ]


def output(command: str) -> str:
    return subprocess.run(
        shlex.split(command), check=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ).stdout
