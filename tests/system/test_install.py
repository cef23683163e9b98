"""Installed in a new environment, the command builds the paper and runs the whole loop."""

import shutil
import sys

import numpy as np
import pandas as pd
import pytest

from mprasweep import __version__
from support import ROOT, run, run_page


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_from(tmp_path, source):
    repository, folder = tmp_path / "repository", tmp_path / "empty folder é"
    folder.mkdir()
    for name in run(
        "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT, command=["git"]
    ).splitlines():
        if (ROOT / name).is_file():
            (repository / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, repository / name)
    if source == "wheel":
        run(
            "-m",
            "hatchling",
            "build",
            "--target",
            "wheel",
            cwd=repository,
            command=[sys.executable],
        )
        (package,) = repository.glob("dist/*.whl")
    else:
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost"]
        for words in (["init"], ["add", "."], ["commit", "--message", "Test"]):
            run(*words, cwd=repository, command=git)
        package = f"git+{repository.as_uri()}"

    programs = tmp_path / "new env" / "bin"
    run("-m", "venv", programs.parent, cwd=tmp_path, command=[sys.executable])
    pins = ROOT / "envs" / "requirements.txt"
    run(
        "-m",
        "pip",
        "install",
        "--constraint",
        pins,
        package,
        cwd=tmp_path,
        command=[programs / "python"],
    )
    shutil.rmtree(repository)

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

    run_page("loop.md", folder, programs)
    ordered = set((folder / "pool.fasta").read_text().split())
    assert set(pd.read_csv(folder / "glucose.csv")["seq"]) <= ordered
    differences = pd.read_csv(folder / "study/differences.csv")
    assert (differences["start"].between(-2, 20)).any()
    first, second = (pd.read_csv(folder / f"{out}/design/power.csv") for out in ("first", "second"))
    assert np.abs(first["power"] - second["power"]).mean() < 0.15
