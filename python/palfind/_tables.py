"""The library's options and fields. Generated: cargo run --example python-tables > python/palfind/_tables.py"""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, Optional, TypedDict


class Options(TypedDict, total=False):
    """The command's long flags, with underscores; `palfind --help` explains each.

    `None` is the same as leaving one out, and `False` turns off what a preset turned on. `quiet` silences
    warnings. These are for `scan` alone: `per_line`, `region`, `regions_file`, `each_region`, `shard`, `fields`.
    """

    preset: Literal["cruciform", "triplex", "hairpin", "plastid", "large", "foldback", "repeats", "terminal", "terminator", "oligo", "primer"] | None
    revcomp: bool | None
    wobble: bool | None
    degenerate: bool | None
    alphabet: Literal["dna", "protein", "text"] | None
    wildcard: str | None
    k: int | None
    mismatches: int | None
    indels: bool | None
    min_identity: float | None
    min_spacer: int | None
    max_spacer: int | None
    ends: int | None
    trim: bool | int | None
    min_len: int | None
    min_arm: int | None
    max_len: int | None
    max_wildcards: int | None
    no_simple: bool | None
    no_tandem: bool | None
    min_purity: float | None
    max_energy: float | None
    min_tm: float | None
    max_evalue: float | None
    min_terminator_score: float | None
    rank: Literal["arm", "evalue", "energy", "terminator", "tm"] | None
    no_overlap: bool | None
    no_nested: bool | None
    longest: bool | None
    best: bool | None
    circular: bool | str | Sequence[str] | None
    linear: bool | None
    both_strands: bool | None
    per_line: bool | None
    gap_len: int | None
    skip_masked: bool | None
    region: str | Sequence[str] | None
    regions_file: str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None
    each_region: bool | None
    shard: str | tuple[int, int] | None
    energy: Literal["dna", "rna"] | None
    tm: bool | None
    sodium: float | None
    magnesium: float | None
    dntp: float | None
    evalue: bool | None
    flank: int | None
    fields: str | Sequence[str] | None
    shuffles: int | None
    seed: int | None
    threads: int | None
    algorithm: Literal["auto", "scan", "naive", "lce", "lcew", "precise", "approx"] | None
    max_seed_copies: int | None
    tradeoff: int | None
    block_size: int | None
    epsilon: float | None
    quiet: bool | None


# The name, type and meaning of each of a hit's values.
FIELDS: list[tuple[str, object, str]] = [
    ("file", str, "The input, as it was named."),
    ("record", str, "The record's name."),
    ("start", int, "The first position of the left arm, from 0."),
    ("end", int, "One past the last position of the right arm."),
    ("left_start", int, "The same as `start`."),
    ("left_end", int, "One past the last position of the left arm."),
    ("right_start", int, "The first position of the right arm."),
    ("right_end", int, "The same as `end`."),
    ("arm", int, "The length of the shorter arm."),
    ("spacer", int, "The number of bases between the arms."),
    ("mismatches", int, "The number of mismatches between the arms."),
    ("wildcards", int, "The number of wildcards, such as N, in both arms."),
    ("mismatch_positions", tuple[int, ...], "The positions of the left arm's mismatched bases."),
    ("left_seq", str, "The sequence of the left arm. On the minus strand, that of the 5' arm."),
    ("spacer_seq", str, "The sequence of the spacer."),
    ("right_seq", str, "The sequence of the right arm. On the minus strand, that of the 3' arm."),
    ("gaps", int, "The number of insertions and deletions, each counted once however long."),
    ("identity", float, "The percentage of pairs among pairs, mismatches and gaps, rounded to two decimals."),
    ("cigar", str, "The alignment: `=` a pair, `X` a mismatch, `D` the left arm alone and `I` the right arm alone."),
    ("structure", Optional[str], "The hit in dot-bracket form."),
    ("energy", Optional[float], "That structure's free energy in kcal/mol."),
    ("evalue", Optional[float], "The number of equally good hits expected, at most, in a megabase of random DNA like that around the hit."),
    ("strand", Optional[str], "`+`, or `-` for a hit of the reverse complement."),
    ("left_flank", Optional[str], "The bases before the hit, on its strand."),
    ("right_flank", Optional[str], "The bases after the hit, on its strand."),
    ("tsd", Optional[str], "The target-site duplication: the longest direct repeat that ends the left flank and starts the right one."),
    ("terminator_score", Optional[float], "The score as a bacterial terminator: the negated free energy, plus points for T after the stem and A before it."),
    ("tm", Optional[float], "The melting temperature of the hit as a DNA hairpin, in degrees Celsius."),
    ("region", Optional[str], "The name of the region that was searched, or else its place, counted from 1."),
    ("record_length", Optional[int], "The length of the whole record, even if only a region of it was searched."),
    ("left_length", Optional[int], "The length of the left arm."),
    ("right_length", Optional[int], "The length of the right arm."),
]


class Fields:
    """The same, as attributes."""

    __slots__ = ("_values",)

    # An annotation that exists at run time would become a column.
    if TYPE_CHECKING:
        _values: tuple[Any, ...]

    @property
    def file(self) -> str:
        "The input, as it was named."
        return self._values[0]  # type: ignore[no-any-return]

    @property
    def record(self) -> str:
        "The record's name."
        return self._values[1]  # type: ignore[no-any-return]

    @property
    def start(self) -> int:
        "The first position of the left arm, from 0."
        return self._values[2]  # type: ignore[no-any-return]

    @property
    def end(self) -> int:
        "One past the last position of the right arm."
        return self._values[3]  # type: ignore[no-any-return]

    @property
    def left_start(self) -> int:
        "The same as `start`."
        return self._values[4]  # type: ignore[no-any-return]

    @property
    def left_end(self) -> int:
        "One past the last position of the left arm."
        return self._values[5]  # type: ignore[no-any-return]

    @property
    def right_start(self) -> int:
        "The first position of the right arm."
        return self._values[6]  # type: ignore[no-any-return]

    @property
    def right_end(self) -> int:
        "The same as `end`."
        return self._values[7]  # type: ignore[no-any-return]

    @property
    def arm(self) -> int:
        "The length of the shorter arm."
        return self._values[8]  # type: ignore[no-any-return]

    @property
    def spacer(self) -> int:
        "The number of bases between the arms."
        return self._values[9]  # type: ignore[no-any-return]

    @property
    def mismatches(self) -> int:
        "The number of mismatches between the arms."
        return self._values[10]  # type: ignore[no-any-return]

    @property
    def wildcards(self) -> int:
        "The number of wildcards, such as N, in both arms."
        return self._values[11]  # type: ignore[no-any-return]

    @property
    def mismatch_positions(self) -> tuple[int, ...]:
        "The positions of the left arm's mismatched bases."
        return self._values[12]  # type: ignore[no-any-return]

    @property
    def left_seq(self) -> str:
        "The sequence of the left arm. On the minus strand, that of the 5' arm."
        return self._values[13]  # type: ignore[no-any-return]

    @property
    def spacer_seq(self) -> str:
        "The sequence of the spacer."
        return self._values[14]  # type: ignore[no-any-return]

    @property
    def right_seq(self) -> str:
        "The sequence of the right arm. On the minus strand, that of the 3' arm."
        return self._values[15]  # type: ignore[no-any-return]

    @property
    def gaps(self) -> int:
        "The number of insertions and deletions, each counted once however long."
        return self._values[16]  # type: ignore[no-any-return]

    @property
    def identity(self) -> float:
        "The percentage of pairs among pairs, mismatches and gaps, rounded to two decimals."
        return self._values[17]  # type: ignore[no-any-return]

    @property
    def cigar(self) -> str:
        "The alignment: `=` a pair, `X` a mismatch, `D` the left arm alone and `I` the right arm alone."
        return self._values[18]  # type: ignore[no-any-return]

    @property
    def structure(self) -> Optional[str]:
        "The hit in dot-bracket form."
        return self._values[19]  # type: ignore[no-any-return]

    @property
    def energy(self) -> Optional[float]:
        "That structure's free energy in kcal/mol."
        return self._values[20]  # type: ignore[no-any-return]

    @property
    def evalue(self) -> Optional[float]:
        "The number of equally good hits expected, at most, in a megabase of random DNA like that around the hit."
        return self._values[21]  # type: ignore[no-any-return]

    @property
    def strand(self) -> Optional[str]:
        "`+`, or `-` for a hit of the reverse complement."
        return self._values[22]  # type: ignore[no-any-return]

    @property
    def left_flank(self) -> Optional[str]:
        "The bases before the hit, on its strand."
        return self._values[23]  # type: ignore[no-any-return]

    @property
    def right_flank(self) -> Optional[str]:
        "The bases after the hit, on its strand."
        return self._values[24]  # type: ignore[no-any-return]

    @property
    def tsd(self) -> Optional[str]:
        "The target-site duplication: the longest direct repeat that ends the left flank and starts the right one."
        return self._values[25]  # type: ignore[no-any-return]

    @property
    def terminator_score(self) -> Optional[float]:
        "The score as a bacterial terminator: the negated free energy, plus points for T after the stem and A before it."
        return self._values[26]  # type: ignore[no-any-return]

    @property
    def tm(self) -> Optional[float]:
        "The melting temperature of the hit as a DNA hairpin, in degrees Celsius."
        return self._values[27]  # type: ignore[no-any-return]

    @property
    def region(self) -> Optional[str]:
        "The name of the region that was searched, or else its place, counted from 1."
        return self._values[28]  # type: ignore[no-any-return]

    @property
    def record_length(self) -> Optional[int]:
        "The length of the whole record, even if only a region of it was searched."
        return self._values[29]  # type: ignore[no-any-return]

    @property
    def left_length(self) -> Optional[int]:
        "The length of the left arm."
        return self._values[30]  # type: ignore[no-any-return]

    @property
    def right_length(self) -> Optional[int]:
        "The length of the right arm."
        return self._values[31]  # type: ignore[no-any-return]
