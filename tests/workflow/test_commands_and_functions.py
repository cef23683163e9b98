"""Each command and its function give the same results, and refuse the same things."""

import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import mprasweep
from mprasweep import InputError, RunError
from mprasweep.api.options import with_keywords
from support import run, write_study

CONFIG = """
seed: 5
scenarios: {mine: {extends: simple_repression, assay: reg_seq, library: {size: 1500}}}
sweeps: {s: {scenario: mine, replicates: 2}}
design: {sizes: [100, 1000], mutation_rates: [0.1], depths: [20], replicates: 8, power: 0.6}
"""
MINE = {"config": "my.yaml", "changes": {"library.size": 700}, "replicate": 1}
FLAGS = "mine", "--config", "my.yaml", "--set", "library.size=700", "--replicate", 1


@pytest.fixture(autouse=True)
def inputs(cli):
    Path("my.yaml").write_text(CONFIG)
    table = mprasweep.simulate("mine", config="my.yaml")
    table.assign(seq=table["seq"] + "ACGTAC").to_csv("t.csv", index=False)
    Path("samples.csv").write_text("file,promoter,condition\nt.csv,lac,LB\n")


def same(frame, file):
    """To the digits that a CSV file has."""
    found = pd.read_csv(file, keep_default_na=False, na_values=[""], dtype={"promoter": str})
    found = found.map(lambda cell: cell.removeprefix("'") if isinstance(cell, str) else cell)
    for name, column in frame.items():
        if column.dtype.kind == "f":
            np.testing.assert_allclose(found[name], column, rtol=1e-3)
        else:
            cells = (each.astype(object).where(each.notna(), "") for each in (found[name], column))
            assert next(cells).tolist() == next(cells).tolist()
    assert list(frame) == list(found)


def test_init_and_check(cli):
    assert cli("init", "a.yaml").out.replace("a.", "b.") == mprasweep.write_starter("b.yaml") + "\n"
    assert Path("a.yaml").read_text() == Path("b.yaml").read_text()
    for words in (["my.yaml"], ["--config", "my.yaml"]):
        assert cli("check", *words).out == mprasweep.check_config("my.yaml").text + "\n"


def test_simulate(cli):
    cli("simulate", *FLAGS, "--out", "out.csv")
    same(mprasweep.simulate("mine", **MINE), "out.csv")
    cube = mprasweep.run_sweep("s", config="my.yaml")
    assert mprasweep.simulate(cube, replicate=1).equals(
        mprasweep.simulate("mine", 5, 1, config="my.yaml")
    )


def test_library(cli):
    pool = mprasweep.draw_library("mine", **MINE)
    assert cli("library", *FLAGS).out == "".join(f">{n} {m}\n{s}\n" for n, s, m in pool.values)
    assert set(mprasweep.simulate("mine", **MINE)["seq"]) <= set(pool["sequence"])


def test_footprint(cli):
    cli("footprint", "t.csv", "--length", 160, "--tss", 115, "--wild-type", "lac", "--out", "out")
    for table in ("t.csv", Path("t.csv"), pd.read_csv("t.csv")):
        options = {"wild_type": "lac", "length": 160, "tss": 115}
        xr.testing.assert_equal(
            mprasweep.footprint(table, **options), xr.load_dataset("out/footprint.nc")
        )
        same(mprasweep.call_sites(table, **options), "out/sites.csv")


def test_fit(cli):
    cli("fit", "t.csv", "--length", 160, "--config", "my.yaml", "--out", "one")
    mprasweep.fit("t.csv", length=160, config="my.yaml", out="two")
    for name in ("fitted.yaml", "parameters.csv", "repressor_matrix.csv"):
        assert Path("one", name).read_text() == Path("two", name).read_text()


def test_run(tmp_path):
    target = "results/cubes/s.nc"
    run("run", "--config", "my.yaml", "--set", "seed=6", target, "--out", "one", cwd=tmp_path)
    outcome = mprasweep.run_workflow("my.yaml", [target], changes={"seed": 6}, out="two")
    assert (outcome.jobs, outcome.targets) == (3, [Path("two/cubes/s.nc")])
    expected = mprasweep.run_sweep("s", config="my.yaml", seed=6)
    for out in ("one", "two"):
        xr.testing.assert_equal(xr.load_dataset(f"{out}/cubes/s.nc"), expected)
    assert Path.cwd() == tmp_path
    with pytest.raises(RunError):
        mprasweep.run_workflow("my.yaml", ["results/no such file"])


def test_design(tmp_path):
    printed = run("design", "my.yaml", "--assay", "sort_seq", cwd=tmp_path, quiet=True)
    design = mprasweep.run_design("my.yaml", assay="sort_seq")
    same(design.power, "results/design/power.csv")
    same(design.power_noisier, "results/design/power_noisier.csv")
    assert design._repr_markdown_() == Path("results/design/design.md").read_text()
    assert design.advice in printed
    assert design.plot().axes


def test_study(tmp_path):
    run(*write_study(tmp_path), cwd=tmp_path)
    sheet = pd.read_csv("samples.csv", dtype=str, keep_default_na=False)
    for samples, out in (("samples.csv", None), (sheet, None), ("samples.csv", "my study")):
        study = mprasweep.run_study(samples, tss=115, out=out)
        for name in ("sites", "differences", "quality"):
            same(getattr(study, name), f"my study/{name}.csv")
        xr.testing.assert_equal(study.footprints, xr.load_dataset("my study/study.nc"))
    assert study.run.jobs == 0
    assert "<script" not in study._repr_html_()
    assert "<img" not in study._repr_html_()
    assert len(study.plot("1.10").axes) == 2


@pytest.mark.parametrize(
    ("command", "call"),
    [
        ("init my.yaml", lambda: mprasweep.write_starter("my.yaml")),
        ("check gone.yaml", lambda: mprasweep.check_config("gone.yaml")),
        ("simulate mar --replicate -1", lambda: mprasweep.simulate("mar", replicate="-1")),
        ("simulate mine", lambda: mprasweep.simulate("mine")),
        ("library mar --seed -1", lambda: mprasweep.draw_library("mar", seed="-1")),
        ("library mar --config a=1", lambda: mprasweep.draw_library("mar", config="a=1")),
        ("footprint t.csv -o o --alpha 5", lambda: mprasweep.call_sites("t.csv", alpha="5")),
        ("footprint t.csv -o o --tss -115", lambda: mprasweep.footprint("t.csv", tss="-115")),
        (
            "footprint t.csv -o o --dna ct_0 --expression y",
            lambda: mprasweep.read_table("t.csv", dna="ct_0", expression="y"),
        ),
        ("fit t.csv -o o --length 160", lambda: mprasweep.fit("t.csv", length=160)),
        (
            "study samples.csv -o o --reference M9",
            lambda: mprasweep.run_study("samples.csv", reference="M9"),
        ),
        ("design my.yaml --power 2", lambda: mprasweep.run_design("my.yaml", power="2")),
        (
            "design my.yaml --set design.size=5",
            lambda: mprasweep.run_design("my.yaml", changes={"design.size": 5}),
        ),
        ("run my.yaml --set sed=1", lambda: mprasweep.run_workflow("my.yaml", changes={"sed": 1})),
    ],
)
def test_refusals(tmp_path, command, call):
    printed = run(*shlex.split(command), cwd=tmp_path, quiet=True, fails=True).strip()
    with pytest.raises(InputError) as refused:
        call()
    message = str(refused.value)
    assert not re.search(r"(^|\s)--\w", message)
    expected = with_keywords(printed.removeprefix("error: ")).replace(
        "the command line", "the arguments"
    )
    assert message.replace(f"{tmp_path}/", "") == expected.replace(f"{tmp_path}/", "")
