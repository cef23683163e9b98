"""Each variant's expression, and whether its interval holds the truth 95 times in 100."""

import numpy as np
import pandas as pd
import pytest

import mprasweep
import toys
from mprasweep import dna

SIZE = 2000


def library(rng, barcodes):
    """Each variant's true expression, and each barcode's variant."""
    sequences = toys.table(toys.at_rates(0.15, rng, SIZE), rng)["seq"].unique()
    truth = pd.Series(rng.lognormal(0, 0.7, sequences.size), sequences)
    return truth, truth.repeat(1 + rng.poisson(barcodes - 1, truth.size))


def noise(rng, spread, size):
    return rng.lognormal(-(spread**2) / 2, spread, size)


def assert_covers(found, truth, source):
    """Sampling gives ±1.5%, at three standard deviations; the rest is for the approximation."""
    truth = truth[found["seq"]].values
    assert 0.92 < np.mean((found["low"] <= truth) & (truth <= found["high"])) < 0.98
    assert set(found["error_from"]) == {source}


@pytest.mark.parametrize("depth", [4, 100])
@pytest.mark.parametrize("spread", [0, 0.3, 0.8])
@pytest.mark.parametrize("barcodes", [1.5, 8])
def test_coverage_with_barcodes(barcodes, spread, depth):
    truth, each = library(rng := np.random.default_rng(0), barcodes)
    plasmids = depth * noise(rng, 0.6, each.size)
    rna = rng.poisson(plasmids * each * noise(rng, spread, each.size))
    table = pd.DataFrame({"seq": each.index, "dna": rng.poisson(plasmids), "rna": rna})
    assert_covers(mprasweep.variant_expression(table), truth, "counting and barcodes")


def test_coverage_with_replicates():
    truth, _ = library(rng := np.random.default_rng(0), 1)
    table = pd.DataFrame({"seq": truth.index})
    for number in "123":
        table[f"dna_{number}"] = rng.poisson(50, truth.size)
        table[f"rna_{number}"] = rng.poisson(50 * truth * noise(rng, 0.4, truth.size))
    assert_covers(mprasweep.variant_expression(table), truth, "counting and replicates")


def test_coverage_of_a_column_of_expression():
    truth, each = library(rng := np.random.default_rng(0), 3)
    table = pd.DataFrame({"seq": each.index, "y": each.values * noise(rng, 0.4, each.size)})
    assert_covers(mprasweep.variant_expression(table), truth, "barcodes")
    alone = mprasweep.variant_expression(table.drop_duplicates("seq"))
    assert alone["standard_error"].isna().all()


def test_coverage_of_the_mean_bin():
    truth, _ = library(rng := np.random.default_rng(0), 1)
    shares = rng.dirichlet(np.full(4, 2), truth.size)
    table = pd.DataFrame(rng.poisson(15 * shares), columns=[f"bin{n}" for n in "1234"])
    found = mprasweep.variant_expression(table.assign(seq=truth.index))
    assert_covers(found, pd.Series(shares @ np.arange(4), truth.index), "counting")


def test_the_file_has_the_sums_and_reads_back_by_its_names(cli):
    rng = np.random.default_rng(0)
    table = toys.table(toys.at_rates(0.03, rng), rng)
    table.to_csv("t.csv")
    cli("footprint", "t.csv", "--tss", 40, "--out", "out")
    found = pd.read_csv("out/expression.csv")
    sums = table.groupby("seq", sort=False)
    assert found["barcodes"].tolist() == sums.size().tolist()
    np.testing.assert_allclose(found["expression"], sums["ct_1"].sum() / sums["ct_0"].sum(), 1e-5)
    again = mprasweep.read_table(
        found.drop(columns="seq"), dna.decode(toys.WILD_TYPE), first_position=-40
    )
    assert again["seq"].tolist() == found["seq"].tolist()


def test_the_file_is_the_same_whatever_its_blocks(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(0)
    toys.table(toys.at_rates(0.1, rng, 300), rng).to_csv("t.csv")
    whole = mprasweep.variant_expression("t.csv")
    monkeypatch.setattr("mprasweep.lab.measured.expression.block_size", lambda _: 70)
    pd.testing.assert_frame_equal(mprasweep.variant_expression("t.csv"), whole)
    mprasweep.analyse_table("t.csv", "out")
    pd.testing.assert_frame_equal(pd.read_csv("out/expression.csv"), whole, rtol=1e-5)
