"""What a new user gets wrong, and what they are then told."""

import warnings

import pandas as pd
import pytest

import mprasweep
from mprasweep import InputError
from support import project_of

MODEL = mprasweep.scenario("simple_repression", {"assay": "reg_seq", "library.size": 3000})
SIMULATED = mprasweep.simulate(MODEL)
SAVED = pd.DataFrame(SIMULATED.to_dict("list"))


def test_python_sums_barcodes_or_says_that_it_does_not(cli, tmp_path):
    tagged = SAVED.assign(seq=SAVED["seq"] + "ACGTAC")
    tagged.to_csv(tmp_path / "t.csv", index=False)
    cli("footprint", "t.csv", "--length", 160, "--tss", 115, "--out", "out")
    expected = pd.read_csv(tmp_path / "out/sites.csv")[["start", "end", "kind"]].values.tolist()
    with warnings.catch_warnings(action="error"):
        for table, options in (
            (tagged, {"length": 160}),
            (SAVED, {"sum_barcodes": True}),
            (SAVED, {"keep_rows": False}),
        ):
            found = mprasweep.call_sites(table, tss=115, **options)
            assert found[["start", "end", "kind"]].values.tolist() == expected
        kept = mprasweep.footprint(SAVED, sum_barcodes=False)
    with pytest.warns(UserWarning, match="sum_barcodes=True"):
        assert mprasweep.footprint(SAVED).identical(kept)


def test_a_start_site_far_from_rnap_gets_a_warning():
    with pytest.warns(UserWarning, match="-10 box is at -32.*near -20.*about 115"):
        mprasweep.call_sites(SIMULATED, tss=135)
    assert "about 115" in mprasweep.fit(SIMULATED, tss=135).warnings[0]


@pytest.mark.parametrize(("tss", "origin"), [(None, "first base"), (115, "start site")])
def test_a_footprint_says_what_its_positions_count_from(tss, origin):
    figure = mprasweep.plot_footprint(mprasweep.footprint(SAVED, tss=tss, sum_barcodes=True))
    assert f"Position from the {origin} (bp)" in [ax.get_xlabel() for ax in figure.axes]


def test_sites_are_drawn_on_their_bases_whatever_each_counts_from():
    def bands(sites):
        figure = mprasweep.plot_footprint(mprasweep.footprint(SIMULATED), sites)
        return [patch.get_x() for patch in figure.axes[0].patches]

    other = mprasweep.call_sites(SAVED, MODEL.wild_type, sum_barcodes=True)
    assert other["start"].min() > 50
    assert bands(other) == bands(mprasweep.call_sites(SIMULATED)) != []


@pytest.mark.parametrize(
    ("text", "mend"),
    [
        ("scenarios: {a: {extends: mar, factors: {rnap: {copies: 5,000}}}}", "5,000 as 5000"),
        ("scenarios: {a: {extends: mar, factors: {rnap: {copies: '5,000'}}}}", "5,000 as 5000"),
        (
            "scenarios: {a: {extends: mar, factors: {z: {start: 0, energy: 0, copies: 1}}}}",
            "length: N",
        ),
        ("sweeps: {s: {scenario: mar, set: {rnap.copies: 3}}}", "'factors.rnap.copies'"),
    ],
)
def test_a_config_is_told_its_mend(tmp_path, text, mend):
    with pytest.raises(InputError, match=mend):
        project_of(tmp_path, text)


def test_a_scenario_of_ones_own_needs_its_file(cli, capsys):
    with pytest.raises(InputError, match="config=FILE"):
        mprasweep.scenario("mine")
    with pytest.raises(SystemExit):
        cli("library", "mar", "--size", 500)
    assert "--set library.size=500" in capsys.readouterr().err
