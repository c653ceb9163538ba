import gzip
import io
import pickle
import sqlite3

import palfind
import pandas
import polars
import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from conftest import DATA, command_rows, random_dna

QUERY = {"revcomp": True, "min_len": 6}


def places(hits):
    return [(hit.record, hit.start, hit.end) for hit in hits]


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--preset hairpin", {"preset": "hairpin"}),
        ("--preset repeats --energy dna", {"preset": "repeats", "energy": "dna"}),
    ],
)
def test_hits_make_a_frame_with_the_commands_columns(flags, options):
    path, options = DATA / "human_x.fa", {**options, "quiet": True}
    expected = command_rows(*flags.split(), path)
    hits = list(palfind.scan(path, **options))
    assert len(hits) > 3
    for given in (hits, pickle.loads(pickle.dumps(hits)), palfind.scan(path, **options)):
        frame = pandas.DataFrame(given)
        assert list(frame.columns) == list(expected[0]) and frame.to_dict("records") == expected
    assert polars.DataFrame(hits).equals(polars.DataFrame(palfind.scan(path, **options)))
    assert polars.DataFrame(palfind.search("GAATTC", **QUERY)).shape == (1, 16)


def test_a_hit_that_an_earlier_release_pickled():
    values = ("", "", 0, 6, 0, 3, 3, 6, 3, 0, 0, 0, (), "GAA", "", "TTC", 0, 100.0, "3=", None, None)
    stored = b"cpalfind._hit\nHit\n" + pickle.dumps((values, QUERY), protocol=2)[2:-1] + b"R."
    assert [pickle.loads(stored)] == palfind.search("GAATTC", **QUERY)


def test_open_files():
    fasta = "".join(f">r{number}\n{random_dna(400_000, number)}\n" for number in range(20))
    expected = places(palfind.scan(io.BytesIO(fasta.encode()), min_len=16))
    assert len({record for record, _, _ in expected}) == 20
    for file in (io.StringIO(fasta), io.BytesIO(gzip.compress(fasta.encode(), 1))):
        assert places(palfind.scan(file, min_len=16)) == expected
    path = DATA / "ecoli.fa"
    with open(path) as text, open(path, "rb") as binary:
        assert list(palfind.scan([text, path, binary], **QUERY)) == 3 * list(palfind.scan(path, **QUERY))


def test_a_dict():
    sequences = {"a": "TTGAA\nTTCTT", "b circle": Seq("TTCAAAAAGAA"), 3: b"GGATCC"}
    assert places(palfind.scan(sequences, circular="circle", **QUERY)) == [("a", 2, 8), ("b", 8, 14), ("3", 0, 6)]
    assert places(palfind.scan(sequences, region="a:2-9", **QUERY)) == [("a", 2, 8)]
    with pytest.raises(ValueError, match="record p, position 4"):
        list(palfind.scan({"p": "MKVLAE"}))


def test_biopython_records_have_their_topology():
    def records():
        yield SeqRecord(Seq("TTCAAAAAGAA"), id="ring", annotations={"topology": "circular"})
        yield SeqRecord(Seq("TTCAAAAAGAA"), id="line")

    assert places(palfind.scan(records(), **QUERY)) == [("ring", 8, 14)]
    assert places(palfind.scan(next(records()), **QUERY)) == [("ring", 8, 14)]
    assert places(palfind.scan(SeqIO.to_dict(records()), **QUERY)) == [("ring", 8, 14)]
    assert places(palfind.scan(records(), linear=True, **QUERY)) == []
    path = DATA / "aav_plasmid.gb"
    expected = places(palfind.scan(path, preset="hairpin"))
    assert expected and places(palfind.scan(SeqIO.parse(path, "genbank"), preset="hairpin")) == expected


def test_records_are_taken_on_the_callers_thread_and_their_errors_come_through():
    def records():
        database = sqlite3.connect(":memory:")
        for _ in range(5):
            yield SeqRecord(Seq("A" * 600_000 + database.execute("select 'GAATTC'").fetchone()[0]), id="a")
        database.close()
        raise KeyError("mine")

    scan = palfind.scan(records(), **QUERY)
    with pytest.raises(KeyError, match="mine"):
        list(scan)
    assert scan.summary is None


def test_line_breaks_are_layout_except_in_text():
    assert palfind.search("\n    TTGAA\r\n    TTCTT\n", **QUERY) == palfind.search("TTGAATTCTT", **QUERY)
    assert palfind.search("a\na", alphabet="text", min_len=3)[0].spacer_seq == "\n"


def test_each_function_names_the_other():
    for given in (DATA / "ecoli.fa", str(DATA / "ecoli.fa"), "missing.fa", "a.dna", ">a\nGAATTC\n", io.StringIO("A")):
        with pytest.raises((TypeError, ValueError), match="palfind.scan"):
            palfind.search(given)
    for given in ("GAATTC", b"gaattc", random_dna(10_000, 1), Seq("GAATTC"), ["GAATTC"]):
        with pytest.raises((TypeError, FileNotFoundError), match="palfind.search"):
            palfind.scan(given)
