"""The promises to users of versions 0.1.0 and 0.2.0. The files beside this one are theirs."""

import hashlib
import json
import shlex
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from matplotlib.image import imread

from mprasweep.analysis.metrics import metrics
from support import checkout_in, run, snakemake

HERE = Path(__file__).parent


def fingerprint(cube, names):
    """A number for each dataset and variable, which moves if any of its values does."""
    datasets, found = cube["noise"].size, {}
    for name in names:
        values = np.nan_to_num(cube[name].to_numpy().reshape(datasets, -1))
        found[name] = (values @ np.sqrt(np.arange(1, values.shape[1] + 1))).tolist()
    return found


@pytest.mark.parametrize(
    ("config", "numbers", "sweep"),
    [
        ("config.yaml", "numbers.json", "mechanisms"),
        ("config.yaml", "numbers.json", "readouts"),
        ("assays.yaml", "assays.json", "assays"),
    ],
)
def test_a_config_gives_its_numbers(config, numbers, sweep):
    from mprasweep import run_sweep

    expected = json.loads((HERE / numbers).read_text())[sweep]
    found = fingerprint(run_sweep(sweep, config=HERE / config), expected)
    # Calls were corrected, as docs/upgrading.md says. The datasets that they are made on were not.
    assert sum(found.pop("false_calls", [])) <= sum(expected.pop("false_calls", []))
    assert len(found.pop("detected", [])) == len(expected.pop("detected", []))
    for name, values in expected.items():
        np.testing.assert_allclose(found[name], values, rtol=1e-9, atol=1e-9, err_msg=name)


def test_a_fitted_scenario_gives_its_counts():
    import mprasweep

    fitted = mprasweep.scenario("fitted", config=HERE / "fit" / "fitted.yaml")
    table = mprasweep.simulate(fitted, seed=3)
    assert (len(table), table["ct_0"] @ table["ct_1"]) == (7952, 681_877)


def test_a_cube_still_opens_and_can_be_simulated_again(cli):
    import mprasweep
    from mprasweep.cube.reading import open_cube, scenario_at

    cube = open_cube(HERE / "format_1.nc")
    assert len(cube.data_vars) == 8
    assert scenario_at(cube, copies=10).settings.factors["repressor"].copies == 10
    assert mprasweep.plot_sweep(cube).axes
    cli("simulate", HERE / "format_1.nc", "--at", "copies=10", "--out", "cell.csv")
    cli("footprint", "cell.csv", "--out", "out", "--tss", 115, "--wild-type", "lac")
    np.testing.assert_allclose(
        xr.load_dataset("out/footprint.nc")["information"],
        cube["information"].sel(copies=10, replicate=0),
        atol=1e-12,
    )


IN_TODAYS_NAMES = """
from mprasweep import figures as fig

def draw(cubes):
    sizes, small = cubes["library_size"], cubes["library_size_examples"]
    with fig.Page(84, *cubes.values()) as page:
        left, right = page.body.columns(2, 3)
        ratios, shown = fig.by_region(sizes, "snr"), small["size"].values.tolist()
        label = "Library size (variants)"
        ax = fig.curves(page, page.panel(left), ratios, label, fig.style.SNR, log="xy")
        fig.mark(ax, ratios["repressor"], *shown, offset=(9, -12))
        examples = {f"{size:,} variants": fig.footprint_at(small, size=size) for size in shown}
        fig.footprints(page, page.panel(right), examples, first=1)
    return page.figure
"""


def test_a_copy_of_a_figure_script_still_runs(tmp_path):
    folder = checkout_in(tmp_path)
    (folder / "scripts/figures/mine.py").write_bytes((HERE / "fig05_library_size.txt").read_bytes())
    (folder / "scripts/figures/fig05_library_size.py").write_text(IN_TODAYS_NAMES, "utf-8")
    (folder / "my.yaml").write_text(
        "sweeps: {library_size: {replicates: 2, axes: {size: {values: {to: 3000, count: 4}}}}}\n"
        "figures: {mine: {caption: Mine., sweeps: [library_size, library_size_examples]}}"
    )
    targets = [f"results/figures/{name}.png" for name in ("mine", "fig05_library_size")]
    run(*targets, "--configfile", "my.yaml", cwd=folder, command=snakemake(folder))
    np.testing.assert_array_equal(*(imread(folder / target) for target in targets))


def test_commands_take_their_flags_and_leave_their_files(tmp_path):
    (tmp_path / "samples.csv").write_text("file,promoter,condition\na.csv,lac,a\nb.tsv.gz,lac,b\n")
    for line in (HERE / "commands.txt").read_text().splitlines()[1:]:
        command, _, files = line.partition("=>")
        run(*shlex.split(command), cwd=tmp_path)
        assert all((tmp_path / file).is_file() for file in files.split()), line
    sums = [
        hashlib.md5((tmp_path / name).read_bytes()).hexdigest() for name in ("pool.fasta", "a.csv")
    ]
    assert sums == ["c9cbec03d38bb7d9e550b70e035ebdd1", "4ba17caf8ddb59eb0c868a90d9521aea"]
    old, new = map(xr.load_dataset, (HERE / "study_format_1.nc", tmp_path / "study/study.nc"))
    assert old.attrs.keys() <= new.attrs.keys()
    assert new["z"].dims == old["z"].dims  # its values are the caller's, which was corrected
    kept = list(old.drop_vars("z"))
    xr.testing.assert_allclose(new[kept], old[kept], atol=1e-12)


def test_a_designs_cube_can_be_simulated_again():
    import mprasweep

    cube = xr.load_dataset(HERE / "design.nc")
    assert mprasweep.plot_sweep(cube).axes
    bits = mprasweep.footprint(mprasweep.simulate(cube, replicate=2))["information"]
    signal = metrics(bits.values[None], [slice(118, 134)], 3)[0].item()
    assert signal == pytest.approx(cube["signal"].sel(replicate=2, region="repressor").item())


def test_a_program_runs_with_its_arguments(tmp_path):
    import mprasweep

    model = mprasweep.scenario(
        "simple_repression", {"assay": "reg_seq"}, data="builtin", config=None
    )
    table = mprasweep.simulate(model, 7, 1)
    assert table.equals(mprasweep.simulate(scenario=model, seed=7, replicate=1))
    assert table["ct_0"] @ table["ct_1"] == 1_269_170
    assert mprasweep.p_bound(model, [model.wild_type]).shape == (1,)
    reading = {"length": 160, "dna": ["ct_0"], "rna": "ct_1", "keep_odd": True, "unsorted": None}
    found = mprasweep.footprint(
        table, model.wild_type, tss=115, estimator="reads", sum_barcodes=True, bins=2, **reading
    )
    sites = mprasweep.call_sites(table, None, tss=None, alpha=0.05, min_effect=0, **reading)
    assert list(sites)[:10] == [
        *("start", "end", "direction", "z", "p_value", "kind", "effect", "effect_low"),
        *("effect_high", "rank"),
    ]
    assert mprasweep.plot_footprint(found, sites, title="lac").axes
    fixed = {"factors.rnap.matrix", "factors.repressor.matrix"}
    fitted = mprasweep.fit(table, model, wild_type=None, fix=fixed, alpha=0.01, out=tmp_path)
    assert fitted.predicts
    assert (list(fitted.matrices), list(fitted.held_out)[:2]) == (
        ["rnap", "repressor"],
        ["predicted", "measured"],
    )
    sweep = {"scenario": "mar", "replicates": 1}
    assert "snr" in mprasweep.run_sweep(sweep, seed=1, data=None, config=None, progress=False)
