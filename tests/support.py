"""What tests in several folders share."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr

import mprasweep
from mprasweep.config.load import Configuration
from mprasweep.pipeline.jobs.project import Project
from mprasweep.pipeline.jobs.sweeps import SweepJobs
from mprasweep.sweep.cube import gather, shard

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
PROGRAMS = Path(sys.executable).parent
MPRASWEEP = [sys.executable, "-m", "mprasweep"]


def need(available, reason):
    """Skips a test that lacks something, except in CI, which must have it all."""
    if not available:
        (pytest.fail if os.environ.get("MPRASWEEP_NO_SKIPS") else pytest.skip)(reason)


def shared(path):
    need((SHARED / path).exists(), f"../shared/{path} is absent")
    return SHARED / path


def run(*words, cwd, command=MPRASWEEP, fails=False, quiet=False, **options):
    """A command's output, after checking how it ended; Snakemake's own, unless `quiet`."""
    if command is MPRASWEEP and words[0] in ("run", "design", "study") and not quiet:
        words = words[0], "--verbose", *words[1:]
    done = subprocess.run(
        [*command, *map(str, words)],
        cwd=cwd,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        **options,
    )
    assert bool(done.returncode) == fails, done.stdout[-4000:]
    return done.stdout


def run_page(name, folder, programs=PROGRAMS, after="# "):
    """Runs a page's shell and Python blocks that follow `after`. Returns what they printed."""
    page, printed = (ROOT / "docs" / name).read_text(encoding="utf-8").split(after, 1)[1], ""
    for language, code in re.findall(r"```(sh|python)\n(.*?)```", page, re.DOTALL):
        if language == "python":
            printed += run(code, cwd=folder, command=[programs / "python", "-c"])
        else:
            script = f'PATH="$1:$PATH"\n{code}'
            printed += run(script, "bash", programs, cwd=folder, command=["bash", "-ec"])
    return printed


def checkout_in(folder):
    """A copy of the workflow, on a path with spaces and accents."""
    folder /= "résultats d'été"
    for part in ("config", "envs", "scripts", "workflow"):
        shutil.copytree(ROOT / part, folder / part)
    shutil.copy(ROOT / "Snakefile", folder)
    return folder


def snakemake(checkout=ROOT):
    return [sys.executable, "-m", "snakemake", "--cores", "2", "-s", checkout / "Snakefile"]


def outputs_of(log):
    """The files that a run built, or that a dry run would build, without `results/`."""
    lines = re.findall(r"^    output: (.*)$", log, re.MULTILINE)
    return {file.removeprefix("results/") for line in lines for file in line.split(", ")}


def open_cube(folder, name):
    return xr.load_dataset(Path(folder, "results", "cubes", f"{name}.nc"))


def project_of(folder, text):
    (folder / "my.yaml").write_text(text, encoding="utf-8")
    project = Project(Configuration([folder / "my.yaml"]))
    project.check()
    return project


def sweep_jobs(project, on_cluster=False):
    return SweepJobs(project, Path("results"), "", lambda: on_cluster)


def build_cube(folder, text, name="s"):
    """What the shard and cube rules do, in this process."""
    project = project_of(folder, text)
    plan = project.planned(name).plan
    files = [folder / "results" / file for file in sweep_jobs(project).shard_files(name)]
    for file in files:
        shard.write(plan, file)
    gather.gather(plan, files, folder / "results" / "cubes" / f"{name}.nc")
    return open_cube(folder, name)


STUDY_NAMES = "=lac/../$(x) é</script><img src=x onerror='window.ran=1'>", "1.10"


def write_study(folder):
    """Two promoters in two conditions, with awkward names. Returns the command."""
    rows = []
    for promoter, scenario in zip(
        STUDY_NAMES, ("simple_repression", "simple_activation"), strict=True
    ):
        for condition, scale in (("NA", 1), ("+IPTG <b>", 0)):
            factor = "repressor" if "repression" in scenario else "activator"
            changes = {
                "assay": "reg_seq",
                "library.size": 1500,
                f"factors.{factor}.matrix_scale": scale,
            }
            rows.append((f"my tables/{len(rows)}.csv", promoter, condition))
            (folder / "my tables").mkdir(exist_ok=True)
            mprasweep.simulate(mprasweep.scenario(scenario, changes)).to_csv(folder / rows[-1][0])
    rows.append(("gone.csv", STUDY_NAMES[0], "NA"))
    pd.DataFrame(rows, columns=["file", "promoter", "condition"]).to_csv(folder / "samples.csv")
    return "study", "samples.csv", "--tss", 115, "--out", "my study"
