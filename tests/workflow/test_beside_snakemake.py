"""Snakemake's flags mean what they mean to it, and other workflows and SLURM get their due."""

import os
import re
import subprocess
import sys
import time

import pytest

from support import ROOT, run

SWEEP = "sweeps: {s: {scenario: constitutive, set: {library.size: 50}, replicates: 2%s}}\n"
CUBE = "results/cubes/s.nc"
OTHER = """
rule:
    output: "results/tables/theirs.csv"
    shell: "touch started; until [ -e enough ]; do sleep 0.1; done; touch {output}"
"""


@pytest.fixture
def ours(tmp_path):
    (tmp_path / "my.yaml").write_text(SWEEP % "")
    return lambda *words, **more: run("run", *words, cwd=tmp_path, quiet=True, **more)


@pytest.mark.parametrize("words", ["my.yaml -kn", f"--dry-r -R shard -- my.yaml {CUBE}"])
def test_a_dry_run_in_any_spelling_claims_nothing(ours, tmp_path, words):
    printed = ours(*words.split())
    assert "dry-run" in printed
    assert not re.search("Ready|Nothing to be done", printed)
    assert not (tmp_path / CUBE).exists()


def test_make_figures_asks_for_every_figure(tmp_path):
    # The Makefile's own recipe, as a dry run, and with this Python in place of the one it installs.
    (python := tmp_path / "python").write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@" -n\n')
    python.chmod(0o755)
    make = ["make", "--file", ROOT / "Makefile", "--old-file", ".venv/runtime"]
    printed = run("figures", "RUN=./python -m", cwd=tmp_path, command=make)
    assert re.search(r"^figure +29$", printed, re.MULTILINE)


def test_a_quiet_run_tells_the_truth(ours, tmp_path):
    assert ours("my.yaml", CUBE, "-q").splitlines() == ["Ran 3 jobs.", f"Ready: {CUBE}"]
    (tmp_path / "my.yaml").write_text(SWEEP % ", metrics: {m: 'mine.py:m'}")
    (tmp_path / "mine.py").write_text("def m(table, scenario):\n    return 1 / 0\n")
    assert "ZeroDivisionError" in ours("my.yaml", CUBE, "--quiet", "all", fails=True)


def test_another_workflows_lock_is_left(ours, tmp_path):
    (tmp_path / "Snakefile").write_text(OTHER)
    command = [sys.executable, "-m", "snakemake", "--cores", "1", "--quiet", "all"]
    with subprocess.Popen(command, cwd=tmp_path) as other:
        try:
            while not (tmp_path / "started").exists() and other.poll() is None:
                time.sleep(0.02)
            theirs = {path: path.read_text() for path in tmp_path.glob(".snakemake/locks/*")}
            ours("my.yaml", CUBE)
            left = {path: path.read_text() for path in tmp_path.glob(".snakemake/locks/*")}
        finally:
            (tmp_path / "enough").touch()
    assert left == theirs != {}
    assert other.returncode == 0


@pytest.mark.parametrize(
    ("words", "partition", "minutes"),
    [
        ([], "short", ["4", "5", "5"]),
        (["--default-resources", "slurm_partition=long"], "long", ["4", "8", "10"]),
        (["--set-resources", "shard:slurm_partition=long"], "long", ["4", "8", "10"]),
    ],
)
def test_what_is_submitted(ours, tmp_path, words, partition, minutes):
    (tmp_path / "my.yaml").write_text(SWEEP % "" + "slurm: {account: 0123}")
    stand_ins = {
        "sbatch": f'echo "$*" >> {tmp_path}/submitted; exit 1',
        "sinfo": 'case $* in *%l*) printf "short*|5:00\\nlong|10:00";; *) echo "short*";; esac',
        "sacctmgr": "printf '0123\\n123\\n'",
        **dict.fromkeys(["squeue", "scontrol", "sacct", "scancel", "sshare"], "true"),
    }
    (programs := tmp_path / "bin").mkdir()
    for name, script in stand_ins.items():
        (programs / name).write_text(f"#!/bin/sh\n{script}\n")
        (programs / name).chmod(0o755)
    environment = os.environ | {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}
    quick = "--retries", 2, "--slurm-init-seconds-before-status-checks", 1
    ours("my.yaml", CUBE, "--profile", "slurm", *quick, *words, env=environment, fails=True)
    submitted = (tmp_path / "submitted").read_text()
    assert re.findall(r" -t (\d+)", submitted) == minutes
    assert set(re.findall(r" -A (\S+) +-p (\S+)", submitted)) == {("0123", partition)}


@pytest.mark.parametrize(
    ("lacking", "fails", "said"),
    [
        ("import snakemake.cli as part; del part.args_to_api", True, "cannot start a run"),
        ("sys.modules['mprasweep.pipeline.runner.console'] = None", False, "Building DAG"),
    ],
)
def test_a_snakemake_that_lacks_a_part(ours, lacking, fails, said):
    code = f"import sys; {lacking}; from mprasweep.cli.main import main; main()"
    printed = ours("my.yaml", CUBE, command=[sys.executable, "-c", code], fails=fails)
    assert said in printed
    assert "Traceback" not in printed
