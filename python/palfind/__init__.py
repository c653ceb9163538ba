"""Finds inverted repeats, hairpins and palindromes, with mismatches, wildcards and indels.

>>> import palfind
>>> palfind.search("TTGAATTCTT", revcomp=True, min_len=6)
[Hit(start=2, end=8, arm=3, spacer=0, mismatches=0)]

`search` takes one sequence and `scan` takes files or records. Their keywords are the command's flags: see `Options`.
"""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Protocol, SupportsBytes

from . import _native
from ._hit import Hit, Summary, hit_class
from ._sources import letters_of, refuse_file, sources_of
from ._tables import Options

if TYPE_CHECKING:
    from typing_extensions import Self, TypeAlias, Unpack

    _Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
    _Symbols: TypeAlias = str | bytes | bytearray | memoryview | SupportsBytes

    class _File(Protocol):
        def read(self, size: int, /) -> str | bytes: ...

    class _Record(Protocol):
        @property
        def seq(self) -> object: ...

    _Inputs: TypeAlias = (
        _Path | _File | _Record | Iterable[_Path | _File] | Iterable[_Record] | Mapping[Any, _Symbols | _Record]
    )

__all__ = ["Hit", "Hits", "Options", "PalfindWarning", "Scan", "Summary", "radii", "scan", "search"]
__version__: str = _native.VERSION


class PalfindWarning(UserWarning):
    """Something was odd about the input, or a part of it was not searched."""


class Hits(list[Hit]):
    """The list that `search` returns, with its counts."""

    __slots__ = ("_counts",)
    _counts: tuple[Any, ...]

    @property
    def summary(self) -> Summary:
        """The counts, and with `shuffles` those expected by chance."""
        return Summary(*self._counts)


class Scan:
    """A search that is under way: an iterator of hits, and an Arrow stream of those not yet taken.

    It runs a little ahead of its reader, and stops when it is closed or dropped.
    """

    def __init__(self, paths: _Inputs, options: Mapping[str, object]) -> None:
        # The callback must not refer to the scan, or dropping that would not stop the threads.
        summaries: list[Summary] = []

        def on_end(outcome: tuple[tuple[Any, ...], list[str]]) -> None:
            summaries.append(Summary(*outcome[0]))
            _warn(outcome[1], options, callers=2)

        self._summaries = summaries
        self._options = options
        self._native = _native.Scan(sources_of(paths, options), options, on_end)
        self._hit = hit_class(_native.fields(options))

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Hit:
        row = self._native.next_row()
        if row is None:
            raise StopIteration
        return self._hit(row, self._options)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """The columns of the command's `tsv`, for polars, pyarrow and the like."""
        return self._native.arrow_stream()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Stops the search."""
        self._native.close()

    @property
    def summary(self) -> Summary | None:
        """The counts of all inputs together, once every hit has been taken."""
        return self._summaries[0] if self._summaries else None


def search(sequence: _Symbols, **options: Unpack[Options]) -> Hits:
    """The hits in one sequence, sorted by start and then end.

    The sequence is a str, bytes or a Biopython Seq, and may have line breaks. A symbol outside the
    alphabet, or options that contradict each other, raise ValueError.
    """
    letters = letters_of(sequence, options)
    # 46 is the dot of a file's ending.
    if 46 in letters:
        refuse_file(letters, options)
    try:
        rows, listed, (counts, messages) = _native.search(letters, options)
    except ValueError:
        refuse_file(letters, options)
        raise
    hit = hit_class(listed)
    hits = Hits([hit(row, options) for row in rows])
    hits._counts = counts
    if messages:
        _warn(messages, options, callers=1)
    return hits


def scan(paths: _Inputs, **options: Unpack[Options]) -> Scan:
    """Searches files, in any format and compression that the command reads, or records.

    It takes a path, where "-" is standard input, an open file, or several of either; a dict of names and
    sequences; or Biopython records, which are circles if their `annotations` say so.

    A file that cannot be opened raises OSError at once. Bad input raises ValueError when the hits get
    there, and warnings come after the last hit.
    """
    return Scan(paths, options)


def radii(sequence: _Symbols, **options: Unpack[Options]) -> list[int]:
    """The radius of the maximal palindrome at each of the 2n - 1 centres of a sequence.

    Entry 2i is the centre on symbol i, and entry 2i + 1 the centre after it. `algorithm` chooses among
    those of Amir, Butman, Itzhaki and Sokol. Beside it only the alphabet, the pairing and `k` matter.
    """
    return _native.radii(letters_of(sequence, options), options)


def _warn(messages: Iterable[str], options: Mapping[str, object], callers: int) -> None:
    """`callers` is the number of this package's frames above this one."""
    for message in () if options.get("quiet") else messages:
        warnings.warn(message, PalfindWarning, stacklevel=callers + 2)
