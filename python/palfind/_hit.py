"""One hit, and the counts of a search."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native
from ._tables import FIELDS, Fields


class Hit(Fields):
    """Two arms and the spacer between them, with the fields of the command's `tsv`.

    Positions are 0-based and half-open. On a circle they may pass the record's end. Hits are equal if
    their fields are, and can be hashed and pickled. A list of them makes a data frame, in pandas or polars.
    """

    __slots__ = ("_options",)

    # Annotations that exist at run time would become columns.
    if TYPE_CHECKING:
        _options: Mapping[str, object]
        _listed: tuple[str, ...]

    def __new__(cls, values: tuple[Any, ...], options: Mapping[str, object]) -> Hit:
        if cls is Hit:
            # From a pickle, perhaps by a release that had fewer fields.
            cls, values = hit_class(_native.fields(options)), values + (None,) * (len(FIELDS) - len(values))
        hit = object.__new__(cls)
        hit._values = values
        hit._options = options
        return hit

    def as_dict(self) -> dict[str, Any]:
        """The fields that `tsv` would have, by name."""
        return {name: getattr(self, name) for name in self._listed}

    def draw(self) -> str:
        """A drawing of the stem, as `--format pretty` writes it."""
        return _native.draw(self._values, self._options)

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


_classes: dict[int, type[Hit]] = {}


def hit_class(listed: int) -> type[Hit]:
    """Hits as a dataclass of the fields whose bits are set, from which pandas and polars take their columns."""
    if listed not in _classes:
        fields: list[tuple[str, Any]] = [field[:2] for index, field in enumerate(FIELDS) if listed >> index & 1]
        namespace = {"__slots__": (), "__doc__": Hit.__doc__, "_listed": tuple(name for name, _ in fields)}
        _classes[listed] = dataclasses.make_dataclass(
            "Hit", fields, bases=(Hit,), namespace=namespace, init=False, repr=False, eq=False
        )
    return _classes[listed]


class Summary(NamedTuple):
    """The counts of a finished search. The last three need `shuffles`."""

    records: int
    bases: int
    bases_cut: int
    hits: int
    expected_hits: float | None
    expected_sd: float | None
    enrichment: float | None
