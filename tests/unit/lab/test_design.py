import io
import re
import shlex

import numpy as np
import pandas as pd
import pytest

import mprasweep
from mprasweep import InputError, dna
from mprasweep.lab.design.advice import advice
from mprasweep.lab.design.intervals import min_replicates, wilson
from mprasweep.lab.design.power import Power
from mprasweep.plots.power import plot_power
from mprasweep.simulation.replicate import Replicate
from mprasweep.sweep.cube.in_memory import simulate_cube
from mprasweep.sweep.cube.reading import scenario_at
from support import project_of

GRID = "replicates: 20, sizes: [20, 600], mutation_rates: [0.1], depths: [20, 50]"


def cubes(folder, keys):
    project = project_of(folder, f"design: {{scenario: simple_repression, {GRID}, {keys}}}")
    made = {name: simulate_cube(project.planned(name).plan) for name in project.design_sweeps}
    return [
        {
            t.library or "": made[name]
            for name, t in project.design_sweeps.items()
            if t.noisier == noisier
        }
        for noisier in (False, True)
    ]


def test_wilson_interval():
    assert wilson(np.ones(1), min_replicates(0.9) - 1).low < 0.9 < wilson(np.ones(1), 35).low
    _, low, high = wilson(np.array([0, 0.5, 1]), 100)
    np.testing.assert_allclose([low, high], [[0, 0.4038, 0.9630], [0.0370, 0.5962, 1]], atol=1e-4)


def test_the_smallest_design_or_none(tmp_path):
    paper, noisier = cubes(tmp_path, "assay: paper")
    assert not noisier
    power = Power.of(paper, 0.7)
    assert "**600 variants, at mutation rate 0.1 and depth 20**" in advice(
        power, None, "design.assay"
    )
    small = {"": paper[""].isel(size=[0])}
    assert "No design in range" in advice(Power.of(small, 0.7), None, "design.assay")
    too_sure = advice(Power.of(paper, 0.99), None, "design.assay")
    assert "No design can be chosen, as 20 replicates cannot show a power of 0.99" in too_sure
    assert power.csv().splitlines()[0] == "size,rate,depth,site,power,low,high,any_false_call"
    assert power.csv().splitlines()[-1].startswith("600,0.1,50,all sites,1.0,0.8389,1.0,")


def test_libraries_barcodes_and_prices(tmp_path):
    keys = "barcodes: [1, 30], libraries: {core: {window: [-45, 25]}, each: {kind: singles}}"
    plain, noisier = cubes(tmp_path, keys)
    power = Power.of(plain, 0.7, {"oligo": 0.5, "million_reads": 1000})
    table = pd.read_csv(io.StringIO(power.csv()))
    assert not table.duplicated(["library", "size", "rate", "depth", "barcodes", "site"]).any()
    assert set(table.query("library == 'each'")["size"]) == {480}
    np.testing.assert_allclose(table["cost"], table["size"] * (0.5 + 2e-3 * table["depth"]))
    overall = table.query("site == 'all sites'")
    assert power.chosen["cost"] == overall.query("low >= 0.7")["cost"].min()
    few, many = overall.groupby("barcodes")["power"].mean()
    assert few < many

    text = advice(power, Power.of(noisier, 0.7), "")
    assert text.split("\n\n")[1].startswith("Assay: **reg_seq** (Reg-Seq), assumed")
    assert all(words in text for words in ("The cheapest", "upper quartile", "| `each` |"))
    assert len(plot_power(power).axes) == 6


@pytest.mark.parametrize(
    ("scenario", "design", "expected"),
    [
        ("", "", "reg_seq"),
        ("assay: paper", "", "paper"),
        ("assay: paper", "assay: sort_seq", "sort_seq"),
        ("assay: sort_seq", "set: {assay: paper}", "paper"),
        ("readout: {sort_bins: 4, depth: 2}", "", "sort_seq"),
    ],
)
def test_which_assay(tmp_path, scenario, design, expected):
    text = f"scenarios: {{mine: {{extends: mar, {scenario}}}}}\ndesign: {{{design}}}"
    assert project_of(tmp_path, text).planned("design").plan.model(0).settings.assay == expected


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("libraries: {a: {kind: tile}}", "design.libraries.a.*'tiles'"),
        ("libraries: {a: {size: 3}}", "design.libraries.a.size.*design.sizes"),
        ("mutation_rates: [0.005, 0.1]", "no mutation"),
        ("prices: {oligo: 1}", "design.prices.million_reads"),
    ],
)
def test_refusals(tmp_path, keys, message):
    with pytest.raises(InputError, match=f"my.yaml.*{message}"):
        project_of(tmp_path, f"design: {{scenario: mar, {keys}}}")


@pytest.mark.parametrize("assay", ["paper", "reg_seq"])
def test_a_site_is_found_only_through_its_own_factor(assay):
    over_rnap = {"factors.repressor": {"start": -33, "matrix": {"length": 18}}}
    cube = mprasweep.run_sweep(
        {
            "scenario": "simple_repression",
            "set": over_rnap | {"assay": assay, "library.size": 8000, "readout.depth": 30},
            "axes": {"energy": {"path": "factors.repressor.energy", "values": [-2, -15]}},
            "record": ["found"],
        }
    ).mean("replicate")
    idle, binding = cube["found"].sel(factor="repressor")
    assert idle <= 0.15 < cube["detected"].sel(factor="repressor", energy=-2)
    assert binding >= 0.8
    assert (cube["found"].sel(factor="rnap") >= 0.8).all()


@pytest.mark.parametrize(
    "keys",
    [
        "set: {library.spectrum: transitions}",
        "libraries: {core: {window: [-45, 25]}}",
        "libraries: {scrambled: {kind: tiles, tile_step: 8}}",
        "libraries: {each: {kind: singles}}",
    ],
)
def test_the_advice_says_how_to_write_its_pool(tmp_path, cli, keys):
    made, _ = cubes(tmp_path, f"assay: paper, {keys}")
    power = Power.of(made, 0.01)
    (command,) = re.findall(r"^    mprasweep (.*)", advice(power, None, "", "my.yaml"), re.M)
    cli(*shlex.split(command))
    chosen = power.chosen
    designed = scenario_at(*made.values(), size=chosen["size"], rate=chosen["rate"])
    ((_, block),) = Replicate(designed.mutagenesis, 2024, 0).variants
    expected = dna.decode_all(block.bases(designed.mutagenesis.wild_type))
    assert (tmp_path / "pool.fasta").read_text().splitlines()[1::2] == expected


def test_a_site_that_no_design_finds_is_named(tmp_path):
    made, _ = cubes(tmp_path, "assay: paper, set: {factors.repressor.energy: -1}")
    text = advice(Power.of(made, 0.7), None, "")
    assert "Hardly any design finds repressor." in text
    assert "mprasweep library" not in text


def test_the_pools_command_has_what_only_the_arguments_said():
    grid = {"sizes": [2000], "mutation_rates": [0.1], "depths": [50], "replicates": 4, "power": 0.4}
    changes = {"scenarios.constitutive.library.window": [-50, 30]}
    design = mprasweep.run_design(grid, scenario="constitutive", changes=changes, seed=5)
    assert '"window": [-50, 30]' in design.advice
    assert "--seed 5" in design.advice
