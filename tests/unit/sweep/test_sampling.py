"""Sampled axes, and the indices that come of them."""

import json
import math

import numpy as np
import pytest
import xarray as xr
from SALib.analyze import sobol
from scipy import stats

import mprasweep
from mprasweep import InputError
from mprasweep.plots.indices import plot_indices
from mprasweep.sweep.cube.sensitivity import every_index, index_table
from mprasweep.sweep.cube.table import write_table
from support import build_cube

VARY = {
    "copies": {"path": "factors.repressor.copies", "from": 1, "to": 1000, "scale": "log"},
    "energy": {"path": "factors.repressor.energy", "from": -18, "to": -10},
    "size": {"path": "library.size", "from": 100, "to": 103},
}


def sweep(samples, method="sobol", vary=VARY, axes=None, **more):
    draw = {"samples": samples, "method": method, "vary": vary}
    return {
        "scenario": "simple_repression",
        "axes": {"draw": draw} | (axes or {}),
        "replicates": 1,
    } | more


def test_points_fill_each_range_evenly_and_are_the_settings_simulated():
    cube = mprasweep.run_sweep(sweep(256))
    assert cube["snr"].dims == ("draw", "replicate", "region")
    for shares in (np.log10(cube["copies"]) / 3, (cube["energy"] + 18) / 8):
        assert stats.kstest(shares, stats.uniform.cdf).statistic < 1.1 / 256
    assert np.bincount(cube["size"] - 100).tolist() == [64] * 4
    point = cube.isel(draw=77)
    settings = {each["path"]: point[name].item() for name, each in VARY.items()}
    alone = mprasweep.run_sweep({"scenario": "simple_repression", "set": settings, "replicates": 1})
    np.testing.assert_array_equal(point["information"], alone["information"])
    assert mprasweep.simulate(cube, at={"draw": 77}).equals(
        mprasweep.simulate("simple_repression", changes=settings)
    )


@pytest.mark.parametrize("method", ["sobol", "saltelli"])
def test_more_samples_keep_the_old_and_another_seed_does_not(method):
    few, more, other = (
        mprasweep.run_sweep(sweep(n, method), seed=s) for n, s in ((5, 1), (12, 1), (5, 2))
    )
    xr.testing.assert_equal(more.isel(draw=slice(few.sizes["draw"])), few)
    assert (few["energy"].values != other["energy"].values).all()


def test_any_shards_and_the_cubes_own_config_give_one_cube(tmp_path):
    rates = {"rate": {"path": "library.mutation_rate", "values": [0.05, 0.1]}}
    expected = mprasweep.run_sweep(settings := sweep(3, "saltelli", axes=rates, replicates=2))
    configs = [json.dumps({"sweeps": {"s": settings | {"shards": shards}}}) for shards in (1, 7)]
    for text in configs:
        xr.testing.assert_equal(cube := build_cube(tmp_path, text), expected)
    xr.testing.assert_equal(build_cube(tmp_path, cube.attrs["config"]), expected)
    write_table(cube, tmp_path / "table.csv")
    header, first = (tmp_path / "table.csv").read_text().splitlines()[:2]
    assert header.startswith("draw,rate,copies,energy,size,replicate,")
    assert first.startswith(f"0,0.05,{cube['copies'].item(0)},")


def ishigami(_, scenario):
    factors = scenario.settings.factors
    x, y, z = factors["rnap"].energy, factors["repressor"].energy, factors["rnap"].matrix_scale
    return math.sin(x) + 7 * math.sin(y) ** 2 + 0.1 * z**4 * math.sin(x)


def test_the_ishigami_function_has_its_known_indices():
    paths = "factors.rnap.energy", "factors.repressor.energy", "factors.rnap.matrix_scale"
    vary = {
        n: {"path": p, "from": -math.pi, "to": math.pi} for n, p in zip("xyz", paths, strict=True)
    }
    more = {"set": {"library.size": 2}, "metrics": {"f": ishigami}, "record": []}
    found = mprasweep.sensitivity(mprasweep.run_sweep(sweep(1024, "saltelli", vary, **more)), "f")
    for name, known in (("first", [0.3139, 0.4424, 0]), ("total", [0.5576, 0.4424, 0.2437])):
        np.testing.assert_allclose(found[name], known, atol=0.06)
        assert ((found[f"{name}_low"] < known) & (found[f"{name}_high"] > known)).all()
    assert found["setting"].values.tolist() == list("xyz")


@pytest.fixture(scope="module")
def cube():
    depths = {"depth": {"path": "readout.depth", "values": [1, 100]}}
    return mprasweep.run_sweep(sweep(64, "saltelli", axes=depths, replicates=3))


def test_indices_are_salibs_by_every_other_dimension(cube):
    found = mprasweep.sensitivity(cube, "signal")
    assert found["first"].dims == ("setting", "depth", "region")
    for place in ({"depth": 1, "region": "repressor"}, {"depth": 100, "region": "minus10"}):
        values = cube["signal"].sel(place).mean("replicate").values
        problem = {"num_vars": 3, "names": list(VARY)}
        theirs = sobol.analyze(problem, values, calc_second_order=False, seed=1)
        ours = found.sel(place)
        np.testing.assert_allclose(
            [ours["first"], ours["total"]], [theirs["S1"], theirs["ST"]], atol=1e-9
        )
        widths = (ours["total_high"] - ours["total_low"]) / 2
        np.testing.assert_allclose(widths, theirs["ST_conf"], rtol=0.4)


def test_the_replicates_noise_is_its_share_of_the_variance(cube):
    noise = np.random.default_rng(0).standard_normal(cube["noise"].shape)
    made = (cube["energy"] / cube["energy"].std()) + cube["noise"].copy(data=noise * [[0], [1]])
    share = mprasweep.sensitivity(cube.assign(made=made), "made")["replicate_noise"]
    np.testing.assert_allclose(share, [0, 0.5], atol=0.06)
    assert mprasweep.sensitivity(cube.isel(replicate=0), "snr")["replicate_noise"].isnull().all()


def test_the_table_and_the_pictures(cube):
    indices = every_index(cube)
    lines = index_table(indices).splitlines()
    assert lines[0].startswith("variable,setting,depth,region,first,first_low,")
    assert len(lines) == 1 + 3 * 2 * (3 + 3 + 1)
    widths = [bar.get_width() for bar in plot_indices(indices, cube).axes[0].patches]
    own = indices["signal"].isel(depth=0, region=0)
    np.testing.assert_allclose(widths, [*own["first"].values, *own["total"].values])
    dots = mprasweep.plot_sweep(cube.sel(depth=1)).axes[1].lines[0]
    shown = cube.sel(depth=1, draw=cube["draw"] % 5 % 4 == 0)
    np.testing.assert_allclose(
        dots.get_data(), [shown["energy"], shown["signal"].mean("replicate")[:, 0]]
    )


def test_a_cube_that_has_no_indices_says_why(cube):
    for some, variable, message in (
        (cube, "snrr", "Did you mean 'snr'"),
        (cube.isel(draw=slice(1, None)), "snr", "the axis draw whole"),
        (mprasweep.run_sweep(sweep(4)), "snr", "no axis with `method: saltelli`"),
    ):
        with pytest.raises(InputError, match=message):
            mprasweep.sensitivity(some, variable)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (sweep(4, vary={"a": VARY["copies"] | {"from": 0}}), "vary.a: a log scale needs"),
        (sweep(4, vary={"a": VARY["energy"] | {"to": -20}}), "the lower first"),
        (sweep(4, vary={"a": VARY["size"] | {"path": "library.sise"}}), "Did you mean 'size'"),
        (sweep(4, vary={"a": VARY["size"] | {"from": -500}}), "vary.a: library.size"),
        (
            sweep(4, vary={"a": {"path": "library.mutation_rate", "from": 0, "to": 0.01}}),
            r"\(a 0\.00",
        ),
        (sweep(4, vary={"a": VARY["size"], "b": VARY["size"]}), "one setting"),
        (sweep(4, vary={"draw": VARY["size"]}), "also names an axis"),
        (sweep(4, vary={"snr": VARY["size"]}), "already use"),
        (sweep(4, axes={"n": {"path": "library.size", "values": [9]}}), "sets library.size too"),
        (sweep(None), "samples goes with"),
        (sweep(50_000, "saltelli"), "limit of 200,000 points"),
        (sweep(4, "saltelli", axes={"total": {"cases": {"a": {}}}}), "use the name 'total'"),
    ],
)
def test_refusals(settings, message):
    with pytest.raises(InputError, match=message):
        mprasweep.run_sweep(settings)
