"""Installed in a new environment, the command builds the paper and runs the whole loop."""

import os
import re
import shutil
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

from mprasweep import __version__, run_sweep
from support import ROOT, need, open_cube, run, run_page


def package_from(source, folder):
    """What pip is given: a wheel of this checkout, or its address as a git repository."""
    names = "ls-files", "--cached", "--others", "--exclude-standard"
    for name in run(*names, cwd=ROOT, command=["git"]).splitlines():
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    if source == "wheel":
        run("-m", "hatchling", "build", "--target", "wheel", cwd=folder, command=[sys.executable])
        return next(folder.glob("dist/*.whl"))
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for words in (["init"], ["add", "."], ["commit", "--message", "Test"]):
        run(*words, cwd=folder, command=git)
    return f"git+{folder.as_uri()}"


def installed(source, folder, python=sys.executable, oldest_snakemake=False):
    """The programs of a new environment that has the package."""
    programs, pins = folder / "new env" / "bin", (ROOT / "envs/requirements.txt").read_text()
    if oldest_snakemake:
        pins = re.sub(r"(?m)^snakemake.*\n", "", pins)
        bounds = re.findall(r'"(snakemake[\w-]*)>=([\d.]+)', (ROOT / "pyproject.toml").read_text())
        pins += "".join(f"{name}=={version}\n" for name, version in bounds)
    (folder / "pins.txt").write_text(pins)
    run("-m", "venv", programs.parent, cwd=folder, command=[python])
    wanted = "--constraint", "pins.txt", package_from(source, folder / "repository")
    run("-m", "pip", "install", *wanted, cwd=folder, command=[programs / "python"])
    shutil.rmtree(folder / "repository")
    return programs


def test_conda_jobs_from_a_wheel_under_another_python(tmp_path):
    maker = shutil.which("micromamba") or shutil.which("conda")
    need(maker, "needs micromamba or conda")
    base, other = tmp_path / "conda", "3.12"
    assert f"python={other}" not in (ROOT / "envs/environment.yaml").read_text()
    only = "--override-channels", "--channel", "conda-forge"
    run(
        "create", "-y", "-p", base, *only, "conda", f"python={other}", cwd=tmp_path, command=[maker]
    )
    mprasweep = [installed("wheel", tmp_path, base / "bin" / "python") / "mprasweep"]
    (tmp_path / "mine.py").write_text(
        "import sys\ndef minor(*_):\n    return sys.version_info[1]\n"
    )
    (tmp_path / "my.yaml").write_text(
        "sweeps: {s: {scenario: mar, replicates: 3, metrics: {minor: 'mine.py:minor'}}}"
    )
    environment = os.environ | {"PATH": f"{base / 'condabin'}{os.pathsep}{os.environ['PATH']}"}
    words = "run", "my.yaml", "--sdm", "conda", "--conda-prefix", tmp_path / "environments"
    run(
        *words, cwd=tmp_path, command=mprasweep, env=environment | {"CONDA_CHANNELS": "conda-forge"}
    )
    found, expected = open_cube(tmp_path, "s"), run_sweep("s", config=tmp_path / "my.yaml")
    assert (found["minor"] == 11).all()
    xr.testing.assert_equal(found.drop_vars("minor"), expected.drop_vars("minor"))


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_from(tmp_path, source):
    """From git, it has the oldest Snakemake that pyproject.toml allows."""
    programs = installed(source, tmp_path, oldest_snakemake=source == "git")
    (folder := tmp_path / "empty folder é").mkdir()
    mprasweep = [programs / "mprasweep"]
    assert run("--version", cwd=folder, command=mprasweep).split() == ["mprasweep", __version__]
    run("init", cwd=folder, command=mprasweep)
    config = ["my.yaml"] * (source == "git")
    printed = run("run", *config, cwd=folder, command=mprasweep)
    assert "explorer.html" in printed
    assert len(printed.splitlines()) <= (20 if config else 40)
    assert len(list(folder.glob("results/figures/*.pdf"))) == (0 if config else 29)
    assert "Nothing to be done" in run("run", *config, cwd=folder, command=mprasweep)
    run("run", *config, "--report", "report.html", cwd=folder, command=mprasweep)
    assert "valid" in run("check", "my.yaml", cwd=folder, command=mprasweep)

    (host := tmp_path / "host").mkdir()
    run_page("module.md", host, programs)
    section = yaml.safe_load((host / "config.yaml").read_text())["mprasweep"]
    expected = run_sweep(section["sweeps"]["repressor"])
    xr.testing.assert_equal(open_cube(host / "simulated", "repressor"), expected)

    run_page("loop.md", folder, programs)
    ordered = set((folder / "pool.fasta").read_text().split())
    assert set(pd.read_csv(folder / "glucose.csv")["seq"]) <= ordered
    differences = pd.read_csv(folder / "study/differences.csv")
    assert (differences["start"].between(-2, 20)).any()
    first, second = (pd.read_csv(folder / f"{out}/design/power.csv") for out in ("first", "second"))
    assert np.abs(first["power"] - second["power"]).mean() < 0.15


def test_the_readme_from_a_wheel(tmp_path):
    """All but its first commands, which install the package and run the tests."""
    programs = installed("wheel", tmp_path)
    (folder := tmp_path / "new user").mkdir()
    printed = run_page("../README.md", folder, programs, after="## Sweep any setting")
    assert open_cube(folder, "repressor")["signal"].shape[:2] == (4, 3)
    assert len(np.unique(open_cube(folder, "sampled")["energy"])) == 128
    assert pd.read_csv(folder / "discovery/design/discovery.csv")["share_found"].max() > 0
    promoters = pd.read_csv(folder / "pool.csv")["name"].str.split("_").str[0]
    assert promoters.value_counts().to_dict() == {"lac": 1000, "mar": 1000}
    named = pd.read_csv(folder / "study/factors.csv")[["promoter", "factor"]]
    assert named.to_numpy().tolist() == [["repressed", "LacI"], ["activated", "CRP"]]
    assert printed.count("The smallest design") == 2
