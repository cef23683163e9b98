"""Whole runs against stand-ins for SLURM."""

import re

import pytest
import xarray as xr

import stand_in_slurm
from mprasweep import run_sweep
from support import ROOT, open_cube, outputs_of, run, snakemake

SWEEP = "sweeps: {s: {scenario: constitutive, set: {library.size: 50}, replicates: 2}}\n"
CUBE = "results/cubes/s.nc"
ON_SLURM = "--profile", "slurm", "--slurm-init-seconds-before-status-checks", 1, "--latency-wait", 1


def on_slurm(folder, *words, fails=False, environment=(), **site):
    """What the run printed, and the shards that it submitted."""
    (folder / "my.yaml").write_text(SWEEP)
    options = {"env": stand_in_slurm.install(folder, **site) | dict(environment), "timeout": 200}
    command = "run", "my.yaml", CUBE, *ON_SLURM, *words
    printed = run(*command, cwd=folder, quiet=True, fails=fails, **options)
    return printed, [job for job in stand_in_slurm.submitted(folder) if "shard" in job["rule"]]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "environment"),
    [(["--default-resources", "clusters=other"], {}), ([], {"SQUEUE_PARTITION": "another"})],
)
def test_a_job_that_a_plain_squeue_hides_is_submitted_once(tmp_path, words, environment):
    _, shards = on_slurm(tmp_path, *words, environment=environment)
    assert len(shards) == 1
    xr.testing.assert_equal(open_cube(tmp_path, "s"), run_sweep("s", config=tmp_path / "my.yaml"))


@pytest.mark.parametrize("deny", [pytest.param(False, marks=pytest.mark.slow), True])
def test_a_job_that_can_never_start_is_explained_and_not_tried_again(tmp_path, deny):
    limits = {"mem": [100, "QOSMaxMemoryPerJob"]}
    printed, shards = on_slurm(tmp_path, fails=True, limits=limits, deny=deny)
    assert len(shards) == 1
    assert re.search(rf"QOSMaxMemoryPerJob.*{shards[0]['mem']} MB.*--partition", printed)


@pytest.mark.slow
def test_a_job_that_asked_for_too_much_time_asks_for_less(tmp_path):
    _, shards = on_slurm(tmp_path, limits={"time": [3, "QOSMaxWallDurationPerJobLimit"]})
    assert [job["time"] for job in shards] == [4, 2]


@pytest.mark.slow
def test_the_users_own_request_is_not_tried_again(tmp_path):
    limits = {"time": [10, "PartitionTimeLimit"]}
    own = "--set-resources", "shard:runtime=60"
    printed, shards = on_slurm(tmp_path, *own, fails=True, limits=limits)
    assert [job["time"] for job in shards] == [60]
    assert "PartitionTimeLimit" in printed


@pytest.mark.parametrize("command", ["mprasweep", "snakemake"])
def test_a_dry_run_lists_the_shards_that_would_be_submitted(tmp_path, command):
    (tmp_path / "my.yaml").write_text("sweeps: {s: {scenario: mar, replicates: 100000}}")
    local, cluster = run("check", "my.yaml", cwd=tmp_path).splitlines()[1].split()[2:4]
    options = {"cwd": tmp_path, "env": stand_in_slurm.install(tmp_path)}
    if command == "mprasweep":
        printed = run("run", "my.yaml", CUBE, "--profile", "slurm", "-n", **options)
    else:
        words = "--profile", ROOT / "workflow/profiles/slurm", "--configfile", "my.yaml"
        printed = run(CUBE, "-n", *words, command=snakemake(), **options)
    assert sum(file.startswith("shards") for file in outputs_of(printed)) == int(cluster)
    assert int(cluster) < int(local)


@pytest.mark.slow
def test_a_users_own_slurm_profile_is_named_and_can_be_chosen(tmp_path):
    (theirs := tmp_path / "settings/snakemake/slurm").mkdir(parents=True)
    (theirs / "config.yaml").write_text(
        "executor: slurm\njobs: 7\nset-resources: [shard:runtime=77]"
    )
    (tmp_path / "my.yaml").write_text(SWEEP)
    environment = stand_in_slurm.install(tmp_path) | {"XDG_CONFIG_HOME": str(tmp_path / "settings")}
    words, options = (
        ("run", "my.yaml", CUBE, "-n", "--profile"),
        {"cwd": tmp_path, "env": environment},
    )
    printed = run(*words, "slurm", **options)
    assert f"--profile {theirs}" in printed
    assert "runtime=77" not in printed
    assert "runtime=77" in run(*words, theirs, **options)
    assert "runtime=77" in run(*words, "slurm", "--profile", theirs, **options)
