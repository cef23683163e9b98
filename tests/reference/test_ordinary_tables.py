"""The tables of ../shared/inputs, each of which once gave a wrong answer."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from mprasweep.lab.measured.reading import register
from support import shared


@pytest.fixture
def read(cli):
    """Gives the footprint of a table, and keeps what was printed in `read.printed`."""

    def call(file, *words, part=""):
        call.runs += 1
        table = shared(f"inputs/{file}") if "/" in str(file) else file
        call.out = Path(f"out{call.runs}")
        call.printed = "".join(cli("footprint", table, "--tss", 115, "--out", call.out, *words))
        return xr.load_dataset(call.out / part / "footprint.nc")

    call.runs = 0
    return call


def dropped(result):
    return json.loads(result.attrs["dropped_rows"])


def test_the_unsorted_library(read):
    expected = read("sortseq-library-bin/sorted_only.csv.gz")
    assert "warning" not in read.printed
    assert read("sortseq-library-bin/with_library.csv.gz", "--unsorted", "ct_0").equals(expected)
    read("sortseq-library-bin/with_library.csv.gz")
    assert "--unsorted ct_0" in read.printed


# In full-0 and full-150, the variants of ct_0 are the dimmest of all, as a lowest bin's would be.
@pytest.mark.parametrize("name", ["", "_crp-wt"])
def test_kinneys_own_files_get_the_warning(read, name):
    read(f"../data/sortseq/sortseq{name}_data.csv.gz")
    assert "--unsorted ct_0" in read.printed


def test_rows_with_a_deletion(read):
    read("indel-rows/no_deletions.csv.gz", "--length", 160)
    expected = pd.read_csv(read.out / "sites.csv")
    assert dropped(read("indel-rows/reads.csv.gz", "--length", 160)) == {register.SHIFTED: 47}
    found = pd.read_csv(read.out / "sites.csv")
    assert found["direction"].tolist() == expected["direction"].tolist()
    np.testing.assert_allclose(found[["start", "end"]], expected[["start", "end"]], atol=1)


def test_another_promoters_rows(read):
    expected, both = read("foreign-rows/alone.csv.gz"), read("foreign-rows/two_promoters.csv.gz")
    assert both.equals(expected)
    assert dropped(both) == {register.FOREIGN: 392}
    assert "--promoter-column name" in read.printed
    named = read("foreign-rows/two_promoters.csv.gz", "--promoter-column", "name", part="lac")
    assert named.equals(expected)


def test_replicates_and_conditions(read):
    one = read("replicate-columns/one.csv")
    table = pd.read_csv(shared("inputs/replicate-columns/wide.csv"))
    second = table[["seq"]].assign(ct_0=table["ct_0_rep2"], ct_1=table["ct_1_rep2"], replicate=2)
    pd.concat([table[["seq", "ct_0", "ct_1"]].assign(replicate=1), second]).to_csv("long.csv")
    xr.testing.assert_allclose(read("long.csv"), wide := read("replicate-columns/wide.csv"))
    assert not wide.equals(one)
    assert "2 replicates" in read.printed
    assert read("replicate-columns/two_conditions.csv", part="repressed").equals(one)
    with pytest.raises(SystemExit, match="--dna ct_0 --rna ct_1,ct_2"):
        read("replicate-columns/rna_twice.csv")
    assert read("replicate-columns/rna_twice.csv", "--dna", "ct_0", "--rna", "ct_1").equals(one)


def test_column_names(read):
    assert read("column-names/dna_rna.csv").equals(read("column-names/nt_seq.csv"))
    assert "too few" in read.printed
    logs = pd.read_csv(shared("inputs/column-names/log2.csv"))
    logs[["seq"]].assign(expression=2 ** logs["log2FC"]).to_csv("linear.csv")
    xr.testing.assert_allclose(read("column-names/log2.csv"), read("linear.csv"))
    long = pd.read_csv(shared("inputs/column-names/long_bins.csv"))
    long[["seq"]].assign(expression=long["bin"] - long["bin"].min()).to_csv("mean_bin.csv")
    xr.testing.assert_allclose(read("column-names/long_bins.csv"), read("mean_bin.csv"))
    with pytest.raises(SystemExit, match="FASTA file of the library with --library"):
        read("column-names/by_name.csv")
    Path("pool.fa").write_text(f">v1\n{logs['seq'][0]}\n>v2 second\n{logs['seq'][1]}\n")
    assert read("column-names/by_name.csv", "--library", "pool.fa").attrs["variants"] == 2


def test_a_workbook_that_declares_too_few_rows(read):
    assert read("short-dimension/counts.xlsx").equals(read("short-dimension/counts.csv"))


def test_the_odd_row_is_the_one_named(read):
    with pytest.raises(SystemExit, match="row 2: its sequence has 3 bases"):
        read("odd-first-row/counts.csv")


def test_one_gene_picks_its_record(read):
    result = read("one-gene-fasta/counts.csv", "--wild-type", shared("inputs/one-gene-fasta/wt.fa"))
    assert result.equals(read("column-names/nt_seq.csv", "--wild-type", "lac"))


def test_primer_sites(read):
    expected = read("replicate-columns/one.csv")
    assert read("primer-flanks/counts.csv", "--wild-type", "lac").equals(expected)
    assert read("primer-flanks/counts.csv", "--wild-type", "lac", "--length", 160).equals(expected)
    read("primer-flanks/counts.csv")
    assert "first 20 and last 20 bases never vary" in read.printed
