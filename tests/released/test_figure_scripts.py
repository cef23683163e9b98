"""Copies of the figure scripts of releases still draw. They come from the git history."""

import json
import subprocess

import pytest
import yaml
from matplotlib.image import imread

from mprasweep.config.load import Configuration
from support import ROOT, need, run

RELEASES = "c78ade4", "e845374"


def at_release(commit, path):
    done = subprocess.run(["git", "show", f"{commit}:{path}"], cwd=ROOT, capture_output=True)
    need(not done.returncode, "needs the repository's history")
    return done.stdout


@pytest.mark.slow
def test_every_released_figure_script_draws(tmp_path):
    entries, copies = {}, {}
    for commit in RELEASES:
        figures = yaml.safe_load(at_release(commit, "config/figures.yaml"))["figures"]
        assert len(figures) == 29
        for name, entry in figures.items():
            script = at_release(commit, f"scripts/figures/{name}.py")
            copy = copies.setdefault(script, f"{name}_{commit}")  # most are the same in both
            (tmp_path / f"{copy}.py").write_bytes(script)
            entries.setdefault(copy, entry | {"script": f"{copy}.py:draw"})
    shipped = Configuration().config.sweeps
    small = {name: {"replicates": 2, "set": {"library.size": 300}} for name in shipped}
    (tmp_path / "my.yaml").write_text(json.dumps({"sweeps": small, "figures": entries}))

    run("run", "my.yaml", *(f"results/figures/{name}.png" for name in entries), cwd=tmp_path)
    for name in entries:
        picture = tmp_path / f"results/figures/{name}.png"
        assert (imread(picture)[..., :3] < 0.9).mean() > 0.01, name
        assert b"/Count 1" in picture.with_suffix(".pdf").read_bytes(), name
