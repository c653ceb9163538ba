"""Makes the benchmark's inputs from the real genomes, in the current directory."""

import random
import subprocess
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

GENOME_RECORDS = 24
GENOME_RECORD_LEN = 125_000_000
SLICE_LEN = 5_000_000
PLASTOMES = 1000
ELEMENTS = 100_000
CHROMOSOME_LEN = 250_000_000
RINGS = (200_000, 2_000_000)
ARRAYS = (600_000, 6_000_000)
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


def chromosomes(letters: bytes) -> Iterator[bytes]:
    """Three records as long as the longest human one, with a few ambiguity codes."""
    record = bytearray((letters * 4)[:CHROMOSOME_LEN])
    record[5_000_000::50_000_000] = b"RYSWK"
    for number in range(3):
        yield from fasta(f"chr{number + 1}", bytes(record))


def joined_contigs(letters: bytes) -> Iterator[bytes]:
    """One such record, whose contigs each end in a short line."""
    record, contig_len = (letters * 4)[:CHROMOSOME_LEN], 2_600_013
    yield b">joined\n"
    for start in range(0, len(record), contig_len):
        yield list(fasta("", record[start : start + contig_len]))[1]


def pieces(letters: bytes, count: int, has_headers: bool = True) -> Iterator[bytes]:
    for number in range(count):
        start = number * 60 % (len(letters) - 60)
        yield b">r%d\n" % number * has_headers + letters[start : start + 60] + b"\n"


def make_for_memory(human: bytes) -> None:
    ecoli = sequence("ecoli.fa")
    make("chromosomes.fa", lambda: chromosomes(human))
    make("joined-contigs.fa", lambda: joined_contigs(human))
    make("ecoli-1.5Mb.fa", lambda: fasta("ecoli", ecoli[:1_500_000]))
    make("many-records.fa", lambda: [*fasta("ecoli", ecoli), *pieces(ecoli, 2_000_000)])
    make("lines.txt", lambda: pieces(ecoli, 4_000_000, has_headers=False))
    make("short-records.fa", lambda: pieces(ecoli, 4_000_000))
    subprocess.run(["samtools", "faidx", "short-records.fa"], check=True)


def make_ring(length: int) -> None:
    half = b"AT" * (length // 4)
    make(f"ring-{length}.fa", lambda: fasta("ring", half + b"CT" + half))


def long_reads(bases: int) -> Iterator[bytes]:
    """Stretches of the genome of 2 to 20 kb, since reads that repeat would favour the caches."""
    rng, solid, total = random.Random(3), sequence("chrX.fa").replace(b"N", b""), 0
    while total < bases:
        length = rng.randrange(2000, 20_000)
        start, total = rng.randrange(len(solid) - length), total + length
        yield b"@read%d\n%s\n+\n%s\n" % (total, solid[start : start + length], b"5" * length)


def oligos(count: int, lengths: range, codes: int) -> Iterator[bytes]:
    """Stretches of E. coli, each with so many ambiguity codes."""
    places, changes, genome = random.Random(6), random.Random(7), sequence("ecoli.fa")
    for number in range(count):
        start = places.randrange(len(genome) - lengths.stop)
        letters = bytearray(genome[start : start + places.choice(lengths)])
        for place in changes.sample(range(len(letters)), codes):
            letters[place] = changes.choice(b"RYSWKMBDHVN")
        yield b">oligo%d\n%s\n" % (number, letters)


def tiled_reads() -> Iterator[bytes]:
    solid = sequence("chrX.fa").replace(b"N", b"")
    for start in range(0, len(solid), 15_000):
        yield from fasta(f"read{start}", solid[start : start + 15_000])


def plastomes() -> Iterator[bytes]:
    """One plastome, opened at random places."""
    text = (Path(__file__).resolve().parent.parent / "test-data/plastome.gb").read_bytes()
    letters, rng = text.partition(b"ORIGIN")[2].translate(None, b"0123456789 /\n"), random.Random(4)
    for number in range(PLASTOMES):
        origin = rng.randrange(len(letters))
        yield from fasta(f"p{number}", letters[origin:] + letters[:origin])


def make_array(name: str, unit: bytes, length: int, changes: float) -> None:
    rng, letters = random.Random(5), bytearray((unit * (length // len(unit) + 1))[:length])
    for position in rng.sample(range(length), int(changes * length)):
        letters[position] = rng.choice(b"ACGT")
    make(f"{name}-{length}.fa", lambda: fasta(name, bytes(letters)))


def make_regions(count: int, total: int) -> None:
    step = total // count
    make(
        f"regions-{count}.bed",
        lambda: (b"X\t%d\t%d\n" % (start, start + step // 2) for start in range(0, count * step, step)),
    )


def make_repeat(unit: str, length: int) -> None:
    make(f"{unit}-{length}.fa", lambda: fasta(unit, (unit.encode() * length)[:length]))


def elements() -> Iterator[bytes]:
    """Stretches of E. coli as long as insertion sequences, closed by a rough copy of their first 15 to 40 bases."""
    rng, ecoli = random.Random(6), sequence("ecoli.fa")
    for number in range(ELEMENTS):
        start = rng.randrange(len(ecoli) - 2500)
        body = ecoli[start : start + rng.randrange(700, 2200)]
        arm = body[: rng.randrange(15, 40)].translate(bytes.maketrans(b"ACGT", b"TGCA"))[::-1]
        yield from fasta(f"e{number}", body + bytes(rng.choice(b"ACGT") if rng.random() < 0.15 else b for b in arm))


def make_for_presets() -> None:
    make("elements.fa", elements)
    make("long-reads.fq", lambda: long_reads(1_000_000_000))
    make("primers.fa", lambda: oligos(1_000_000, range(18, 31), 0))
    make("plain-120.fa", lambda: oligos(1000, range(120, 121), 0))
    make("degenerate-120.fa", lambda: oligos(1000, range(120, 121), 30))
    make("long-reads-tenth.fq", lambda: long_reads(100_000_000))
    make("reads.fq", lambda: reads(sequence("chrX.fa")))


def make_for_gapped() -> None:
    make("slice.fa", lambda: fasta("X", sequence("chrX.fa")[20_000_000 : 20_000_000 + SLICE_LEN]))
    make("plastomes.fa", plastomes)
    make("elements.fa", elements)
    make("reads-15kb.fa", tiled_reads)
    monomer = sequence("ecoli.fa")[:171]
    for length in ARRAYS:
        make_array("mutated", b"AT", length, 0.01)
        make_array("satellite", monomer + monomer.translate(bytes.maketrans(b"ACGT", b"TGCA"))[::-1], length, 0.03)


def make_for_exact() -> None:
    human = sequence("chrX.fa")
    make("ecoli-1Mb.fa", lambda: fasta("ecoli", sequence("ecoli.fa")[:1_000_000]))
    make("chrX.fa.gz", lambda: [subprocess.check_output(["gzip", "-c", "chrX.fa"])])
    make("chrX.fa.bgz", lambda: [subprocess.check_output(["bgzip", "-c", "chrX.fa"])])
    make("ambiguous.fa", lambda: fasta("X", with_ambiguity_codes(human)))
    make("reads.fq", lambda: reads(human))
    make("genome.fa", lambda: genome(human))
    make("indexed.fa.gz", lambda: [Path("chrX.fa.bgz").read_bytes()])
    make("indexed.fa", lambda: [Path("chrX.fa").read_bytes()])
    for indexed in ("indexed.fa", "indexed.fa.gz"):
        subprocess.run(["samtools", "faidx", indexed], check=True)
    make_regions(98_000, len(human))


def make_for_limits() -> None:
    human = sequence("chrX.fa")
    make("ecoli-1Mb.fa", lambda: fasta("ecoli", sequence("ecoli.fa")[:1_000_000]))
    make_for_memory(human)
    for length in RINGS:
        make_ring(length)
    make_array("mutated", b"AT", ARRAYS[0], 0.01)
    make_regions(2_000_000, len(human))
    for unit, length in REPEATS.items():
        make_repeat(unit, length)
        make_repeat(unit, 10 * length)
