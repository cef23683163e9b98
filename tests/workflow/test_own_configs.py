"""Users' files, with no code changed."""

import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread

from support import ROOT, open_cube, run, run_page, shared

pytestmark = pytest.mark.slow

FIVE = """
scenarios:
  five:
    factors:
      rnap: {start: -41, matrix: rnap, energy: -4, copies: 5000}
      crp: {start: -74, matrix: crp, energy: -12, copies: 50}
      helper: {start: -100, matrix: {length: 12}, energy: -12, copies: 50, strand: reverse}
      lacI: {start: 0, matrix: laci, energy: -15, copies: 50}
      second: {start: 25, matrix: {length: 12}, energy: -15, copies: 50}
    interactions: {rnap+crp: -2, rnap+helper: -2}
    exclusions: [rnap+lacI, rnap+second]
    readout: {scale: 1e6}
  driven: {extends: driven_activation, drive: {rnap>empty: 2}}
sweeps:
  five_factors: {scenario: five, replicates: 2}
  five_axes:
    scenario: inducible_repression
    axes:
      rate: {path: library.mutation_rate, values: [0.05, 0.1, 0.2]}
      size: {path: library.size, values: [300, 1000]}
      copies: {path: factors.repressor.copies, values: [0, 10, 100, 1000]}
      energy: {path: factors.repressor.energy, values: {from: -17, to: -11, step: 3}}
      iptg:
        path: factors.repressor.induction.concentration
        values: {from: 1e-7, to: 1e-3, count: 3, scale: log}
    replicates: 2
"""


def test_five_axes_and_five_factors(tmp_path):
    (tmp_path / "my.yaml").write_text(FIVE)
    run("run", "my.yaml", cwd=tmp_path)
    cube = open_cube(tmp_path, "five_axes")
    assert cube["information"].shape == (3, 2, 4, 3, 3, 2, 160)
    assert not any(variable.isnull().any() for variable in cube.values())
    assert len(pd.read_csv(tmp_path / "results/tables/five_axes.csv")) == cube["signal"].size
    assert (open_cube(tmp_path, "five_factors")["snr"] > 3).all()
    for picture in ("plots/five_axes", "diagrams/five", "diagrams/driven"):
        assert imread(tmp_path / f"results/{picture}.png").std() > 0.05
    assert not (tmp_path / "results/figures").exists()

    run("run", "my.yaml", "--report", "report.html", cwd=tmp_path)
    assert "states and weights of the scenario" in (tmp_path / "report.html").read_text(
        encoding="utf-8"
    )


def test_bad_input_stops_the_run_with_no_traceback(tmp_path):
    (tmp_path / "my.yaml").write_text(FIVE.replace("0.05", "1.5"))
    (line,) = run("run", "my.yaml", cwd=tmp_path, fails=True).splitlines()
    assert "sweeps.five_axes.axes.rate.values" in line
    assert not (tmp_path / "results").exists()


def test_the_tutorial(tmp_path):
    run_page("tutorial.md", tmp_path)
    assert open_cube(tmp_path, "my_sweep")["signal"].dims[:3] == ("rate", "copies", "depth")
    for picture in ("activation", "one_energy", "footprint", "results/figures/silence"):
        assert imread(tmp_path / f"{picture}.png").std() > 0.05
    assert "repressor" in (tmp_path / "cell" / "sites.csv").read_text()
    assert "variants, at mutation rate" in (tmp_path / "results/design/design.md").read_text()


def test_the_page_on_a_real_promoter(tmp_path):
    printed, page = (
        run_page("promoters.md", tmp_path),
        (ROOT / "docs/promoters.md").read_text("utf-8"),
    )
    assert re.search("```text\n(.*?)```", page, re.DOTALL)[1] in printed
    assert "warning" not in printed
    assert "The smallest design" in printed
    assert (tmp_path / "recA_pool.fasta").read_text().count(">") == 2000


def test_figure_extra_axis(tmp_path):
    config, name = shared("inputs/figure-extra-axis/my.yaml"), "results/figures/fig04_mutation_rate"
    run("run", config, f"{name}.pdf", cwd=tmp_path)
    assert b"/Count 2" in (tmp_path / f"{name}.pdf").read_bytes()

    # Below its heading, the PNG is the figure of the first value alone.
    alone = "sweeps: {mutation_rate: {replicates: 3, set: {factors.repressor.copies: 10}}}"
    (tmp_path / "alone.yaml").write_text(alone)
    run("run", "alone.yaml", f"{name}.pdf", "--out", "alone/results", cwd=tmp_path)
    first, plain = (imread(folder / f"{name}.png") for folder in (tmp_path, tmp_path / "alone"))
    assert (first[: -len(plain), :, :3] < 0.5).any()
    assert np.abs(first[-len(plain) :] - plain).mean() < 0.005


def test_the_page_on_changing_figures(tmp_path):
    page = (ROOT / "docs/figures.md").read_text("utf-8")
    (tmp_path / "mine.yaml").write_text("".join(re.findall("```yaml\n(.*?)```", page, re.DOTALL)))
    (tmp_path / "rates.py").write_text(re.search("```python\n(.*?)```", page, re.DOTALL)[1])
    commands = re.findall(r"mprasweep run mine.yaml ([\w/]+\.pdf)", page)
    assert len(commands) == 2
    run("run", "mine.yaml", *commands, cwd=tmp_path)
    for drawn in commands:
        assert b"/Count 2" in (tmp_path / drawn).read_bytes()
