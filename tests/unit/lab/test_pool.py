"""Pools, checked with plain strings and regular expressions."""

import csv
import gzip
import random
import re
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import mprasweep
from mprasweep import InputError
from mprasweep.files.pools import Oligos
from support import run

# The left one ends in most of SpeI's site, and the right one starts with most of BsaI's, turned.
LEFT, RIGHT = "GTCCATGCAGTTCAACTAG", "AGACCTTGCAGCATTGCA"
SITES = re.compile("ACTAGT|GGTCTC|GAGACC|GA.TC")
AVOID = "SpeI,bsai-HFv2,GANTC"


def wild_types(count, length=160):
    rng, found = random.Random(1), {}
    while len(found) < count:
        sequence = "".join(rng.choices("ACGT", k=length))
        if not SITES.search(LEFT + sequence + RIGHT):
            found[f"gene_{len(found)}"] = sequence
    return found


def fasta(folder, records):
    (path := folder / "promoters.fa").write_text(
        "".join(f">{n}\n{s}\n" for n, s in records.items())
    )
    return path


def pool(file, size=300, changes=(), **options):
    options = {"tss": 115, "flanks": [LEFT, RIGHT], "avoid": AVOID} | options
    changes = {"library.size": size, **dict(changes)}
    return mprasweep.draw_library(promoters=file, changes=changes, **options)


def test_a_whole_order_has_no_site_no_repeat_and_every_flank(tmp_path):
    genes = wild_types(100)
    words = "--tss", 115, "--set", "library.size=1499", "--flanks", f"{LEFT},{RIGHT}"
    words += "--avoid", AVOID, "--out", "pool.csv"
    said = run("library", "--promoters", fasta(tmp_path, genes), *words, cwd=tmp_path)
    with (tmp_path / "pool.csv").open() as file:
        header, *rows = csv.reader(file)
    assert header == ["name", "sequence"]
    assert len(rows) == len(dict(rows)) == len({oligo for _, oligo in rows}) == 150_000
    assert not any(SITES.search(oligo) for _, oligo in rows)
    assert all(oligo.startswith(LEFT) and oligo.endswith(RIGHT) for _, oligo in rows)
    assert Counter(name.rpartition("_")[0] for name, _ in rows) == dict.fromkeys(genes, 1500)
    assert dict(rows)["gene_7_wt"] == LEFT + genes["gene_7"] + RIGHT
    assert "150,000 oligos, the longest of 197 bases" in said

    own = np.array([list(oligo[19:179]) for _, oligo in rows[1:1500]]) != list(genes["gene_0"])
    assert set(own.sum(axis=1)) == {16}
    rates = pd.read_csv(tmp_path / "pool.rates.csv").set_index(["promoter", "position"])
    assert np.allclose(rates.loc["gene_0", "after"], own.mean(axis=0), atol=1e-6)
    change = (rates["after"] - rates["before"]).abs()
    assert "{} {:+}: ".format(*change.idxmax()) in said


def test_screening_keeps_every_variant_that_it_can(tmp_path):
    file = fasta(tmp_path, wild_types(2))
    plain, screened = pool(file, avoid=None), pool(file)
    spoilt = plain["sequence"].str.contains(SITES)
    assert spoilt.sum() > 50
    assert (plain["sequence"] == screened["sequence"]).equals(~spoilt)
    assert f"took out {spoilt.sum()} variants" in screened.attrs["summary"]
    assert screened.equals(pool(file))
    assert not screened.equals(pool(file, seed=5))
    for row in screened[1:20].itertuples():
        for _, position, base in re.findall(r"(\w)([-+]\d+)(\w)", row.mutations):
            assert row.sequence[len(LEFT) + 115 + int(position)] == base


def test_a_wild_types_own_site_is_reported_and_one_within_a_flank_is_not(tmp_path):
    genes = wild_types(3)
    genes["gene_1"] = genes["gene_1"][:100] + "GAGACC" + genes["gene_1"][106:]
    genes["gene_2"] = "T" + genes["gene_2"][1:]
    with pytest.warns(UserWarning, match="wild type itself") as warned:
        drawn = pool(fasta(tmp_path, genes), flanks=["GGTCTCA" + LEFT, RIGHT], avoid="SpeI,BsaI")
    assert [str(each.message).partition(", and so")[0] for each in warned] == [
        "gene_1: the wild type itself has BsaI at -15 to -10",
        "gene_2: the wild type itself has SpeI at -120 to -115",
    ]
    own = drawn.loc[drawn["promoter"] == "gene_1", "sequence"]
    found = {m.start() for oligo in own for m in re.finditer("ACTAGT|GGTCTC|GAGACC", oligo)}
    assert found == {0, 126}


def test_small_libraries_are_filled_without_repeats_or_refused(tmp_path):
    file, one = fasta(tmp_path, wild_types(1)), {"library.window": [0, 9]}
    assert pool(file, 30, one, avoid=None)["sequence"].nunique() == 31
    with pytest.raises(InputError, match="gene_0: only 30 different variants"):
        pool(file, 31, one, avoid=None)


@pytest.mark.parametrize("kind", ["singles", "tiles"])
def test_other_kinds_of_library_are_screened(tmp_path, kind):
    drawn = pool(fasta(tmp_path, wild_types(1)), 620, {"library.kind": kind})
    assert drawn["sequence"].is_unique
    assert not drawn["sequence"].str.contains(SITES).any()
    if kind == "singles":
        assert f"{481 - len(drawn)} have no replacement" in drawn.attrs["summary"]
    else:
        first = drawn["mutations"][1:].str.extract(r"([-+]\d+)")[0].astype(int) + 115
        assert (first - 5 * (np.arange(620) % 31)).between(0, 9).all()


@pytest.mark.parametrize("name", ["pool.fasta", "pool.csv", "pool.tsv.gz"])
def test_the_pool_goes_back_into_a_simulation_and_into_an_analysis(tmp_path, name):
    lac = mprasweep.scenario("constitutive").wild_type
    file, out = fasta(tmp_path, wild_types(1) | {"=lac": lac}), tmp_path / name
    options = {"promoters": file, "flanks": [LEFT, RIGHT], "changes": {"library.size": 200}}
    mprasweep.write_library(out=out, **options)
    drawn = mprasweep.draw_library(**options)
    bare = drawn["sequence"].str[len(LEFT) : -len(RIGHT)]
    if name.endswith(".gz"):
        assert "\n'=lac_wt\t" in gzip.decompress(out.read_bytes()).decode()

    table = mprasweep.simulate("constitutive", changes={"library.fasta": str(out)})
    assert table["seq"].tolist() == bare[drawn["promoter"] == "=lac"].tolist()

    counts = drawn[["name"]].assign(dna=10, rna=np.arange(len(drawn)))
    counts.to_csv(tmp_path / "counts.csv", index=False)
    for given in (counts, tmp_path / "counts.csv"):
        read = mprasweep.read_table(given, library=out, wild_type=file)
        read = read[read["promoter"] == "=lac"]
        assert sorted(read["seq"]) == sorted(table["seq"])


def test_a_sweep_takes_each_promoters_own_variants_from_one_pool(tmp_path):
    file, out = fasta(tmp_path, wild_types(2)), tmp_path / "pool.fasta"
    mprasweep.write_library(out=out, promoters=file, flanks="AC,", changes={"library.size": 50})
    changes = {"promoter": {"file": str(file), "tss": 115}, "library.fasta": str(out)}
    axes = {"gene": {"path": "promoter.record", "values": "all"}}
    with pytest.warns(UserWarning, match="match"):
        cube = mprasweep.run_sweep(
            {"scenario": "constitutive", "set": changes, "axes": axes, "replicates": 1}
        )
    for gene, sequence in wild_types(2).items():
        table = mprasweep.simulate(cube, at={"gene": gene})
        assert (len(table), table["seq"][0]) == (51, sequence)
    with pytest.raises(InputError, match="none of its 2 wild types"):
        mprasweep.simulate("constitutive", changes={"library.fasta": str(out)})


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        ({"avoid": "Spe1"}, "no enzyme .* Did you mean .?SpeI"),
        ({"avoid": "CG"}, "4 bases or more"),
        ({"flanks": "ACGT"}, "two sequences"),
        ({"flanks": "ACGU,A"}, "'U' at index 3"),
        ({"max_length": 196}, "197 bases"),
        ({"tss": 160}, "gene_0: index 160 is past"),
        ({"changes": {"readout.depth": 3}}, "readout.depth has no use"),
        ({"changes": {"library.sise": 3}}, "library.sise.*size"),
        ({"size": 6_000_000}, "past the limit"),
    ],
)
def test_what_cannot_be_ordered_is_refused(tmp_path, options, problem):
    with pytest.raises(InputError, match=problem):
        pool(fasta(tmp_path, wild_types(2)), **options)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (">a\nACGTACGTAC\n>a\nTTGTACGTAC\n", "2 records are named 'a'"),
        (">a\nACGTACGTAC\n>b\nacgtacgtac\n", "b: it has the same bases as a"),
        (">a\nACGTNCGTAC\n", "a: 'N' at index 4"),
        ("", "no sequence"),
    ],
)
def test_doubtful_promoters_are_refused(tmp_path, text, problem):
    (tmp_path / "p.fa").write_text(text)
    with pytest.raises(InputError, match=problem):
        mprasweep.draw_library(promoters=tmp_path / "p.fa")


@pytest.mark.parametrize(
    "text",
    [
        "Order 12\n\nSequence;Name\nggACGTcc;a_wt\nGGACGACC;a_1\n",
        "sep=,\nname,sequence,price\na_wt,GGACGTCC,1\na_1,GGACGACC,1\n",
        ">a_wt\nACGT\n>b_wt A-1T,C+2G\nACGA\n>other\nACGA\n",
    ],
)
def test_a_pool_as_people_save_it(tmp_path, text):
    (tmp_path / "pool.csv").write_text(text)
    assert Oligos(tmp_path / "pool.csv").variants("ACGT")[:2] == ["ACGT", "ACGA"]
