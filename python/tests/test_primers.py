"""Melting temperatures beside primer3's, and workbooks as other programs write them."""

import random
import statistics
import zipfile

import openpyxl
import palfind
import pandas
import primer3
import pytest
import xlwt
from Bio import SeqIO
from conftest import DATA

HAIRPIN, PLAIN = "GCATCGGTCATTTTTGACCGATGC", "AAACAAACAAACAAACAAAC"
SHEETS = {
    "Notes": [["Ordered by", "A"], ["Date", 2024]],
    "Panel 1": [["", "Name", "Sequence", "Tm"], ["", "GAPDH F", PLAIN, 55.5], ["", 7, HAIRPIN, 60]],
    "Panel 2": [["Gene", "Forward", "Reverse"], [], ["KRAS", HAIRPIN, PLAIN]],
}


@pytest.mark.parametrize("salts", [(50, 1.5, 0.6), (200, 0, 0), (20, 5, 0.8)])
def test_the_tm_agrees_with_primer3(salts):
    rng, genome = random.Random(1), str(SeqIO.read(DATA / "ecoli.fa", "fasta").seq)
    primers = {str(start): genome[start : start + rng.randint(18, 30)] for start in range(0, 29_900, 15)}
    theirs = pandas.Series(primer3.calc_hairpin(primer, *salts).tm for primer in primers.values())
    rows = palfind.records(primers, preset="primer", sodium=salts[0], magnesium=salts[1], dntp=salts[2])
    ours = pandas.Series(row["tm"] or 0.0 for row in rows)
    assert ours.rank().corr(theirs.rank()) >= 0.92
    assert statistics.median((ours - theirs)[theirs > 40].abs()) <= 1
    assert (ours[theirs > 47] >= 47).mean() >= 0.9


def test_one_oligo():
    with pytest.warns(palfind.PalfindWarning, match="with U"):
        (hit,) = palfind.search(HAIRPIN.replace("TTTT", "UYTT"), preset="primer")
    assert hit.arm == 10 and f"Tm {hit.tm} °C" in hit.draw()


def write_workbook(path, sheets):
    if path.suffix == ".xls":
        workbook = xlwt.Workbook()
        for name, rows in sheets.items():
            sheet = workbook.add_sheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    sheet.write(row, column, cell)
        workbook.save(path)
    else:
        with pandas.ExcelWriter(path) as writer:
            for name, rows in sheets.items():
                padded = [row + [""] * (4 - len(row)) for row in rows]
                pandas.DataFrame(padded).to_excel(writer, sheet_name=name, header=False, index=False)


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_every_sheet_of_a_workbook_is_read(tmp_path, ending):
    path = tmp_path / f"order.{ending}"
    write_workbook(path, SHEETS)
    rows = [(row["record"], row["hits"]) for row in palfind.records(path, preset="primer")]
    assert rows == [("GAPDH_F", 0), ("7", 1), ("KRAS_Forward", 1), ("KRAS_Reverse", 0)]

    write_workbook(path, {"Bad": [["name", "seq"], ["a", HAIRPIN], ["b", "GCATCGGTCZTTT"]]})
    with pytest.raises(ValueError, match=r"record b.*sheet 'Bad', row 3"):
        list(palfind.records(path, preset="primer"))
    write_workbook(path, {"Notes": SHEETS["Notes"]})
    with pytest.raises(ValueError, match="no column"):
        list(palfind.records(path, preset="primer"))

    write_workbook(path, {"Regions": [["end", "start", "chrom"], [24, 0, "a"]]})
    (hit,) = palfind.scan({"a": HAIRPIN + HAIRPIN}, preset="oligo", regions_file=path, quiet=True)
    assert (hit.start, hit.end) == (0, 24)


def test_a_far_cell_is_harmless_and_a_huge_workbook_is_refused(tmp_path):
    workbook, path = openpyxl.Workbook(), tmp_path / "order.xlsx"
    workbook.active.append(["a", HAIRPIN])
    workbook.active["XFD1048576"] = "x"
    workbook.save(path)
    assert [row["hits"] for row in palfind.records(path, preset="primer", quiet=True)] == [1]
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/more.xml", bytes(100_000_001))
    with pytest.raises(ValueError, match="over 100 MB"):
        list(palfind.records(path, preset="primer"))
