"""Makes the benchmark's inputs from the real genomes, in the current directory."""

import random
import subprocess
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

GENOME_RECORDS = 24
GENOME_RECORD_LEN = 125_000_000
REPEATS = {"A": 1_000_000, "AT": 1_000_000, "N": 1_000_000, "ANA": 300_000, "ACNCA": 300_000}


def sequence(path: str) -> bytes:
    return Path(path).read_bytes().partition(b"\n")[2].replace(b"\n", b"")


def fasta(name: str, letters: bytes) -> Iterator[bytes]:
    yield f">{name}\n".encode()
    yield b"\n".join(letters[start : start + 70] for start in range(0, len(letters), 70)) + b"\n"


def make(path: str, content: Callable[[], Iterable[bytes]]) -> None:
    if not Path(path).exists():
        with open("partial", "wb") as file:
            file.writelines(content())
        Path("partial").rename(path)


def with_ambiguity_codes(letters: bytes) -> bytes:
    rng, changed = random.Random(1), bytearray(letters)
    for position in rng.sample(range(len(letters)), len(letters) // 100):
        if letters[position] != ord("N"):
            changed[position] = rng.choice(b"RYSWKMBDHVN")
    return bytes(changed)


def reads(letters: bytes) -> Iterator[bytes]:
    rng, solid = random.Random(2), letters.replace(b"N", b"")
    for number in range(5_000_000):
        start = rng.randrange(len(solid) - 150)
        yield b"@read%d\n%s\n+\n%s\n" % (number, solid[start : start + 150], b"I" * 150)


def genome(letters: bytes) -> Iterator[bytes]:
    looped = letters * 3
    for number in range(GENOME_RECORDS):
        start = number * GENOME_RECORD_LEN % len(letters)
        yield from fasta(f"chr{number + 1}", looped[start : start + GENOME_RECORD_LEN])


def make_repeat(unit: str, length: int) -> None:
    make(f"{unit}-{length}.fa", lambda: fasta(unit, (unit.encode() * length)[:length]))


def make_all() -> None:
    human = sequence("chrX.fa")
    make("ecoli-1Mb.fa", lambda: fasta("ecoli", sequence("ecoli.fa")[:1_000_000]))
    make("chrX.fa.gz", lambda: [subprocess.check_output(["gzip", "-c", "chrX.fa"])])
    make("chrX.fa.bgz", lambda: [subprocess.check_output(["bgzip", "-c", "chrX.fa"])])
    make("ambiguous.fa", lambda: fasta("X", with_ambiguity_codes(human)))
    make("reads.fq", lambda: reads(human))
    make("genome.fa", lambda: genome(human))
    for unit, length in REPEATS.items():
        make_repeat(unit, length)
        make_repeat(unit, 10 * length)
