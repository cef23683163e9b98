"""The whole workflow, every figure included, on a small config."""

import json
import re

import pytest
from matplotlib.image import imread

from mprasweep.config.load import Configuration
from support import outputs_of, run, snakemake

pytestmark = pytest.mark.slow


def test_the_paper(tmp_path):
    config = Configuration().config
    sweeps = {
        name: {"replicates": min(2, sweep.replicates)} for name, sweep in config.sweeps.items()
    }
    small = {
        "paper": True,
        "scenarios": {"constitutive": {"library": {"size": 1000}}},
        "sweeps": sweeps,
    }
    (tmp_path / "small.yaml").write_text(json.dumps(small))
    run("--configfile", "small.yaml", cwd=tmp_path, command=snakemake())

    results = tmp_path / "results"
    numbers = [f"{n:02}" for n in range(1, 16)] + [f"S{n:02}" for n in range(2, 16)]
    figures = sorted((results / "figures").glob("*.png"))
    assert [figure.name.split("_")[0] for figure in figures] == [f"fig{n}" for n in numbers]
    for figure in figures:
        assert (imread(figure)[..., :3] < 0.9).mean() > 0.01, figure
        assert figure.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
    for folder in ("cubes", "tables", "plots"):
        assert {path.stem for path in (results / folder).iterdir()} == set(config.sweeps)
    assert [log for log in (results / "logs").rglob("*.log") if "Warning" in log.read_text()] == []

    claims = (results / "claims.md").read_text(encoding="utf-8")
    # Figure 3 sets its own size and replicates, and Figure 6 has no settings.
    judged = re.findall(r"^\| (\w+) \|.*\| (yes|\*\*no\*\*) \|$", claims, re.MULTILINE)
    assert judged == [("3", "yes"), ("3", "yes"), ("6", "yes")]
    assert claims.count("| not checked |") == 27
    assert "`sweeps.mutation_rate.replicates` is 2, not 20" in claims
    assert "in `scenarios.simple_repression`, `library.size` is 1000, not 5000" in claims
    assert (results / "explorer.html").read_text(encoding="utf-8").count("<figure>") == 29

    assert "Nothing to be done" in run(
        "--configfile", "small.yaml", cwd=tmp_path, command=snakemake()
    )
    small["sweeps"]["titration"]["replicates"] = 3
    (tmp_path / "small.yaml").write_text(json.dumps(small))
    rebuilt = outputs_of(run("run", "small.yaml", "--dry-run", cwd=tmp_path))
    assert {file for file in rebuilt if "titration" not in file} == {"claims.md", "explorer.html"}
    assert {"figures/fig09_titration.pdf", "cubes/titration.nc"} <= rebuilt
    assert not any("examples" in file for file in rebuilt)
