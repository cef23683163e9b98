"""`run --from CUBE`, and what `--report` says of each result."""

import html
import json
import re
import shutil

import netCDF4
import numpy as np
import pytest
import xarray as xr

import mprasweep
from support import ROOT, build_cube, open_cube, run

CONFIG = """
seed: 9
scenarios:
  simple_repression: # unlike its shipped namesake
    promoter: {file: promoters.fa, record: b, tss: 115}
    factors: {repressor: {matrix: matrix.txt}}
    regions: {minus35: null}
sweeps:
  s:
    scenario: simple_repression
    set: {library.size: 200}
    axes: {strain: {table: strains.csv}}
    metrics: {rows: "mine.py:rows"}
    replicates: 2
"""


@pytest.fixture
def sent(tmp_path):
    """A cube in a folder that has none of the files that made it."""
    (lab := tmp_path / "lab").mkdir()
    lac = mprasweep.scenario("constitutive").wild_type
    (lab / "promoters.fa").write_text(f">a\n{lac}\n>b\n{'T' * 10}{lac[10:]}\n")
    (lab / "matrix.txt").write_text("0 1 2 3\n" * 20)
    (lab / "strains.csv").write_text("strain,factors.repressor.copies\nfew,1\nmany,100\n")
    (lab / "mine.py").write_text("def rows(table, scenario):\n    return len(table)\n")
    build_cube(lab, CONFIG)
    shutil.move(lab / "results/cubes/s.nc", tmp_path / "sent.nc")
    shutil.rmtree(lab)
    return tmp_path / "sent.nc"


def with_config(cube, edit):
    with netCDF4.Dataset(cube, "a") as file:
        config = json.loads(file.config)
        edit(config)
        file.setncattr("config", json.dumps(config))


def test_a_cube_is_built_again_from_itself_and_runs_no_code(sent, tmp_path):
    (tmp_path / "mine.py").write_text("open('ran', 'w')\ndef rows(*_):\n    return 0\n")

    def name_code(config):
        config["sweeps"]["s"]["metrics"] = {"rows": "mine.py:rows"}
        config["figures"] = {"f": {"script": "mine.py:rows"}}
        config["data"] = "a folder that is gone"

    with_config(sent, name_code)
    printed = run("run", "--from", "sent.nc", cwd=tmp_path, quiet=True)
    assert re.search("left out of .*sent.nc: rows", printed)
    assert not (tmp_path / "ran").exists()
    again, original = open_cube(tmp_path, "s"), xr.load_dataset(sent)
    xr.testing.assert_equal(again, original.drop_vars("rows"))
    assert again.attrs["inputs"] == original.attrs["inputs"]
    assert (tmp_path / "results/tables/s.csv").read_text().startswith("strain,")
    assert (tmp_path / "results/plots/s.png").exists()


@pytest.mark.parametrize(
    ("words", "edit", "message"),
    [
        (["my.yaml"], None, "give no other"),
        (["--data", "published"], None, "give no other"),
        ([], lambda config: config.pop("seed"), "damaged"),
        ([], lambda config: config.update(sweeps={"../s": config["sweeps"]["s"]}), "name a file"),
        (
            [],
            lambda config: config["sweeps"]["s"].update(axes={"a": {"table": "my.yaml"}}),
            "does not hold what it needs of my.yaml",
        ),
    ],
)
def test_what_cannot_be_built_again_is_refused(sent, tmp_path, words, edit, message):
    (tmp_path / "my.yaml").write_text("seed: 1")
    if edit:
        with_config(sent, edit)
    printed = run("run", "--from", "sent.nc", *words, cwd=tmp_path, quiet=True, fails=True)
    assert message in printed
    assert "Traceback" not in printed


def test_a_cube_is_not_built_over_itself(sent, tmp_path):
    (cube := tmp_path / "results/cubes/s.nc").parent.mkdir(parents=True)
    sent.rename(cube)
    assert "another --out" in run("run", "--from", cube, cwd=tmp_path, fails=True)


def cubes_of_releases():
    cubes = sorted((ROOT / "tests/released").rglob("*.nc"))
    return [cube for cube in cubes if "study" not in cube.name]


@pytest.mark.slow
@pytest.mark.parametrize("cube", cubes_of_releases(), ids=lambda cube: cube.stem)
def test_the_cubes_of_releases_are_built_again(cube, tmp_path):
    mprasweep.run_workflow(from_cube=cube, out=tmp_path)
    (again,) = map(xr.load_dataset, tmp_path.glob("cubes/*.nc"))
    original = xr.load_dataset(cube)
    assert set(again) == set(original)
    xr.testing.assert_allclose(again[["signal", "noise"]], original[["signal", "noise"]])


def test_the_report_shows_the_config_the_seed_and_the_versions(tmp_path):
    (tmp_path / "my.yaml").write_text(
        "seed: 4711\nscenarios: {mine: {extends: constitutive}}\n"
        "sweeps: {s: {scenario: mine, replicates: 2, set: {library.size: 123}}}"
    )
    run("run", "my.yaml", cwd=tmp_path)
    run("run", "my.yaml", "--report", "report.html", cwd=tmp_path)
    page = html.unescape((tmp_path / "report.html").read_text("utf-8"))
    made = f"seed 4711, by mprasweep {mprasweep.__version__} with NumPy {np.__version__}"
    assert page.count(made) == 2  # the plot and the explorer
    assert page.count("library.size: 123") == 2
    assert page.count(f"Drawn by mprasweep {mprasweep.__version__}") == 1
