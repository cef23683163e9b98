"""Signal at two repressors' sites as one of them is varied, under AND and OR logic."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.paper.panels.gates import compare_gates
from mprasweep.plots.page import Page


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    sweep, examples = cubes["double_repression"], cubes["double_repression_examples"]
    with Page(205, *cubes.values()) as page:
        compare_gates(page, sweep, examples, factors=("r1", "r2"), copies=(0, 5, 50))
        page.note("Bins part at the median for the curves, and at the mean for the footprints.")
    return page.figure
