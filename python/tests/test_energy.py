"""Energies against ViennaRNA's evaluation of the same structures."""

import random
import re

import palfind
import pytest
import RNA
from conftest import random_dna, reverse_complement


def bulged_stems(count):
    rng = random.Random(7)
    for seed in range(count):
        arm = random_dna(90, seed)
        other = list(reverse_complement(arm))
        for _ in range(3):
            place = rng.randrange(10, 70)
            other[place : place + rng.choice([0, 0, 1, 2, 3, 5])] = rng.choices("ACGT", k=rng.choice([0, 1, 2, 3, 9]))
        yield arm + random_dna(rng.choice([0, 1, 3, 4, 6, 12, 45]), -seed) + "".join(other)


@pytest.mark.parametrize("kind", ["rna", "dna"])
def test_energies_equal_viennas(kind):
    (RNA.params_load_RNA_Turner2004 if kind == "rna" else RNA.params_load_DNA_Mathews2004)()
    common = {"revcomp": True, "energy": kind}
    hits = list(palfind.search(random_dna(8000, 1), k=5, min_arm=14, max_spacer=60, wobble=True, trim=True, **common))[
        :6000
    ]
    hits += palfind.search(random_dna(20_000, 2), k=2, min_arm=8, max_spacer=7, **common)
    hits += palfind.search(
        "N".join(bulged_stems(1000)),
        indels=True,
        min_arm=40,
        min_identity=75,
        max_spacer=60,
        gap_len=1,
        quiet=True,
        **common,
    )
    hits = [hit for hit in hits if "N" not in hit.spacer_seq]
    loops = {len(re.search(r"\(\.*\)", hit.structure)[0]) - 2 for hit in hits}
    assert len(hits) > 5000 and sum(hit.gaps > 0 for hit in hits) > 500 and loops >= set(range(3, 50))
    # ViennaRNA keeps its scaled tables until the model's settings change.
    RNA.fold_compound("A", RNA.md(temperature=20))
    for hit in hits:
        letters = (hit.left_seq + hit.spacer_seq + hit.right_seq).replace("T", "U")
        expected = RNA.fold_compound(letters, RNA.md()).eval_structure(hit.structure)
        assert hit.energy == pytest.approx(expected, abs=0.011), (letters, hit.structure)
