"""The toy promoter's tables in ../shared/inputs, each in a shape that was refused or misread."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import mprasweep
from mprasweep.lab.measured.reading import barcode_map, collector
from support import shared
from toys import assert_sites

SITES = (10, 15, -1), (34, 39, -1), (46, 53, 0.68)


@pytest.fixture
def run(cli):
    """Gives what `footprint` printed, its footprint and its sites. A word with `/` is an input."""

    def call(*words):
        words = [shared(f"inputs/{word}") if "/" in str(word) else word for word in words]
        printed = "".join(cli("footprint", *words, "--out", "out"))
        return printed, xr.load_dataset("out/footprint.nc"), pd.read_csv("out/sites.csv")

    return call


def dropped(result):
    return json.loads(result.attrs["dropped_rows"])


def assert_equals(found, sites, file="toy/counts.csv"):
    xr.testing.assert_allclose(found, mprasweep.footprint(path := shared(f"inputs/{file}")))
    columns = ["start", "end", "effect"]
    np.testing.assert_allclose(sites[columns], mprasweep.call_sites(path)[columns], rtol=1e-3)


@pytest.mark.parametrize(
    "words",
    [
        "marks-in-cells/table.csv",
        "uracil/counts.csv",
        "both-strands/counts.csv",
        "both-strands/counts.csv --wild-type toy/wild_type.fa",
        "mutation-names/hgvs.csv --wild-type toy/wild_type.fa",
        "mutation-names/short.csv --wild-type toy/wild_type.fa",
        "library-as-table/counts.csv --library library-as-table/library.csv",
        "library-as-table/counts.csv --library library-as-table/library.txt",
    ],
)
def test_tables_that_equal_the_toy(run, words):
    printed, found, sites = run(*words.split())
    assert_equals(found, sites)
    assert "every row was used" in printed


def test_the_columns_that_were_read_and_left_are_named(run):
    lines = run("ratio-column/table.tsv")[0].splitlines()
    assert "variant as sequences; ratio as expression" in lines[1]
    assert "Left unused: level_induced, level_uninduced" in lines[1]
    sites = run("ratio-column/table.tsv", "--expression", "level_induced")[2]
    assert_sites(sites, SITES)


def test_the_base_of_a_logarithm(run):
    assert "base 2; if it is not, give --log-base e" in run("log-base/table.csv")[0]
    printed, _, sites = run("log-base/table.csv", "--log-base", "e")
    assert "log_expression as ln of expression" in printed
    assert_sites(sites, SITES)


@pytest.mark.parametrize(
    ("file", "lost", "said"),
    [
        ("one-inf/table.csv", {collector.INFINITE: 1}, "dropped 1 row with an infinite value"),
        ("other-lengths/counts.csv", {collector.OTHER_LENGTH: 3}, "dropped 3 rows"),
        ("normalized-columns/table.tsv", {}, "dna_counts as DNA; rna_counts as RNA"),
        ("unequal-replicates/counts.csv", {}, "dna_count_1, dna_count_2 as DNA, summed"),
    ],
)
def test_tables_that_give_the_toys_sites(run, file, lost, said):
    printed, found, sites = run(file)
    assert dropped(found) == lost
    assert said in printed
    assert_sites(sites, SITES)


def test_names_that_count_from_elsewhere(run):
    wild_type = "GATTACA" + shared("inputs/toy/wild_type.fa").read_text().split()[1]
    with pytest.raises(SystemExit, match=r"short\.csv, row 2: .* give --first-position -6"):
        run("mutation-names/short.csv", "--wild-type", wild_type)


def test_counts_by_barcode(run):
    files = "barcode-map/rna.txt", "barcode-map/dna.txt"
    _, found, sites = run(*files, "--barcode-map", "barcode-map/map.csv")
    assert_equals(found, sites)
    assert dropped(found) == {barcode_map.UNMAPPED: 1}
    assert len(pd.read_csv(Path("out", "expression.csv"))) == found.attrs["variants"]


def test_a_file_for_each_bin(run):
    _, found, sites = run(*(f"file-per-bin/bin{number}.txt" for number in (3, 1, 4, 2)))
    assert_equals(found, sites, "file-per-bin/together.csv")
