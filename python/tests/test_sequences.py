"""The records table and the sequences that are written back, as Biopython, pysam and data frames read them."""

import array
import random
import warnings
from pathlib import Path

import palfind
import pandas
import polars
import pysam
import pytest
from Bio import SeqIO
from Bio.Seq import Seq, reverse_complement
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

DATA = Path(__file__).resolve().parents[2] / "test-data"


def read_genbank(path):
    with warnings.catch_warnings(), open(path, encoding="utf-8") as file:
        warnings.simplefilter("error")
        return list(SeqIO.parse(file, "genbank"))


def random_dna(rng, length):
    return "".join(rng.choices("ACGT", k=length))


def test_the_records_table_goes_into_a_data_frame():
    inputs = [DATA / "aav2_itr.fa", DATA / "plastome.gb"]
    frame = polars.DataFrame(palfind.records(inputs, preset="plastid", quiet=True))
    assert frame["lsc"].to_list() == [None, 84170] and frame["hits"].to_list() == [0, 1]
    assert frame.to_dicts() == list(palfind.records(inputs, preset="plastid", quiet=True))
    chosen = pandas.DataFrame(palfind.records(inputs, preset="plastid", fields=["ssc", "record"], quiet=True))
    assert list(chosen.columns) == ["ssc", "record"] and len(chosen) == 2
    hits = polars.DataFrame(palfind.scan(inputs, preset="plastid", fields="record_length,arm"))
    assert hits.rows() == [(154478, 26264)]
    with pytest.raises(ValueError, match="energy"):
        palfind.records(inputs, fields="energy")


@pytest.mark.parametrize("kind", ["genbank", "embl"])
@pytest.mark.parametrize(
    "options", [{"preset": "hairpin", "energy": "dna", "flank": 70}, {"preset": "repeats"}, {"preset": "terminator"}]
)
def test_biopython_reads_the_arms_and_the_features_of_the_input(tmp_path, kind, options):
    record = SeqIO.read(DATA / "aav_plasmid.gb", "genbank")
    record.seq = record.seq[:500] + SeqIO.read(DATA / "ecoli.fa", "fasta").seq[:9000] + record.seq[500:]
    note = 'a "quoted" note, long enough to be wrapped over more than one of the lines of the table'
    record.features += [
        SeqFeature(
            SimpleLocation(5, 50, -1) + SimpleLocation(0, 3, -1), "CDS", qualifiers={"note": [note], "pseudo": [""]}
        ),
        SeqFeature(SimpleLocation(9, 10, 1), "misc_feature", qualifiers={"label": ["one base"]}),
    ]
    SeqIO.write(record, tmp_path / "in.txt", kind)
    own = SeqIO.read(tmp_path / "in.txt", kind).features
    hits = list(palfind.scan(tmp_path / "in.txt", genbank=tmp_path / "out.gb", circular=True, **options))
    (written,) = read_genbank(tmp_path / "out.gb")
    assert written.seq == record.seq and written.annotations["topology"] == "circular"
    assert written.features[: len(own)] == own and len(written.features) == len(own) + len(hits) > len(own)
    for hit, feature in zip(hits, written.features[len(own) :], strict=True):
        is_terminator = options["preset"] == "terminator"
        assert feature.type == ("regulatory" if is_terminator else "repeat_region")
        assert feature.extract(written.seq) == hit.left_seq + hit.spacer_seq * is_terminator + hit.right_seq
        assert f"arm={hit.arm};" in feature.qualifiers["note"][0]


def test_names_stay_text_in_genbank(tmp_path):
    names = ["x" * length for length in (1, 16, 17, 24, 25, 26, 27, 60)] + ["Müller", 'a"b', "gi|1|ref|NC_1.1|"]
    labels = ['say "/gene=x" ' * 9 + '"', "/" * 70, "é" * 70]
    (tmp_path / "in.fa").write_text(
        "".join(f">{name} // ORIGIN {'word ' * 30}\nCCGAATTCCC\n" for name in names), "utf-8"
    )
    (tmp_path / "r.bed").write_text("".join(f"{name}\t0\t10\t{label}\n" for name in names for label in labels), "utf-8")
    options = {"regions_file": tmp_path / "r.bed", "each_region": True, "revcomp": True, "min_len": 6}
    palfind.scan(tmp_path / "in.fa", genbank=tmp_path / "out.gb", **options).finish()
    records = read_genbank(tmp_path / "out.gb")
    assert [record.name for record in records] == names
    for feature, label in zip(records[0].features, labels, strict=True):
        assert set(feature.qualifiers) == {"rpt_type", "label", "note"}
        assert feature.qualifiers["note"][0].replace(" ", "").endswith("region=" + label.replace(" ", ""))


@pytest.mark.parametrize("mode", ["wb", "w"])
def test_pysam_reads_the_same_modified_bases_in_cut_reads(tmp_path, mode):
    rng, header = random.Random(1), {"HD": {"VN": "1.6"}, "RG": [{"ID": "run"}], "CO": ["mine"]}
    with pysam.AlignmentFile(tmp_path / "in", mode, header=header) as file:
        for number in range(60):
            half, read = random_dna(rng, rng.randrange(2000, 4000)), pysam.AlignedSegment(file.header)
            letters = [half, half + reverse_complement(half[-900:]), reverse_complement(half[:900]) + half][number % 3]
            read.query_name, read.flag = f"r{number}", 4 | 16 * (number % 5 == 0)
            read.query_sequence = reverse_complement(letters) if read.is_reverse else letters
            read.query_qualities = array.array("B", rng.choices(range(60), k=len(letters)))
            lists = {
                kind: rng.choices(range(4), k=min(letters.count(base) // 4, 300))
                for kind, base in [("C+mh?", "C"), ("A+a.", "A"), ("T-17802", "T"), ("N+n", "G")]
            }
            read.set_tag("MM", "".join(",".join([kind, *map(str, skips)]) + ";" for kind, skips in lists.items()))
            read.set_tag(
                "ML", array.array("B", rng.choices(range(256), k=sum(map(len, lists.values())) + len(lists["C+mh?"])))
            )
            read.set_tags(
                [
                    *read.get_tags(),
                    ("MN", len(letters)),
                    ("RG", "run"),
                    ("ip", array.array("B", [1] * len(letters))),
                    ("rq", 0.5),
                ]
            )
            file.write(read)

    with pytest.warns(palfind.PalfindWarning, match="dropped tags.* 40 cut reads.*ip"):
        scan = palfind.scan(tmp_path / "in", preset="foldback", unfold=tmp_path / "out.bam")
        assert len(list(scan)) == scan.unfolded[0] == 40
    with pytest.warns(palfind.PalfindWarning, match="base modifications"):
        palfind.scan(tmp_path / "in", preset="foldback", unfold=tmp_path / "out.fq.gz").finish()

    def modifications(read, start, end):
        """By the position in the read as it was sequenced."""
        sequenced = (lambda at: read.query_length - 1 - at) if read.is_reverse else (lambda at: at)
        found = ((kind, sequenced(at), value) for kind, sites in read.modified_bases.items() for at, value in sites)
        return sorted((str(kind), at - start, value) for kind, at, value in found if start <= at < end)

    before, after = (pysam.AlignmentFile(tmp_path / name, check_sq=False) for name in ("in", "out.bam"))
    assert after.header.to_dict() == header | {"SQ": []}
    triples = list(zip(before.fetch(until_eof=True), after, pysam.FastxFile(str(tmp_path / "out.fq.gz")), strict=True))
    assert len(triples) == 60
    for old, new, fastq in triples:
        start, end = (
            map(int, fastq.comment.removeprefix("unfolded=").split("-")) if fastq.comment else (0, old.query_length)
        )
        assert new.get_forward_sequence() == fastq.sequence == old.get_forward_sequence()[start:end]
        assert new.get_forward_qualities() == fastq.get_quality_array() == old.get_forward_qualities()[start:end]
        assert modifications(new, 0, end) == modifications(old, start, end) != []
        assert (new.query_name, new.get_tag("MN"), new.get_tag("rq")) == (old.query_name, end - start, 0.5)
        assert new.has_tag("ip") == (fastq.comment is None) == (new.to_string() == old.to_string())


def test_a_file_appears_only_when_it_is_complete(tmp_path):
    plastome = SeqIO.read(DATA / "plastome.gb", "genbank")
    turned = SeqRecord(Seq(plastome.seq[500:] + plastome.seq[:500]).reverse_complement(), "turned")
    scan = palfind.scan([plastome, turned], preset="plastid", orient=tmp_path / "out.fa")
    assert not (tmp_path / "out.fa").exists() and scan.finish().hits == 2
    assert [record.seq for record in SeqIO.parse(tmp_path / "out.fa", "fasta")] == [plastome.seq] * 2

    with pytest.raises(ValueError, match="also an input"):
        palfind.scan(tmp_path / "out.fa", preset="plastid", orient=tmp_path / "out.fa")
    with pytest.raises(ValueError, match="no qualities"):
        palfind.scan(tmp_path / "out.fa", revcomp=True, unfold=tmp_path / "x.fq").finish()
    with pytest.warns(palfind.PalfindWarning, match="was not written"):
        palfind.scan(tmp_path / "out.fa", genbank=tmp_path / "x.gb").close()
    assert [path.name for path in tmp_path.iterdir()] == ["out.fa"]
