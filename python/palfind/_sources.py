"""What `search` and `scan` are given, as the native module takes it."""

from __future__ import annotations

import errno
import itertools
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Union

# A path; or a name, whether the pieces are lists of records and not bytes, and the pieces.
Source = Union[str, tuple[str, bool, Iterator[object]]]  # noqa: UP007
_Record = tuple[bytes, bytes, bool]

_PIECE = 1 << 20
_PATHS = (str, bytes, os.PathLike)
_FILE_NAME = re.compile(rb"\.(fa|fasta|fna|faa|fq|fastq|gb|gbk|embl|dna|bam|sam|2bit|gz|txt|csv|tsv)\Z")
_LONGEST_PATH = 4096


class SequenceForPathError(FileNotFoundError, ValueError):
    """`scan` was given a sequence, and no file has that name."""


def letters_of(sequence: object, options: Mapping[str, object]) -> bytes:
    """A sequence's symbols, without the layout of its lines unless it is text."""
    if isinstance(sequence, str):
        if not sequence.isascii():
            position = next(index for index, symbol in enumerate(sequence) if not symbol.isascii())
            raise ValueError(f"position {position + 1}: {sequence[position]!r} is not ASCII; for text, pass bytes")
        letters = sequence.encode()
    elif isinstance(sequence, (os.PathLike, Mapping)) or hasattr(sequence, "read"):
        raise TypeError(f"this takes one sequence, not a {type(sequence).__name__}; use palfind.scan")
    elif isinstance(sequence, (bytes, bytearray, memoryview)) or hasattr(sequence, "__bytes__"):
        letters = bytes(sequence)
    else:
        raise TypeError(f"the sequence must be a str, bytes or a Seq, not {type(sequence).__name__}")
    # 10 and 13 are the line breaks: a number is quicker to look for than bytes.
    if (10 in letters or 13 in letters) and options.get("alphabet") != "text":
        return b"".join(letters.split())
    return letters


def refuse_file(letters: bytes, options: Mapping[str, object]) -> None:
    """Fails for what is no sequence, but the name or the content of a file. `a.dna` has only valid letters."""
    if options.get("alphabet") == "text":
        return
    if letters.startswith(b">"):
        raise ValueError("this is FASTA, and not one sequence; use palfind.scan(io.StringIO(text))") from None
    is_short = len(letters) < _LONGEST_PATH and 0 not in letters
    if is_short and (_FILE_NAME.search(letters) or b"/" in letters or os.path.isfile(letters)):
        raise ValueError(f"{os.fsdecode(letters)!r} is a path, and no sequence; use palfind.scan for files") from None


def sources_of(given: object, options: Mapping[str, object]) -> list[Source]:
    if isinstance(given, Mapping):
        return [("records", True, _in_pieces(_record(value, options, name) for name, value in given.items()))]
    if isinstance(given, _PATHS) or hasattr(given, "read") or _is_record(given):
        given = [given]
    elif hasattr(given, "__bytes__"):
        raise TypeError(f"scan takes files or records, not a {type(given).__name__}; use palfind.search")
    if not isinstance(given, Iterable):
        raise TypeError(f"scan takes paths, open files, a dict or Biopython records, not {type(given).__name__}")
    rest = iter(given)
    first = list(itertools.islice(rest, 1))
    items = itertools.chain(first, rest)
    if first and _is_record(first[0]):
        return [("records", True, _in_pieces(_record(item, options) for item in items))]
    return [_stream(item) if hasattr(item, "read") else _path(item) for item in items]


def _is_record(item: object) -> bool:
    return hasattr(item, "seq") and hasattr(item, "id")


def _path(item: Any) -> str:
    if not isinstance(item, _PATHS):
        raise TypeError(f"scan takes files or records, not a {type(item).__name__}; for a sequence use palfind.search")
    path = os.fsdecode(item)
    is_sequence = re.fullmatch(
        r"[ACGTUNacgtun][ACGTUNRYKMSWBDHVacgtunrykmswbdhv\s*-]{3,}|[A-Z\s*]{4,}|>.*\n[^\0]*", path
    )
    if is_sequence and not isinstance(item, os.PathLike) and not os.path.exists(path):
        shown = path if len(path) <= 30 else path[:30] + "..."
        advice = "there is no such file; for a sequence use palfind.search, and for a file's text io.StringIO"
        raise SequenceForPathError(errno.ENOENT, advice, shown)
    return path


def _stream(file: Any) -> Source:
    def pieces() -> Iterator[bytes]:
        while piece := file.read(_PIECE):
            yield piece.encode(errors="surrogateescape") if isinstance(piece, str) else bytes(piece)

    name = getattr(file, "name", None)
    name = os.fsdecode(name) if isinstance(name, _PATHS) and name else "stream"
    return name.encode(errors="replace").decode(), False, pieces()


def _record(item: Any, options: Mapping[str, object], name: object = None) -> _Record:
    """A Biopython record, or a sequence under a name."""
    if not _is_record(item):
        if name is None:
            raise TypeError(f"records must all be Biopython records, not {type(item).__name__}")
        return os.fsencode(name if isinstance(name, bytes) else str(name)), letters_of(item, options), False
    if name is None:
        name = "" if item.id in (None, "<unknown id>") else item.id
    title = f"{name} {getattr(item, 'description', '')}" if name != "" else ""
    is_circular = getattr(item, "annotations", {}).get("topology") == "circular"
    return os.fsencode(title), letters_of(item.seq, options), is_circular


def _in_pieces(records: Iterable[_Record]) -> Iterator[list[_Record]]:
    piece: list[_Record] = []
    size = 0
    for record in records:
        piece.append(record)
        # Each record costs about this much beside its letters.
        size += len(record[1]) + 100
        if size >= _PIECE:
            yield piece
            piece, size = [], 0
    yield piece
