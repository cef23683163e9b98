"""Our rules inside another workflow, and under plain `snakemake`."""

import re
import shutil
import sys

import pytest
import xarray as xr
import yaml

from mprasweep import run_sweep
from support import open_cube, outputs_of, run, shared, snakemake

HOST = [sys.executable, "-m", "snakemake", "--cores", "2"]
TWO_MODULES = """
import mprasweep

configfile: "config/config.yaml"

rule all:
    input: "joined.txt"

module first:
    snakefile: mprasweep.SNAKEFILE
    config: config["first"]
    prefix: "one"

module second:
    snakefile: mprasweep.SNAKEFILE
    config: config["second"]
    prefix: "two"

use rule * from first as first_*
use rule * from second as second_*

rule joined:
    input: "one/results/tables/s.csv", rules.second_all.input
    output: "joined.txt"
    run:
        open(output[0], "w").write("\\n".join(input))
"""
TWO_CONFIGS = """
samples: [a, b]
first:
  seed: 1
  sweeps:
    s:
      scenario: inducible_repression
      set: {library.size: 2e2, factors.repressor.matrix: matrix.txt}
      axes:
        inducer: {path: factors.repressor.induction.concentration, values: [1e-6, 1e-4]}
        state: {cases: {on: {}, off: {factors.repressor.copies: 0}}}
      replicates: 2
second:
  sweeps:
    s: {scenario: constitutive, replicates: 3, metrics: {rows: "mine.py:rows"}}
"""
MODULE = """
import mprasweep
%s
module sweeps:
    snakefile: mprasweep.SNAKEFILE
    config: %s

use rule * from sweeps as sweeps_*
"""


def own_config(folder, section):
    """A section of the host's config, as a file of its own beside it."""
    text = (folder / "config.yaml").read_text()
    lines = re.search(rf"^{section}:\n((?: .*\n)+)", text, re.MULTILINE)[1]
    (folder / "own.yaml").write_text(lines)
    return folder / "own.yaml"


def test_as_a_module(tmp_path):
    for file in shared("inputs/as-a-module").iterdir():
        shutil.copyfile(file, tmp_path / file.name)
    run(cwd=tmp_path, command=HOST)
    size = (tmp_path / "results/cubes/s.nc").stat().st_size
    assert (tmp_path / "size.txt").read_text().split() == [str(size), "results/cubes/s.nc"]
    expected = run_sweep("s", config=own_config(tmp_path, "mprasweep"))
    xr.testing.assert_equal(open_cube(tmp_path, "s"), expected)


@pytest.mark.slow
def test_two_modules_of_which_one_changes(tmp_path):
    (tmp_path / "Snakefile").write_text(TWO_MODULES)
    (beside := tmp_path / "config").mkdir()
    (beside / "config.yaml").write_text(TWO_CONFIGS)
    (beside / "matrix.txt").write_text("0 1 2 3\n" * 20)
    (beside / "mine.py").write_text("def rows(table, scenario):\n    return len(table)\n")

    def check():
        for prefix, section in (("one", "first"), ("two", "second")):
            expected = run_sweep("s", config=own_config(beside, section))
            xr.testing.assert_equal(open_cube(tmp_path / prefix, "s"), expected)

    printed = run(cwd=tmp_path, command=HOST)
    check()
    assert open_cube(tmp_path / "one", "s")["state"].values.tolist() == ["on", "off"]
    assert "two/results/plots/s.png" in (tmp_path / "joined.txt").read_text()
    assert re.search(r"input: .*config/mine.py", printed)
    assert re.search(r"input: config/matrix.txt", printed)
    assert not (tmp_path / "results").exists()
    assert "Nothing to be done" in run(cwd=tmp_path, command=HOST)

    (beside / "config.yaml").write_text(TWO_CONFIGS.replace("seed: 1", "seed: 2"))
    rebuilt = outputs_of(run(cwd=tmp_path, command=HOST))
    assert {file.split("/")[0] for file in rebuilt} == {"one", "joined.txt"}
    check()


def test_a_host_keeps_all_that_is_global(tmp_path):
    before = """
import os
from snakemake.persistence.file import FilePersistence

shell.prefix("export WHOSE=theirs; ")

def state():
    return dict(os.environ), dict(vars(FilePersistence)), workflow.report_text

found = state()

onstart:
    open("started", "w")

rule mine:
    input: "results/cubes/s.nc"
    output: "seen.txt"
    params: same=lambda wildcards, output: state() == found
    shell: "echo $WHOSE {params.same} > {output}; cat .snakemake/locks/* >> {output}"
"""
    config = {"sweeps": {"s": {"scenario": "constitutive", "replicates": 1}}}
    (tmp_path / "Snakefile").write_text(MODULE % (before, config))
    for _ in range(2):  # the second time, we read the cube that is there
        run("--forcerun", "mine", cwd=tmp_path, command=HOST)
        assert (tmp_path / "seen.txt").read_text().startswith("theirs True\n")
    assert "mprasweep" not in (tmp_path / "seen.txt").read_text()
    assert (tmp_path / "started").exists()
    assert not (tmp_path / "results/explorer.html").exists()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ('config["mprasweep"]', r"config.yaml, line 4: sweeps.s.replicats: .*'replicates'"),
        ("config", r"config.yaml, line 1: samples: "),
        ('{"sweeps": {"s": {"axes": {"a": {"cases": {True: {}}}}}}}', "a.cases: .*in quotes"),
    ],
)
def test_a_mistake_names_the_hosts_file(tmp_path, given, message):
    (tmp_path / "Snakefile").write_text(MODULE % ('configfile: "config.yaml"', given))
    text = "samples: [a]\nmprasweep:\n  sweeps:\n    s: {scenario: mar, replicats: 2}\n"
    (tmp_path / "config.yaml").write_text(text)
    printed = run(cwd=tmp_path, command=HOST, fails=True)
    assert re.search(message, printed)
    assert "Traceback" not in printed


def test_a_config_made_in_python(tmp_path):
    text = """
sweeps:
  s:
    scenario: simple_repression
    set: {library.size: 1e2, promoter.edits: {-100: TAGAAT}}
    axes: {cv: {path: copy_number_cv, values: [null, 1e-1]}}
    replicates: 1
"""
    (tmp_path / "own.yaml").write_text(text)
    config = yaml.safe_load(text)
    assert config["sweeps"]["s"]["set"]["library.size"] == "1e2"
    (tmp_path / "Snakefile").write_text(MODULE % ("", config))
    run("results/cubes/s.nc", cwd=tmp_path, command=HOST)
    xr.testing.assert_equal(open_cube(tmp_path, "s"), run_sweep("s", config=tmp_path / "own.yaml"))


def test_plain_snakemake_with_no_hooks(tmp_path):
    (tmp_path / "my.yaml").write_text("sweeps: {s: {scenario: mar, replicates: 2}}")
    words = "--no-hooks", "--configfile", "my.yaml", "--config", "seed=3"
    run(*words, cwd=tmp_path, command=snakemake())
    expected = run_sweep("s", config=tmp_path / "my.yaml", seed=3)
    xr.testing.assert_equal(open_cube(tmp_path, "s"), expected)
    assert (tmp_path / "results/explorer.html").exists()
