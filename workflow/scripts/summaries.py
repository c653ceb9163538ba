"""Adds up the summaries of each genome's shards into one table."""

import csv
import json
from collections.abc import Mapping, Sequence
from pathlib import Path

COUNTS = ("records", "bases", "bases_cut", "hits")


def cell(text: str) -> str:
    """Keeps a spreadsheet from taking text for a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def write_table(table: str, summaries: Mapping[str, Sequence[str]]) -> None:
    with open(table, "w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(["sample", "genome", *COUNTS, "hits_per_mb"])
        for sample, paths in summaries.items():
            shards = [json.loads(Path(path).read_bytes())["files"][0] for path in paths]
            totals = {count: sum(shard[count] for shard in shards) for count in COUNTS}
            density = totals["hits"] * 1e6 / max(totals["bases"], 1)
            writer.writerow([cell(sample), cell(shards[0]["file"]), *totals.values(), f"{density:.2f}"])
