"""An axis or a metric may have any name, or is refused before anything is simulated."""

import pytest

import mprasweep
from mprasweep import InputError
from mprasweep.plots.pages.explorer import explorer_page
from mprasweep.sweep.cube.table import write_table
from support import build_cube, project_of

# Words that we, xarray or pandas use for something.
NAMES = ["sd", "mean", "found", "_value", "detected_rnap", "index", "drop", "self", "method", "dim"]
SWEEP = """
sweeps:
  s:
    scenario: constitutive
    set: {library.size: 60}
    axes:
      %s: {path: factors.rnap.copies, values: [10, 20]}
      other: {path: factors.rnap.energy, values: [-5, -4]}
    metrics: {%s: "mine.py:m"}
    replicates: 2
    record: [footprint, sites]
"""


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("role", ["axis", "metric"])
def test_every_output_is_made(tmp_path, name, role):
    (tmp_path / "mine.py").write_text("def m(table, scenario):\n    return 7\n")
    text = SWEEP % ((name, "m") if role == "axis" else ("a", name))
    try:
        project_of(tmp_path, text)
    except InputError as error:
        refusal = str(error)
    else:
        refusal, cube = "", build_cube(tmp_path, text)
        write_table(cube, tmp_path / "table.csv")
        header = (tmp_path / "table.csv").read_text().partition("\n")[0].split(",")
        assert (header.count(name), len(header)) == (1, 10)
        assert mprasweep.plot_sweep(cube).axes
        assert explorer_page(
            {"sweeps": ["s"], "figures": [], "claims": False}, tmp_path / "results"
        )
    assert bool(refusal) == (name == "detected_rnap")
    assert not refusal or name in refusal
