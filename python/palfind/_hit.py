"""One hit, and the counts of a search."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Generic, NamedTuple, TypeVar, overload

from . import _native

_Value = TypeVar("_Value")


class _Field(Generic[_Value]):
    """A read-only attribute that is one of a hit's values."""

    def __init__(self, index: int, meaning: str) -> None:
        self._index = index
        self.__doc__ = meaning

    @overload
    def __get__(self, hit: None, owner: type[Hit]) -> _Field[_Value]: ...
    @overload
    def __get__(self, hit: Hit, owner: type[Hit]) -> _Value: ...
    def __get__(self, hit: Hit | None, owner: type[Hit]) -> Any:
        return self if hit is None else hit._values[self._index]


class Hit:
    """Two arms and the spacer between them, with the fields of the command's `tsv`.

    Positions are 0-based and half-open. On a circle they may pass the record's end. Hits are equal if
    their fields are, and can be hashed and pickled.
    """

    __slots__ = ("_options", "_values")

    file: _Field[str] = _Field(0, "The input, as it was named; empty for `search`.")
    record: _Field[str] = _Field(1, "The record's name; empty for `search`.")
    start: _Field[int] = _Field(2, "The first position of the left arm.")
    end: _Field[int] = _Field(3, "One past the last position of the right arm.")
    left_start: _Field[int] = _Field(4, "The same as `start`.")
    left_end: _Field[int] = _Field(5, "One past the last position of the left arm.")
    right_start: _Field[int] = _Field(6, "The first position of the right arm.")
    right_end: _Field[int] = _Field(7, "The same as `end`.")
    arm: _Field[int] = _Field(8, "The length of the shorter arm.")
    spacer: _Field[int] = _Field(9, "The symbols between the arms.")
    mismatches: _Field[int] = _Field(10, "The facing symbols that do not pair.")
    wildcards: _Field[int] = _Field(11, "The wildcards in both arms.")
    mismatch_positions: _Field[tuple[int, ...]] = _Field(12, "The positions of the left arm's mismatched symbols.")
    left_seq: _Field[str] = _Field(13, "The letters of the left arm.")
    spacer_seq: _Field[str] = _Field(14, "The letters of the spacer.")
    right_seq: _Field[str] = _Field(15, "The letters of the right arm.")
    gaps: _Field[int] = _Field(16, "The insertions and deletions, each counted once.")
    identity: _Field[float] = _Field(17, "The percentage of pairs among pairs, mismatches and gaps.")
    cigar: _Field[str] = _Field(18, "= a pair, X a mismatch, D the left arm alone, I the right arm alone.")
    structure: _Field[str | None] = _Field(19, "The hit in dot-bracket form, with `energy`.")
    energy: _Field[float | None] = _Field(20, "That structure's free energy in kcal/mol, with `energy`.")

    def __init__(self, values: tuple[Any, ...], options: Mapping[str, object]) -> None:
        self._values = values
        self._options = options

    def as_dict(self) -> dict[str, Any]:
        """The fields that `tsv` would have, by name."""
        return {name: getattr(self, name) for name in _native.fields(self._options)}

    def draw(self) -> str:
        """The stem drawn for a person, as `--format pretty` has it."""
        letters = [self.left_seq, self.spacer_seq, self.right_seq]
        return _native.draw(self.record, self.start, letters, self.cigar, self._options)

    def __repr__(self) -> str:
        names = ["record"] * bool(self.record) + ["start", "end", "arm", "spacer", "mismatches"]
        names += ["gaps", "identity"] * bool(self.gaps) + ["energy"] * (self.energy is not None)
        return f"Hit({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    def __eq__(self, other: object) -> bool:
        return self._values == other._values if isinstance(other, Hit) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._values)

    def __reduce__(self) -> tuple[type[Hit], tuple[object, ...]]:
        return Hit, (self._values, self._options)


class Summary(NamedTuple):
    """The counts of a finished search. The last three need `shuffles`."""

    records: int
    bases: int
    bases_cut: int
    hits: int
    expected_hits: float | None
    expected_sd: float | None
    enrichment: float | None
