"""Sweeps and plots from Python."""

import itertools

import matplotlib as mpl
import numpy as np
import pytest
import xarray as xr
from matplotlib.collections import QuadMesh
from matplotlib.text import Text

import mprasweep
from mprasweep import InputError, progress
from mprasweep.analysis.metrics import smooth
from support import build_cube

SMALL = {"scenario": "simple_repression", "set": {"library.size": 200}, "replicates": 2}
STRAINS = {"cases": {"plain": {}, "weak $x^$": {"factors.repressor.energy": -9}}}


def axis(path, values):
    return {"path": path, "values": values}


def words(figure):
    return " ".join(text.get_text() for text in figure.findobj(Text))


def test_run_sweep_gives_the_workflows_cube(tmp_path, monkeypatch):
    text = """
seed: 5
sweeps:
  simple_repression:
    scenario: simple_repression
    set: {library.size: 200}
    axes:
      copies: {path: factors.repressor.copies, values: [0, 10, 20]}
      scan: {path: factors.rnap.scan, values: [true, false]}
      strain: {cases: {plain: {}, mar: {promoter: mar}}}
    replicates: 2
    record: [footprint, shift_matrix, sites]
"""
    expected = build_cube(tmp_path, text, "simple_repression")
    del expected.attrs["basis"]  # what the workflow needs to grow it
    (empty := tmp_path / "empty").mkdir()
    monkeypatch.chdir(empty)
    monkeypatch.setattr("mprasweep.sweep.cube.values.WINDOW_BYTES", 20_000)
    axes = {
        "copies": axis("factors.repressor.copies", np.arange(3) * 10),
        "scan": axis("factors.rnap.scan", (True, False)),
        "strain": {"cases": {"plain": {}, "mar": {"promoter": "mar"}}},
    }
    sweep = SMALL | {"axes": axes, "record": ["footprint", "shift_matrix", "sites"]}
    xr.testing.assert_identical(mprasweep.run_sweep(sweep, seed=5), expected)
    xr.testing.assert_identical(
        mprasweep.run_sweep("simple_repression", config=tmp_path / "my.yaml"), expected
    )
    assert not list(empty.iterdir())


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        (SMALL | {"replicate": 3}, "sweep.replicate.*'replicates'"),
        ("titraton", "'titration'"),
        ([], "expected"),
        (SMALL | {"metrics": {"noise": len}}, "already use"),
        (SMALL | {"replicates": 10**5, "axes": {"n": axis("library.size", range(1, 99))}}, "limit"),
    ],
)
def test_run_sweep_refuses(sweep, message):
    with pytest.raises(InputError, match=message):
        mprasweep.run_sweep(sweep)


def test_only_long_work_shows_progress(capsys, monkeypatch):
    monkeypatch.setattr(progress.time, "monotonic", lambda: 0)
    mprasweep.run_sweep(SMALL)
    assert not capsys.readouterr().err
    monkeypatch.setattr(progress.time, "monotonic", itertools.count().__next__)
    mprasweep.run_sweep(SMALL | {"replicates": 200})
    lines = capsys.readouterr().err.splitlines()
    assert 5 <= len(lines) <= 10
    assert "of 200 datasets; about" in lines[0]


def test_each_case_has_a_facet_with_its_own_values():
    copies = axis("factors.repressor.copies", [1, 5, 9])
    cube = mprasweep.run_sweep(SMALL | {"axes": {"strain": STRAINS, "copies": copies}})
    figure = mprasweep.plot_sweep(cube)
    drawn = [
        [line.get_ydata() for line in ax.lines]
        for ax in figure.axes
        if ax.get_ylabel() == "Signal (bits)"
    ]
    expected = cube["signal"].mean("replicate").transpose("strain", "region", "copies")
    np.testing.assert_allclose(drawn, expected)
    assert words(figure).count("Mean footprint") == 2
    assert "strain = plain" in words(figure)
    assert "± SD" in words(figure)
    assert "SD" not in words(mprasweep.plot_sweep(cube.isel(replicate=[0])))
    assert "footprint" in words(mprasweep.plot_sweep(cube.sel(strain="plain", region="minus10")))


def test_two_dense_axes_give_a_heat_map():
    axes = {
        "copies": axis("factors.repressor.copies", [64, 32, 16, 8, 4, 2, 1]),
        "energy": axis("factors.repressor.energy", range(-16, -10)),
    }
    cube = mprasweep.run_sweep(SMALL | {"axes": axes, "record": []})
    meshes = mprasweep.plot_sweep(cube).findobj(QuadMesh)
    expected = cube["signal"].sel(region="repressor").mean("replicate").sortby("copies")
    np.testing.assert_allclose(meshes[2].get_array(), expected.T)
    assert not mprasweep.plot_sweep(cube.isel(energy=[0, 1])).findobj(QuadMesh)


def test_plots_leave_the_users_style_alone():
    with mpl.rc_context({"font.size": 31}):
        before = dict(mpl.rcParams)
        figure = mprasweep.plot_sweep(mprasweep.run_sweep(SMALL))
        assert dict(mpl.rcParams) == before
        assert figure._repr_png_().startswith(b"\x89PNG")
        assert max(text.get_size() for text in figure.findobj(Text)) < 12


def test_a_footprint_is_smoothed_when_asked_and_drawn_smoothed_once():
    table = mprasweep.simulate(mprasweep.scenario("simple_repression", {"library.size": 200}))
    raw, wide = mprasweep.footprint(table), mprasweep.footprint(table, smoothing=7)
    np.testing.assert_array_equal(wide["information"], smooth(raw["information"].values, 7))
    cell = mprasweep.run_sweep(SMALL).isel(replicate=0)
    for result, width in ((raw, 3), (wide, 7), (cell, 3)):
        (bars,) = mprasweep.plot_footprint(result).axes[0].collections
        heights = [path.vertices[:, 1].max() for path in bars.get_paths()]
        np.testing.assert_allclose(heights, smooth(raw["information"].values, width))


def test_a_cases_bars_keep_their_colours_beside_other_cases():
    def inks(*names):
        cases = {name: {"scenario": name} for name in names}
        sweep = {"axes": {"kind": {"cases": cases}}, "set": {"library.size": 200}, "replicates": 1}
        axes = mprasweep.plot_sweep(mprasweep.run_sweep(sweep)).axes
        return {
            label.get_text(): bar.get_facecolor()
            for ax in axes
            if ax.get_xlabel() == "Signal (bits)"
            for label, bar in zip(ax.get_yticklabels(), ax.patches, strict=True)
        }

    both = "double_activation_or", "double_repression_or"
    assert inks(*both) == inks(both[0]) | inks(both[1])
    assert {"a1", "r1"} <= inks(*both).keys()
