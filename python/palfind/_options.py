"""The keywords of `search`, `scan` and `radii`."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Literal, TypedDict


class Options(TypedDict, total=False):
    """The command's long flags, with underscores; `palfind --help` explains each.

    `None` is the same as leaving one out, and `False` turns off what a preset turned on. `region`,
    `regions_file`, `shard` and `per_line` are for `scan` alone. `quiet` silences warnings.
    """

    preset: Literal["cruciform", "triplex", "hairpin", "plastid", "large", "foldback"] | None
    revcomp: bool | None
    wobble: bool | None
    alphabet: Literal["dna", "protein", "text"] | None
    wildcard: str | None
    k: int | None
    mismatches: int | None
    indels: bool | None
    min_identity: float | None
    max_seed_copies: int | None
    min_spacer: int | None
    max_spacer: int | None
    trim: bool | int | None
    min_len: int | None
    min_arm: int | None
    max_len: int | None
    max_wildcards: int | None
    no_simple: bool | None
    min_purity: float | None
    energy: Literal["dna", "rna"] | None
    max_energy: float | None
    no_nested: bool | None
    no_overlap: bool | None
    longest: bool | None
    circular: bool | str | Sequence[str] | None
    linear: bool | None
    gap_len: int | None
    skip_masked: bool | None
    region: str | Sequence[str] | None
    regions_file: str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None
    shard: str | tuple[int, int] | None
    per_line: bool | None
    shuffles: int | None
    seed: int | None
    threads: int | None
    algorithm: Literal["auto", "scan", "naive", "lce", "lcew", "precise", "approx"] | None
    tradeoff: int | None
    block_size: int | None
    epsilon: float | None
    quiet: bool | None
