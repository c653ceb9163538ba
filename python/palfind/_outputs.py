"""Files of sequences that a scan writes. Each has a temporary name until it is complete."""

from __future__ import annotations

import contextlib
import os
import secrets
from collections.abc import Iterable, Mapping

from ._sources import Source


class Outputs:
    def __init__(self, paths: Mapping[str, str | os.PathLike[str] | None], sources: Iterable[Source]) -> None:
        taken = [source for source in sources if isinstance(source, str)]
        self._renames: list[tuple[str, str]] = []
        # For the native module: the keyword, the name without .gz, whether it had that, and the path to write to.
        self.requests: list[tuple[str, str, bool, str]] = []
        for keyword, given in paths.items():
            if given is None:
                continue
            name, path = os.fsdecode(given), os.path.realpath(given)
            if any(_is_same_file(path, other) for other in taken):
                raise ValueError(f"{keyword}={name!r} is also an input or another output; write to another file")
            if os.path.exists(path) and not os.path.isfile(path):
                raise ValueError(f"{keyword}={name!r} is not a regular file")
            stem, ending = os.path.splitext(name)
            if ending.lower() in (".bz2", ".xz", ".zst"):
                raise ValueError(f"{keyword} compresses only to BGZF; end the name in .gz")
            compresses = ending.lower() in (".gz", ".bgz")
            temporary = os.path.join(os.path.dirname(path), f".palfind.{secrets.token_hex(8)}.tmp")
            taken.append(path)
            self._renames.append((temporary, path))
            self.requests.append((keyword, stem if compresses else name, compresses, temporary))

    def commit(self) -> None:
        while self._renames:
            os.replace(*self._renames.pop())

    def discard(self) -> list[str]:
        """Deletes the unfinished files, and returns the names that they would have had."""
        renames, self._renames = self._renames, []
        for temporary, _ in renames:
            with contextlib.suppress(OSError):
                os.remove(temporary)
        return [path for _, path in renames]


def _is_same_file(path: str, other: str) -> bool:
    try:
        return os.path.samefile(path, other)
    except OSError:
        return path == os.path.realpath(other)
