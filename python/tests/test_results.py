import gzip
import pickle
import re
import warnings

import palfind
import polars
import pyarrow
import pytest
from Bio.Seq import MutableSeq, Seq
from conftest import DATA, ROOT, command, command_rows, random_dna

PRESETS = sorted(set(re.findall(r"--preset ([a-z]+)", command("-h"))))
OUTPUT_FLAGS = {"output", "format", "index", "summary", "plot", "unfold", "orient", "generate", "help", "version"}


@pytest.mark.parametrize("kind", [str, str.encode, Seq, MutableSeq, lambda text: bytearray(text, "ascii")])
def test_any_kind_of_sequence(kind):
    (hit,) = palfind.search(kind("TTGAATTCTT"), revcomp=True, min_len=6)
    assert (hit.start, hit.end, hit.arm, hit.left_seq) == (2, 8, 3, "GAA")
    assert repr(hit) == "Hit(start=2, end=8, arm=3, spacer=0, mismatches=0)"


def test_every_search_flag_of_the_command_is_a_keyword():
    flags = {
        flag.replace("-", "_")
        for flag in re.findall(r"^ +(?:-\w, )?--([a-z-]+)", command("--help").split("Usage:")[1], re.M)
    }
    assert flags - OUTPUT_FLAGS | {"mismatches", "best"} == set(palfind.Options.__annotations__)
    for keyword in flags - OUTPUT_FLAGS - {"quiet"}:
        with pytest.raises(TypeError, match=f"^{keyword} must be"):
            palfind.scan([], **{keyword: object()})


@pytest.mark.parametrize("preset", PRESETS)
def test_each_preset_gives_the_commands_hits(genome, preset):
    genome = {"terminal": DATA / "aav2.fa", "oligo": DATA / "primers.tsv", "primer": DATA / "primers.tsv"}.get(
        preset, genome
    )
    expected = command_rows("--preset", preset, genome)
    assert len(PRESETS) == 11 and expected
    assert [hit.as_dict() for hit in palfind.scan(genome, preset=preset, quiet=True)] == expected


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--k 1 --no-nested --max-len 40", {"k": 1, "no_nested": True, "max_len": 40, "longest": False, "trim": None}),
        (
            "--preset hairpin --trim=0 --longest --energy rna",
            {"longest": True, "trim": False, "energy": "rna", "preset": "hairpin"},
        ),
        ("--min-arm 10 --max-spacer 8 --trim --min-purity 90", {"preset": "triplex", "no_overlap": False}),
        ("-r --indels --circular=folded", {"revcomp": True, "indels": True, "circular": ["folded"]}),
        ("--preset terminator --flank 9 --evalue", {"preset": "terminator", "flank": 9, "evalue": True}),
        ("-r -l 8 --ends 300 --best", {"revcomp": True, "min_len": 8, "ends": 300, "best": True}),
        ("-l 8 --region folded:1-9k --shard 2/3", {"min_len": 8, "region": "folded:1-9k", "shard": (2, 3)}),
    ],
)
def test_hits_frames_and_drawings_equal_the_commands(genome, flags, options):
    expected = command_rows(*flags.split(), genome)
    hits = list(palfind.scan([genome], quiet=True, **options))
    assert expected and [hit.as_dict() for hit in hits] == expected
    as_lists = [row | {"mismatch_positions": list(row["mismatch_positions"])} for row in expected]
    assert polars.DataFrame(palfind.scan(genome, quiet=True, **options)).to_dicts() == as_lists
    assert pyarrow.table(palfind.scan(genome, quiet=True, **options)).to_pylist() == as_lists
    copies = pickle.loads(pickle.dumps(hits))
    assert set(copies) == set(hits)
    assert "".join(hit.draw() + "\n\n" for hit in copies) == command(*flags.split(), "-f", "pretty", genome)


def test_a_frame_of_many_batches_continues_an_iteration(genome):
    scan = palfind.scan(genome, min_len=2, k=1, quiet=True)
    next(scan)
    frame = pyarrow.table(scan).to_pandas()
    assert len(frame) + 1 == scan.summary.hits > 100_000 and frame["start"].dtype == "int64"
    assert polars.DataFrame(palfind.scan(genome, min_len=10**6, quiet=True)).shape == (0, 16)


def test_text_that_is_no_utf8(tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(b">M\xfcller\n\xe9t\xe9\n"))
    (hit,) = palfind.scan(bytes(tmp_path / "a.gz"), alphabet="text", min_len=3)
    assert (hit.record, hit.left_seq) == ("Müller", "é") and "MR_1-1-0" in hit.draw()


def test_shuffles_are_in_the_summary():
    summary = palfind.search(random_dna(200_000, 4), revcomp=True, min_len=8, shuffles=5, seed=1).summary
    assert summary.hits > 500 and 0.85 < summary.enrichment < 1.15


@pytest.mark.parametrize("algorithm", ["auto", "scan", "naive", "lce", "lcew", "precise", "approx"])
def test_radii(algorithm):
    radii = palfind.radii("b?baac?cec?cc", alphabet="text", algorithm=algorithm)
    assert radii[::2] == [0, 1, 1, 0, 0, 1, 1, 3, 3, 3, 1, 1, 0]


def test_the_examples_in_the_docs(tmp_path, monkeypatch):
    (tmp_path / "test-data").symlink_to(DATA)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    for page in ("README.md", "docs/python.md"):
        blocks, names = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S), {}
        assert blocks
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", palfind.PalfindWarning)
            for block in blocks:
                exec(block, names)
    assert (tmp_path / "hairpins.svg").stat().st_size > 5000
