"""Shards, cubes and tables, without Snakemake."""

import cProfile
import json
import math
import pstats

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import mprasweep
from mprasweep import InputError, __version__
from mprasweep.files.atomic import replacing
from mprasweep.plots.page import save
from mprasweep.plots.sweep import plot_sweep
from mprasweep.sweep.cube import gather, shard, summary, values
from mprasweep.sweep.cube.background import in_background
from mprasweep.sweep.cube.earlier import earlier
from mprasweep.sweep.cube.reading import open_cube
from mprasweep.sweep.cube.table import write_table
from mprasweep.sweep.grid import partition, slabs
from support import build_cube, project_of, sweep_jobs

SWEEP = """
sweeps:
  s:
    scenario: simple_repression
    set: {library.size: 300, copy_number_cv: 0.5, readout.depth: 9, promoter_copies: 4}
    axes:
      copies: {path: factors.repressor.copies, values: [50, 0, 5, 20, 1]}
      rate: {path: library.mutation_rate, values: [0.2, 0.1]}
    replicates: 3
    record: [footprint, shift_matrix, sites]
"""
MIXED = """
sweeps:
  s:
    label: "<b>$\\\\frac{$"
    set: {library.size: 200}
    axes:
      strain:
        cases:
          "=1+1": {scenario: constitutive}
          "no": {scenario: mar}
          "$^$ é": {scenario: simple_repression}
      scan: {path: factors.rnap.scan, values: [true, false]}
    replicates: 2
    record: [footprint, sites]
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return build_cube(tmp_path_factory.mktemp("built"), SWEEP)


def test_cube_format(built):
    assert built["shift_matrix"].dims == ("copies", "rate", "replicate", "position", "base")
    assert built["detected"].dims[-1] == "factor"
    assert built["copies"].values.tolist() == [50, 0, 5, 20, 1]
    assert all({"units", "long_name"} <= set(v.attrs) for v in built.variables.values())
    assert not any(variable.isnull().any() for variable in built.values())
    assert (built.format_version, built.mprasweep_version, built.attrs["data"]) == (
        1,
        __version__,
        "builtin",
    )
    assert json.loads(built.matrices)["laci"]["source"].startswith("builtin")


def test_a_cube_carries_a_config_that_builds_it_again(built, tmp_path):
    xr.testing.assert_equal(build_cube(tmp_path, built.config), built)


@pytest.mark.parametrize("shards", [7, 30])
def test_values_do_not_depend_on_shards_or_windows(built, tmp_path, monkeypatch, shards):
    monkeypatch.setattr(values, "WINDOW_BYTES", 20_000)
    xr.testing.assert_equal(build_cube(tmp_path, f"{SWEEP}    shards: {shards}"), built)
    assert len(list(tmp_path.rglob("*.npz"))) == shards


def test_more_values_and_replicates_leave_every_cell_as_it_was(built, tmp_path):
    text = (
        SWEEP.replace("[50, ", "[7, 50, ")
        .replace("0.2, ", "0.2, 0.15, ")
        .replace("replicates: 3", "replicates: 4")
    )
    grown = build_cube(tmp_path, text.replace("  s:", "  renamed:"), "renamed")
    xr.testing.assert_equal(grown.sel({dim: built[dim] for dim in built.dims}), built)


@pytest.mark.parametrize("damage", ["emptied", "cut", "one bit", "swapped"])
def test_a_damaged_shard_never_reaches_a_cube(built, tmp_path, damage):
    project = project_of(tmp_path, f"{SWEEP}    shards: 2")
    plan = project.planned("s").plan
    files = [tmp_path / file for file in sweep_jobs(project).shard_files("s")]
    for file in files:
        shard.write(plan, file)
    good, other, stamp = files[0].read_bytes(), files[1].read_bytes(), files[1].stat().st_mtime_ns
    flipped = good[:9000] + bytes([good[9000] ^ 1]) + good[9001:]
    files[0].write_bytes(
        {"emptied": b"", "cut": good[:-500], "one bit": flipped, "swapped": other}[damage]
    )
    gather.gather(plan, files, tmp_path / "s.nc")
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "s.nc"), built)
    assert files[1].stat().st_mtime_ns == stamp
    with pytest.raises(InputError, match="missing"):
        gather.gather(plan, files[:1], tmp_path / "part.nc")


def test_a_shard_damaged_after_its_first_window_is_mended(built, tmp_path, monkeypatch):
    monkeypatch.setattr(values, "WINDOW_BYTES", 60_000)
    plan, file = project_of(tmp_path, SWEEP).planned("s").plan, tmp_path / "0-29.npz"
    shard.write(plan, file)
    content = bytearray(file.read_bytes())
    content[len(content) * 2 // 3] ^= 1
    file.write_bytes(content)
    windows = shard.read(plan, file)
    assert next(windows)[0] == 0
    with pytest.raises(shard.DamagedShardError):
        list(windows)
    gather.gather(plan, [file], tmp_path / "s.nc")
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "s.nc"), built)


@pytest.mark.parametrize(("divisors", "reached"), [([1, 2, 0], [1, 0.5]), ([1, 0, 2], [1])])
def test_work_in_the_background_is_in_order_and_its_errors_are_raised(divisors, reached):
    done = []
    with pytest.raises(ZeroDivisionError), in_background(lambda n: done.append(1 / n)) as divide:
        list(map(divide, divisors))
    assert done == reached


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "file").write_text("old")
    with pytest.raises(ZeroDivisionError), replacing(tmp_path / "file") as scratch:
        scratch.write_text(f"new {scratch.write_text('half') / 0}")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_cases_that_differ_and_labels_that_look_like_code(tmp_path):
    mixed = build_cube(tmp_path, MIXED)
    present = mixed["signal"].notnull().all(["scan", "replicate"])
    assert present.sum("region").values.tolist() == [2, 6, 3]
    assert (
        mixed["information"].sel(strain="no", scan=True, replicate=0).isnull().values.tolist()
        == [True] + [False] * 160
    )

    write_table(open_cube(tmp_path / "results/cubes/s.nc"), tmp_path / "s.csv")
    table = pd.read_csv(tmp_path / "s.csv")
    assert table["strain"].unique().tolist() == ["'=1+1", "no", "$^$ é"]
    np.testing.assert_allclose(table["signal"], mixed["signal"].to_series().dropna(), rtol=1e-12)
    assert table["detected_fis"].notna().sum() == 6 * 4
    save(plot_sweep(mixed), tmp_path / "s.png")
    assert (tmp_path / "s.png").stat().st_size > 20_000


def test_a_large_variable_is_not_compressed_and_still_shows_damage(tmp_path, monkeypatch):
    expected = build_cube(tmp_path, SWEEP)
    monkeypatch.setattr(gather, "MOST_COMPRESSED", expected["signal"].size)
    (folder := tmp_path / "large").mkdir()
    xr.testing.assert_equal(build_cube(folder, SWEEP), expected)
    content = bytearray((folder / "results/cubes/s.nc").read_bytes())
    content[content.index(expected["information"].to_numpy().tobytes()[:800])] ^= 1
    (folder / "damaged.nc").write_bytes(content)
    with open_cube(folder / "damaged.nc") as cube, pytest.raises(RuntimeError, match="NetCDF"):
        cube["information"].load()


def test_a_table_keeps_every_digit_and_any_label(tmp_path):
    cases = {label: {} for label in ("a,b", 'say "x"', "plain")}
    sweep = {"scenario": "constitutive", "replicates": 2, "axes": {"case": {"cases": cases}}}
    cube = build_cube(tmp_path, json.dumps({"sweeps": {"s": sweep}}))
    write_table(cube, tmp_path / "s.csv")
    table = pd.read_csv(tmp_path / "s.csv", dtype=str)
    assert table["case"].unique().tolist() == list(cases)
    assert list(map(float, table["snr"])) == cube["snr"].to_numpy().ravel().tolist()


def test_a_table_written_in_pieces_is_the_whole_cube(built, tmp_path, monkeypatch):
    monkeypatch.setattr("mprasweep.sweep.cube.table._DATASETS_AT_ONCE", 4)
    write_table(built, tmp_path / "s.csv")
    table = pd.read_csv(tmp_path / "s.csv")
    detected = {f"detected_{f}": built["detected"].sel(factor=f) for f in ("rnap", "repressor")}
    columns = built.assign(detected)[["signal", "noise", "snr", *detected, "false_calls"]]
    expected = columns.to_dataframe(built["signal"].dims).reset_index()
    pd.testing.assert_frame_equal(table, expected, check_dtype=False, rtol=1e-11, atol=0)
    assert table["false_calls"].dtype == int


def test_a_summary_read_in_pieces_is_the_plain_mean(tmp_path, monkeypatch):
    expected = build_cube(tmp_path, SWEEP)["information"].mean("replicate")[[1, 2, 0], [1, 0]]
    monkeypatch.setattr(summary, "NUMBERS_AT_ONCE", 1500)
    opened = open_cube(tmp_path / "results/cubes/s.nc")
    np.testing.assert_allclose(
        summary.over_replicates(opened["information"], summary.thinned(opened, 6))[0], expected
    )


@pytest.mark.parametrize("seed", range(20))
def test_slabs_cover_a_run_in_order(seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, 6, rng.integers(1, 5)).tolist()
    numbers = np.arange(math.prod(shape)).reshape(shape)
    start, stop = sorted(rng.integers(0, numbers.size + 1, 2).tolist())
    assert [
        n for box in slabs.slabs(shape, start, stop) for n in numbers[np.ix_(*box)].ravel()
    ] == list(range(start, stop))
    assert [n for box in slabs.chunks(shape, 7) for n in numbers[box].ravel()] == list(
        range(numbers.size)
    )


def test_shards_follow_the_cost_and_keep_what_is_done(tmp_path):
    text = """
sweeps:
  s:
    scenario: simple_repression
    axes: {size: {path: library.size, values: {from: 100, to: 1e6, count: 50, scale: log}}}
    replicates: 2000
"""
    project = project_of(tmp_path, text)
    planned = project.planned("s")
    cluster, local = (partition.partition(planned, cluster) for cluster in (True, False))
    assert all(200 < partition.seconds(planned, each) < 400 for each in cluster)
    assert len(local) >= 64
    mixed = partition.partition(planned, False, [cluster[1], local[-1]])
    assert cluster[1] in mixed
    assert [n for each in mixed for n in each] == list(range(100_000))
    needs = sweep_jobs(project).shard_needs("s", shard.file_name(cluster[0]))
    assert needs == (partition.seconds(planned, cluster[0]), planned.memory_mb)


def test_growing_a_sweep_of_many_records_takes_work_in_proportion(tmp_path):
    """Calls are counted, so that nothing is timed."""
    text = """
scenarios: {many: {extends: constitutive, promoter: {file: many.fa, tss: 115}, library: {size: 20}}}
sweeps: {s: {scenario: many, axes: {p: {path: promoter.record, values: all}}, replicates: %d}}
"""
    lac, calls = mprasweep.scenario("constitutive").wild_type, []
    for records in (20, 80):
        (tmp_path / "many.fa").write_text("".join(f">{n}\n{lac}\n" for n in range(records)))
        build_cube(tmp_path, text % 1)
        plan = project_of(tmp_path, text % 2).planned("s").plan
        with cProfile.Profile() as profile, earlier(plan, tmp_path / "results/cubes/s.nc") as known:
            assert known is not None
        calls.append(pstats.Stats(profile).total_calls)
    assert calls[1] < 5 * calls[0]


def test_check_reports_the_grid(cli):
    cli("init")
    assert "420" in cli("check", "my.yaml").out.splitlines()[1].split()
    with pytest.raises(SystemExit, match="exists already"):
        cli("init")


def test_a_dataset_is_the_same_whatever_is_finished_with_it(monkeypatch):
    sweep = {
        "scenario": "simple_repression",
        "set": {"library.size": 300},
        "axes": {
            "bins": {"path": "analysis.bins", "values": [2, 4]},
            "copies": {"path": "factors.repressor.copies", "values": range(1, 40, 7)},
        },
        "replicates": 5,
        "record": ["footprint", "shift_matrix"],
    }
    together = mprasweep.run_sweep(sweep)
    monkeypatch.setattr("mprasweep.sweep.batch.BATCH_NUMBERS", 1)
    assert mprasweep.run_sweep(sweep).equals(together)
