"""Gathers the shards of all genomes into a table of counts, one for MultiQC, and a table of records."""

import csv
import hashlib
import html
import itertools
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

COUNTS = ("records", "bases", "bases_cut", "hits")
RATIOS = ("hits_per_mb", "expected_hits", "enrichment", "percent_with_hits")


def cell(text: str) -> str:
    """Keeps a spreadsheet from taking text for a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def add_up(paths: Sequence[str]) -> tuple[str, dict[str, float]]:
    """A genome's name and its counts."""
    shards = [json.loads(Path(path).read_bytes())["files"][0] for path in paths]
    totals = {count: sum(shard[count] for shard in shards) for count in COUNTS}
    totals["hits_per_mb"] = totals["hits"] * 1e6 / max(totals["bases"], 1)
    # A record that shards divide would be counted in each of them.
    if len(shards) == 1:
        totals["percent_with_hits"] = shards[0]["percent_with_hits"]
    if "expected_hits" in shards[0]:
        totals["expected_hits"] = sum(shard["expected_hits"] for shard in shards)
        if totals["expected_hits"] > 0:
            totals["enrichment"] = totals["hits"] / totals["expected_hits"]
    return shards[0]["file"], totals


def write_table(table: str, summaries: Mapping[str, Sequence[str]]) -> None:
    rows = {sample: add_up(paths) for sample, paths in summaries.items()}
    ratios = [ratio for ratio in RATIOS if any(ratio in totals for _, totals in rows.values())]
    with open(table, "w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(["sample", "genome", *COUNTS, *ratios])
        for sample, (genome, totals) in rows.items():
            decimals = (f"{totals[ratio]:.2f}" if ratio in totals else "" for ratio in ratios)
            writer.writerow([cell(sample), cell(genome), *(totals[count] for count in COUNTS), *decimals])


def write_multiqc(path: str, summaries: Mapping[str, Sequence[str]]) -> None:
    # MultiQC puts sample names into its page as they are, and cuts them at endings such as ".contigs".
    data = {
        re.sub(r"\.(?=[A-Za-z])", "-", html.escape(sample)): add_up(paths)[1] for sample, paths in summaries.items()
    }
    columns = [column for column in (*COUNTS, *RATIOS) if any(column in totals for totals in data.values())]
    headers = {
        column: {"title": column.replace("_", " "), "format": "{:,.0f}" if column in COUNTS else "{:,.2f}"}
        for column in columns
    }
    # It also merges the sections that have one id, so each search gets its own.
    parameters = json.loads(Path(next(iter(summaries.values()))[0]).read_bytes())["parameters"] | {"shard": None}
    name = "palfind_" + hashlib.sha256(json.dumps(parameters).encode()).hexdigest()[:8]
    table = {"plot_type": "table", "pconfig": {"id": f"{name}_table", "title": "palfind: hits"}, "headers": headers}
    Path(path).write_text(json.dumps({"id": name, "section_name": "palfind", **table, "data": data}, indent=2))


def write_records(table: str, records: Mapping[str, Sequence[str]]) -> None:
    """Joins the records tables, with the sample in a first column. Only a genome's first shard has the header."""
    with open(table, "wb") as joined:
        for number, (sample, paths) in enumerate(records.items()):
            lines = itertools.chain.from_iterable(map(read_lines, paths))
            header = next(lines)
            if number == 0:
                joined.write(b"sample\t" + header)
            first_cell = cell(sample).encode() + b"\t"
            joined.writelines(first_cell + line for line in lines)


def read_lines(path: str) -> Iterator[bytes]:
    with open(path, "rb") as file:
        yield from file
