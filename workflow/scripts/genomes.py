"""The sample sheet, and what each genome needs from a cluster."""

import csv
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

# palfind's bound on memory.
BASE_MB = 68
MB_PER_EXTRA_THREAD = 2
BYTES_PER_BASE = 0.6
BYTES_PER_OTHER_SYMBOL = 1.6
# DNA rarely compresses further than this.
COMPRESSION_RATIO = 5


@dataclass(frozen=True)
class Genome:
    path: str
    shards: int
    longest_record: int

    def memory_mb(self, options: Sequence[str], threads: int) -> int:
        is_dna = not any(option.endswith(("protein", "text")) for option in options)
        per_symbol = BYTES_PER_BASE if is_dna else BYTES_PER_OTHER_SYMBOL
        # A shuffled copy is held beside the record.
        per_symbol *= 2 if any(option.startswith("--shuffles") for option in options) else 1
        return BASE_MB + MB_PER_EXTRA_THREAD * (threads - 1) + math.ceil(per_symbol * self.longest_record / 1e6)


def inspect(path: Path, shard_bytes: float) -> Genome:
    """Sizes a genome from its .fai if it has one, and else from the size of the file."""
    with path.open("rb") as file:
        start = file.read(1024).removeprefix(b"\xef\xbb\xbf").lstrip()
    is_plain = start.startswith(b">") and b"\0" not in start
    size = path.stat().st_size * (1 if is_plain else COMPRESSION_RATIO)
    longest = size
    can_seek = is_plain
    fai = Path(f"{path}.fai")
    if fai.exists():
        rows = [line.split(b"\t") for line in fai.read_bytes().splitlines()]
        lengths = [int(row[1]) for row in rows]
        size, longest = sum(lengths), max(lengths, default=0)
        is_fasta = all(len(row) == 5 for row in rows)
        can_seek = is_plain or (is_fasta and Path(f"{path}.gzi").exists())
    shards = max(1, math.ceil(size / shard_bytes)) if can_seek else 1
    return Genome(str(path), shards, longest)


def read_samples(sheet: str, shard_bytes: float) -> dict[str, Genome]:
    """Reads the columns `sample` and `genome`. Relative paths start at the sheet's directory."""
    genomes: dict[str, Genome] = {}
    with open(sheet, encoding="utf-8-sig", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t", restval="")
        if not {"sample", "genome"} <= set(rows.fieldnames or ()):
            raise ValueError(f"{sheet}: the first line must name the tab-separated columns 'sample' and 'genome'")
        for row in rows:
            sample, genome = row["sample"].strip(), row["genome"].strip()
            if not sample and not genome:
                continue
            place = f"{sheet}, line {rows.line_num}"
            path = Path(sheet).parent / genome
            if not sample or sample.startswith(".") or set(sample) & set("/{}") or not sample.isprintable():
                raise ValueError(f"{place}: {sample!r} cannot name a file; avoid a leading dot, '/' and braces")
            if sample in genomes:
                raise ValueError(f"{place}: the sample {sample!r} is repeated; give each its own name")
            if not path.is_file():
                raise ValueError(f"{place}: there is no file {str(path)!r}")
            genomes[sample] = inspect(path, shard_bytes)
    if not genomes:
        raise ValueError(f"{sheet}: there are no samples")
    return genomes
