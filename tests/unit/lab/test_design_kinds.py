"""Searching, designing within a budget, and designing from a pilot."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest
import yaml

import mprasweep
from mprasweep import InputError
from mprasweep.lab.design.discovery import share_found
from mprasweep.lab.fitting.calibration import pilot_design
from mprasweep.schema.overlay import change
from mprasweep.schema.scenario import Scenario
from mprasweep.simulation.model import Model
from support import project_of, run

GRID = {"sizes": [50, 400, 800], "mutation_rates": [0.05, 0.1], "depths": [5, 40]}
GRID |= {"scenario": "simple_repression", "replicates": 12, "power": 0.6}
BUDGET = {"discover": "e_coli", "promoters": 10, "budget": {"oligos": 8000, "million_reads": 0.4}}
FEW = {"replicates": 10, "mutation_rates": [0.1], "barcodes": [4]}


def design(keys, **options):
    return mprasweep.run_design(keys, progress=False, **options)


@pytest.mark.parametrize(
    "more",
    [{}, {"prices": {"oligo": 0.01, "million_reads": 900}, "assay": "paper", "barcodes": [1, 2]}],
)
def test_a_search_gives_the_grids_answer_from_fewer_datasets(more):
    grid, searched = design(GRID | more), design(GRID | more | {"search": True})
    assert searched.chosen == grid.chosen | {"replicates": 12}
    assert re.findall("If barcode noise.*", searched.advice) == re.findall(
        "If barcode noise.*", grid.advice
    )
    tried = searched.cubes["design"]["false_calls"].notnull()
    assert 0 < tried.mean() < 0.5
    assert searched.cubes["design"]["found"].equals(grid.cubes["design"]["found"].where(tried))


def test_a_search_that_finds_none_enough_finishes_its_best():
    searched = design(GRID | {"search": True, "sizes": [30, 60]})
    assert searched.chosen is None
    assert "No design in range" in searched.advice
    assert searched.power["replicates"].max() == 12
    assert len(searched.power) == 8 * 3


def test_what_no_design_can_answer_is_said_before_any_simulation(tmp_path, capsys):
    with pytest.raises(InputError, match=r"30 replicates cannot show a power of 0\.9.* 35 or more"):
        project_of(tmp_path, "design: {scenario: constitutive, search: true, replicates: 30}")
    text = "design: {scenario: simple_repression, set: {library.window: [-60, -5]}}"
    project_of(tmp_path, text).warn()
    assert "no design can find repressor, as its site lies outside" in capsys.readouterr().err


def test_the_starter_searches_and_still_takes_a_design_of_ones_own(tmp_path):
    mprasweep.write_starter(tmp_path / "start.yaml")
    text = (tmp_path / "start.yaml").read_text()
    assert not project_of(tmp_path, text).designs
    project = project_of(tmp_path, f"{text}design: {{sizes: [300]}}\n")
    assert (project.designs, project.searches, project.config.design.sizes) == (True, True, [300])
    with pytest.raises(InputError, match="given twice"):
        project_of(tmp_path, f"{text}design: {{search: false}}\n")


def test_an_overlapping_site_is_not_lost_as_the_library_grows():
    factor = {"start": -38, "matrix": {"length": 10, "cost": 0.25}, "energy": -13, "copies": 50}
    sweep = {
        "scenario": "simple_activation",
        "set": {"factors.activator": factor},
        "axes": {"size": {"path": "library.size", "values": [1000, 4000, 16000]}},
        "replicates": 4,
        "record": ["found"],
    }
    found = mprasweep.run_sweep(sweep, progress=False)["found"].mean("replicate")
    assert (found.diff("size") >= 0).all()
    assert (found.sel(size=16000) == 1).all()


def test_a_discovery_keeps_to_its_budget_and_counts_the_cubes_sites(tmp_path):
    found = design(BUDGET | FEW)
    table, cube = found.discovery, found.cubes["design"]
    assert table["size"].tolist() == [200, 400, 800]
    assert np.allclose(10 * 2 * table["size"] * table["depth"], 400_000, rtol=0.01)
    assert (table["reads"] <= 400_000).all()
    regulators = cube["found"].drop_sel(factor="rnap")
    plain = regulators.mean([dim for dim in regulators.dims if dim != "spending"])
    assert np.allclose(table["share_found"], plain[:3], atol=1e-4)
    assert table["share_found"].between(table["low"], table["high"]).all()
    assert found.chosen["share_found"] == pytest.approx(float(plain[:3].max()))
    assert f"Twice the budget would find {float(plain[3:].max()):.0%}" in found.advice
    assert found.sites["sites"].sum() == pytest.approx(cube["found"].isel(spending=0).count())
    assert len(found.plot().axes) == 2
    rates = design(BUDGET | FEW | {"sizes": [200], "mutation_rates": [0.05, 0.1]})
    for way in rates.discovery.itertuples():
        shares = (
            f"{each:.0%}" for each in (way.share_activator, way.share_repressor, way.share_rnap)
        )
        assert f"| {way.mutation_rate:.0%} | {' | '.join(shares)} |" in rates.advice

    (command,) = re.findall(r"^    mprasweep (.*)", found.advice, re.MULTILINE)
    (tmp_path / "promoters.fa").write_text(f">lac\n{mprasweep.scenario('constitutive').wild_type}")
    run(*shlex.split(command), cwd=tmp_path)
    assert len(pd.read_csv(tmp_path / "pool.csv")) == found.chosen["size"]


def test_a_budget_of_money_is_split_between_oligos_and_reads():
    money = {"budget": {"money": 100}, "prices": {"oligo": 0.02, "million_reads": 50}}
    table = design(BUDGET | FEW | money | {"replicates": 3}).discovery
    assert table["size"].tolist() == [250, 400, 475]
    cost = 10 * table["size"] * (0.02 + 2 * table["depth"] * 50e-6)
    assert np.allclose(table["cost"], cost)
    assert table["cost"].between(99, 100).all()


def test_sites_that_go_together_widen_the_interval():
    found = [True, False] * 20
    apart, paired = (
        share_found(pd.DataFrame({"promoter": promoters, "found": hits}))
        for promoters, hits in ((range(40), found), (np.arange(40) // 2, sorted(found)))
    )
    assert np.allclose([apart, paired], [[0.5, 0.352, 0.648], [0.5, 0.299, 0.701]], atol=1e-3)


@pytest.mark.parametrize(
    ("keys", "problem"),
    [
        ({"discover": "ecoli"}, "Did you mean .?e_coli"),
        ({"promoters": 1000}, "design.budget: it does not give each of 1,000 promoters 50"),
        ({"budget": {"oligos": 5000}}, "no limit on million_reads"),
        ({"budget": {"money": 5000}}, "needs prices"),
        ({"scenario": "constitutive"}, "discover takes no scenario"),
        ({"sizes": [900]}, "design.budget"),
    ],
)
def test_a_doubtful_budget_is_refused(keys, problem):
    with pytest.raises(InputError, match=problem):
        design(BUDGET | keys)


@pytest.mark.slow
def test_the_workflow_writes_each_kind_of_design_in_place_of_the_last(tmp_path):
    for keys, name in ((GRID | {"search": True}, "power"), (BUDGET | FEW, "discovery")):
        found = design(keys, out=tmp_path)
        assert found.advice == (tmp_path / "design" / "design.md").read_text()
        written = pd.read_csv(tmp_path / "design" / f"{name}.csv")
        pd.testing.assert_frame_equal(
            written, getattr(found, name).reset_index(drop=True), check_dtype=False
        )
    left = {path.name for path in (tmp_path / "design").iterdir()}
    assert left == {"design.md", "design.pdf", "design.png", "discovery.csv"}


def test_a_shrunken_site_is_strengthened_to_what_the_pilot_showed():
    truth = mprasweep.scenario("simple_repression", {"assay": "reg_seq", "library.size": 2500})
    fit = mprasweep.fit(mprasweep.simulate(truth), truth)

    weak = change(fit.settings, {"factors.repressor.energy": -11})
    model = Model.build(Scenario.model_validate(weak), fit.scenario.inputs)
    assert pilot_design(model, weak, fit.pilot)["set"]["factors.repressor.energy"] < -11.3
    sound = pilot_design(fit.scenario, fit.settings, fit.pilot)["set"]
    assert sound.get("factors.repressor.matrix_scale", 1) == pytest.approx(1, abs=0.3)


def test_a_design_from_a_pilot_asks_only_for_what_that_showed_and_gives_a_range():
    keys = GRID | {"set": {"factors.repressor.energy": -3}, "assay": "paper", "sizes": [400]}
    assert design(keys).chosen is None
    advice = design(keys | {"pilot": {"rnap": 9.8}}).advice
    assert "between **280 and 620 variants**" in advice  # 400 / 1.2² and 400 / 0.8²
    assert "The pilot showed no call for repressor" in advice


def test_a_sort_seq_fit_simulates_as_many_variants_and_reads_as_it_saw(tmp_path):
    truth = mprasweep.scenario("constitutive", {"assay": "sort_seq", "library.size": 4000})
    pilot = mprasweep.simulate(truth)
    again = mprasweep.simulate(mprasweep.fit(pilot, truth, out=tmp_path).scenario, seed=3)
    assert len(again) == pytest.approx(len(pilot), rel=0.05)
    reads = [table.filter(like="ct_").to_numpy().sum() for table in (again, pilot)]
    assert reads[0] == pytest.approx(reads[1], rel=0.05)
    assert list(yaml.safe_load((tmp_path / "fitted.yaml").read_text())["design"]["pilot"]) == [
        "rnap"
    ]
