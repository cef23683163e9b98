"""Axes over a table's rows, a file's records and an ensemble; and energies that follow bases."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import mprasweep
from mprasweep import InputError, dna
from mprasweep.sweep.cube.reading import scenario_at
from support import build_cube, project_of, shared

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

BASE = {"scenario": "simple_repression", "set": {"library.size": 100}, "replicates": 1}
STRAINS = "strain,factors.repressor.copies,factors.repressor.energy\nwt,10,-15.3\n007,,-11.5\n"
CASES = {
    "wt": {"factors.repressor.copies": 10, "factors.repressor.energy": -15.3},
    "007": {"factors.repressor.energy": -11.5},
}
LAC = mprasweep.scenario("simple_repression")
DEAD = {"promoter.edits": {0: "CCGGACTCTATTACGGTCCGG"}}


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def by_table(text, name="t.csv", encoding="utf-8"):
    if text is not None:
        Path(name).write_text(text, encoding=encoding)
    return mprasweep.run_sweep(BASE | {"axes": {"strain": {"table": name}}})


@pytest.mark.parametrize("form", ["plain", "european", "tabs", "workbook", "reordered"])
def test_a_table_gives_the_cases_that_it_lists(form):
    text = {
        "european": "Our strains, v. 2\n\n"
        + STRAINS.replace(",", ";").replace(".3", ",3").replace(".5", ",5"),
        "reordered": "factors.repressor.copies,strain,Notes,factors.repressor.energy\n"
        "# from the freezer list\n10,wt,ours,-15.3\n,007,,-11.5\n",
        "tabs": STRAINS.replace(",", "\t").replace("\n", "\r\n"),
    }.get(form, STRAINS)
    cube = by_table(text, encoding="utf-16" if form == "tabs" else "utf-8")
    if form == "workbook":
        pd.read_csv("t.csv", dtype={"strain": str}).to_excel("t.xlsx", index=False)
        cube = by_table(None, "t.xlsx")
    expected = mprasweep.run_sweep(BASE | {"axes": {"strain": {"cases": CASES}}})
    xr.testing.assert_equal(cube.reset_coords(drop=True), expected)
    np.testing.assert_array_equal(cube["factors.repressor.copies"], [10, np.nan])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (STRAINS + "x,many,-9\n", "t.csv, row 4, column factors.repressor.copies: 'many' should"),
        (STRAINS + "x,-1,-9\n", "row 4, column factors.repressor.copies"),
        (STRAINS + "x,NA,-9\n", "row 4: 'NA' in factors.repressor.copies"),
        (STRAINS + "#1,#DIV/0!,-9\n", "row 4: '#DIV/0!' in factors.repressor.copies"),
        (STRAINS + "wt,1,-9\n", "row 4: row 2 has its label too"),
        (STRAINS + ",1,-9\n", "row 4: it has no label"),
        (STRAINS + "x,1,-9,5\n", "row 4: it has 4 cells"),
        (STRAINS.replace("copies", "copise"), "row 1: column .*Did you mean 'copies'"),
        ("library.size,readout.depth\n5,5\n", "row 1: add a first column of labels"),
        ("strain,factors.repressor.start\na,0\nb,40\n", "row 3, column factors.repressor.start"),
        ("strain,library.size\n", "no rows follow"),
        ("strain,copies\na,3\n", "no header names a setting"),
    ],
)
def test_a_bad_table_names_its_row_and_column(text, message):
    with pytest.raises(InputError, match=message):
        by_table(text)


def test_cells_name_scenarios_and_files_beside_the_table():
    Path("lab").mkdir()
    Path("lab/m.csv").write_text("A,C,G,T\n" + "0.5,1.5,0,2\n" * 21)
    text = "n,scenario,factors.repressor.matrix\na,constitutive,\nb,,m.csv\n"
    with pytest.warns(UserWarning, match=r"repressor matches its matrix poorly at \[strain = b\]"):
        cube = by_table(text, "lab/t.csv")
    assert cube["signal"].sel(region="repressor").isnull().values.ravel().tolist() == [True, False]


def write_records(kind, count=6):
    rng, bases, text = np.random.default_rng(0), dna.encode(LAC.wild_type), ""
    for number in range(count):
        own = bases.copy()
        own[rng.choice(range(74, 136), number, replace=False)] ^= 1
        record = {
            "fa": f">0{number} lac\n{dna.decode(own)}\n",
            "gb": f"LOCUS       0{number} 160 bp DNA linear\nORIGIN\n"
            f"        1 {dna.decode(own)}\n//\n",
        }
        text += record[kind]
    Path(f"p.{kind}").write_text(text)
    return {"promoter": {"file": f"p.{kind}", "tss": 115}}


@pytest.mark.parametrize("kind", ["fa", "gb"])
def test_every_record_binds_by_its_own_bases_if_energies_have_a_reference(tmp_path, kind):
    follows = {name: {"reference": "lac"} for name in ("rnap", "repressor")}
    mine = {"extends": "simple_repression", "factors": follows} | write_records(kind)
    sweep = BASE | {
        "scenario": "mine",
        "axes": {"gene": {"path": "promoter.record", "values": "all"}},
    }
    cube = build_cube(tmp_path, json.dumps({"scenarios": {"mine": mine}, "sweeps": {"s": sweep}}))
    assert cube["gene"].values.tolist() == [f"0{number}" for number in range(6)]
    models = [scenario_at(cube, gene=gene) for gene in cube["gene"].values.tolist()]
    own = [mprasweep.p_bound(each, each.wild_type).item() for each in models]
    np.testing.assert_allclose(own, mprasweep.p_bound(LAC, [each.wild_type for each in models]))
    assert len(set(own)) == 6
    assert "mine: positions" in mprasweep.check_config("my.yaml").text
    with pytest.raises(InputError, match="6 records; name one"):
        mprasweep.scenario("mine", config="my.yaml")


def test_promoters_with_one_energy_get_a_warning_and_stand_side_by_side():
    sweep = BASE | {"axes": {"gene": {"path": "promoter.record", "values": "all"}}}
    with pytest.warns(
        UserWarning, match="has one energy on sites whose bases differ|poorly"
    ) as said:
        cube = mprasweep.run_sweep(sweep | {"set": BASE["set"] | write_records("fa", 20)})
    assert all("add `reference: consensus`" in str(each.message) for each in said)
    figure = mprasweep.plot_sweep(cube)
    assert figure.get_figheight() < 5
    np.testing.assert_allclose(figure.axes[0].lines[2].get_xdata().ravel(), cube["signal"][:, 0, 2])
    assert [text.get_text() for text in figure.axes[0].get_yticklabels()] == list(
        cube["gene"].values
    )


def test_a_dead_operator_is_warned_of_and_can_stop_repressing(tmp_path):
    text = shared("inputs/dead-operator/my.yaml").read_text()
    (warning,) = project_of(tmp_path, text).planned("operator").warnings
    assert "repressor matches its matrix poorly at [operator = dead], yet" in warning
    for reference in ("unedited", "lac", LAC.wild_type[115:136]):
        dead = mprasweep.scenario(
            "simple_repression", DEAD | {"factors.repressor.reference": reference}
        )
        free = mprasweep.p_bound(mprasweep.scenario("constitutive"), dead.wild_type)
        assert mprasweep.p_bound(dead, dead.wild_type) == pytest.approx(free, rel=1e-3)


def test_a_consensus_has_the_energy_and_no_site_has_less():
    model = mprasweep.scenario("simple_repression", {"factors.repressor.reference": "consensus"})
    np.testing.assert_array_equal(model.layout.sites["repressor"].matrix.min(axis=1), 0)
    with pytest.raises(InputError, match="uniform matrix has no consensus"):
        mprasweep.scenario("repression_activation", {"factors.repressor.reference": "consensus"})


@pytest.mark.parametrize("spacer", [16, 18, 20])
def test_rnaps_reference_serves_any_spacer(spacer):
    changes = {"factors.rnap": {"reference": "lac", "spacer": spacer, "start": -23 - spacer}}
    matrix = mprasweep.scenario("constitutive", changes).layout.sites["rnap"].matrix
    usual = LAC.layout.sites["rnap"].matrix
    np.testing.assert_allclose([matrix[:12], matrix[-12:]], [usual[:12], usual[-12:]])


def drawn(samples, ensemble="e_coli", **more):
    axes = {"promoter": {"ensemble": ensemble, "samples": samples}}
    return {"axes": axes, "set": {"library.size": 40}, "replicates": 1} | more


def test_an_ensemble_grows_and_is_the_same_on_any_shards(tmp_path):
    few, more = (mprasweep.run_sweep(drawn(samples)) for samples in (5, 12))
    xr.testing.assert_equal(more["information"][:5], few["information"])
    cube = build_cube(tmp_path, json.dumps({"sweeps": {"s": drawn(12, shards=5)}}))
    xr.testing.assert_equal(cube, more)
    xr.testing.assert_equal(build_cube(tmp_path, cube.attrs["config"]), more)
    assert mprasweep.plot_sweep(cube).axes


def test_what_a_sweep_sets_is_not_drawn():
    sweep = drawn(3, set={"library.size": 40, "readout.background": 0.7})
    sweep["axes"] = {"ratio": {"path": "readout.rna_ratio", "values": [2]}} | sweep["axes"]
    readout = scenario_at(mprasweep.run_sweep(sweep), promoter=2).settings.readout
    assert (readout.background, readout.rna_ratio) == (0.7, 2)


def test_an_ensemble_of_ones_own_has_its_distribution():
    Path("my.yaml").write_text("""
ensembles:
  mine:
    length: 100
    tss: 80
    gc: 0.7
    scenario: {factors: {rnap: {start: -41, matrix: rnap, energy: -5, copies: 5000}}}
    vary: {strength: {path: factors.rnap.energy, from: -6, to: -2}}
    sites:
      helper:
        {count: 0.5, centre: {from: -75, to: -45}, width: 6, cost: 2, weight: 3, interaction: -2}
""")
    cube = mprasweep.run_sweep(drawn(300, "mine"), config="my.yaml")
    models = [scenario_at(cube, promoter=number) for number in range(300)]
    flanks = "".join(model.wild_type[:39] for model in models)
    assert (flanks.count("G") + flanks.count("C")) / len(flanks) == pytest.approx(0.7, abs=0.02)
    assert cube["helper_sites"].mean() == pytest.approx(0.5, abs=0.12)
    for model, count, strength in zip(
        models, cube["helper_sites"].values, cube["strength"].values, strict=True
    ):
        assert (len(model.settings.factors), model.settings.factors["rnap"].energy) == (
            1 + count,
            strength,
        )
        assert list(model.settings.interactions.values()) == [-2] * count
        if count:
            helper = model.settings.factors["helper1"]
            assert helper.copies / 4_641_652 * np.exp(-helper.energy) == pytest.approx(3, rel=1e-3)
            assert -78 <= helper.start <= -48
            assert model.layout.sites["helper1"].matrix.sum() == pytest.approx(6 * 3 * 2)


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        (drawn(3, "ecoli"), "Did you mean 'e_coli'"),
        (drawn(3, scenario="mar"), "brings its own scenarios"),
        (drawn(10_001), "limit of 10,000 promoters"),
        (BASE | {"axes": {"a": {"path": "promoter.record", "values": "all"}}}, "needs a file"),
        (BASE | {"axes": {"a": {"path": "library.size", "values": "all"}}}, "only promoter.record"),
        (BASE | {"axes": {"a": {"table": "gone.csv"}}}, "axes.a.table: gone.csv: there is no such"),
    ],
)
def test_refusals(sweep, message):
    with pytest.raises(InputError, match=message):
        mprasweep.run_sweep(sweep)
