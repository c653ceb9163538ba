"""The tests run against the installed wheel, whose command is beside the interpreter."""

import json
import random
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "test-data"
COMMAND = str(Path(sys.executable).with_name("palfind"))


def command(*arguments, stdin=None):
    return subprocess.run(
        [COMMAND, *map(str, arguments)], input=stdin, check=True, capture_output=True, text=True
    ).stdout


def command_rows(*arguments):
    rows = [json.loads(line) for line in command("-f", "jsonl", *arguments).splitlines()]
    return [row | {"mismatch_positions": tuple(row["mismatch_positions"])} for row in rows]


def random_dna(length, seed):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def reverse_complement(letters):
    return letters.translate(str.maketrans("ACGT", "TGCA"))[::-1]


@pytest.fixture(scope="session")
def genome(tmp_path_factory):
    """Records that give every preset something to find."""
    arm = random_dna(9000, 1)
    folded = f"{random_dna(3000, 2)}{arm}{random_dna(500, 3)}{reverse_complement(arm[:4000] + arm[4007:])}"
    path = tmp_path_factory.mktemp("data") / "genome.fa"
    path.write_text((DATA / "human_x.fa").read_text() + (DATA / "ecoli.fa").read_text() + f">folded\n{folded}\n")
    return path
