"""Finds inverted repeats, hairpins and palindromes, with mismatches, wildcards and indels.

>>> import palfind
>>> palfind.search("TTGAATTCTT", revcomp=True, min_len=6)
[Hit(start=2, end=8, arm=3, spacer=0, mismatches=0)]

`search` takes one sequence and `scan` takes files or records. Their keywords are the command's flags: see `Options`.
"""

from __future__ import annotations

import functools
import os
import warnings
import weakref
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Protocol, SupportsBytes, TypeVar

from . import _native
from ._hit import Hit, Summary, hit_class
from ._outputs import Outputs
from ._sources import letters_of, refuse_file, sources_of
from ._tables import Options

if TYPE_CHECKING:
    from typing_extensions import Self, TypeAlias, Unpack

    _Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
    _Output: TypeAlias = str | os.PathLike[str] | None
    _T = TypeVar("_T")
    _Symbols: TypeAlias = str | bytes | bytearray | memoryview | SupportsBytes

    class _File(Protocol):
        def read(self, size: int, /) -> str | bytes: ...

    class _Record(Protocol):
        @property
        def seq(self) -> object: ...

    _Inputs: TypeAlias = (
        _Path | _File | _Record | Iterable[_Path | _File] | Iterable[_Record] | Mapping[Any, _Symbols | _Record]
    )

__all__ = [
    "Hit",
    "Hits",
    "Options",
    "PalfindWarning",
    "Records",
    "Scan",
    "Summary",
    "radii",
    "records",
    "scan",
    "search",
]
__version__: str = _native.VERSION


class PalfindWarning(UserWarning):
    """A warning that the input was unusual, or that a part of it was not searched."""


class Hits(list[Hit]):
    """The list that `search` returns, with its counts."""

    __slots__ = ("_counts",)
    _counts: tuple[Any, ...]

    @property
    def summary(self) -> Summary:
        """The counts of the search. With `shuffles`, they include the number of hits expected at random."""
        return Summary(*self._counts)


class _Rows:
    """What `Scan` and `Records` share: a search that runs a little ahead of its reader."""

    def __init__(
        self, paths: _Inputs, options: Mapping[str, object], outputs: Mapping[str, _Output] | None = None
    ) -> None:
        # The callbacks must not refer to the scan, or dropping that would not stop the threads.
        outcomes: list[_native._Outcome] = []
        sources = sources_of(paths, options)
        files = Outputs(outputs or {}, sources)

        def on_end(outcome: _native._Outcome) -> None:
            files.commit()
            outcomes.append(outcome)
            _warn(outcome[1], options, callers=3)

        self._outcomes, self._options, self._files = outcomes, options, files
        self._native = self._guarded(
            lambda: _native.Scan(sources, options, files.requests, isinstance(self, Records), on_end)
        )
        if files.requests:
            weakref.finalize(self, _abandon, self._native, files, os.getpid())

    def _guarded(self, step: Callable[[], _T]) -> _T:
        """Deletes the unfinished files if a step fails."""
        try:
            return step()
        except BaseException:
            self._files.discard()
            raise

    def __iter__(self) -> Self:
        return self

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """The columns of the command's table, for polars, pyarrow and the like."""
        return self._native.arrow_stream()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Stops the search. A file of sequences that is not complete yet is not written."""
        _abandon(self._native, self._files, os.getpid())

    def finish(self) -> Summary | None:
        """Runs the search to its end, which completes its files, and drops the rows that are left."""
        self._guarded(self._native.finish)
        return self.summary

    @property
    def summary(self) -> Summary | None:
        """The counts of all inputs together, once every row has been read."""
        return Summary(*self._outcomes[0][0]) if self._outcomes else None

    @property
    def unfolded(self) -> tuple[int, int] | None:
        """With `unfold`, the number of reads cut and of bases removed, once every row has been read."""
        return self._outcomes[0][2] if self._outcomes else None


class Scan(_Rows):
    """A running search. Iterate over it to get the hits, or pass it to polars, pandas or pyarrow.

    It can be read once. It searches in the background, and stops when it is closed or deleted.
    """

    @functools.cached_property
    def _hit(self) -> type[Hit]:
        return hit_class(_native.fields(self._options))

    def __next__(self) -> Hit:
        row = self._guarded(self._native.next_row)
        if row is None:
            raise StopIteration
        return self._hit(row, self._options)


class Records(_Rows):
    """Like a `Scan`, but with a row for each record: a dict of the columns of `--format records`."""

    @functools.cached_property
    def _columns(self) -> list[str]:
        return self._native.columns()

    def __next__(self) -> dict[str, Any]:
        row = self._guarded(self._native.next_row)
        if row is None:
            raise StopIteration
        return dict(zip(self._columns, row))


def _abandon(scan: _native.Scan, files: Outputs, process: int) -> None:
    scan.close()
    # A forked child must leave its parent's files alone.
    for path in files.discard() if process == os.getpid() else ():
        message = f"{path} was not written, since the search did not reach its end; read every row, or call finish()"
        warnings.warn(message, PalfindWarning, stacklevel=3)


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
        rows, listed, (counts, messages, _) = _native.search(letters, options)
    except ValueError:
        refuse_file(letters, options)
        raise
    hit = hit_class(listed)
    hits = Hits([hit(row, options) for row in rows])
    hits._counts = counts
    if messages:
        _warn(messages, options, callers=1)
    return hits


def scan(
    paths: _Inputs,
    *,
    genbank: _Output = None,
    unfold: _Output = None,
    orient: _Output = None,
    **options: Unpack[Options],
) -> Scan:
    """Searches files, in any format and compression that the command reads, or records.

    It takes a path, where "-" is standard input, an open file, or several of either; a dict of names and
    sequences; or Biopython records, which are circles if their `annotations` say so.

    A file that cannot be opened raises OSError at once. Bad input raises ValueError when the search
    reaches it, and warnings come after the last hit.

    `genbank`, `unfold` and `orient` name files for the sequences, as the command's `-o x.gb`, `--unfold` and
    `--orient` do. They appear once the last hit has been read, or `finish()` has been called.
    """
    return Scan(paths, options, {"genbank": genbank, "unfold": unfold, "orient": orient})


def records(
    paths: _Inputs,
    *,
    genbank: _Output = None,
    unfold: _Output = None,
    orient: _Output = None,
    **options: Unpack[Options],
) -> Records:
    """Like `scan`, but gives a row for each record or region, including those with no hit.

    `polars.DataFrame(palfind.records(...))` makes a data frame of it, and so does `pandas.DataFrame`.
    """
    return Records(paths, options, {"genbank": genbank, "unfold": unfold, "orient": orient})


def radii(sequence: _Symbols, **options: Unpack[Options]) -> list[int]:
    """The radius of the maximal palindrome at each of the 2n - 1 centres of a sequence.

    Entry 2i is the centre on symbol i, and entry 2i + 1 the centre after it. `algorithm` chooses among
    those of Amir, Butman, Itzhaki and Sokol. Of the other options, only the alphabet, the pairing and `k` matter.
    """
    return _native.radii(letters_of(sequence, options), options)


def _warn(messages: Iterable[str], options: Mapping[str, object], callers: int) -> None:
    """`callers` is the number of this package's frames above this one."""
    for message in () if options.get("quiet") else messages:
        warnings.warn(message, PalfindWarning, stacklevel=callers + 2)
