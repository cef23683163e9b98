"""Signal at two activators' sites as one of them is varied, under AND and OR logic."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.figures import Page
from mprasweep.paper.figures import compare_gates


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    sweep = cubes["double_activation"]
    with Page(205, *cubes.values()) as page:
        compare_gates(page, sweep, sweep, factors=("a1", "a2"), copies=(0, 10, 50))
    return page.figure
