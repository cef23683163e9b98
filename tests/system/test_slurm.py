import os
import subprocess
import sys
import textwrap

import xarray as xr
from slurm_cluster import ask, slurm_cluster, wait_for

from mprasweep import run_sweep
from support import MPRASWEEP, open_cube, run, write_study

SWEEP = """
sweeps:
  s:
    scenario: simple_repression
    axes:
      copies: {path: factors.repressor.copies, values: [0, 10, 100]}
      promoters: {path: promoter_copies, values: [1, 20]}
    replicates: 10
"""
SAMPLED = """
sweeps:
  s:
    axes:
      promoter: {ensemble: e_coli, samples: 4}
      draw: {samples: 4, vary: {size: {path: library.size, from: 100, to: 900}}}
    replicates: 2
    shards: 4
"""


def test_a_cancelled_job_and_an_edited_config_cost_nothing(tmp_path):
    local, cluster = tmp_path / "local", tmp_path / "sur la grappe é"
    for folder, more in ((local, ""), (cluster, "    shards: 3")):
        folder.mkdir()
        (folder / "my.yaml").write_text(SWEEP + more)
    run("run", "my.yaml", "results/cubes/s.nc", cwd=local)

    command = [*MPRASWEEP, "run", "my.yaml", "--profile", "slurm", "--partition", "chosen"]
    with slurm_cluster(), subprocess.Popen(command, cwd=cluster) as process:
        try:
            running = wait_for(
                lambda: ask("squeue", "-h", "--states=RUNNING", "--format=%i").split(), "a job"
            )
            (cluster / "my.yaml").write_text("sweeps: [half edited")
            ask("scancel", running[0])
            assert process.wait(timeout=900) == 0
        finally:
            process.kill()
        jobs = [
            line.split()
            for line in ask("squeue", "-h", "--states=all", "--format=%T %P %m").splitlines()
        ]

    assert sorted(state for state, _, _ in jobs) == ["CANCELLED"] + ["COMPLETED"] * 4
    assert {partition for _, partition, _ in jobs} == {"chosen"}
    first, retry = sorted({int(memory.removesuffix("M")) for _, _, memory in jobs})
    assert retry == 2 * first
    xr.testing.assert_equal(open_cube(cluster, "s"), open_cube(local, "s"))
    assert (cluster / "results/plots/s.png").exists()


def test_a_study(tmp_path):
    command = write_study(tmp_path)
    run(*command[:-1], "local", cwd=tmp_path)
    with slurm_cluster():
        run(*command, "--profile", "slurm", cwd=tmp_path, timeout=900)
        assert ask("squeue", "-h", "--states=all", "--format=%T").split() == ["COMPLETED"]
    found, expected = ((tmp_path / out / "sites.csv").read_bytes() for out in ("my study", "local"))
    assert found == expected


def test_two_nodes_with_accounting_and_a_time_limit(tmp_path):
    (tmp_path / "my.yaml").write_text(SAMPLED + "slurm: {account: 0123}")
    command = "run", "my.yaml", "results/cubes/s.nc"
    run(*command, "--out", "local/results", cwd=tmp_path)
    with slurm_cluster(nodes=2, account="0123"):
        for refused in ("--account=123", "--account=0123 --partition=chosen --time=4"):
            assert not ask("sbatch", *refused.split(), "--output=/dev/null", "--wrap=true")
        partition = "--default-resources", "slurm_partition=chosen"
        run(*command, "--profile", "slurm", *partition, cwd=tmp_path, timeout=900)
        fields = "--format=State,Account,Partition,Timelimit,NodeList"

        def finished():
            jobs = [line.split("|") for line in ask("sacct", "-nPX", fields).splitlines()]
            return [job[0] for job in jobs] == ["COMPLETED"] * 5 and jobs

        jobs = wait_for(finished, "the accounts")
    assert {tuple(job[1:4]) for job in jobs} == {("0123", "chosen", "00:03:00")}
    assert {job[4] for job in jobs} == {"node0", "node1"}
    xr.testing.assert_equal(open_cube(tmp_path, "s"), open_cube(tmp_path / "local", "s"))


HOST = """
import mprasweep

configfile: "config.yaml"

rule mine:
    input: "simulated/results/cubes/s.nc"
    output: "size.txt"
    resources: runtime=2, mem_mb=400
    shell: "wc -c < {input} > {output}"

module sweeps:
    snakefile: mprasweep.SNAKEFILE
    config: config["mprasweep"]
    prefix: "simulated"

use rule * from sweeps as sweeps_*
"""


def test_a_host_workflow_with_our_module(tmp_path):
    sweep = SWEEP + "    shards: 2\n    metrics: {rows: 'mine.py:rows'}\n"
    (tmp_path / "mine.py").write_text("def rows(table, scenario):\n    return len(table)\n")
    (tmp_path / "own.yaml").write_text(sweep)
    (tmp_path / "config.yaml").write_text("samples: [a]\nmprasweep:" + textwrap.indent(sweep, "  "))
    (tmp_path / "Snakefile").write_text(HOST)
    words = "--executor", "slurm", "--jobs", 4, "--slurm-init-seconds-before-status-checks", 2
    words += "--slurm-status-command", "squeue"  # for the host's own job: there is no accounting
    with slurm_cluster():
        run(*words, cwd=tmp_path, command=[sys.executable, "-m", "snakemake"], timeout=900)
        assert ask("squeue", "-h", "--states=all", "--format=%T").split() == ["COMPLETED"] * 4
    expected = run_sweep("s", config=tmp_path / "own.yaml")
    xr.testing.assert_equal(open_cube(tmp_path / "simulated", "s"), expected)
    assert int((tmp_path / "size.txt").read_text()) > 0


def test_limits_on_one_job(tmp_path):
    (tmp_path / "my.yaml").write_text(SWEEP + "slurm: {account: lab}")
    command = "run", "my.yaml", "results/cubes/s.nc", "--profile", "slurm"
    quick = "--slurm-init-seconds-before-status-checks", 2
    options = {"cwd": tmp_path, "quiet": True, "timeout": 900}
    options["env"] = os.environ | {"SQUEUE_PARTITION": "chosen"}
    limit = "sacctmgr", "--immediate", "modify", "qos", "normal", "set"

    def jobs():
        return ask("squeue", "-h", "--states=all", "--sort=i", "--format=%T,%l").split()

    with slurm_cluster(account="lab"):
        ask(*limit, "MaxTRESPerJob=mem=100M")
        printed = run(*command, *quick, fails=True, **options)
        assert "never start it (QOSMaxMemoryPerJob)" in printed
        assert jobs() == ["CANCELLED,4:00"]

        ask(*limit, "MaxTRESPerJob=mem=-1", "MaxWall=3")
        run(*command, *quick, "--default-resources", "clusters=test", **options)
        assert jobs()[1:] == ["CANCELLED,4:00", "COMPLETED,2:00"] * 2
