"""Other people's files, read as they are."""

import numpy as np
import pandas as pd
import pytest

import mprasweep
from mprasweep.analysis.calling.search import Search
from mprasweep.analysis.metrics import smooth
from mprasweep.files.matrices import read_matrix
from mprasweep.lab.measured import analyse
from mprasweep.lab.measured.reading.options import ReadOptions
from mprasweep.lab.measured.reading.tables import Part, read_table
from support import shared

YKGE = "data/measured/ykgE_dataset_combined.csv"


def test_builtin_rnap_matrix_is_like_the_published_one():
    ours, theirs = (
        mprasweep.scenario("constitutive", data=data).layout.sites["rnap"].matrix
        for data in ("builtin", shared("data/published"))
    )
    assert (ours != 0).sum() == 123
    assert np.corrcoef(ours[ours != 0], theirs[ours != 0])[0, 1] >= 0.93


def test_both_layouts_of_the_crp_matrix():
    text = shared("data/measured/crp_tau_final_all_26.txt")
    table = shared("data/measured/2011_lacZ_MG1655_M9glucose_na_mut1_4bins_CRP_emat_mean.csv")
    by_pandas = pd.read_csv(text, sep=r"\s+")[["par_A", "par_C", "par_G", "par_T"]]
    np.testing.assert_allclose(read_matrix(text), by_pandas)
    np.testing.assert_allclose(read_matrix(table), pd.read_csv(table)[list("ACGT")])


def test_ykge_peaks_and_sites(cli):
    printed = cli("footprint", shared(YKGE), "--out", "out", "--length", 160, "--tss", 115)
    assert "2,590 rows" in printed.out
    assert not printed.err
    table = pd.read_csv("out/footprint.csv", index_col="position")
    bits = pd.Series(smooth(table["information"].to_numpy(), 3), table.index)
    for near in (-64, -41, -25):
        peak = bits.loc[near - 5 : near + 5].idxmax()
        assert abs(peak - near) <= 2
        assert bits[peak] > bits.quantile(0.9)
    assert table["expression_shift"].loc[-26:-24].mean() > 0

    sites = pd.read_csv("out/sites.csv")
    assert sites.query("start <= -25 <= end")["direction"].tolist() == ["repressor"]
    assert "activator_or_rnap" in set(
        sites.query("start <= -64 <= end or start <= -41 <= end")["direction"]
    )


def test_ykge_barcode_is_noticed(cli):
    assert "--length 160" in cli("footprint", shared(YKGE), "--out", "out").err


def test_shuffled_ykge_counts_give_no_sites():
    measured = read_table(shared(YKGE), ReadOptions(length=160))[Part()].finish()
    assert measured.values.shape == (2, 1195)
    rng, (mutations, readings) = np.random.default_rng(7), analyse.independent(measured)
    shuffles = (readings.moved(rng.permutation(readings.size), readings.size) for _ in range(300))
    assert np.mean([bool(Search(mutations, each).calls) for each in shuffles]) <= 0.05


def test_laci_costs_2_24_on_average():
    model = mprasweep.scenario("simple_repression", data=shared("data/published"))
    assert model.layout.sites["repressor"].matrix.sum() / 63 == pytest.approx(2.24, abs=0.005)


def test_builtin_laci_costs_are_the_published_means():
    published, also, ours = (
        mprasweep.scenario(name, data=data).layout.sites["repressor"].matrix
        for name, data in [
            ("simple_repression", shared("data/published")),
            ("unrounded_repression", shared("data/published")),
            ("unrounded_repression", "builtin"),
        ]
    )
    np.testing.assert_array_equal(also, published)
    np.testing.assert_allclose(ours.sum(axis=1) / 3, (published.sum(axis=1) / 3).round(2))
