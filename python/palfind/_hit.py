"""One hit, and the counts of a search."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from . import _native
from ._tables import FIELDS, Fields


class Hit(Fields):
    """Two arms and the spacer between them, with the fields of the command's `tsv`.

    Positions are 0-based and half-open. On a circle they may pass the record's end. Hits are equal if
    their fields are, and can be hashed and pickled.
    """

    __slots__ = ("_options", "_values")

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


def _attribute(index: int, meaning: str) -> property:
    return property(lambda hit: hit._values[index], doc=meaning)


for _index, (_name, _, _meaning) in enumerate(FIELDS):
    setattr(Hit, _name, _attribute(_index, _meaning))


class Summary(NamedTuple):
    """The counts of a finished search. The last three need `shuffles`."""

    records: int
    bases: int
    bases_cut: int
    hits: int
    expected_hits: float | None
    expected_sd: float | None
    enrichment: float | None
