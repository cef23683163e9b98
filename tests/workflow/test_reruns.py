"""What an edit rebuilds, in a copy of the checkout whose path has spaces and accents."""

import pytest

from support import checkout_in, outputs_of, run, snakemake

CONFIG = """
sweeps:
  mar: {replicates: 2}
  own:
    scenario: simple_repression
    set: {factors.repressor.matrix: matrix.txt, library.size: 200}
    replicates: 2
"""
REORDERED = """
sweeps: # a comment
  own:
    replicates: 2.0
    set: {library.size: 2e2, factors.repressor.matrix: matrix.txt}
    scenario: simple_repression
  mar: {replicates: 2}
"""
TARGETS = "results/figures/fig11_mar.png", "results/tables/own.csv"


def built(folder, *words):
    """The kinds and names of what is built: `shards/own`, `figures/fig11_mar`."""
    command = [*snakemake(folder), *TARGETS, *words]
    log = run("--configfile", "my.yaml", cwd=folder, command=command)
    files = (file for file in outputs_of(log) if not file.startswith("plans/"))
    return {"/".join(file.split("/")[:2]).split(".")[0] for file in files}


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    folder = checkout_in(tmp_path_factory.mktemp("reruns"))
    (folder / "my.yaml").write_text(CONFIG)
    (folder / "matrix.txt").write_text("0 1 2 3\n" * 20)
    assert built(folder) == MAR | OWN
    return folder


MAR = {"shards/mar", "cubes/mar", "figures/fig11_mar"}
OWN = {"shards/own", "cubes/own", "tables/own"}
EDITS = {
    "order and comments": ("my.yaml", CONFIG, REORDERED, set()),
    "one sweep": ("my.yaml", "mar: {replicates: 2}", "mar: {replicates: 3}", MAR),
    "a label": ("my.yaml", "mar: {", "mar: {label: New, ", MAR - {"shards/mar"}),
    "a matrix": ("matrix.txt", "3", "4", OWN),
    "a figure script": ("scripts/figures/fig11_mar.py", "52", "53", {"figures/fig11_mar"}),
    "the simulation": (
        "workflow/mprasweep/simulation/readout/barcodes.py",
        "DNA = 10",
        "DNA = 9",
        MAR | OWN,
    ),
    "the unused caller": ("workflow/mprasweep/analysis/calling/sites.py", "0.01", "0.02", set()),
}


@pytest.mark.xdist_group("reruns")
@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_rebuilds_just_what_used_it(checkout, edit):
    file, old, new, expected = EDITS[edit]
    before = (checkout / file).read_text(encoding="utf-8")
    assert old in before
    (checkout / file).write_text(before.replace(old, new), encoding="utf-8")
    try:
        assert built(checkout, "--dry-run") == expected
    finally:
        (checkout / file).write_text(before, encoding="utf-8")
