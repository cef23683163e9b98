"""Signal at two repressors' sites as one of them is varied, under AND and OR logic."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.figures import Page
from mprasweep.paper.figures import compare_gates


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    sweep, examples = cubes["double_repression"], cubes["double_repression_examples"]
    with Page(205, *cubes.values()) as page:
        compare_gates(page, sweep, examples, factors=("r1", "r2"), copies=(0, 5, 50))
    return page.figure
